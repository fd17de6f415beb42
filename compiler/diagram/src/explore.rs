//! Visits every step of a model and keeps only which kinds of state it joins, and by which action.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};

use tlac_engine::{Fault, Formula, Model, Settings, Successors, Worker};
use tlac_value::{ConstantHost, Value};

/// A named action with its arguments, of which one without a value is `None`.
pub(crate) type Label = (usize, Vec<Option<Value>>);

/// A model's steps, with its states grouped into classes.
#[derive(Default)]
pub(crate) struct Quotient {
    /// What the states of each class have in common, in the order of discovery.
    pub classes: Vec<Value>,
    pub initial: BTreeSet<usize>,
    /// The actions that lead from one class to another and change the state function.
    pub steps: BTreeMap<(usize, usize), BTreeSet<Label>>,
    /// For each action, the states before and after one of its steps.
    pub witnesses: BTreeMap<Label, [Vec<Value>; 2]>,
}

pub(crate) enum Stop {
    /// The spec itself cannot be evaluated.
    Behaviour,
    /// The view cannot.
    View(Fault),
    TooManyStates,
    TooManyClasses,
}

/// The model's view must be a pair: the state function, and what decides a state's class.
pub(crate) fn explore(model: &dyn Model, max_states: usize, max_classes: usize) -> Result<Quotient, Stop> {
    let mut search = Search {
        worker: model.worker(),
        host: ConstantHost::default(),
        quotient: Quotient::default(),
        seen: HashMap::new(),
        queue: VecDeque::new(),
        functions: BTreeMap::new(),
        classes: BTreeMap::new(),
    };
    let mut out = Successors::new(model.description(), Settings { constraints: true, ..Settings::BARE }).describing();
    search.worker.initial(&mut search.host, &mut out).or(Err(Stop::Behaviour))?;
    for initial in out.iter() {
        let class = search.visit(initial.state, initial.transition.excluded)?.class;
        search.quotient.initial.insert(class);
    }
    loop {
        if search.seen.len() > max_states {
            return Err(Stop::TooManyStates);
        }
        if search.classes.len() > max_classes {
            return Err(Stop::TooManyClasses);
        }
        let Some(state) = search.queue.pop_front() else { return Ok(search.quotient) };
        search.expand(&state, &mut out)?;
    }
}

#[derive(Clone, Copy)]
struct Seen {
    /// Stands for the value of the state function.
    function: usize,
    class: usize,
    /// An action constraint can exclude a state on one step and admit it on another.
    queued: bool,
}

struct Search<'a> {
    worker: Box<dyn Worker + 'a>,
    host: ConstantHost,
    quotient: Quotient,
    seen: HashMap<Box<[u8]>, Seen>,
    queue: VecDeque<Box<[u8]>>,
    functions: BTreeMap<Value, usize>,
    classes: BTreeMap<Value, usize>,
}

impl Search<'_> {
    fn expand(&mut self, state: &[u8], out: &mut Successors) -> Result<(), Stop> {
        let from = self.seen[state];
        out.clear();
        self.host.printed.clear();
        self.worker.expand(&mut self.host, state, out).or(Err(Stop::Behaviour))?;
        for entered in out.entered().to_vec() {
            let label = (entered.step as usize, entered.arguments);
            // A property is also checked on a step that leaves the constraints, so that step is drawn too.
            for next in entered.states.map(|index| out.get(index)) {
                let to = self.visit(next.state, next.transition.excluded)?;
                let labels = (to.function != from.function).then(|| self.quotient.steps.entry((from.class, to.class)));
                if labels.is_some_and(|labels| labels.or_default().insert(label.clone())) {
                    let witness = self.quotient.witnesses.entry(label.clone());
                    witness.or_insert_with(|| [state, next.state].map(|state| self.worker.decode(state)));
                }
            }
        }
        Ok(())
    }

    fn visit(&mut self, state: &[u8], excluded: bool) -> Result<Seen, Stop> {
        let known = self.seen.get(state).copied();
        let mut seen = known.map_or_else(|| self.classify(state), Ok)?;
        let admitted = !excluded && !seen.queued;
        if admitted {
            seen.queued = true;
            self.queue.push_back(state.into());
        }
        if admitted || known.is_none() {
            self.seen.insert(state.into(), seen);
        }
        Ok(seen)
    }

    fn classify(&mut self, state: &[u8]) -> Result<Seen, Stop> {
        let view = self.worker.evaluate(&mut self.host, Formula::View, state, state).map_err(Stop::View)?;
        let Ok([function, class]) = view.as_sequence() else { unreachable!("the view is a pair") };
        let number = |numbers: &mut BTreeMap<Value, usize>, value: &Value| {
            let next = numbers.len();
            *numbers.entry(value.clone()).or_insert(next)
        };
        let seen = Seen {
            function: number(&mut self.functions, function),
            class: number(&mut self.classes, class),
            queued: false,
        };
        if seen.class == self.quotient.classes.len() {
            self.quotient.classes.push(class.clone());
        }
        Ok(seen)
    }
}
