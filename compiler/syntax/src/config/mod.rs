//! The model configuration: what a `.cfg` file says, before it is matched with a spec.

mod parser;

pub use parser::{keywords, parse, parse_embedded};
use tlac_source::Span;

use crate::Name;

/// A configuration. Lists are in file order. Names may have the form `I!Op`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// `SPECIFICATION`.
    pub specification: Option<Name>,
    /// `INIT`.
    pub init: Option<Name>,
    /// `NEXT`.
    pub next: Option<Name>,
    /// `VIEW`.
    pub view: Option<Name>,
    /// `SYMMETRY`.
    pub symmetry: Option<Name>,
    /// `ALIAS`.
    pub alias: Option<Name>,
    /// `_PERIODIC`.
    pub periodic: Option<Name>,
    /// `_RL_REWARD`.
    pub reward: Option<Name>,
    /// `CHECK_DEADLOCK`, if given.
    pub check_deadlock: Option<bool>,
    /// `CONSTANT` entries.
    pub constants: Vec<Entry>,
    /// `INVARIANT`.
    pub invariants: Vec<Name>,
    /// `PROPERTY`.
    pub properties: Vec<Name>,
    /// `CONSTRAINT`.
    pub constraints: Vec<Name>,
    /// `ACTION_CONSTRAINT`.
    pub action_constraints: Vec<Name>,
    /// `POSTCONDITION`.
    pub postconditions: Vec<Name>,
    /// `_POSSIBLE`.
    pub possible: Vec<Name>,
    /// The model values and strings of the entries, in file order. They rank before all of the spec's texts.
    pub texts: Vec<String>,
}

/// `C = v`, `F(1, a) = v`, `C <- D`, `C <- [M] D` or `C = [M] v`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The constant or definition on the left.
    pub name: Name,
    /// The arguments of a table row; empty otherwise.
    pub arguments: Vec<Value>,
    /// The `M` of `[M]`.
    pub module: Option<Name>,
    /// The right side.
    pub binding: Binding,
    /// The whole entry.
    pub span: Span,
}

/// The right side of an [`Entry`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Binding {
    /// `= v`.
    Value(Value),
    /// `<- D`.
    Replacement(Name),
}

/// A value that a configuration can spell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    /// `TRUE` or `FALSE`.
    Bool(bool),
    /// A number, possibly negative.
    Int(i64),
    /// A string. As in TLC, escapes are not decoded.
    String(String),
    /// A model value.
    Model(String),
    /// `{v, ...}`.
    Set(Vec<Value>),
}
