//! Temporal properties of labelled state graphs.
//!
//! This crate knows nothing of states, models or the search: to it a state is a number, and a step is an edge that
//! carries a *letter*, the set of atoms true of the step and of the state that it leaves. Fill a [`Graph`], and ask a
//! [`Checker`] for a fair behaviour of it that violates a property.

mod alphabet;
mod bits;
mod check;
mod column;
mod components;
mod cycle;
mod formula;
mod graph;
mod lasso;
mod normal;
mod product;
mod tableau;

pub use check::{Checker, Counterexample, Finding};
pub use formula::{Fairness, Formula, Problem, Property, Strength};
pub use graph::{Chunk, Graph};
pub use lasso::{Labels, Lasso, Reason, Step};

use std::{fmt, io};

/// Why a graph could not be built or checked.
#[derive(Debug)]
pub enum Error {
    /// States, or the pairs of a state and a tableau state, outnumber 32-bit integers.
    TooLarge,
    /// The tableau of a formula outgrew its limits.
    TooComplex,
    /// A graph that was spilled could not be written or read.
    Storage(io::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::TooLarge => write!(f, "temporal properties can be checked on at most {} states", graph::MAX_NODES),
            Self::TooComplex => write!(
                f,
                "a temporal formula leaves too many alternatives open at once; \
                 split the property, or state the specification's liveness with WF and SF"
            ),
            Self::Storage(error) => write!(f, "cannot keep the behaviour graph on disk: {error}"),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Storage(error)
    }
}

#[cfg(test)]
mod tests;
