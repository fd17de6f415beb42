//! Predicate-action diagrams: finds the one that a spec has, draws it, and reads one that was drawn.
//!
//! Nodes are state predicates and edges are actions. The diagram of a state function `v` says that an initial node's
//! predicate holds at first, and that each step that changes `v` follows an edge out of every node that it starts in.

mod diagram;
mod dot;
mod explore;
mod find;
mod formula;
mod literal;
mod mermaid;
mod picture;
mod subject;

pub use diagram::{Diagram, Edge, Node};
pub use dot::{Drawing, read_dot};
pub use find::{Found, Nodes, Request};
pub use picture::MAX_PICTURE_EDGES;
pub use subject::{Subject, is_formula_module};
