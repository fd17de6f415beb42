//! Random behaviours, for models too large to search.
//!
//! Each behaviour depends on the seed and its own number alone. Threads run a round of them side by side, and the
//! results are taken in order, up to the first that fails. So a run is the same on any number of threads.

mod flags;
mod walk;

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use tlac_liveness::Checker;

pub use flags::SimulationArgs;

use self::walk::Walk;
use crate::host::Surroundings;
use crate::search::{Crew, check_postconditions, examine_state, finding_at, on_threads};
use crate::store::States;
use crate::trace::{Hop, Tracer};
use crate::{
    Activity, Ending, Event, Finding, Model, Options, Outcome, Reporter, Settings, Transition, Violation, Warning,
};

/// Rounds double in size until they take this long.
const ROUND: Duration = Duration::from_millis(100);
const JOBS_A_WORKER: u64 = 8;

/// How much to simulate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Simulation {
    /// The most steps of one behaviour.
    pub depth: u64,
    /// How many behaviours, over all threads; `None` to go on until one fails.
    pub behaviours: Option<u64>,
}

impl Default for Simulation {
    fn default() -> Self {
        Self { depth: 100, behaviours: None }
    }
}

/// What a simulation covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sample {
    /// The seed that repeats it.
    pub seed: u64,
    /// How many behaviours it ran.
    pub behaviours: u64,
}

/// Checks random behaviours of a model. Like [`check`](crate::check), it prints nothing.
pub fn simulate(model: &dyn Model, options: &Options, simulation: Simulation, reporter: &dyn Reporter) -> Outcome {
    let description = model.description();
    let workers = if description.run_dependent { 1 } else { options.worker_count() };
    on_threads(workers, || {
        let started = Instant::now();
        reporter.report(Event::Started { workers });
        let labels = !description.temporal.properties.is_empty();
        let settings = Settings { labels, constraints: true, action_properties: true, ..Settings::BARE };
        let mut surroundings = Surroundings::new(description, options);
        surroundings.show_simulation(simulation);
        let mut simulator = Simulator {
            options,
            simulation,
            settings,
            crew: Crew::new(model, surroundings, settings),
            checker: labels.then(|| Checker::new(&description.temporal)),
            initial: States::default(),
            first_failure: AtomicU64::new(u64::MAX),
        };
        let mut outcome = Outcome::begin(description, reporter);
        outcome.simulation = Some(Sample { seed: options.seed, behaviours: 0 });
        outcome.ending = match description.init {
            Some(_) => simulator.run(&mut outcome, reporter, started),
            None => Ending::Sampled,
        };
        outcome.statistics.elapsed = started.elapsed();
        let has_failed = outcome.findings.iter().any(|finding| matches!(finding.violation, Violation::Error(..)));
        if matches!(outcome.ending, Ending::Sampled | Ending::Stopped | Ending::Exited) && !has_failed {
            let behaviours = outcome.simulation.map_or(0, |sample| sample.behaviours);
            simulator.crew.with(|hand| walk::show_counts(&mut hand.surroundings, outcome.statistics, behaviours));
            check_postconditions(description, &simulator.crew, &mut outcome, reporter);
        }
        outcome
    })
}

struct Simulator<'m> {
    options: &'m Options,
    simulation: Simulation,
    settings: Settings,
    crew: Crew<'m>,
    checker: Option<Checker<'m>>,
    /// The initial states within the constraints.
    initial: States,
    /// The lowest behaviour known to end the run; later ones are pointless.
    first_failure: AtomicU64,
}

/// What some consecutive behaviours came to.
#[derive(Default)]
struct Tally {
    behaviours: u64,
    generated: u64,
    generated_by_step: Vec<u64>,
    longest: u64,
    /// In order.
    news: Vec<News>,
    /// Why the run ends after them, if it does.
    ending: Option<Ending>,
}

enum News {
    Printed(String),
    Found(Box<Finding>),
}

impl Tally {
    fn find(&mut self, finding: Finding, keep_going: bool) {
        if !keep_going || matches!(finding.violation, Violation::Deadlock | Violation::Error(..)) {
            self.ending = Some(Ending::Stopped);
        }
        self.news.push(News::Found(Box::new(finding)));
    }

    fn hear(&mut self, surroundings: &mut Surroundings) {
        self.news.extend(surroundings.printed.drain(..).map(News::Printed));
    }

