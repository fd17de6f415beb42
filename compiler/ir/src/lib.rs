//! The model: a spec bound to its configuration, as the engines see it.
//!
//! Nothing of modules, instances, constants, overrides or higher-order operators is left. Definitions are
//! first-order and closed: a `LET` operator is lifted out, with the locals it captured as extra parameters.

mod action;
mod build;
mod expr;
mod model;
mod visit;

pub use action::{Action, ActionKind};
pub use expr::{Bound, Expr, ExprKind, Update};
pub use model::*;
pub use visit::{Node, NodeMut};
