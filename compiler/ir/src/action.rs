//! The action language: what generates states.

use tlac_source::Span;

use crate::{Bound, Expr, LocalId, ProcedureId, StepId, VariableId};

/// A formula in generating mode. It succeeds any number of times, each time with more variables assigned.
#[derive(Clone, Debug)]
pub struct Action {
    /// What it does.
    pub kind: ActionKind,
    /// Where an error in it is reported.
    pub span: Span,
}

/// The forms of [`Action`]. They assign next values; in the initial predicate, the values of the state being built.
#[derive(Clone, Debug)]
pub enum ActionKind {
    /// Succeeds once if the expression is true. A formula that can assign nothing is a single test.
    Test(Expr),
    /// `x' = e`: assigns if `x'` has no value yet, and compares otherwise.
    Assign(VariableId, Expr),
    /// `x' \in S`: assigns each element if `x'` has no value yet, and tests otherwise.
    Pick(VariableId, Expr),
    /// `x' = x`
    Unchanged(VariableId),
    /// Each in turn, once for every way in which those before it succeed.
    All(Vec<Action>),
    /// Every branch, in order.
    Any(Vec<Action>),
    /// The body for every element.
    Exists(Box<Bound>, Box<Action>),
    /// The conjunction of the body over every element.
    ForAll(Box<Bound>, Box<Action>),
    /// Condition, then and else.
    If(Expr, Box<Action>, Box<Action>),
    /// A lazy value. It reads no variable that is being assigned: such a definition is substituted instead.
    Let(LocalId, Expr, Box<Action>),
    /// A recursive action operator; the others are expanded in place. Arguments are as in [`ActionKind::Let`].
    Call(ProcedureId, Vec<Expr>),
    /// Names the states that the body generates. In the next-state relation every path meets exactly one, with only
    /// `Any`, `Exists`, `Let` and `If` above it and none below; it occurs nowhere else. The arguments are for traces and
    /// monitors alone: one that fails to evaluate is no error. A monitor's model has more of them above that one, so that
    /// a selection skips whole loops; the innermost names the states.
    Step(StepId, Vec<Expr>, Box<Action>),
}
