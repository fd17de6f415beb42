//! One random behaviour after another, on one thread.

use std::collections::HashMap;

use tlac_liveness::{Checker, Finding as Verdict, Graph};
use tlac_value::{Random, Value};

use super::{Simulator, Tally};
use crate::host::{Surroundings, integer};
use crate::search::{Hand, examine_state, finding_at};
use crate::store::States;
use crate::trace::{Hop, Tracer};
use crate::{Activity, Ending, Statistics, Successors, Transition, Violation, temporal};

pub struct Walk<'a, 'm> {
    simulator: &'a Simulator<'m>,
    pub tally: Tally,
    /// The counts of the run before this tally.
    before: Statistics,
    random: Random,
    /// The behaviour so far: its states, and for each the action that led to it and the seed of its expansion.
    states: States,
    arrivals: Vec<(u32, u64)>,
    /// If there are temporal properties: the words of each expanded state, of its stuttering step, and of the step
    /// that leaves it.
    labels: Vec<u64>,
    /// The values of the states, for a model that may ask for its `Trace`.
    trail: Vec<Vec<Value>>,
    /// The named actions that can move, and then the successors by one of them.
    choices: Vec<u32>,
}

/// A violation, and the successor that shows it if there is one.
type Trouble = (Violation, Option<usize>);

impl<'a, 'm> Walk<'a, 'm> {
    pub fn new(simulator: &'a Simulator<'m>, before: Statistics) -> Self {
        Self {
            simulator,
            tally: Tally::default(),
            before,
            random: Random::default(),
            states: States::default(),
            arrivals: Vec::new(),
            labels: Vec::new(),
            trail: Vec::new(),
            choices: Vec::new(),
        }
    }

    /// Runs and checks the behaviour with this number.
    pub fn run(&mut self, number: u64) {
        let simulator = self.simulator;
        self.random = Random::new(Random::new(simulator.options.seed).bits() ^ Random::new(!number).bits());
        self.states.clear();
        self.arrivals.clear();
        self.labels.clear();
        self.trail.clear();
        let is_sound = simulator.crew.with(|hand| {
            self.tally.generated_by_step.resize(hand.successors.unchanged.len(), 0);
            let trouble = self.wander(hand, number).err();
            for (total, unchanged) in self.tally.generated_by_step.iter_mut().zip(&mut hand.successors.unchanged) {
                *total += std::mem::take(unchanged);
            }
            self.tally.hear(&mut hand.surroundings);
            let Some((violation, successor)) = trouble else { return true };
            if let Some(generated) = successor.map(|index| hand.successors.get(index)) {
                self.arrive(generated.state, generated.transition.step);
            }
            let path: Vec<_> = (0..self.states.len()).map(|index| self.hop(index)).collect();
            let mut tracer = Tracer::new(&mut *hand.worker, &hand.surroundings);
            self.tally
                .find(finding_at(&mut tracer, simulator.settings, violation, &path), simulator.options.keep_going);
            false
        });
        self.tally.behaviours += 1;
        self.tally.longest = self.tally.longest.max(self.states.len() as u64);
        if let Some(checker) = simulator.checker.as_ref().filter(|_| is_sound && self.tally.ending.is_none()) {
            self.check_temporal(checker);
        }
    }

    fn arrive(&mut self, state: &[u8], step: u32) {
        self.states.push(state);
        self.arrivals.push((step, self.random.bits()));
    }

    fn hop(&self, index: usize) -> Hop {
        let (step, node) = self.arrivals[index];
        Hop { state: self.states.get(index).to_vec(), step, node, level: index as u64 + 1 }
    }

