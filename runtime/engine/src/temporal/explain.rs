//! A counterexample to a temporal property as a trace, with the reasons why it is fair.

use tlac_liveness::{Counterexample, Lasso, Problem, Reason};

use crate::trace::{Hop, Tracer};
use crate::{Description, Finding, TraceEnding, Violation};

/// The finding for a lasso, unless it violates nothing after all. `path` has the state of each of its steps, and then
/// the state to which the last step leads.
pub fn finding(
    description: &Description,
    tracer: &mut Tracer,
    path: &[Hop],
    found: &Counterexample,
) -> Option<Finding> {
    let (problem, lasso) = (&description.temporal, &found.lasso);
    let violated = lasso.violated(problem);
    if violated.is_empty() {
        return None;
    }
    let is_unfair = problem.fairness.is_empty() && problem.assumptions.is_empty();
    let finite = found.is_finite && is_unfair && lasso.stutters();
    let length = if lasso.stutters() { lasso.loop_start + 1 } else { lasso.steps.len() };

    // An alias sees a state's place in the trace as its level, and the start of the loop as following its end.
    let shown: Vec<_> = path[..=length].iter().zip(1..).map(|(hop, level)| Hop { level, ..hop.clone() }).collect();
    let mut trace = tracer.trace(&shown);
    let back = trace.states.pop()?.action;
    trace.ending = match (finite, lasso.stutters()) {
        (true, _) => TraceEnding::Finite,
        (false, true) => TraceEnding::Stuttering,
        (false, false) => TraceEnding::BackTo { index: lasso.loop_start, action: back },
    };
    let (properties, notes) = match (finite, is_unfair) {
        (true, _) => {
            (vec![found.property], vec!["These states violate the property whatever follows them.".to_owned()])
        }
        (false, true) => (violated, vec![lack_of_fairness(lasso)]),
        (false, false) => (violated, reasons(problem, lasso)),
    };
    Some(Finding { violation: Violation::Temporal { properties, finite }, trace, notes })
}

fn lack_of_fairness(lasso: &Lasso) -> String {
    let freedom = if lasso.stutters() { "stop in any state" } else { "neglect any action for ever" };
    format!(
        "The specification has no fairness condition, so a behavior may {freedom}. That is the likely cause: \
         check a SPECIFICATION with a conjunct such as WF_vars(Next)."
    )
}

fn reasons(problem: &Problem, lasso: &Lasso) -> Vec<String> {
    let reason = |reason| match reason {
        Reason::NeverEnabled if lasso.stutters() => format!("is disabled in state {}", lasso.loop_start + 1),
        Reason::NeverEnabled => "is disabled throughout the loop".to_owned(),
        Reason::Disabled(index) => format!("is disabled in state {}", index + 1),
        Reason::Taken(index) => {
            let next = if index + 1 == lasso.steps.len() { lasso.loop_start } else { index + 1 };
            format!("is taken from state {} to state {}", index + 1, next + 1)
        }
    };
    let conditions = problem.fairness.iter();
    let mut notes: Vec<_> = conditions
        .filter_map(|fairness| {
            Some(format!("{} holds: the action {}.", fairness.name, reason(lasso.reason(fairness)?)))
        })
        .collect();
    if !problem.assumptions.is_empty() {
        let other = if notes.is_empty() { "" } else { "other " };
        notes.push(format!("The behavior satisfies the specification's {other}temporal conjuncts."));
    }
    notes
}
