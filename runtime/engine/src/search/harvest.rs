//! What one job of a window yields: the successors that may be new, and whatever went wrong on the way.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::time::Duration;

use super::graph::Batch;
use crate::Violation;
use crate::store::{Key, Link, Seen, States};

/// The yield of consecutive states.
#[derive(Debug, Default)]
#[repr(align(128))]
pub struct Harvest {
    /// The level of the successors.
    pub level: u64,
    /// The first state expanded; `None` while initial states are taken in.
    pub first: Option<u64>,
    /// Among initial states, the place of the first taken in.
    pub first_ordinal: u32,
    /// How many states each expansion generated.
    pub generated: Vec<u32>,
    /// The same, by named action.
    pub generated_by_step: Vec<u64>,
    /// The successors that were not in the seen set when the window began, in the order of generation.
    pub candidates: Vec<Candidate>,
    /// Their bytes.
    pub states: States,
    /// The residues of their keys; empty if keys have none.
    residues: States,
    /// Their fingerprints again, by shard.
    pub buckets: Vec<Vec<Probe>>,
    /// How many of them are new.
    pub fresh_count: AtomicUsize,
    /// Once it is checked: the links of the new states,
    pub fresh_links: Vec<Link>,
    /// and their bytes.
    pub fresh_states: States,
    /// Violations and errors.
    pub incidents: Vec<Incident>,
    /// What was printed, with the state that was being expanded.
    pub printed: Vec<(Option<u64>, String)>,
    /// Nodes and edges, if a graph is built.
    pub batch: Batch,
    /// The time that its last phase took.
    pub busy: Duration,
}

/// A successor that may be new.
#[derive(Clone, Copy, Debug, Default)]
pub struct Candidate {
    /// Of its key.
    pub fingerprint: u64,
    /// Counted from [`Harvest::first`].
    pub parent: u32,
    /// Its place among that parent's successors.
    pub ordinal: u32,
    /// The named action.
    pub step: u32,
    /// Which invariants it may have broken.
    pub recheck: u32,
    /// Its edge in the batch.
    pub edge: u32,
    /// Whether it is new, once that is settled.
    pub fresh: bool,
}

/// A candidate, as its shard sees it.
#[derive(Debug)]
pub struct Probe {
    /// Of its key.
    pub fingerprint: u64,
    /// Its index.
    pub candidate: u32,
    /// Written by the one thread that has the shard.
    pub fresh: AtomicBool,
}

/// A violation or an error, before it has a trace.
#[derive(Debug)]
pub struct Incident {
    /// The transition at which it happens. For a state as a whole, the ordinal is past its last successor.
    pub link: Link,
    /// What happens.
    pub violation: Violation,
    /// The successor that ends the trace, if it is at one.
    pub state: Option<Vec<u8>>,
}

impl Incident {
    /// Whether it ends the search.
    pub fn is_fatal(&self, keep_going: bool) -> bool {
        !keep_going || matches!(self.violation, Violation::Deadlock | Violation::Error(..))
    }

    /// The order in which TLC with one worker meets incidents.
    pub fn order(&self) -> (Option<u64>, u32, bool) {
        (self.link.parent, self.link.ordinal, matches!(self.violation, Violation::ActionProperty(_)))
    }
}

/// How much of a checked harvest counts: all that comes before its first fatal incident.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    /// The index of that incident.
    pub fatal: Option<usize>,
    /// New states.
    pub fresh: usize,
    /// States expanded.
    pub expanded: u64,
    /// States generated.
    pub generated: u64,
}

/// The first job with an incident that ends the search.
pub fn first_fatal(harvests: &[Harvest], keep_going: bool) -> Option<usize> {
    harvests.iter().position(|harvest| harvest.incidents.iter().any(|incident| incident.is_fatal(keep_going)))
}

impl Harvest {
    /// How much of it counts.
    pub fn tally(&self, keep_going: bool) -> Tally {
        let fatal = self.incidents.iter().position(|incident| incident.is_fatal(keep_going));
        let last = fatal.map(|index| self.incidents[index].link);
        let in_time = |link: &Link| last.is_none_or(|last| (link.parent, link.ordinal) <= (last.parent, last.ordinal));
        let (expanded, generated) = match (self.first, last) {
            (None, None) => (0, self.generated[0].into()),
            (None, Some(last)) => {
                (0, self.generated[0].min((last.ordinal - self.first_ordinal).saturating_add(1)).into())
            }
            (Some(first), _) => {
                let count =
                    last.and_then(|last| last.parent).map_or(self.generated.len(), |last| (last - first) as usize + 1);
                (count as u64, self.generated[..count].iter().copied().map(u64::from).sum())
            }
        };
        Tally { fatal, fresh: self.fresh_links.partition_point(in_time), expanded, generated }
    }

