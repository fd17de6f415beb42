//! State-space search and its reports.
//!
//! [`check`] searches a [`Model`] and returns an [`Outcome`]; [`main`] wraps it in a command line. The crate is not
//! generic over the model, so it is compiled once for all specs.

mod checkpoint;
mod command;
pub mod export;
mod host;
mod model;
mod options;
mod outcome;
pub mod report;
mod search;
mod simulate;
mod store;
mod temporal;
#[doc(hidden)]
pub mod tlc;
mod trace;

pub use command::{Args, main, run};
pub use model::*;
pub use options::{Checkpoints, Fingerprints, Options, Signal};
pub use outcome::{Activity, Coverage, Ending, Event, Finding, Outcome, Reporter, Silent, Statistics, Violation};
pub use search::check;
pub use simulate::{Sample, Simulation, SimulationArgs, simulate};
pub use trace::{Action, Trace, TraceEnding, TraceState};

/// The parts from which tlac's other crates build searches of their own. They may change in any release.
#[doc(hidden)]
pub mod parts {
    pub use crate::command::{parse, suspend_on_signals};
    pub use crate::host::{Surroundings, Trail, Visit};
    #[cfg(feature = "distributed")]
    pub use crate::search::distributed::{Peers, check_among, refusal};
    pub use crate::search::{Batch, Crew, Explored, GraphSink, Hand, Moment, check_with, on_threads};
    pub use crate::store::{Budget, Scratch, States};
    pub use crate::trace::{Hop, Tracer};
}
