//! Assumptions, theorems and their proofs.

use tlac_source::Span;

use super::{Bound, DefId, ExprId, LetItem, ModuleId};

/// An assumption, axiom or theorem.
#[derive(Clone, Debug)]
pub struct Fact {
    /// Which of these it is.
    pub kind: FactKind,
    /// The `T` of `THEOREM T == ...`.
    pub name: Option<String>,
    /// From the keyword to the end of the statement.
    pub span: Span,
    /// The module whose text holds it.
    pub module: ModuleId,
    /// What it states.
    pub statement: ExprId,
    /// The steps of its structured proof. Empty if there is no proof, or just BY, OBVIOUS or OMITTED.
    pub proof: Vec<Step>,
}

/// The kinds of [`Fact`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FactKind {
    /// ASSUME or ASSUMPTION, which a model must satisfy.
    Assumption,
    /// AXIOM, which is never checked.
    Axiom,
    /// THEOREM, LEMMA, PROPOSITION or COROLLARY.
    Theorem,
}

/// One step of a structured proof.
#[derive(Clone, Debug)]
pub struct Step {
    /// Its number as written, such as `<2>3` or `<1>`.
    pub name: String,
    /// From the number to the end of the statement.
    pub span: Span,
    /// What it says.
    pub kind: StepKind,
    /// What its name stands for in later expressions, if it has a name of its own.
    pub definition: Option<DefId>,
    /// The steps of its own proof.
    pub proof: Vec<Step>,
}

/// What a [`Step`] says.
#[derive(Clone, Debug)]
pub enum StepKind {
    /// A formula, or an ASSUME/PROVE whose names are visible in the step's proof.
    Assert(ExprId),
    /// `SUFFICES` a formula, or an ASSUME/PROVE whose names are visible in the steps that follow.
    Suffices(ExprId),
    /// `CASE condition`.
    Case(ExprId),
    /// `PICK bounds : condition`.
    Pick(Vec<Bound>, ExprId),
    /// `HAVE formula`.
    Have(ExprId),
    /// `TAKE bounds`.
    Take(Vec<Bound>),
    /// `WITNESS a, b \in S`.
    Witness(Vec<ExprId>),
    /// `DEFINE`, or an INSTANCE.
    Define(Vec<LetItem>),
    /// `USE` or `HIDE`.
    Use,
    /// `QED`.
    Qed,
}
