//! The first phase of a window: expanding states, and sifting out the successors that are already known.

use std::ops::Range;
use std::time::Instant;

use super::Explored;
use super::check::check_state;
use super::crew::Hand;
use super::harvest::{Candidate, Harvest, Incident};
use crate::store::{Key, Link, States, UNNUMBERED};
use crate::{Activity, Fault, Fingerprints, Transition, Violation};

/// How many successors are generated before the first is looked up, so that their slots have time to load.
const LOOKAHEAD: usize = 96;

/// Expands a stretch of `parents` into a harvest that was restarted for it.
pub fn expand(explored: &Explored, parents: &States, range: Range<usize>, harvest: &mut Harvest) {
    let started = Instant::now();
    explored.crew.with(|hand| {
        let mut job = Job { explored, hand, harvest, stopped: false };
        let (mut next, mut ends) = (range.start, Vec::with_capacity(LOOKAHEAD.min(range.len())));
        while next < range.end && !job.stopped && !explored.options.cancel.is_raised() {
            job.hand.successors.clear();
            ends.clear();
            let (first, mut trouble) = (next - range.start, None);
            while next < range.end && job.hand.successors.len() < LOOKAHEAD && trouble.is_none() {
                trouble = job.generate(parents.get(next));
                ends.push(job.hand.successors.len());
                next += 1;
            }
            let mut start = 0;
            for (parent, &end) in (first..).zip(&ends) {
                if !job.stopped {
                    job.sift(parent as u32, start..end, start);
                }
                start = end;
            }
            if let Some(violation) = trouble {
                let parent = job.harvest.first.map(|first| first + (next - 1 - range.start) as u64);
                job.record(Link { parent, ordinal: u32::MAX, step: Transition::NO_STEP }, violation, None);
            }
        }
        for (total, unchanged) in harvest.generated_by_step.iter_mut().zip(&mut hand.successors.unchanged) {
            *total += std::mem::take(unchanged);
        }
    });
    harvest.busy = started.elapsed();
}

/// Takes in a stretch of the initial states, which are in the hand's buffer.
pub fn admit<'m>(explored: &Explored<'m>, hand: &mut Hand<'m>, range: Range<usize>, harvest: &mut Harvest) {
    harvest.generated.push(range.len() as u32);
    Job { explored, hand, harvest, stopped: false }.sift(0, range, 0);
}

/// The incident of an initial predicate that failed.
pub fn failed_init(fault: Fault) -> Incident {
    let link = Link { parent: None, ordinal: u32::MAX, step: Transition::NO_STEP };
    Incident { link, violation: Violation::Error(fault, Activity::Init), state: None }
}

struct Job<'a, 'm> {
    explored: &'a Explored<'m>,
    hand: &'a mut Hand<'m>,
    harvest: &'a mut Harvest,
    /// Whether an incident has made the rest pointless.
    stopped: bool,
}

impl Job<'_, '_> {
    /// Adds the successors of the next state to the buffer, and says what is wrong with the state as a whole.
    #[inline]
    fn generate(&mut self, state: &[u8]) -> Option<Violation> {
        let (explored, harvest) = (self.explored, &mut *self.harvest);
        let Hand { worker, surroundings, successors } = &mut *self.hand;
        let node = harvest.first.unwrap_or(0) + harvest.generated.len() as u64;
        let (start, unchanged) = (successors.len(), successors.unchanged_total);
        let trail = || explored.trail(Some(node), None);
        let result =
            worker.expand(&mut surroundings.visit(harvest.level - 1, node).with_trail(&trail), state, successors);
        for entry in &successors.entries[start..] {
            explored.seen.shard(entry.key).prefetch(entry.key);
        }
        let generated = (successors.len() - start) as u64 + (successors.unchanged_total - unchanged);
        harvest.generated.push(generated as u32);
        if !surroundings.printed.is_empty() {
            harvest.printed.extend(surroundings.printed.drain(..).map(|text| (Some(node), text)));
        }
        if explored.builds_graph {
            let (state_labels, stutter_labels) = successors.parent_labels();
            harvest.batch.states.push(state);
            harvest.batch.state_labels.extend_from_slice(state_labels);
            harvest.batch.stutter_labels.extend_from_slice(stutter_labels);
            successors.clear_parent_labels();
        }
        match result {
            Err(fault) => Some(Violation::Error(fault, Activity::Next(None))),
            Ok(()) if generated == 0 && explored.options.deadlock && explored.description.check_deadlock => {
                // A state that asks for the run to end may well have no successor.
                (!surroundings.exit).then_some(Violation::Deadlock)
            }
            Ok(()) => None,
        }
    }

