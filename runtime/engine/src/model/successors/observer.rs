//! Hearing of the named actions that a model enters, and choosing among them, as traces and monitors do.

use tlac_value::Value;

use super::Successors;

/// An entry into a named action, as recorded by [`Successors::describing`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entered {
    /// The action.
    pub step: u32,
    /// Its arguments; `None` for one that has no value.
    pub arguments: Vec<Option<Value>>,
    /// The indices of the states that it added.
    pub states: std::ops::Range<usize>,
    /// Whether it also succeeded without changing the state.
    pub unchanged: bool,
}

/// Which named actions a model is to run.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// For each step, whether it runs.
    pub steps: Vec<bool>,
    /// The arguments that it must have, by position; `None` and positions past the end match anything.
    pub arguments: Vec<Option<Value>>,
    /// The values that matter, by variable. A model may leave out the successors that have others.
    pub values: Vec<Option<Value>>,
}

#[derive(Debug, Default)]
pub(super) struct Observer {
    selection: Option<Selection>,
    pub entered: Option<Vec<Entered>>,
}

impl Successors {
    /// Makes it record the arguments of every action entered.
    pub fn describing(mut self) -> Self {
        self.observer.get_or_insert_default().entered = Some(Vec::new());
        self
    }

    /// Which actions run from now on; `None` for all.
    pub fn selection(&mut self) -> &mut Option<Selection> {
        &mut self.observer.get_or_insert_default().selection
    }

    /// The actions entered, if it is [`describing`](Self::describing).
    pub fn entered(&mut self) -> &[Entered] {
        let end = self.entries.len();
        if let Some(last) = self.last_entered() {
            last.states.end = end;
        }
        self.observer.as_ref().and_then(|observer| observer.entered.as_deref()).unwrap_or_default()
    }

    /// Announces a named action, which the model must skip if the answer is `false`.
    #[inline(always)]
    pub fn enter(&mut self, step: u32, arguments: impl FnOnce() -> Vec<Option<Value>>) -> bool {
        self.step = step;
        if self.observer.is_none() {
            return true;
        }
        let mut arguments = Some(arguments);
        self.observe(&mut || arguments.take().map_or_else(Vec::new, |evaluate| evaluate()))
    }

    /// Whether a selection rules out an action, whatever its arguments.
    #[inline]
    pub fn skips(&self, step: u32) -> bool {
        let selection = self.observer.as_ref().and_then(|observer| observer.selection.as_ref());
        selection.is_some_and(|selection| selection.steps.get(step as usize) != Some(&true))
    }

    /// The answer of [`enter`](Self::enter), if a selection alone decides it. Only the arguments that the selection
    /// names are compared, and nothing is allocated.
    #[inline]
    pub fn screen(&mut self, step: u32, count: usize, is_wanted: impl Fn(usize, &Value) -> bool) -> Option<bool> {
        let Some(Observer { selection: Some(selection), entered: None }) = self.observer.as_deref() else {
            return None;
        };
        self.step = step;
        let fits = |(position, wanted): (usize, &Option<Value>)| {
            wanted.as_ref().is_none_or(|wanted| is_wanted(position, wanted))
        };
        Some(!self.skips(step) && selection.arguments.iter().take(count).enumerate().all(fits))
    }

    /// Whether [`enter`](Self::enter) may want arguments or answer `false`. If not, calling it only serves to
    /// attribute a fault to its action before the replay does, and a model may leave it out.
    #[inline(always)]
    pub fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    /// Whether a successor with these values may be left out, because the selection asks for others.
    #[inline]
    pub fn is_unwanted(&self, values: &[Option<Value>]) -> bool {
        let Some(Observer { selection: Some(selection), .. }) = self.observer.as_deref() else { return false };
        selection.values.iter().zip(values).any(|pair| matches!(pair, (Some(wanted), Some(value)) if wanted != value))
    }

    #[cold]
    #[inline(never)]
    fn observe(&mut self, evaluate: &mut dyn FnMut() -> Vec<Option<Value>>) -> bool {
        let (step, first) = (self.step, self.entries.len());
        if self.skips(step) {
            return false;
        }
        let Some(Observer { selection, entered }) = self.observer.as_deref_mut() else { return true };
        let wanted = selection.as_ref().map_or(&[][..], |selection| &selection.arguments);
        if wanted.is_empty() && entered.is_none() {
            return true;
        }
        let arguments = evaluate();
        if wanted.iter().zip(&arguments).any(|pair| matches!(pair, (Some(wanted), Some(actual)) if wanted != actual)) {
            return false;
        }
        if let Some(entered) = entered {
            if let Some(last) = entered.last_mut() {
                last.states.end = first;
            }
            entered.push(Entered { step, arguments, states: first..usize::MAX, unchanged: false });
        }
        true
    }

    #[inline]
    pub(super) fn last_entered(&mut self) -> Option<&mut Entered> {
        self.observer.as_mut()?.entered.as_mut()?.last_mut()
    }
}
