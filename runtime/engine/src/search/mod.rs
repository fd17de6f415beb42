//! Breadth-first search, with the result of one thread on any number of them.
//!
//! The oldest queued states of a level form a *window*, which goes through three parallel phases:
//!
//! 1. `expand`: each job expands a stretch of the window, and keeps the successors that the seen set lacks;
//! 2. `insert`: each shard of the seen set takes its share of those in order, so the first of equal ones wins;
//! 3. `check`: each job numbers its winners and evaluates the invariants on them.
//!
//! Then the winners are queued in order. States thus get the numbers that a plain queue would give them. Once the
//! seen set has spilled, many windows wait after phase 2, and are compared with the disk together.

mod check;
mod conclude;
mod crew;
#[cfg(feature = "distributed")]
pub mod distributed;
mod expand;
mod explored;
mod graph;
mod harvest;
mod initial;
mod insert;
mod pace;
mod recent;
mod resume;
mod settle;

use std::io;
use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

use rayon::prelude::*;

pub(crate) use check::examine_state;
pub(crate) use conclude::{check_postconditions, finding_at};
pub use crew::{Crew, Hand, on_threads};
pub use explored::Explored;
pub use graph::{Batch, GraphSink, Moment};
use harvest::Harvest;
use pace::Pace;

use crate::checkpoint::Checkpointer;
use crate::store::{Frontier, States};
use crate::{Ending, Event, Model, Options, Outcome, Reporter, Statistics, temporal};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// Searches a model's states. It prints nothing and keeps nothing, so several searches may run at once.
pub fn check(model: &dyn Model, options: &Options, reporter: &dyn Reporter) -> Outcome {
    check_with(model, options, reporter, Vec::new())
}

/// The same, handing the state graph to some sinks.
pub fn check_with(
    model: &dyn Model,
    options: &Options,
    reporter: &dyn Reporter,
    mut sinks: Vec<&mut dyn GraphSink>,
) -> Outcome {
    let workers = if model.description().run_dependent { 1 } else { options.worker_count() };
    on_threads(workers, || {
        reporter.report(Event::Started { workers });
        temporal::checking(model.description(), options, reporter, sinks.is_empty(), |options, temporal| {
            let sinks = sinks.iter_mut().map(|sink| &mut **sink as &mut dyn GraphSink);
            let sinks = sinks.chain(temporal.map(|sink| sink as &mut dyn GraphSink)).collect();
            match Search::new(model, options, reporter, sinks) {
                Ok(search) => search.run(),
                Err(error) => Outcome::new(Ending::Failed(error.to_string())),
            }
        })
    })
}

/// Whether the search goes on, and if not, why.
type Flow = io::Result<ControlFlow<Ending>>;

struct Search<'m> {
    explored: Explored<'m>,
    reporter: &'m dyn Reporter,
    sinks: Vec<&'m mut dyn GraphSink>,
    checkpointer: Option<Checkpointer>,
    frontier: Frontier,
    /// The states of the current window.
    window: States,
    /// How many states have left the queue, and how many of those have their successors committed.
    taken: u64,
    expanded: u64,
    /// The jobs that are past phase 2, and the memory they take.
    pending: Vec<Harvest>,
    pending_bytes: usize,
    spare: Vec<Harvest>,
    pace: Pace,
    outcome: Outcome,
    started: Instant,
    last_progress: Instant,
}

