//! Typed values and support for the code that tlac generates. Nothing here is for other use.
//!
//! Every value is `Copy`. Those without a fixed size are slices in an arena that is emptied for each state, so a
//! successor costs no heap allocation and generated code runs no destructor. Each type's `Ord` is TLC's order, so
//! values keep their order when they change type. An evaluation error unwinds to the worker, which keeps it off the
//! hot paths.
#![doc(hidden)]

mod access;
mod array;
mod bits;
mod builder;
mod checker;
mod choices;
mod comparable;
mod context;
mod data;
mod export;
mod fault;
mod macros;
mod map;
mod orbit;
mod pack;
mod scalar;
mod sequence;
mod set;
mod sink;
mod stage;
mod symmetric;

pub use access::Access;
pub use array::Array;
pub use bits::{Bits, Universe};
pub use builder::Builder;
pub use checker::{Checker, Code, Embedded};
pub use choices::{Odometer, Subsets, pick};
pub use comparable::{Comparable, Outline};
pub use context::{Constant, Context, lazy};
pub use data::{Data, Dynamic, Never, Show, never};
pub use export::Export;
pub use fault::{Site, outside_shape, sure};
pub use map::Map;
pub use pack::{OneCell, Reader, Writer, below};
pub use scalar::{Atom, Scalar, divide, lookup, modulo, offset, power};
pub use sequence::Seq;
pub use set::Set;
pub use sink::{Attempt, Sink, label, labelled};
pub use symmetric::{Renaming, Signatures, Symmetric, mix};
pub use tlac_engine as engine;
pub use tlac_value as value;

/// All that generated code names.
pub mod prelude {
    pub use std::cell::Cell;
    pub use std::cmp::Ordering;
    pub use std::marker::PhantomData;

    pub use tlac_engine::{Formula, Packing, Transition};
    pub use tlac_value::{Op, Value};

    pub use crate::*;
}
