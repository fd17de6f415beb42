//! Why a line fits no state. Speed does not matter here.

use std::fmt::Write;

use tlac_engine::report::{Style, excerpt};
use tlac_engine::{Action, Entered, Selection, Settings, Successors};
use tlac_value::Value;

use crate::{Call, Error, ErrorKind, Observation, SAMPLING_REGISTER, States, Stepper, Taken};

/// How many of the states that fitted are searched for the closest miss.
const STATES_TRIED: usize = 16;
/// How many ways to take each possible action are listed.
const CALLS_LISTED: usize = 4;

/// How near a step came to fitting; the least is the one to show.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    Invariant,
    /// This many variables differ, and of their parts this many.
    Variables(usize, usize),
    Updates,
    /// The conjunct of this number is the first that is false.
    Conjunct(std::cmp::Reverse<usize>),
    Arguments,
}

struct Miss {
    distance: Distance,
    reason: String,
}

impl Stepper<'_> {
    /// The report for an observation that fits none of these states. They fitted the log up to `after`.
    #[cold]
    pub fn rejection(&mut self, states: &States, observation: &Observation, after: Option<&str>) -> Error {
        let initial = observation.is_initial.then(|| self.initial.clone());
        let (states, tried) = initial.as_ref().map_or((states, STATES_TRIED), |initial| (initial, usize::MAX));
        let misses =
            states.iter().take(tried).filter_map(|state| Some((self.closest_miss(state, observation)?, state)));
        let closest = misses.min_by_key(|(miss, _)| miss.distance);
        let mut text = String::from("the spec does not allow this");
        if let steps @ 1.. = self.limits.unlogged_steps {
            _ = write!(text, ", even with unlogged steps (at most {steps})");
        }
        if let Some((miss, state)) = closest {
            _ = write!(text, ".\n{}\n", miss.reason.trim_end());
            if !observation.is_initial {
                let place = after.map_or_else(|| "an initial state".to_owned(), |after| format!("after {after}"));
                let among = if states.len() > 1 { format!(" (one of {})", states.len()) } else { String::new() };
                _ = write!(text, "\nThe last state that fitted{among}, {place}:\n{}", self.show(state));
                _ = write!(text, "\n{}", self.possible_actions(state));
            }
        }
        Error::new(ErrorKind::Rejected, text.trim_end())
    }

    fn closest_miss(&mut self, parent: &[u8], observation: &Observation) -> Option<Miss> {
        let mut values = observation.values.clone();
        if let Some((variable, cause)) = self.apply_updates(parent, observation, &mut values).ok()? {
            let name = &self.description.variables[variable].name;
            return Some(Miss { distance: Distance::Updates, reason: format!("The update of {name} fails: {cause}") });
        }
        if observation.is_initial {
            return self.compare("In the closest initial state", parent, observation, &values);
        }
        let mut misses = Vec::new();
        for call in &observation.calls {
            let steps = self.steps(parent, call);
            if steps.is_empty() {
                misses.extend(self.probe(parent, call));
            }
            let among = if steps.len() > 1 || observation.may_stutter { ", the closest step" } else { "" };
            for Taken { action, state } in steps {
                let subject = format!("After {}{among}", action.label(self.description));
                misses.extend(self.compare(&subject, &state, observation, &values));
            }
        }
        if observation.may_stutter {
            misses.extend(self.compare("If no step was taken, which comes closest", parent, observation, &values));
        }
        misses.into_iter().min_by_key(|miss| miss.distance)
    }

    /// The steps of a call. After an evaluation error, those found before it will do.
    fn steps(&mut self, parent: &[u8], call: &Call) -> Vec<Taken> {
        let mut out = Successors::new(self.description, Settings::BARE).describing();
        _ = self.expand(parent, call, &mut out);
        Taken::all(&mut out, parent)
    }

    /// How a state differs from the logged values, or else the invariant that it violates.
    fn compare(&mut self, subject: &str, state: &[u8], line: &Observation, values: &[Option<Value>]) -> Option<Miss> {
        let (actual, variables) = (self.worker.decode(state), &self.description.variables);
        let (mut count, mut parts, mut details) = (0, 0, String::new());
        for ((variable, expected), logged) in variables.iter().zip(&actual).zip(values) {
            let Some(logged) = logged.as_ref().filter(|logged| *logged != expected) else { continue };
            let mut found = Vec::new();
            differences(variable.name.clone(), expected, logged, &mut found);
            (count, parts) = (count + 1, parts + found.len());
            for (path, expected, logged) in found.iter().take(CALLS_LISTED) {
                _ = writeln!(details, "  {path}\n    expected: {expected}\n    logged:   {logged}");
            }
        }
        if let Some((variable, logged)) = self.first_unlike(state, line) {
            count += 1;
            let (name, expected) = (&variables[variable].name, &actual[variable]);
            _ = writeln!(details, "  {name}\n    expected: {expected}\n    logged:   {logged}");
        }
        if count > 0 {
            let reason = format!("{subject}, the spec and the log differ in:\n{details}");
            return Some(Miss { distance: Distance::Variables(count, parts), reason });
        }
        let invariant = &self.description.invariants[self.violated_invariant(state, u32::MAX).ok()??];
        let reason = format!("{subject}, invariant {} is violated:\n{}", invariant.name, self.show(state));
        Some(Miss { distance: Distance::Invariant, reason })
    }

    /// Why a call is not enabled.
    fn probe(&mut self, parent: &[u8], call: &Call) -> Option<Miss> {
        let (schema, action) = (self.schema, call.action?);
        let steps = [vec![false; schema.steps.len()], schema.steps_of(Some(action)), vec![true]].concat();
        let mut out = Successors::new(self.description, Settings::BARE).describing();
        *out.selection() = Some(Selection { steps, ..Selection::default() });
        // The second run finds the other arguments on offer, where a logged number leaves none in the first.
        for call in [call, &Call::default()] {
            _ = self.sampling(|this| this.expand_selected(parent, call, &mut out));
        }
        let probes = out.entered().iter().filter(|entered| schema.probes().contains(&(entered.step as usize)));
        let first_unoffered = |probe: &Entered| {
            let differ =
                |pair: (&Option<_>, &Option<_>)| matches!(pair, (Some(wanted), Some(offered)) if wanted != offered);
            call.arguments.iter().zip(&probe.arguments).position(differ)
        };
        let (offered, others): (Vec<_>, Vec<_>) = probes.partition(|probe| first_unoffered(probe).is_none());
        let false_conjunct = |probe: &&Entered| {
            let (number, arguments) = probe.arguments.split_last()?;
            let number = usize::try_from(number.as_ref()?.as_int().ok()?).ok()?;
            let step = probe.step as usize - schema.probes().start;
            Some((number, Action { step, arguments: arguments.to_vec() }))
        };
        if let Some((number, tried)) = offered.iter().filter_map(false_conjunct).rev().max_by_key(|found| found.0) {
            let conjunct = excerpt(schema.steps[tried.step].conjuncts.get(number)?, Style::Plain);
            let is_open = call.arguments.iter().flatten().count() < tried.arguments.len();
            let others = if is_open { ", nor with any other arguments that fit" } else { "" };
            let label = tried.label(self.description);
            let reason = format!("{label} is not enabled{others}. This conjunct is false:\n{conjunct}");
            return Some(Miss { distance: Distance::Conjunct(std::cmp::Reverse(number)), reason });
        }
        let position = others.iter().filter_map(|probe| first_unoffered(probe)).max().unwrap_or(0);
        Some(Miss { distance: Distance::Arguments, reason: self.not_offered(action, call, position) })
    }

    /// Says that the next-state relation has no such call, because of the argument at a position.
    fn not_offered(&self, action: usize, call: &Call, position: usize) -> String {
        let declared = &self.schema.actions[action];
        let mut reason = format!("The next-state relation offers no {} step", declared.name);
        let (Some((parameter, _)), Some(argument)) = (declared.parameters.get(position), call.arguments.get(position))
        else {
            return reason + " in this state.";
        };
        if let Some(argument) = argument {
            _ = write!(reason, " with {parameter} = {argument}");
        }
        let mut steps = self.schema.steps.iter().filter(|step| step.action == action);
        match steps.find_map(|step| step.ranges[position].as_ref()) {
            Some(range) => format!("{reason}. There {parameter} ranges over:\n{}", excerpt(range, Style::Plain)),
            None => reason + ".",
        }
    }

    fn possible_actions(&mut self, state: &[u8]) -> String {
        let mut calls = vec![Vec::new(); self.schema.actions.len()];
        for Taken { action, .. } in self.sampling(|this| this.steps(state, &Call::default())) {
            let (all, label) = (&mut calls[self.schema.steps[action.step].action], action.label(self.description));
            if all.last() != Some(&label) {
                all.push(label);
            }
        }
        let listed = calls.iter().zip(&self.schema.actions).filter(|(all, _)| !all.is_empty());
        let lines = listed.map(|(all, action)| match all.split_at_checked(CALLS_LISTED) {
            Some((listed, [_, ..])) if !action.picks.is_empty() => format!("  {} and more\n", listed.join(", ")),
            Some((listed, rest @ [_, ..])) => format!("  {} and {} more\n", listed.join(", "), rest.len()),
            _ => format!("  {}\n", all.join(", ")),
        });
        match lines.collect::<String>() {
            lines if lines.is_empty() => "No action was possible in it.".to_owned(),
            lines => format!("The actions possible in it:\n{lines}"),
        }
    }

    /// Runs the model for examples only, so that it does not go through all of a wide range.
    fn sampling<T>(&mut self, run: impl FnOnce(&mut Self) -> T) -> T {
        self.host.registers.insert(SAMPLING_REGISTER, Value::Bool(true));
        let result = run(self);
        self.host.registers.remove(&SAMPLING_REGISTER);
        result
    }

    fn show(&mut self, state: &[u8]) -> String {
        let variables = self.description.variables.iter().zip(self.worker.decode(state));
        let lines = variables.map(|(variable, value)| {
            let start = format!("/\\ {} = ", variable.name);
            let next_line = format!("\n{:width$}", "", width = start.chars().count());
            format!("{start}{}\n", value.pretty().replace('\n', &next_line))
        });
        lines.collect()
    }
}

/// The innermost places at which two values differ, as paths such as `status[s1]`.
fn differences<'v>(
    path: String,
    expected: &'v Value,
    logged: &'v Value,
    out: &mut Vec<(String, &'v Value, &'v Value)>,
) {
    match (expected, logged) {
        _ if expected == logged => {}
        (Value::Function(ours), Value::Function(theirs)) if ours.domain() == theirs.domain() => {
            for ((key, expected), logged) in ours.pairs().zip(theirs.values()) {
                differences(format!("{path}[{key}]"), expected, logged, out);
            }
        }
        _ => out.push((path, expected, logged)),
    }
}
