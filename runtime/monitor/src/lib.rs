//! Decides whether a log is a behaviour of a model, compiled or interpreted.
//!
//! A [`Parser`] makes each line an [`Observation`], and a [`Stepper`] finds the states that fit it. What a line
//! omits is unknown, so there may be many. Users reach this crate through `tla!` and generated monitors.
#![doc(hidden)]

mod command;
mod error;
mod explain;
mod log;
mod observation;
mod schema;
mod search;
mod states;
mod stepper;

pub use command::{Args, main, run};
pub use error::{Error, ErrorKind};
pub use log::{Parser, key_text};
pub use observation::{Call, Observation};
pub use schema::{ActionSchema, Mapping, Outline, SAMPLING_REGISTER, Schema, StepSchema, argument_register};
pub use states::States;
pub use stepper::{Limits, Stepper, Taken};
