//! Infers the shape of every value and specialises a model to them.
//!
//! Inference is abstract interpretation. One pass over Init and Next both computes shapes and builds a typed tree;
//! passes repeat until no shape grows, and the last tree is the result. Invariants take no part in it, so a type
//! invariant is checked like any other, or dropped because the shapes prove it. This crate knows nothing of Rust.

mod collect;
mod plan;
mod program;
mod shape;
mod specialise;
mod tree;
mod usage;
pub mod values;

pub use plan::Plan;
pub use program::{Check, Function, Parameter, Program};
pub use shape::{
    Cells, Keys, Kind, MOST_BITS, Parts, Range, Shape, Table, domain_order, is_record, is_tuple, tuple_keys,
};
pub use specialise::{Reach, specialise};
pub use tree::{Binder, Binding, Call, Form, Frame, FunctionId, Loop, Node, Slot, Typed, Walk};

/// Evaluates expressions that read no variable.
pub trait Constants {
    /// The value of an expression of the model, given those of its free locals; `None` if it fails or takes more
    /// steps than `fuel`. A definition without parameters has the same value every time.
    fn evaluate(
        &mut self,
        expr: &tlac_ir::Expr,
        locals: &[(tlac_ir::LocalId, tlac_value::Value)],
        fuel: Option<u64>,
    ) -> Option<tlac_value::Value>;

    /// Whether a span lies in a built-in module, so that errors are better reported where that was called.
    fn is_library(&self, span: tlac_source::Span) -> bool;
}
