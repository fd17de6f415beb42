//! The type for values that have no more precise one.

use std::collections::{BTreeMap, BTreeSet};

use tlac_value::{Symbols, Value as Raw};

use crate::term::Term;

/// Any TLA+ value. It stands where no static shape was inferred, as for a tree that grows without bound.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// A model value, by its name.
    Model(String),
    /// A string.
    String(String),
    /// `TRUE` or `FALSE`.
    Bool(bool),
    /// An integer.
    Int(i32),
    /// A set.
    Set(BTreeSet<Value>),
    /// A function on `1..n`: a sequence or a tuple.
    Seq(Vec<Value>),
    /// Any other function; a record is one on strings.
    Map(BTreeMap<Value, Value>),
}

impl Term for Value {
    fn to_raw(&self, symbols: &Symbols) -> Raw {
        match self {
            Self::Model(name) => symbols.model_value(name),
            Self::String(text) => symbols.string(text),
            Self::Bool(truth) => Raw::Bool(*truth),
            Self::Int(number) => Raw::Int(*number),
            Self::Set(set) => set.to_raw(symbols),
            Self::Seq(items) => items.to_raw(symbols),
            Self::Map(function) => function.to_raw(symbols),
        }
    }

    fn from_raw(raw: &Raw) -> Option<Self> {
        match raw {
            Raw::Model(name) => Some(Self::Model(name.as_str().to_owned())),
            Raw::String(text) => Some(Self::String(text.as_str().to_owned())),
            Raw::Bool(truth) => Some(Self::Bool(*truth)),
            Raw::Int(number) => Some(Self::Int(*number)),
            Raw::Set(_) => Term::from_raw(raw).map(Self::Set),
            Raw::Function(function) if function.is_sequence() => Term::from_raw(raw).map(Self::Seq),
            Raw::Function(_) => Term::from_raw(raw).map(Self::Map),
            Raw::Symbolic(_) => Self::from_raw(&raw.explicit().ok()?),
        }
    }
}
