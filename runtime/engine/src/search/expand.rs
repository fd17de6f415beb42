//! The first phase of a window: expanding states, and sifting out the successors that are already known.

use std::ops::Range;
use std::time::Instant;

use super::Explored;
use super::check::check_state;
use super::crew::Hand;
use super::harvest::{Candidate, Harvest, Incident};
use crate::store::{Key, Link, States, UNNUMBERED};
use crate::{Activity, Fingerprints, Successors, Transition, Violation};

/// About how many successors are generated before any is looked up.
const BATCH: usize = 256;

/// How many lookups ahead slots are loaded.
const LOOKAHEAD: usize = 24;

const MASK: usize = u64::BITS as usize;

/// Expands a stretch of `parents` into a harvest that was restarted for it.
pub fn expand(explored: &Explored, parents: &States, range: Range<usize>, harvest: &mut Harvest) {
    let (started, first) = (Instant::now(), harvest.first.unwrap_or(0));
    explored.crew.with(|hand| {
        hand.recent.start(first);
        let mut job = Job::new(explored, hand, harvest);
        let mut next = range.start;
        while next < range.end && !job.stopped && !explored.options.cancel.is_raised() {
            job.hand.successors.clear();
            job.ends.clear();
            let mut trouble = None;
            while next < range.end && job.hand.successors.len() < BATCH && trouble.is_none() {
                trouble = job.generate(parents.get(next));
                next += 1;
            }
            job.sift(0..job.hand.successors.len());
            if let Some(violation) = trouble {
                let parent = Some(first + (next - 1 - range.start) as u64);
                job.record(Link { parent, ordinal: u32::MAX, step: Transition::NO_STEP }, violation, None);
            }
        }
        for (total, unchanged) in harvest.generated_by_step.iter_mut().zip(&mut hand.successors.unchanged) {
            *total += std::mem::take(unchanged);
        }
    });
    harvest.busy = started.elapsed();
}

/// Takes in a stretch of the initial states.
pub fn admit(explored: &Explored, initial: &mut Successors, range: Range<usize>, harvest: &mut Harvest) {
    harvest.generated.push(range.len() as u32);
    harvest.first_ordinal = range.start as u32;
    explored.crew.with(|hand| {
        std::mem::swap(&mut hand.successors, initial);
        let mut job = Job::new(explored, hand, harvest);
        job.ends.push(range.end);
        job.sift(range);
        std::mem::swap(&mut hand.successors, initial);
    });
}

struct Job<'a, 'm> {
    explored: &'a Explored<'m>,
    hand: &'a mut Hand<'m>,
    harvest: &'a mut Harvest,
    /// For each state whose successors are in the buffer, where they end.
    ends: Vec<usize>,
    /// Whether an incident has made the rest pointless.
    stopped: bool,
}

impl<'a, 'm> Job<'a, 'm> {
    fn new(explored: &'a Explored<'m>, hand: &'a mut Hand<'m>, harvest: &'a mut Harvest) -> Self {
        Self { explored, hand, harvest, ends: Vec::new(), stopped: false }
    }