    /// Empties it for another job, and keeps its memory.
    pub fn restart(&mut self, level: u64, first: Option<u64>, steps: usize, seen: &Seen) {
        (self.level, self.first) = (level, first);
        self.generated.clear();
        self.generated_by_step.clear();
        self.generated_by_step.resize(steps, 0);
        self.candidates.clear();
        self.states.clear();
        self.residues.clear();
        self.buckets.resize_with(seen.shards().len(), Vec::new);
        self.buckets.iter_mut().for_each(Vec::clear);
        *self.fresh_count.get_mut() = 0;
        self.fresh_links.clear();
        self.fresh_states.clear();
        self.incidents.clear();
        self.printed.clear();
        self.batch.restart(first.unwrap_or(0));
    }

    /// Credits a named action with a successor.
    #[inline(always)]
    pub fn count(&mut self, step: u32) {
        if let Some(count) = self.generated_by_step.get_mut(step as usize) {
            *count += 1;
        }
    }

    /// Adds a candidate.
    #[inline(always)]
    pub fn nominate(&mut self, seen: &Seen, candidate: Candidate, state: &[u8], residue: Option<&[u8]>) {
        let Candidate { fingerprint, fresh, .. } = candidate;
        let probe = Probe { fingerprint, candidate: self.candidates.len() as u32, fresh: fresh.into() };
        self.buckets[seen.shard_of(fingerprint)].push(probe);
        self.candidates.push(candidate);
        self.states.push(state);
        if let Some(residue) = residue {
            self.residues.push(residue);
        }
    }

    /// The key of a candidate.
    #[inline]
    pub fn key(&self, fingerprint: u64, candidate: usize) -> Key<'_> {
        Key { fingerprint, residue: if self.residues.is_empty() { &[] } else { self.residues.get(candidate) } }
    }

    /// The transition of a candidate.
    #[inline]
    pub fn link(&self, candidate: &Candidate) -> Link {
        let parent = self.first.map(|first| first + u64::from(candidate.parent));
        Link { parent, ordinal: candidate.ordinal, step: candidate.step }
    }

    /// Copies the shards' answers to the candidates.
    pub fn mark_fresh(&mut self) {
        for probe in self.buckets.iter().flatten() {
            self.candidates[probe.candidate as usize].fresh = probe.fresh.load(Relaxed);
        }
    }

    /// The same in no more memory than it needs, for a long wait. Candidates that are not new matter only as edges.
    pub fn compacted(&mut self, seen: &Seen, keep_edges: bool) -> Self {
        self.mark_fresh();
        let mut compact = Self::default();
        compact.restart(self.level, self.first, 0, seen);
        let kept = |probe: &&Probe| keep_edges || probe.fresh.load(Relaxed);
        for (bucket, probes) in compact.buckets.iter_mut().zip(&self.buckets) {
            bucket.reserve_exact(probes.iter().filter(kept).count());
        }
        compact.candidates.reserve_exact(compact.buckets.iter().map(Vec::capacity).sum());
        for (index, candidate) in self.candidates.iter().enumerate().filter(|(_, it)| keep_edges || it.fresh) {
            let residue = (!self.residues.is_empty()).then(|| self.residues.get(index));
            compact.nominate(seen, *candidate, self.states.get(index), residue);
        }
        Self {
            states: compact.states.clone(),
            residues: compact.residues.clone(),
            first_ordinal: self.first_ordinal,
            generated: self.generated.clone(),
            generated_by_step: self.generated_by_step.clone(),
            fresh_count: self.fresh_count.load(Relaxed).into(),
            incidents: std::mem::take(&mut self.incidents),
            printed: std::mem::take(&mut self.printed),
            batch: self.batch.clone(),
            ..compact
        }
    }

    /// About the memory that it takes until it is committed.
    pub fn size(&self) -> usize {
        let candidate = size_of::<Candidate>() + size_of::<Probe>() + size_of::<Link>();
        size_of::<Self>()
            + self.candidates.len() * candidate
            + 2 * self.states.size()
            + self.residues.size()
            + self.buckets.len() * 2 * size_of::<Vec<Probe>>()
            + size_of_val(self.generated.as_slice())
            + size_of_val(self.generated_by_step.as_slice())
            + self.printed.iter().map(|(_, text)| text.len()).sum::<usize>()
            + self.batch.size()
    }
}
