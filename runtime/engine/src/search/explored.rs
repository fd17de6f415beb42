//! What a search knows so far, and the paths that can be rebuilt from it.

use std::io;
use std::time::Instant;

use tlac_value::Value;

use super::crew::Crew;
use crate::host::Surroundings;
use crate::store::{Archive, Budget, Key, Link, Links, Scratch, Seen, default_memory};
use crate::trace::{Hop, Tracer};
use crate::{
    Coverage, Description, Event, Fault, Fingerprints, Model, Options, Packing, Reporter, Settings, Statistics,
    Successors,
};

/// The states found so far. Threads share it while they expand states.
pub struct Explored<'m> {
    /// The model.
    pub model: &'m dyn Model,
    /// What it consists of.
    pub description: &'m Description,
    /// How it is searched.
    pub options: &'m Options,
    /// What expansions ask of it.
    pub settings: Settings,
    /// The shares of memory.
    pub budget: Budget,
    /// Where to spill.
    pub scratch: Scratch,
    /// The evaluators.
    pub crew: Crew<'m>,
    /// Whether nodes' numbers and edges are kept.
    pub(crate) builds_graph: bool,
    pub(crate) seen: Seen,
    pub(crate) links: Links,
    /// The first states: those that replay cannot be trusted to give again.
    pub(crate) archive: Archive,
    /// The number of the first state past each level.
    pub(crate) level_ends: Vec<u64>,
}

impl<'m> Explored<'m> {
    /// Nothing found yet. It must be made, used and dropped inside the search's pool.
    pub fn new(model: &'m dyn Model, options: &'m Options, builds_graph: bool) -> io::Result<Self> {
        let (description, workers) = (model.description(), rayon::current_num_threads());
        let settings = Settings {
            symmetry: options.symmetry && !description.symmetry.is_empty(),
            keys: true,
            fingerprints: if model.packing() == Packing::Word { Fingerprints::Bits64 } else { options.fingerprints },
            labels: !description.temporal.properties.is_empty(),
            constraints: true,
            action_properties: true,
        };
        let budget = Budget::new(options.memory.unwrap_or_else(default_memory), builds_graph);
        let scratch = Scratch::new(options.dir.clone().unwrap_or_else(|| ".".into()));
        Ok(Self {
            model,
            description,
            options,
            settings,
            budget,
            crew: Crew::new(model, Surroundings::new(description, options), settings),
            builds_graph,
            seen: Seen::new(workers, settings.fingerprints, builds_graph, &budget, scratch.clone())?,
            links: Links::new(budget.links, scratch.clone()),
            archive: Archive::new(budget.archive, scratch.clone()),
            level_ends: Vec::new(),
            scratch,
        })
    }

    /// How many states have been found.
    pub fn distinct(&self) -> u64 {
        self.level_ends.last().copied().unwrap_or(0)
    }

    /// How many of them are initial.
    pub fn initial(&self) -> u64 {
        self.level_ends.first().copied().unwrap_or(0)
    }

    /// The level of a node, from 1.
    pub fn level_of(&self, node: u64) -> u64 {
        self.level_ends.partition_point(|&end| end <= node) as u64 + 1
    }

    /// A shortest path from an initial state to a node, by replay.
    pub fn path_to(&self, node: u64) -> io::Result<Vec<Hop>> {
        let mut successors = Successors::new(self.description, self.settings);
        let mut path: Vec<Hop> = Vec::new();
        for ((node, link), level) in self.links.path_to(node)?.into_iter().zip(1..) {
            let state = match path.last() {
                Some(parent) if node >= self.archive.count() => {
                    // A fault that follows the successor is not this path's concern.
                    let _ = self.expand(parent, &mut successors);
                    let index = link.ordinal as usize;
                    if index >= successors.len() || self.node_of(&successors, index)?.is_none() {
                        return Err(unrepeatable());
                    }
                    successors.state(index).to_vec()
                }
                _ => self.archive.get(node)?,
            };
            path.push(Hop { state, step: link.step, node, level });
        }
        Ok(path)
    }

