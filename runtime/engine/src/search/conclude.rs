//! What a search says about its findings and its result: traces, postconditions and warnings.

use std::collections::BTreeMap;

use super::{Crew, Explored};
use crate::trace::{Hop, TraceState, Tracer};
use crate::{
    Activity, Description, Ending, Event, Finding, Formula, Outcome, Reporter, Settings, Trace, Violation, Warning,
};

/// The odds of a collision that deserve a warning.
const WORRYING_ODDS: f64 = 1e-3;

/// The finding for a violation at the end of a path.
pub fn finding(explored: &Explored, violation: Violation, path: &[Hop]) -> Finding {
    explored.with_tracer(|tracer| finding_at(tracer, explored.settings, violation, path))
}

/// The same for any search whose states were expanded under `settings`.
pub fn finding_at(tracer: &mut Tracer, settings: Settings, mut violation: Violation, path: &[Hop]) -> Finding {
    let mut trace = tracer.trace(path);
    if let Violation::Error(fault, activity) = &mut violation {
        if let (Activity::Next(action), Some(last)) = (&mut *activity, path.last())
            && (fault.context.is_none() || fault.successor.is_some())
        {
            *action = tracer.failing_action(last, settings);
        }
        let action = match activity {
            Activity::Next(action) => Some(action.clone()),
            Activity::Init => Some(None),
            Activity::Evaluating(_) | Activity::Invariants => None,
        };
        if let (Some(action), Some(values)) = (action, &fault.successor) {
            trace.states.push(TraceState { action, values: values.clone(), packed: None, alias: None });
        }
    }
    Finding::new(violation, trace)
}

/// Evaluates the postconditions and adds the warnings that only the end of a search can give.
pub fn conclude(explored: &Explored, outcome: &mut Outcome, reporter: &dyn Reporter) {
    let description = explored.description;
    weigh_collisions(explored, outcome, reporter);
    if !matches!(outcome.ending, Ending::Complete | Ending::Stopped | Ending::Exited) {
        return;
    }
    if !outcome.findings.iter().any(|finding| matches!(finding.violation, Violation::Error(..))) {
        check_postconditions(description, &explored.crew, outcome, reporter);
    }
    if outcome.ending == Ending::Complete && description.init.is_some() {
        if outcome.statistics.distinct == 0 {
            let message = match outcome.statistics.generated {
                0 => "The model has no initial state, so nothing was checked.",
                _ => "No initial state is within the constraints, so no step was checked.",
            };
            outcome.warn(Warning::new(message), reporter);
        } else {
            warn_of_idle_actions(explored, outcome, reporter);
        }
    }
}

/// Updates the odds of a collision, and warns when they first become worrying, which may be days before the end.
pub fn weigh_collisions(explored: &Explored, outcome: &mut Outcome, reporter: &dyn Reporter) {
    let before = std::mem::replace(&mut outcome.collision_odds, explored.collision_odds(explored.distinct()));
    if before <= WORRYING_ODDS && outcome.collision_odds > WORRYING_ODDS {
        let message = "With this many states, the odds that two share a fingerprint, so that one is lost, \
                       are over one in a thousand. Use --fingerprints 128.";
        outcome.warn(Warning::new(message), reporter);
    }
}

/// Evaluates the postconditions, up to the first that fails.
pub fn check_postconditions(description: &Description, crew: &Crew, outcome: &mut Outcome, reporter: &dyn Reporter) {
    if description.postconditions.is_empty() {
        return;
    }
    let none = Trace::default();
    let counterexample = outcome.findings.first().map_or(&none, |finding| &finding.trace).counterexample(description);
    crew.with(|hand| {
        hand.surroundings.statistics = outcome.statistics;
        hand.surroundings.counterexample = Some(counterexample);
        for index in 0..description.postconditions.len() {
            let formula = Formula::Postcondition(index);
            let value = hand.worker.evaluate(&mut hand.surroundings.visit(0, u64::MAX), formula, &[], &[]);
            hand.surroundings.printed.drain(..).for_each(|text| reporter.report(Event::Printed(&text)));
            let violation = match description.truth(formula, value) {
                Ok(true) => continue,
                Ok(false) => Violation::Postcondition(index),
                Err(fault) => Violation::Error(fault, Activity::Evaluating(formula)),
            };
            return outcome.record(Finding::new(violation, Trace::default()), reporter);
        }
    });
}

fn warn_of_idle_actions(explored: &Explored, outcome: &mut Outcome, reporter: &dyn Reporter) {
    // Copies of one piece of the spec, for different arguments, count together.
    let mut pieces = BTreeMap::new();
    for (step, coverage) in explored.description.steps.iter().zip(&outcome.coverage) {
        let at = &step.location;
        let place = (&at.module, at.start.line, at.start.column, at.end.line, at.end.column, &step.name);
        pieces.entry(place).or_insert((step, 0)).1 += coverage.generated;
    }
    let mut counts = BTreeMap::new();
    pieces.values().for_each(|(step, _)| *counts.entry(&step.name).or_insert(0) += 1);
    for (step, _) in pieces.values().filter(|(_, generated)| *generated == 0) {
        let is_part = counts[&step.name] > 1;
        let message =
            format!("{} {} is never enabled.", if is_part { "A part of action" } else { "Action" }, step.name);
        outcome.warn(Warning { message, location: Some(step.location.clone()) }, reporter);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::{Model, Options, Silent, Worker};

    struct Empty(Description);

    impl Model for Empty {
        fn description(&self) -> &Description {
            &self.0
        }

        fn worker(&self) -> Box<dyn Worker + '_> {
            unreachable!("nothing is evaluated")
        }
    }

    #[test]
    fn odds_over_one_in_a_thousand_are_warned_of_once() {
        let (model, options) = (Empty(Description::new("Empty", Arc::default())), Options::default());
        let (mut explored, mut outcome) =
            (Explored::new(&model, &options, false).unwrap(), Outcome::new(Ending::Complete));
        let warnings = [192_000_000, 1_000_000, 1_000_000].map(|more| {
            explored.extend_level(1, more);
            weigh_collisions(&explored, &mut outcome, &Silent);
            outcome.warnings.len()
        });
        assert_eq!(warnings, [0, 1, 1]);
    }
}
