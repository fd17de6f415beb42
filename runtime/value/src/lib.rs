//! TLA+ values whose shape is known only at run time.

mod op;

pub use op::Op;

/// A TLA+ value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {}

/// The strings and model values of one model, in TLC's order.
#[derive(Debug)]
pub struct Symbols {}

/// Why an operator has no value.
#[derive(Debug)]
pub struct Error {}

/// What operators with effects need from the run around them.
pub trait Host {}
