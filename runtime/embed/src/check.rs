//! Model checking from a test.

use std::fmt;
use std::num::NonZeroUsize;

use tlac_engine::report::{Style, describe};
use tlac_engine::{Ending, Finding, Model, Options, Outcome, Silent, Trace, TraceEnding, TraceState, Violation};
use tlac_monitor::{Error, ErrorKind};
use tlac_typed::Checker;

use crate::Behaviour;
use crate::spec::{Spec, typed_action};

/// How to check a model. The default is what `tlac check` does.
#[derive(Clone, Debug, Default)]
pub struct CheckOptions(Options);

impl CheckOptions {
    /// Searches on this many threads; on one for each core if it is 0. No result depends on it.
    pub fn workers(mut self, count: usize) -> Self {
        self.0.workers = NonZeroUsize::new(count);
        self
    }

    /// Whether a state without successors is a violation, if the configuration says so too.
    pub fn deadlock(mut self, is_checked: bool) -> Self {
        self.0.deadlock = is_checked;
        self
    }

    /// Whether to use the configuration's `SYMMETRY`.
    pub fn symmetry(mut self, is_used: bool) -> Self {
        self.0.symmetry = is_used;
        self
    }

    /// The seed of `RandomElement` and its like.
    pub fn seed(mut self, seed: u64) -> Self {
        self.0.seed = seed;
        self
    }

    /// The bytes of memory past which the search spills into the folder for temporary files.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.0.memory = Some(bytes);
        self
    }
}

/// What a check found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// Everything that the configuration asks for holds.
    Holds,
    /// The invariant of this name is false in a reachable state.
    Invariant(String),
    /// The property or postcondition of this name is false; the first, if a behaviour violates several.
    Property(String),
    /// A reachable state has no successor.
    Deadlock,
}

/// The result of a check. `Display` and `Debug` both print it as `tlac check` does, with the counterexample.
#[derive(Clone)]
#[non_exhaustive]
#[must_use = "a violation is no `Err`: look at the verdict, or call `assert_holds`"]
pub struct Report<State, Action> {
    /// What was found.
    pub verdict: Verdict,
    /// The behaviour that shows a violation; a shortest one, unless the property is temporal.
    pub counterexample: Option<Behaviour<State, Action>>,
    /// If the counterexample goes on for ever, the position of the state that follows its last; 0 is the initial one.
    pub loops_to: Option<usize>,
    /// How many different states were found.
    pub distinct_states: u64,
    /// The number of states in the longest of the shortest behaviours to them.
    pub depth: u64,
    text: String,
}

impl<State, Action> Report<State, Action> {
    /// Panics with the counterexample, unless the verdict is [`Verdict::Holds`].
    #[track_caller]
    pub fn assert_holds(&self) {
        assert!(self.verdict == Verdict::Holds, "{self}");
    }
}

impl<State, Action> fmt::Display for Report<State, Action> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl<State, Action> fmt::Debug for Report<State, Action> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Searches a spec's model.
pub fn check<S: Spec>(model: &Checker, options: &CheckOptions) -> Result<Report<S::State, S::Action>, Error> {
    let mut options = options.0.clone();
    options.dir = Some(std::env::temp_dir());
    let outcome = tlac_engine::check(model, &options, &Silent);
    let (verdict, text) = conclusion(model, &outcome)?;
    let trace = outcome.findings.first().map(|finding| &finding.trace);
    let loops_to = trace.and_then(|trace| match trace.ending {
        TraceEnding::Finite => None,
        TraceEnding::Stuttering => trace.states.len().checked_sub(1),
        TraceEnding::BackTo { index, .. } => Some(index),
    });
    let (distinct_states, depth) = (outcome.statistics.distinct, outcome.statistics.depth);
    Ok(Report { verdict, counterexample: trace.and_then(typed::<S>), loops_to, distinct_states, depth, text })
}

fn conclusion(model: &Checker, outcome: &Outcome) -> Result<(Verdict, String), Error> {
    let description = model.description();
    let warnings: String = outcome.warnings.iter().map(|warning| format!("Warning: {}\n", warning.message)).collect();
    let Some(finding @ Finding { violation, .. }) = outcome.findings.first() else {
        let cause = match &outcome.ending {
            Ending::Complete => {
                let count = outcome.statistics.distinct;
                return Ok((Verdict::Holds, format!("{warnings}No error has been found in {count} distinct states.")));
            }
            Ending::Failed(cause) | Ending::Crashed(cause) => cause,
            _ => "the spec ended it",
        };
        return Err(Error::new(ErrorKind::Inconclusive, format!("the search is incomplete: {cause}")));
    };
    let text = warnings + describe(description, finding, Style::Plain).trim_end();
    let name = || violation.names(description).first().copied().unwrap_or_default().to_owned();
    match violation {
        Violation::Error(..) | Violation::Assumption { .. } => Err(Error::new(ErrorKind::Evaluation, text)),
        Violation::Invariant(_) => Ok((Verdict::Invariant(name()), text)),
        Violation::Deadlock => Ok((Verdict::Deadlock, text)),
        _ => Ok((Verdict::Property(name()), text)),
    }
}

/// `None` if there is no trace, or one of its actions has an argument without a finite value.
fn typed<S: Spec>(trace: &Trace) -> Option<Behaviour<S::State, S::Action>> {
    let state = |state: &TraceState| S::state(&state.values.iter().cloned().collect::<Option<Vec<_>>>()?);
    let (first, rest) = trace.states.split_first()?;
    let steps = rest.iter().map(|after| Some((typed_action::<S>(after.action.as_ref()?).ok()?, state(after)?)));
    Some(Behaviour { initial: state(first)?, steps: steps.collect::<Option<_>>()? })
}
