//! Evaluates the model directly: constants, small models, and the reference for compiled code.
//!
//! The IR is first *prepared*: locals become slots of a frame, and what is constant gets a cache. A *machine* then
//! runs the prepared code. [`Evaluator`] does so for single expressions and actions, [`Interpreter`] for a search.

mod code;
mod evaluator;
mod failure;
mod machine;
mod prepare;
mod search;

pub use evaluator::{Evaluator, FailedAssumption, PreparedAction, PreparedExpr, check_assumptions};
pub use failure::Failure;
pub use prepare::Tables;
pub use search::Interpreter;