    /// Looks up successors of one state, whose first is at `base` in the buffer.
    #[inline]
    fn sift(&mut self, parent: u32, range: Range<usize>, base: usize) {
        match (self.explored.builds_graph && self.harvest.first.is_some(), self.explored.settings.fingerprints) {
            (false, Fingerprints::Bits64) => self.sift_as::<false, false>(parent, range, base),
            (false, _) => self.sift_as::<false, true>(parent, range, base),
            (true, Fingerprints::Bits64) => self.sift_as::<true, false>(parent, range, base),
            (true, _) => self.sift_as::<true, true>(parent, range, base),
        }
    }

    fn sift_as<const EDGES: bool, const RESIDUES: bool>(&mut self, parent: u32, range: Range<usize>, base: usize) {
        let seen = &self.explored.seen;
        for index in range {
            let (successors, harvest) = (&self.hand.successors, &mut *self.harvest);
            let (entry, ordinal) = (successors.entries[index], (index - base) as u32);
            if let Some(count) = harvest.generated_by_step.get_mut(entry.step as usize) {
                *count += 1;
            }
            if !entry.excluded {
                let residue = RESIDUES.then(|| successors.residue(index));
                let key = Key { fingerprint: entry.key, residue: residue.unwrap_or_default() };
                let edge = harvest.batch.targets.len() as u32;
                let known = if EDGES {
                    let target = seen.recent_number(key).unwrap_or(UNNUMBERED);
                    harvest.batch.targets.push(target);
                    harvest.batch.steps.push(entry.step);
                    harvest.batch.edge_labels.extend(successors.labels(index));
                    target != UNNUMBERED
                } else {
                    seen.contains_recent(key)
                };
                if !known {
                    let (fingerprint, step, recheck) = (entry.key, entry.step, entry.recheck);
                    let candidate = Candidate { fingerprint, parent, ordinal, step, recheck, edge, fresh: false };
                    harvest.nominate(seen, candidate, successors.state(index), residue);
                }
            }
            if entry.excluded || entry.violated_property().is_some() {
                self.examine(parent, ordinal, index);
                if self.stopped {
                    return;
                }
            }
        }
        if EDGES {
            let batch = &mut self.harvest.batch;
            batch.edge_ends.push(batch.targets.len() as u32);
        }
    }

    /// Checks a successor that is excluded, and so never stored, or that violates an action property.
    #[inline(never)]
    fn examine(&mut self, parent: u32, ordinal: u32, index: usize) {
        let Hand { worker, surroundings, successors } = &mut *self.hand;
        let (entry, state) = (successors.entries[index], successors.state(index));
        let link =
            Link { parent: self.harvest.first.map(|first| first + u64::from(parent)), ordinal, step: entry.step };
        let mut broken = None;
        if entry.excluded {
            broken =
                check_state(self.explored, &mut **worker, surroundings, self.harvest.level, link, state, entry.recheck);
            if !surroundings.printed.is_empty() {
                self.harvest.printed.extend(surroundings.printed.drain(..).map(|text| (link.parent, text)));
            }
        }
        let property = entry.violated_property().map(|property| Violation::ActionProperty(property as usize));
        for violation in broken.into_iter().chain(property) {
            self.record(link, violation, Some(self.hand.successors.state(index).to_vec()));
        }
    }

    fn record(&mut self, link: Link, violation: Violation, state: Option<Vec<u8>>) {
        let incident = Incident { link, violation, state };
        self.stopped |= incident.is_fatal(self.explored.options.keep_going);
        self.harvest.incidents.push(incident);
    }
}
