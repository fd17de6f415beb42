//! One search on several processes, with the result of one thread.
//!
//! The processes work in rounds. Each expands one block of the queue, and sends the keys of the successors to the
//! processes that own them, by fingerprint. An owner takes keys in the order of the blocks and answers which are new.
//! The new states are checked where they were made, numbered, and dealt out in blocks for the next level. So repeats
//! travel only as keys, and every process learns the verdict.

mod keys;
mod placement;
mod resume;
mod round;
mod trace;

use std::io;
use std::ops::ControlFlow::{Break, Continue};
use std::time::Instant;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::harvest::Harvest;
use super::initial::Remainder;
use super::{Explored, Flow, PROGRESS_INTERVAL, conclude, expand, for_each_job, on_threads};
use crate::checkpoint::Checkpointer;
use crate::store::{Frontier, States};
use crate::{Ending, Event, Fault, Model, Options, Outcome, Reporter, Statistics, Successors};
use placement::Placement;

/// How many initial states each process takes in a round.
const INITIAL_BLOCK: usize = 4096;

/// The processes of a cluster, this one included.
pub trait Peers: Send {
    /// This process's place among them.
    fn index(&self) -> usize;

    /// How many there are.
    fn count(&self) -> usize;

    /// Sends one parcel to each, and waits for the one from each. Every process makes the same sequence of calls.
    fn exchange(&mut self, parcels: Vec<Vec<u8>>) -> io::Result<Vec<Vec<u8>>>;
}

/// Why a cluster cannot check a model, if it cannot.
pub fn refusal(model: &dyn Model, options: &Options) -> Option<String> {
    let description = model.description();
    let names: Vec<_> = description.temporal.properties.iter().map(|property| property.name.as_str()).collect();
    let what = if !names.is_empty() {
        format!("temporal properties ({})", names.join(", "))
    } else if description.run_dependent {
        "a spec that depends on the order of the search, through TLCSet, TLCGet, Trace or a file".to_owned()
    } else if options.keep_going {
        "with --continue".to_owned()
    } else {
        return None;
    };
    Some(format!("a cluster cannot check {what}; run it without --hosts"))
}

/// Plays one process's part in a search. The peers must have the same model, layout and options.
pub fn check_among(model: &dyn Model, options: &Options, reporter: &dyn Reporter, peers: &mut dyn Peers) -> Outcome {
    if let Some(reason) = refusal(model, options) {
        return Outcome::new(Ending::Failed(reason));
    }
    let workers = options.worker_count();
    on_threads(workers, || {
        reporter.report(Event::Started { workers });
        Member::new(model, options, reporter, peers)
            .map_or_else(|error| Outcome::new(Ending::Failed(error.to_string())), Member::run)
    })
}

/// Its `explored` has the levels of the whole search, the keys that it owns, and the links of the states dealt to it.
struct Member<'m> {
    explored: Explored<'m>,
    reporter: &'m dyn Reporter,
    peers: &'m mut dyn Peers,
    checkpointer: Option<Checkpointer>,
    placement: Placement,
    frontier: Frontier,
    /// How many states the whole cluster has expanded.
    expanded: u64,
    /// The initial states and the fault after them, while they are being taken in.
    initial: Option<(Successors, Option<Fault>)>,
    /// Reused for the keys that arrive.
    arrivals: Vec<Harvest>,
    /// Its coverage is this process's own until the end.
    outcome: Outcome,
    started: Instant,
}

impl<'m> Member<'m> {
    fn new(
        model: &'m dyn Model,
        options: &'m Options,
        reporter: &'m dyn Reporter,
        peers: &'m mut dyn Peers,
    ) -> io::Result<Self> {
        let explored = Explored::new(model, options, false)?;
        let seat = (peers.index(), peers.count());
        let open = |wish| Checkpointer::open(wish, &explored, Some(seat));
        Ok(Self {
            checkpointer: options.checkpoints.as_ref().map(open).transpose()?,
            placement: Placement::new(seat.0, seat.1),
            frontier: Frontier::new(explored.budget.frontier, explored.scratch.clone()),
            expanded: 0,
            initial: None,
            arrivals: Vec::new(),
            outcome: Outcome::begin(explored.description, reporter),
            started: Instant::now(),
            explored,
            reporter,
            peers,
        })
    }

