//! State-space search and its reports.

mod model;
mod options;

pub use model::*;
pub use options::Fingerprints;