    /// Replaces `out` with the successors of a state, and forgets what doing so prints or sets.
    pub fn expand(&self, hop: &Hop, out: &mut Successors) -> Result<(), Fault> {
        out.clear();
        self.crew
            .with(|hand| hand.worker.expand(&mut hand.surroundings.clone().visit(hop.level, hop.node), &hop.state, out))
    }

    /// The node of a successor generated under [`Self::settings`], if the search has reached it. The number means
    /// something only if a graph is built.
    pub fn node_of(&self, successors: &Successors, index: usize) -> io::Result<Option<u64>> {
        let generated = successors.get(index);
        if generated.transition.excluded {
            return Ok(None);
        }
        self.seen.number(Key { fingerprint: generated.fingerprint, residue: successors.residue(index) })
    }

    /// Lends something that turns paths into traces.
    pub fn with_tracer<T>(&self, work: impl FnOnce(&mut Tracer) -> T) -> T {
        self.crew.with(|hand| work(&mut Tracer::new(&mut *hand.worker, &hand.surroundings)))
    }

    /// The values along the path to a node, and then those of one more state. Every state must be archived.
    pub(super) fn trail(&self, node: Option<u64>, last: Option<&[u8]>) -> io::Result<Vec<Vec<Value>>> {
        if !self.description.run_dependent {
            return Err(io::Error::other("Trace has no value here"));
        }
        // The thread's own evaluator is the one that is asking.
        let mut worker = self.model.worker();
        let mut trail = Vec::new();
        for (node, _) in node.map_or(Ok(Vec::new()), |node| self.links.path_to(node))? {
            trail.push(worker.decode(&self.archive.get(node)?));
        }
        trail.extend(last.map(|state| worker.decode(state)));
        Ok(trail)
    }

    /// The probability that two of so many states share a fingerprint.
    pub fn collision_odds(&self, distinct: u64) -> f64 {
        let pairs = distinct as f64 * distinct.saturating_sub(1) as f64 / 2.0;
        match self.settings.fingerprints {
            _ if self.model.packing() == Packing::Word => 0.0,
            Fingerprints::Bits64 => (-pairs / 2_f64.powi(64)).exp_m1().abs(),
            Fingerprints::Bits128 => pairs / 2_f64.powi(128),
            Fingerprints::Exact => 0.0,
        }
    }

    /// The counts, given those that the search keeps itself.
    pub(super) fn statistics(&self, generated: u64, expanded: u64, started: Instant) -> Statistics {
        Statistics {
            generated,
            distinct: self.distinct(),
            initial: self.initial(),
            queued: self.distinct().saturating_sub(expanded),
            depth: self.level_ends.len() as u64,
            spilled: self.scratch.written(),
            elapsed: started.elapsed(),
        }
    }

    /// Keeps the links of the next states, and credits their actions.
    pub(super) fn link(&mut self, links: &[Link], coverage: &mut [Coverage]) -> io::Result<()> {
        for link in links {
            self.links.push(*link)?;
            if let Some(coverage) = coverage.get_mut(link.step as usize) {
                coverage.distinct += 1;
            }
        }
        Ok(())
    }

    /// Spills the seen set if it has outgrown its share. No key in memory may await its comparison with the disk.
    pub(super) fn make_room(&mut self, reporter: &dyn Reporter) -> io::Result<()> {
        if !self.seen.is_full() {
            return Ok(());
        }
        if !self.seen.has_spilled() {
            let folder = std::path::absolute(self.scratch.path()).unwrap_or_else(|_| self.scratch.path().into());
            reporter.report(Event::Note(&format!(
                "The seen states fill the memory budget; spilling to {}",
                folder.display()
            )));
        }
        self.seen.spill()
    }

    /// Counts new states on a level, which is the last or the one after it.
    pub(crate) fn extend_level(&mut self, level: u64, count: usize) {
        let end = self.distinct() + count as u64;
        if count > 0 {
            self.level_ends.truncate(level as usize - 1);
            self.level_ends.push(end);
        }
    }
}

pub(super) fn unrepeatable() -> io::Error {
    io::Error::other(
        "a violation was found, but its trace cannot be rebuilt: a state had other successors when it was expanded \
         again. Does the next-state relation read a clock, a file or another program?",
    )
}
