//! Module loading, name resolution and level checking for TLA+.
//!
//! The result is a [`Spec`]: arenas of expressions and definitions in which every name is resolved.

mod tree;

pub use tree::*;