    /// Adds the successors of the next state to the buffer, and says what is wrong with the state as a whole.
    #[inline]
    fn generate(&mut self, state: &[u8]) -> Option<Violation> {
        let (explored, harvest) = (self.explored, &mut *self.harvest);
        let Hand { worker, surroundings, successors, .. } = &mut *self.hand;
        let node = harvest.first.unwrap_or(0) + harvest.generated.len() as u64;
        let (start, unchanged) = (successors.len(), successors.unchanged_total);
        let trail = || explored.trail(Some(node), None);
        let result =
            worker.expand(&mut surroundings.visit(harvest.level - 1, node).with_trail(&trail), state, successors);
        self.ends.push(successors.len());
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

    /// Looks up a stretch of the buffer.
    fn sift(&mut self, range: Range<usize>) {
        let mut doubtful = std::mem::take(&mut self.hand.doubtful);
        let edges = self.explored.builds_graph && self.harvest.first.is_some();
        let residues = self.explored.settings.fingerprints != Fingerprints::Bits64;
        doubtful.clear();
        if residues || self.explored.builds_graph {
            self.hand.successors.entries[range.clone()].iter().for_each(|entry| self.harvest.count(entry.step));
            doubtful.extend(range);
        } else {
            self.screen(range, &mut doubtful);
        }
        match (edges, residues) {
            (false, false) => self.look_up::<false, false>(&doubtful),
            (false, true) => self.look_up::<false, true>(&doubtful),
            (true, false) => self.look_up::<true, false>(&doubtful),
            (true, true) => self.look_up::<true, true>(&doubtful),
        }
        self.hand.doubtful = doubtful;
    }

    /// Counts successors by action, and lists those that neither this thread's recent keys nor a glance at the seen
    /// set can dismiss. Whether one repeats cannot be predicted, so no branch and no address depends on it.
    fn screen(&mut self, range: Range<usize>, list: &mut Vec<usize>) {
        let (seen, entries) = (&self.explored.seen, &self.hand.successors.entries[..]);
        let mut filter = self.hand.recent.filter();
        for start in range.clone().step_by(MASK) {
            let kept = mask(entries[start..range.end.min(start + MASK)].iter().map(|entry| {
                self.harvest.count(entry.step);
                !(entry.is_ordinary() && filter.repeats(entry.key))
            }));
            list.extend(ones(kept).map(|offset| {
                let key = entries[start + offset].key;
                seen.shard(key).prefetch_near(key);
                start + offset
            }));
        }
        let mut count = 0;
        for start in (0..list.len()).step_by(MASK) {
            let kept = mask(list[start..].iter().take(MASK).map(|&index| {
                let entry = &entries[index];
                !(entry.is_ordinary() & seen.shard(entry.key).is_near_home(entry.key))
            }));
            for offset in ones(kept) {
                list[count] = list[start + offset];
                count += 1;
            }
        }
        list.truncate(count);
    }

    fn look_up<const EDGES: bool, const RESIDUES: bool>(&mut self, indices: &[usize]) {
        let seen = &self.explored.seen;
        let first_parent = self.harvest.generated.len() - self.ends.len();
        let (first_edge, mut parent) = (self.harvest.batch.targets.len(), 0);
        let prefetch = |successors: &Successors, index: usize| {
            let fingerprint = successors.entries[index].key;
            seen.shard(fingerprint).prefetch(fingerprint);
        };
        let probes = EDGES || RESIDUES;
        if probes {
            indices.iter().take(LOOKAHEAD).for_each(|&index| prefetch(&self.hand.successors, index));
        }
        for (position, &index) in indices.iter().enumerate() {
            let (successors, harvest) = (&self.hand.successors, &mut *self.harvest);
            if probes && let Some(&later) = indices.get(position + LOOKAHEAD) {
                prefetch(successors, later);
            }
            let entry = &successors.entries[index];
            let residue = RESIDUES.then(|| successors.residue(index));
            let key = Key { fingerprint: entry.key, residue: residue.unwrap_or_default() };
            let edge = harvest.batch.targets.len() as u32;
            let is_candidate = if entry.excluded {
                false
            } else if EDGES {
                let target = seen.recent_number(key).unwrap_or(UNNUMBERED);
                harvest.batch.targets.push(target);
                harvest.batch.steps.push(entry.step);
                harvest.batch.edge_labels.extend(successors.labels(index));
                target == UNNUMBERED
            } else {
                // A bare fingerprint that the glance missed is nearly always new, and insertion has the last word.
                !RESIDUES || !seen.contains_recent(key)
            };
            if !is_candidate && entry.is_ordinary() {
                continue;
            }
            while self.ends[parent] <= index {
                parent += 1;
            }
            let ordinal = (index - parent.checked_sub(1).map_or(0, |previous| self.ends[previous])) as u32;
            let parent = (first_parent + parent) as u32;
            if is_candidate {
                let (fingerprint, step, recheck) = (entry.key, entry.step, entry.recheck);
                let candidate = Candidate { fingerprint, parent, ordinal, step, recheck, edge, fresh: false };
                harvest.nominate(seen, candidate, successors.state(index), residue);
            }
            if !entry.is_ordinary() {
                self.examine(parent, ordinal, index);
                if self.stopped {
                    return;
                }
            }
        }
        if EDGES {
            let (mut start, mut edges) = (0, first_edge);
            for &end in &self.ends {
                edges += self.hand.successors.entries[start..end].iter().filter(|entry| !entry.excluded).count();
                self.harvest.batch.edge_ends.push(edges as u32);
                start = end;
            }
        }
    }

    /// Checks a successor that is excluded, and so never stored, or that violates an action property.
    #[inline(never)]
    fn examine(&mut self, parent: u32, ordinal: u32, index: usize) {
        let Hand { worker, surroundings, successors, .. } = &mut *self.hand;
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

/// A bit for each of at most [`MASK`] answers.
#[inline(always)]
fn mask(answers: impl Iterator<Item = bool>) -> u64 {
    answers.enumerate().fold(0, |mask, (offset, answer)| mask | u64::from(answer) << offset)
}

/// Where a mask's bits are set.
#[inline(always)]
fn ones(mut mask: u64) -> impl Iterator<Item = usize> {
    (0..mask.count_ones()).map(move |_| {
        let offset = mask.trailing_zeros() as usize;
        mask &= mask - 1;
        offset
    })
}
