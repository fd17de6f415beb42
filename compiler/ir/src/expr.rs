//! Expressions: what is evaluated for its value.

use tlac_source::Span;
use tlac_value::{Op, Value};

use crate::{Action, DefinitionId, LocalId, VariableId};

/// An expression and where it was written.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// Where an error in it is reported.
    pub span: Span,
}

/// The forms of [`Expr`]. Operands are evaluated left to right, and sets are walked in ascending order.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// An explicit value, with no symbolic set inside: `SUBSET S`, `a .. b` and their like stay operators.
    Constant(Value),
    /// A variable of the current state; in the initial predicate, of the state being built.
    Variable(VariableId),
    /// A bound name, parameter or `LET` value. It stands for one value, which [`ExprKind::Prime`] does not change:
    /// an argument or definition that gets primed or assigned has been substituted instead.
    Local(LocalId),
    /// The operand with its variables, also those of the definitions it calls, read from the next state.
    Prime(Box<Expr>),
    /// A built-in operator, which evaluates all its arguments.
    Op(Op, Vec<Expr>),
    /// A definition. Each argument is evaluated at its first use, once.
    Call(DefinitionId, Vec<Expr>),
    /// `LET local == value IN body`; the value is evaluated at its first use, once.
    Let(LocalId, Box<Expr>, Box<Expr>),
    /// Stops at the first false operand.
    And(Vec<Expr>),
    /// Stops at the first true operand.
    Or(Vec<Expr>),
    /// Condition, then and else; also `CASE` and `=>`.
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `\A x \in S : P`
    ForAll(Box<Bound>, Box<Expr>),
    /// `\E x \in S : P`
    Exists(Box<Bound>, Box<Expr>),
    /// `CHOOSE x \in S : P`
    Choose(Box<Bound>, Box<Expr>),
    /// `{x \in S : P}`
    Filter(Box<Bound>, Box<Expr>),
    /// `{e : x \in S, y \in T}`
    Map(Vec<Bound>, Box<Expr>),
    /// `[x \in S |-> e]`; several bounds become one over a product.
    Function(Box<Bound>, Box<Expr>),
    /// `[f EXCEPT !path = value]`; several clauses nest.
    Except(Box<Expr>, Box<Update>),
    /// `SelectSeq`: the bound ranges over a sequence.
    Select(Box<Bound>, Box<Expr>),
    /// `FoldLeft`, from which the library builds every other fold.
    Fold {
        /// The result so far.
        accumulator: LocalId,
        /// Its first value.
        initial: Box<Expr>,
        /// Ranges over a sequence, first to last.
        item: Box<Bound>,
        /// The accumulator's next value.
        body: Box<Expr>,
    },
    /// Whether the action can succeed once the next values of these variables are forgotten. `ENABLED` lists every
    /// variable of the state, and the auxiliary ones that stand for an instance's own.
    Enabled(Vec<VariableId>, Box<Action>),
    /// The set of the expression's values, one for each way in which the action succeeds once the next values of
    /// these variables are forgotten.
    Solutions(Vec<VariableId>, Box<Action>, Box<Expr>),
    /// An evaluation error if reached: a `CASE` with no true arm, an unbounded `CHOOSE`. The values of the
    /// expressions are shown after the message.
    Fail(String, Vec<Expr>),
}

/// `local \in domain`
#[derive(Clone, Debug)]
pub struct Bound {
    /// The name bound.
    pub local: LocalId,
    /// What it ranges over.
    pub domain: Expr,
}

/// One clause of an `EXCEPT`. A path that leaves the domain changes nothing and does not evaluate the value.
#[derive(Clone, Debug)]
pub struct Update {
    /// The keys, outermost first.
    pub path: Vec<Expr>,
    /// `@`
    pub old: LocalId,
    /// The new value.
    pub value: Expr,
}