    fn wander(&mut self, hand: &mut Hand, number: u64) -> Result<(), Trouble> {
        let Simulator { options, simulation, settings, initial, .. } = self.simulator;
        let start = self.random.below(initial.len());
        self.arrive(initial.get(start), Transition::NO_STEP);
        for steps in 0..simulation.depth.saturating_add(settings.labels.into()) {
            if options.cancel.is_raised() {
                self.tally.ending = Some(Ending::Cancelled);
                break;
            }
            let expanded = self.expand(hand, number);
            // The last state is expanded only for its labels.
            if steps == simulation.depth {
                return expanded;
            }
            self.examine_successors(hand)?;
            expanded?;
            let Hand { surroundings, successors, .. } = hand;
            if surroundings.exit {
                self.tally.ending = Some(Ending::Exited);
                break;
            }
            let is_stuck = successors.is_empty() && successors.unchanged_total == 0;
            if is_stuck && options.deadlock && surroundings.description.check_deadlock {
                return Err((Violation::Deadlock, None));
            }
            if let Some(index) = self.choose(successors) {
                self.labels.extend(successors.labels(index));
                self.arrive(successors.state(index), successors.entries[index].step);
            } else if successors.unchanged_total > 0 {
                // What cannot move now may move on another level, or by another random choice of its own.
                self.labels.extend(successors.parent_labels().1);
                let state = self.states.get(self.states.len() - 1).to_vec();
                self.arrive(&state, Transition::NO_STEP);
            } else {
                break;
            }
        }
        Ok(())
    }

    /// Generates the successors of the last state.
    fn expand(&mut self, hand: &mut Hand, number: u64) -> Result<(), Trouble> {
        let Hand { worker, surroundings, successors, .. } = hand;
        let last = self.states.len() - 1;
        let (state, (step, seed)) = (self.states.get(last), self.arrivals[last]);
        if surroundings.description.run_dependent {
            self.trail.push(worker.decode(state));
            let generated = self.before.generated + self.tally.generated;
            show_counts(surroundings, Statistics { generated, ..self.before }, number + 1);
            surroundings.show_action(step);
        }
        successors.clear();
        let trail = || Ok(self.trail.clone());
        let result =
            worker.expand(&mut surroundings.visit(last as u64 + 1, seed).with_trail(&trail), state, successors);
        let (state_labels, stutter_labels) = successors.parent_labels();
        self.labels.extend(state_labels.iter().chain(stutter_labels));
        result.map_err(|fault| (Violation::Error(fault, Activity::Next(None)), None))
    }

    /// Counts and checks every successor, not just the one that will be taken.
    fn examine_successors(&mut self, hand: &mut Hand) -> Result<(), Trouble> {
        let Hand { worker, surroundings, successors, .. } = hand;
        let (description, level) = (surroundings.description, self.states.len() as u64 + 1);
        let rechecks_all = description.run_dependent || self.simulator.options.keep_going;
        self.tally.generated += successors.unchanged_total;
        for (index, entry) in successors.entries.iter().enumerate() {
            self.tally.generated += 1;
            if let Some(count) = self.tally.generated_by_step.get_mut(entry.step as usize) {
                *count += 1;
            }
            let recheck = if rechecks_all { u32::MAX } else { entry.recheck };
            if recheck != 0 && !description.invariants.is_empty() {
                let state = successors.state(index);
                let values = description.run_dependent.then(|| {
                    surroundings.show_action(entry.step);
                    worker.decode(state)
                });
                let (trail, seed) = (|| Ok(self.trail.iter().chain(&values).cloned().collect()), self.random.bits());
                if let Some(violation) =
                    examine_state(&mut **worker, surroundings, (level, seed), &trail, state, recheck)
                {
                    return Err((violation, Some(index)));
                }
            }
            if let Some(property) = entry.violated_property() {
                return Err((Violation::ActionProperty(property as usize), Some(index)));
            }
        }
        Ok(())
    }

