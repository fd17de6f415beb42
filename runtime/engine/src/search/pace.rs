//! How many states to expand at once.
//!
//! A job should be long enough to pay for handing it to a thread, and a window short enough to stay in the cache and
//! to let the search be stopped. No result depends on these choices.

use std::time::Duration;

const SHORTEST_JOB: f64 = 20e-6;
const LONGEST_JOB: f64 = 300e-6;
const MOST_STATES_A_JOB: usize = 2048;

/// Less work than this is done on the spot.
const WORTH_SHARING: f64 = 150e-6;
const LONGEST_WINDOW: f64 = 50e-3;

/// What a state in a window is assumed to take, with its successors.
pub const BYTES_A_STATE: usize = 1024;

/// Sizes windows by what the last ones cost.
#[derive(Debug)]
pub struct Pace {
    workers: usize,
    most: usize,
    /// Windows grow by steps, since the first states say little about the rest.
    ramp: usize,
    /// Seconds a state.
    expanding: f64,
    checking: f64,
}

/// The size of a window.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// How many states to take.
    pub states: usize,
    /// How many of them make a job.
    pub job: usize,
}

impl Pace {
    /// For windows that take at most about `room` bytes.
    pub fn new(workers: usize, room: usize) -> Self {
        Self { workers, most: (room / BYTES_A_STATE).max(16), ramp: 16, expanding: 1e-6, checking: 0.0 }
    }

    /// For a model that must be searched one state at a time.
    pub fn single_file() -> Self {
        Self { most: 1, ..Self::new(1, 0) }
    }

    /// The next window, of at most `available` states.
    pub fn plan(&mut self, available: u64) -> Plan {
        let available = available.min(self.most.min(self.ramp) as u64) as usize;
        let cost = (self.expanding + self.checking).max(1e-9);
        let longest = ((LONGEST_JOB / cost) as usize).clamp(1, MOST_STATES_A_JOB);
        let plan = if self.workers == 1 || available as f64 * cost < WORTH_SHARING {
            Plan { states: available.min(longest), job: longest }
        } else {
            let jobs = self.workers * ((LONGEST_WINDOW / (cost * longest as f64)) as usize).clamp(2, 10);
            let states = available.min(jobs * longest);
            Plan { states, job: states.div_ceil(jobs).max((SHORTEST_JOB / cost) as usize).max(1) }
        };
        self.ramp = self.ramp.max(plan.states * 4);
        plan
    }

    /// Learns what expanding some states took, over all threads.
    pub fn expanded(&mut self, states: usize, busy: Duration) {
        self.expanding = (self.expanding + busy.as_secs_f64() / states.max(1) as f64) / 2.0;
    }

    /// Learns what checking their new successors took.
    pub fn checked(&mut self, states: usize, busy: Duration) {
        self.checking = (self.checking + busy.as_secs_f64() / states.max(1) as f64) / 2.0;
    }
}