    fn run(mut self) -> Outcome {
        let ending = self.explore().and_then(|ending| self.wind_up(ending));
        self.outcome.ending = ending.unwrap_or_else(|error| Ending::Failed(error.to_string()));
        self.outcome.statistics = self.statistics();
        conclude::conclude(&self.explored, &mut self.outcome, self.reporter);
        self.outcome
    }

    fn explore(&mut self) -> io::Result<Ending> {
        if !self.resume()?
            && let Break(ending) = self.initialize()?
        {
            return Ok(ending);
        }
        let (mut block, mut harvests, mut last_progress) = (States::default(), Vec::new(), Instant::now());
        while self.expanded < self.explored.distinct() {
            let level = self.explored.level_of(self.expanded);
            let own = self.placement.next_block(level, self.expanded);
            let count = (own.end - own.start) as usize;
            self.frontier.take(count, &mut block)?;

            let job = count.div_ceil(8 * rayon::current_num_threads()).max(16);
            harvests.resize_with(count.div_ceil(job), Harvest::default);
            let explored = &self.explored;
            for_each_job(&mut harvests, |index, harvest| {
                let first = Some(own.start + (index * job) as u64);
                harvest.restart(level + 1, first, explored.description.steps.len(), &explored.seen);
                expand::expand(explored, &block, index * job..count.min((index + 1) * job), harvest);
            });
            if let Break(ending) = self.round(level + 1, self.placement.size(level), &mut harvests)? {
                return Ok(ending);
            }
            if last_progress.elapsed() >= PROGRESS_INTERVAL {
                last_progress = Instant::now();
                conclude::weigh_collisions(&self.explored, &mut self.outcome, self.reporter);
                self.reporter.report(Event::Progress(&self.statistics()));
            }
        }
        Ok(Ending::Complete)
    }

    /// Every process computes all the initial states, and takes in its share.
    fn initialize(&mut self) -> Flow {
        if self.explored.description.init.is_none() {
            return Ok(Continue(()));
        }
        let Remainder { states: initial, fault, .. } = Remainder::whole(&self.explored, self.reporter)?;
        let (count, failed) = (initial.len(), fault.is_some());
        self.initial = Some((initial, fault));
        for start in (0..count).step_by(INITIAL_BLOCK * self.peers.count()) {
            let from = count.min(start + INITIAL_BLOCK * self.peers.index());
            let mut harvests = vec![self.admit(from..count.min(from + INITIAL_BLOCK))];
            if let Break(ending) = self.round(1, count as u64, &mut harvests)? {
                return Ok(Break(ending));
            }
        }
        if failed {
            return self.report(None, u32::MAX).map(|()| Break(Ending::Stopped));
        }
        self.initial = None;
        self.reporter.report(Event::Initialized(&self.statistics()));
        Ok(Continue(()))
    }

    fn admit(&mut self, range: std::ops::Range<usize>) -> Harvest {
        let mut harvest = Harvest::default();
        harvest.restart(1, None, self.explored.description.steps.len(), &self.explored.seen);
        if let Some((initial, _)) = &mut self.initial {
            expand::admit(&self.explored, initial, range, &mut harvest);
        }
        harvest
    }

    /// Adds up the coverage. No process has a result until every other has come this far.
    fn wind_up(&mut self, ending: Ending) -> io::Result<Ending> {
        let own: Vec<_> = self.outcome.coverage.iter().map(|counts| (counts.generated, counts.distinct)).collect();
        let all = self.gather(&own)?;
        for (step, counts) in self.outcome.coverage.iter_mut().enumerate() {
            let each = || all.iter().filter_map(|process| process.get(step));
            (counts.generated, counts.distinct) = (each().map(|it| it.0).sum(), each().map(|it| it.1).sum());
        }
        if !matches!(ending, Ending::Cancelled | Ending::Suspended) {
            self.checkpointer.take().map_or(Ok(()), Checkpointer::discard)?;
        }
        Ok(ending)
    }

    /// What each process says, in their order.
    fn gather<T: Serialize + DeserializeOwned>(&mut self, own: &T) -> io::Result<Vec<T>> {
        let parcels = self.peers.exchange(vec![serde_json::to_vec(own)?; self.peers.count()])?;
        parcels.iter().map(|parcel| Ok(serde_json::from_slice(parcel)?)).collect()
    }

    fn statistics(&self) -> Statistics {
        self.explored.statistics(self.outcome.statistics.generated, self.expanded, self.started)
    }
}