    /// Draws an action and then one of its successors, so that an action with many does not crowd out the others.
    fn choose(&mut self, successors: &Successors) -> Option<usize> {
        let usable = || successors.entries.iter().zip(0..).filter(|(entry, _)| !entry.excluded);
        self.choices.clear();
        self.choices.extend(usable().map(|(entry, _)| entry.step));
        self.choices.dedup();
        self.choices.sort_unstable();
        self.choices.dedup();
        let step = *self.choices.get(self.random.below(self.choices.len()))?;
        self.choices.clear();
        self.choices.extend(usable().filter(|(entry, _)| entry.step == step).map(|(_, index)| index));
        Some(self.choices[self.random.below(self.choices.len())] as usize)
    }

    /// Checks the behaviours that can be put together from this one's steps.
    fn check_temporal(&mut self, checker: &Checker) {
        let simulator = self.simulator;
        let description = simulator.crew.with(|hand| hand.surroundings.description);
        let (state_atoms, action_atoms) = (description.state_atoms.len(), description.action_atoms.len());
        let (state_words, action_words) = (state_atoms.div_ceil(64), action_atoms.div_ceil(64));
        let labels = |index: usize| self.labels[index * (state_words + 2 * action_words)..].split_at(state_words);

        // For each distinct state, the places where it occurs.
        let (mut numbers, mut places) = (HashMap::new(), Vec::<Vec<usize>>::new());
        let mut nodes = Vec::with_capacity(self.states.len());
        for (index, state) in self.states.iter().enumerate() {
            let node = *numbers.entry(state).or_insert(places.len());
            places.resize_with(places.len().max(node + 1), Vec::new);
            places[node].push(index);
            nodes.push(node as u64);
        }
        let mut graph = Graph::new(state_atoms, action_atoms);
        let mut chunk = graph.chunk();
        for places in &places {
            let (state, actions) = labels(places[0]);
            chunk.push_state(state, &actions[..action_words]);
            for &index in places.iter().filter(|&&index| index + 1 < nodes.len()) {
                chunk.push_step(nodes[index + 1], &labels(index).1[action_words..][..action_words]);
            }
        }
        graph.set_initial(1);
        let found = match graph.append(&chunk).and_then(|()| checker.check(&graph)) {
            Ok(Verdict::Violated(found)) => found,
            Ok(Verdict::Holds | Verdict::Vacuous) => return,
            Err(error) => return self.tally.ending = Some(Ending::Failed(error.to_string())),
        };

        // Each state is shown at a place where the behaviour took the lasso's step, so that a replay takes it too.
        let steps = &found.lasso.steps;
        let route: Vec<_> = steps.iter().chain([&steps[found.lasso.loop_start]]).map(|step| step.node).collect();
        let (mut path, mut step) = (Vec::new(), Transition::NO_STEP);
        for (position, &node) in route.iter().enumerate() {
            let places = &places[node as usize];
            let goes_on =
                |&index: &usize| nodes.get(index + 1).is_some_and(|next| Some(next) == route.get(position + 1));
            let taken = places.iter().copied().find(goes_on);
            path.push(Hop { step, ..self.hop(taken.unwrap_or(places[0])) });
            step = taken.map_or(Transition::NO_STEP, |index| self.arrivals[index + 1].0);
        }
        let finding = simulator.crew.with(|hand| {
            temporal::finding(description, &mut Tracer::new(&mut *hand.worker, &hand.surroundings), &path, &found)
        });
        match finding {
            Some(finding) => self.tally.find(finding, false),
            None => self.tally.ending = Some(Ending::Crashed("a temporal counterexample violates nothing".to_owned())),
        }
    }
}

/// Lets the spec see the counts so far. As in TLC, the diameter of a simulation is its number of behaviours.
pub fn show_counts(surroundings: &mut Surroundings, statistics: Statistics, behaviours: u64) {
    surroundings.statistics = statistics;
    surroundings.answers.retain(|(key, _)| !["stats", "diameter"].contains(key));
    surroundings.answers.push(("diameter", integer(behaviours)));
    surroundings.extend_answer("stats", [("traces", integer(behaviours))]);
}