impl<'m> Search<'m> {
    fn new(
        model: &'m dyn Model,
        options: &'m Options,
        reporter: &'m dyn Reporter,
        sinks: Vec<&'m mut dyn GraphSink>,
    ) -> io::Result<Self> {
        let (description, started) = (model.description(), Instant::now());
        let explored = Explored::new(model, options, !sinks.is_empty())?;
        let outcome = Outcome::begin(description, reporter);
        let pace = match description.run_dependent {
            true => Pace::single_file(),
            false => Pace::new(rayon::current_num_threads(), explored.budget.pending),
        };
        Ok(Self {
            checkpointer: options
                .checkpoints
                .as_ref()
                .map(|wish| Checkpointer::open(wish, &explored, None))
                .transpose()?,
            frontier: Frontier::new(explored.budget.frontier, explored.scratch.clone()),
            explored,
            reporter,
            sinks,
            window: States::default(),
            taken: 0,
            expanded: 0,
            pending: Vec::new(),
            pending_bytes: 0,
            spare: Vec::new(),
            pace,
            outcome,
            started,
            last_progress: started,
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
        while self.taken < self.explored.distinct() {
            if let Break(ending) = self.advance()? {
                return Ok(ending);
            }
        }
        Ok(Ending::Complete)
    }

    /// Expands one window.
    fn advance(&mut self) -> Flow {
        let level = self.explored.level_of(self.taken);
        let level_end = self.explored.level_ends[level as usize - 1];
        let plan = self.pace.plan(level_end - self.taken);
        self.frontier.take(plan.states, &mut self.window)?;
        let first = self.taken;
        self.taken += plan.states as u64;
        self.show_statistics();

        let mut harvests =
            self.harvests(plan.states.div_ceil(plan.job), level + 1, |job| Some(first + (job * plan.job) as u64));
        let (explored, window) = (&self.explored, &self.window);
        for_each_job(&mut harvests, |job, harvest| {
            expand::expand(explored, window, job * plan.job..plan.states.min((job + 1) * plan.job), harvest);
        });
        self.pace.expanded(plan.states, harvests.iter().map(|harvest| harvest.busy).sum());

        let now = Instant::now();
        let suspending = self.checkpointer.as_ref().is_some_and(Checkpointer::must_suspend);
        let saving = suspending || self.checkpointer.as_ref().is_some_and(|checkpointer| checkpointer.is_due(now));
        if let Break(ending) = self.offer(harvests, saving || self.taken == level_end)? {
            return Ok(Break(ending));
        }
        let complete = self.expanded == self.explored.distinct();
        if self.taken == level_end && !complete && self.review(Moment::Level)? {
            return Ok(Break(Ending::Stopped));
        }
        if saving && !complete {
            self.save()?;
            if suspending {
                return Ok(Break(Ending::Suspended));
            }
        }
        if now - self.last_progress >= PROGRESS_INTERVAL {
            self.last_progress = now;
            conclude::weigh_collisions(&self.explored, &mut self.outcome, self.reporter);
            self.reporter.report(Event::Progress(&self.statistics()));
        }
        Ok(Continue(()))
    }

    /// Lets the sinks have their last word, and drops a checkpoint that has served its purpose.
    fn wind_up(&mut self, mut ending: Ending) -> io::Result<Ending> {
        if self.review(if ending == Ending::Complete { Moment::Complete } else { Moment::Abandoned })? {
            ending = Ending::Stopped;
        }
        if !matches!(ending, Ending::Cancelled | Ending::Suspended) {
            self.checkpointer.take().map_or(Ok(()), Checkpointer::discard)?;
        }
        Ok(ending)
    }

    /// Says whether a sink has found a violation.
    fn review(&mut self, moment: Moment) -> io::Result<bool> {
        let mut found = false;
        for sink in &mut self.sinks {
            if let Some(finding) = sink.review(&self.explored, moment, self.reporter)? {
                self.outcome.record(finding, self.reporter);
                found = true;
            }
        }
        Ok(found)
    }

    /// Empty harvests for successors on `level`, each with the first state that it expands.
    fn harvests(&mut self, count: usize, level: u64, first: impl Fn(usize) -> Option<u64>) -> Vec<Harvest> {
        let mut harvests = self.spare.split_off(self.spare.len().saturating_sub(count));
        harvests.resize_with(count, Harvest::default);
        for (job, harvest) in harvests.iter_mut().enumerate() {
            harvest.restart(level, first(job), self.explored.description.steps.len(), &self.explored.seen);
        }
        harvests
    }

    fn statistics(&self) -> Statistics {
        self.explored.statistics(self.outcome.statistics.generated, self.expanded, self.started)
    }

    /// Lets a model that asks for the counts see them.
    fn show_statistics(&self) {
        if self.explored.description.run_dependent {
            let statistics = Statistics { queued: self.explored.distinct() - self.taken, ..self.statistics() };
            self.explored.crew.with(|hand| hand.surroundings.statistics = statistics);
        }
    }
}

/// Runs a phase over the jobs of a window; a single job stays on this thread.
fn for_each_job(harvests: &mut [Harvest], phase: impl Fn(usize, &mut Harvest) + Sync) {
    match harvests {
        [harvest] => phase(0, harvest),
        _ => harvests.par_iter_mut().enumerate().with_max_len(1).for_each(|(job, harvest)| phase(job, harvest)),
    }
}