    fn add_to(self, outcome: &mut Outcome, reporter: &dyn Reporter) -> Option<Ending> {
        outcome.simulation.iter_mut().for_each(|sample| sample.behaviours += self.behaviours);
        outcome.statistics.generated += self.generated;
        outcome.statistics.depth = outcome.statistics.depth.max(self.longest);
        for (coverage, generated) in outcome.coverage.iter_mut().zip(self.generated_by_step) {
            coverage.generated += generated;
        }
        for news in self.news {
            match news {
                News::Printed(text) => reporter.report(Event::Printed(&text)),
                News::Found(finding) => outcome.record(*finding, reporter),
            }
        }
        self.ending
    }
}

impl Simulator<'_> {
    fn run(&mut self, outcome: &mut Outcome, reporter: &dyn Reporter, started: Instant) -> Ending {
        let ending = self.initialize().add_to(outcome, reporter);
        outcome.statistics.initial = self.initial.len() as u64;
        if let Some(ending) = ending {
            return ending;
        }
        reporter.report(Event::Initialized(&outcome.statistics));
        if self.initial.is_empty() {
            let message = "The model has no initial state within its constraints, so no behavior was simulated.";
            outcome.warn(Warning::new(message), reporter);
            return Ending::Sampled;
        }
        let workers = rayon::current_num_threads() as u64;
        let jobs = if workers == 1 { 1 } else { workers * JOBS_A_WORKER };
        let (mut next, mut job, total) = (0, 1, self.simulation.behaviours.unwrap_or(u64::MAX));
        let mut reported = started;
        while next < total {
            let (round, end) = (Instant::now(), total.min(next + jobs * job));
            let ranges: Vec<_> = (next..end).step_by(job as usize).map(|first| first..end.min(first + job)).collect();
            let before = outcome.statistics;
            let tallies: Vec<_> = ranges.into_par_iter().map(|range| self.run_job(range, before)).collect();
            if let Some(ending) = tallies.into_iter().find_map(|tally| tally.add_to(outcome, reporter)) {
                return ending;
            }
            if round.elapsed() < ROUND {
                job *= 2;
            }
            if reported.elapsed() >= ROUND {
                (reported, outcome.statistics.elapsed) = (Instant::now(), started.elapsed());
                reporter.report(Event::Progress(&outcome.statistics));
            }
            next = end;
        }
        Ending::Sampled
    }

    /// Computes the initial states and checks them all.
    fn initialize(&mut self) -> Tally {
        let mut tally = Tally::default();
        self.crew.with(|hand| {
            let (worker, surroundings, states) = (&mut *hand.worker, &mut hand.surroundings, &mut hand.successors);
            walk::show_counts(surroundings, Default::default(), 0);
            let no_trail = || Ok(Vec::new());
            let result = worker.initial(&mut surroundings.visit(0, u64::MAX).with_trail(&no_trail), states);
            tally.hear(surroundings);
            for (generated, node) in states.iter().zip(0..) {
                (tally.generated, tally.longest) = (node + 1, 1);
                if !generated.transition.excluded {
                    self.initial.push(generated.state);
                }
                let values = surroundings.description.run_dependent.then(|| worker.decode(generated.state));
                let trail = || Ok(Vec::from_iter(values.clone()));
                let violation = examine_state(worker, surroundings, (1, node), &trail, generated.state, u32::MAX);
                tally.hear(surroundings);
                if let Some(violation) = violation {
                    let path = [Hop { state: generated.state.to_vec(), step: Transition::NO_STEP, node, level: 1 }];
                    let finding = finding_at(&mut Tracer::new(worker, surroundings), self.settings, violation, &path);
                    tally.find(finding, self.options.keep_going);
                    if tally.ending.is_some() {
                        return;
                    }
                }
            }
            if let Err(fault) = result {
                let violation = Violation::Error(fault, Activity::Init);
                tally.find(finding_at(&mut Tracer::new(worker, surroundings), self.settings, violation, &[]), false);
            }
        });
        tally
    }

    fn run_job(&self, behaviours: Range<u64>, before: crate::Statistics) -> Tally {
        let mut walk = Walk::new(self, before);
        for number in behaviours.take_while(|&number| number < self.first_failure.load(Relaxed)) {
            walk.run(number);
            if walk.tally.ending.is_some() {
                self.first_failure.fetch_min(number, Relaxed);
                break;
            }
        }
        walk.tally
    }
}
