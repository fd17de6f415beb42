//! State-space search and its reports.

mod model;

pub use model::*;
