//! A compiled spec as a Rust library. These are the types that every module made by `tla!` or `tlac monitor` shares.
//!
//! Nothing here prints, exits or keeps state outside its values, so any number of specs can run at once.

mod behaviour;
mod check;
mod functions;
#[cfg(feature = "tracing")]
mod layer;
mod monitor;
mod spec;
mod term;
mod value;

pub use behaviour::Behaviour;
pub use check::{CheckOptions, Report, Verdict};
#[cfg(feature = "tracing")]
pub use layer::MonitorLayer;
pub use monitor::{Monitor, MonitorOptions};
pub use spec::Spec;
pub use tlac_monitor::{Error, ErrorKind};
pub use value::Value;

/// All that generated code names. It may change in any release.
#[doc(hidden)]
pub mod generated {
    pub use std::collections::{BTreeMap, BTreeSet};
    pub use std::fmt;
    pub use std::sync::LazyLock;

    pub use tlac_monitor::Error;
    pub use tlac_typed::{self, Checker};
    pub use tlac_value::{Symbols, Value as Raw};

    pub use crate::behaviour::{covering_behaviours, random_behaviours};
    pub use crate::check::check;
    pub use crate::functions::{initial_states, invariant, successors};
    pub use crate::spec::{Compiled, Spec, main};
    pub use crate::term::{Term, fields, is_model_value, is_string, model_value_at, record, string_at};
}
