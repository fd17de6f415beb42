//! Temporal properties of labelled state graphs.
//!
//! This crate knows nothing of states, models or the search: to it a state is a number with a set of true atoms.

mod formula;

pub use formula::{Fairness, Formula, Problem, Property, Strength};
