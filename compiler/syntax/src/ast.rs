//! The syntax tree of a module. Operator symbols are names, in one canonical spelling each.

use tlac_source::Span;

use crate::Name;

/// `---- MODULE name ---- EXTENDS ... units ====`.
#[derive(Clone, Debug)]
pub struct Module {
    /// Its name.
    pub name: Name,
    /// From the header to the closing line.
    pub span: Span,
    /// The modules after EXTENDS.
    pub extends: Vec<Name>,
    /// Its statements.
    pub units: Vec<Unit>,
}

/// A statement of a module.
#[derive(Clone, Debug)]
pub struct Unit {
    /// What it says.
    pub kind: UnitKind,
    /// Its first token.
    pub start: Span,
}

/// The forms of [`Unit`].
#[derive(Clone, Debug)]
pub enum UnitKind {
    /// `CONSTANTS a, F(_)`.
    Constants(Vec<Signature>),
    /// `VARIABLES x, y`.
    Variables(Vec<Name>),
    /// A definition or instance that other modules see.
    Public(Item),
    /// One marked LOCAL.
    Local(Item),
    /// `ASSUME` or `ASSUMPTION`.
    Assumption(Fact),
    /// `AXIOM`.
    Axiom(Fact),
    /// `THEOREM` and its synonyms.
    Theorem(Fact),
    /// `USE` or `HIDE`.
    Use(Citation),
    /// A nested module.
    Module(Module),
}

/// What a module, a LET and a proof can all contain.
#[derive(Clone, Debug)]
pub enum Item {
    /// `RECURSIVE F(_), G`.
    Recursive(Vec<Signature>),
    /// `name(parameters) == body`.
    Operator(Name, Vec<Signature>, Expr),
    /// `name[bounds] == body`.
    Function(Name, Vec<Bound>, Expr),
    /// An INSTANCE.
    Instance(Instance),
}

/// A name being introduced, with its number of arguments: `x`, `F(_, _)` or `_ + _`.
#[derive(Clone, Debug)]
pub struct Signature {
    /// The name.
    pub name: Name,
    /// The number of underscores.
    pub arity: usize,
}

/// `name(parameters) == INSTANCE module WITH substitutions`.
#[derive(Clone, Debug)]
pub struct Instance {
    /// Absent in a plain INSTANCE.
    pub name: Option<Name>,
    /// The parameters of `name`.
    pub parameters: Vec<Signature>,
    /// The module.
    pub module: Name,
    /// The substitutions that are written.
    pub substitutions: Vec<(Name, Expr)>,
    /// The whole statement.
    pub span: Span,
}

/// An assumption or theorem.
#[derive(Clone, Debug)]
pub struct Fact {
    /// The `T` of `THEOREM T == ...`.
    pub name: Option<Name>,
    /// What it states.
    pub statement: Expr,
    /// Its proof.
    pub proof: Proof,
}

/// The proof of a theorem or step.
#[derive(Clone, Debug)]
pub enum Proof {
    /// None, OBVIOUS or OMITTED.
    Absent,
    /// `BY ...`.
    By(Citation),
    /// Steps, of which the last is QED.
    Steps(Vec<Step>),
}

/// What follows BY, USE or HIDE.
#[derive(Clone, Debug, Default)]
pub struct Citation {
    /// Whether the keyword is HIDE.
    pub hide: bool,
    /// The facts.
    pub facts: Vec<Expr>,
    /// The references after DEF.
    pub definitions: Vec<Expr>,
}

/// A step of a proof.
#[derive(Clone, Debug)]
pub struct Step {
    /// `<2>3` or `<2>`, with the level as a number even where `<*>` or `<+>` is written.
    pub name: Name,
    /// Whether the level is written as `<*>` or `<+>`.
    pub implicit_level: bool,
    /// From the name to the end of the statement.
    pub span: Span,
    /// What it says.
    pub kind: StepKind,
    /// Its proof.
    pub proof: Proof,
}

/// The forms of [`Step`].
#[derive(Clone, Debug)]
pub enum StepKind {
    /// A formula or an ASSUME/PROVE.
    Assert(Expr),
    /// `SUFFICES`.
    Suffices(Expr),
    /// `CASE`.
    Case(Expr),
    /// `PICK bounds : condition`.
    Pick(Vec<Bound>, Expr),
    /// `HAVE`.
    Have(Expr),
    /// `TAKE`.
    Take(Vec<Bound>),
    /// `WITNESS`.
    Witness(Vec<Expr>),
    /// Definitions, with or without DEFINE, or an INSTANCE.
    Define(Vec<Item>),
    /// `USE` or `HIDE`.
    Use(Citation),
    /// `QED`.
    Qed,
}

/// An expression.
#[derive(Clone, Debug)]
pub struct Expr {
    /// Its form.
    pub kind: ExprKind,
    /// Its text.
    pub span: Span,
}

/// The forms of [`Expr`].
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A natural number.
    Number(i64),
    /// A decimal fraction, or a number too large for `i64`.
    Numeral(String),
    /// A string, with escapes decoded.
    String(String),
    /// `@`.
    At,
    /// `(e)`.
    Parentheses(Box<Expr>),
    /// A name with its arguments, and whatever follows with `!`. Never empty.
    Reference(Vec<Selector>),
    /// A prefix, infix or postfix operator with its operands. `\X` has two or more.
    Operation(Name, Vec<Expr>),
    /// A bulleted list, with its first bullet.
    List(Name, Vec<Expr>),
    /// `[A]_v`.
    BoxAction(Box<[Expr; 2]>),
    /// `<<A>>_v`.
    AngleAction(Box<[Expr; 2]>),
    /// `WF_v(A)`.
    WeakFairness(Box<[Expr; 2]>),
    /// `SF_v(A)`.
    StrongFairness(Box<[Expr; 2]>),
    /// `LAMBDA a, b : e`.
    Lambda(Vec<Name>, Box<Expr>),
    /// `IF a THEN b ELSE c`.
    If(Box<[Expr; 3]>),
    /// The arms of a CASE, and OTHER.
    Case(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    /// `LET items IN e`.
    Let(Vec<Item>, Box<Expr>),
    /// Anything of the form "bounds and a body".
    Binder(Binder, Vec<Bound>, Box<Expr>),
    /// `{a, b}`.
    Set(Vec<Expr>),
    /// `<<a, b>>`.
    Tuple(Vec<Expr>),
    /// `[S -> T]`.
    FunctionSet(Box<[Expr; 2]>),
    /// `f[a, b]` or `r.name`.
    Index(Box<Expr>, Key),
    /// `[a |-> e]`.
    Record(Vec<(Name, Expr)>),
    /// `[a : S]`.
    RecordSet(Vec<(Name, Expr)>),
    /// `[f EXCEPT !keys = value, ...]`.
    Except(Box<Expr>, Vec<(Vec<Key>, Expr)>),
    /// `name(parameters) :: e`.
    Label(Name, Vec<Name>, Box<Expr>),
    /// `ASSUME hypotheses PROVE goal`.
    AssumeProve(Vec<Hypothesis>, Box<Expr>),
}

/// The constructs that bind names in one body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    /// `\A`.
    Forall,
    /// `\E`.
    Exists,
    /// `\AA`.
    TemporalForall,
    /// `\EE`.
    TemporalExists,
    /// `CHOOSE`, with one name or tuple.
    Choose,
    /// `{x \in S : P}`, with one name or tuple.
    Filter,
    /// `{e : x \in S}`.
    Map,
    /// `[x \in S |-> e]`.
    Function,
}

/// `x, y \in S`, `<<x, y>> \in S`, or either without a set.
#[derive(Clone, Debug)]
pub struct Bound {
    /// One or more names.
    pub names: Vec<Name>,
    /// Whether they stand in `<< >>`.
    pub tuple: bool,
    /// The set.
    pub set: Option<Expr>,
}

/// What picks a function's value.
#[derive(Clone, Debug)]
pub enum Key {
    /// `[a, b]`, with one or more arguments.
    Arguments(Vec<Expr>),
    /// `.name`.
    Field(Name),
}

/// One of the parts that `!` separates.
#[derive(Clone, Debug)]
pub struct Selector {
    /// What it selects.
    pub kind: SelectorKind,
    /// The arguments in parentheses after it.
    pub arguments: Vec<Expr>,
    /// Its text, without the arguments.
    pub span: Span,
}

/// The forms of [`Selector`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SelectorKind {
    /// An identifier, an operator symbol, a label, or a step name such as `<1>2`.
    Name(String),
    /// `!3`, counted from 1. `!<<` is position 1.
    Position(usize),
    /// `!>>`.
    Right,
    /// `!:`.
    Body,
    /// `!(a, b)`, or `!@` when there are no arguments.
    Bind,
}

/// One assumption of an ASSUME/PROVE.
#[derive(Clone, Debug)]
pub enum Hypothesis {
    /// `NEW x`, `NEW x \in S`, `NEW ACTION A` and the like.
    New(NewKind, Signature, Option<Expr>),
    /// A formula, or a nested ASSUME/PROVE.
    Formula(Expr),
}

/// The level that NEW gives a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NewKind {
    /// `NEW` or `CONSTANT`.
    Constant,
    /// `VARIABLE` or `STATE`.
    State,
    /// `ACTION`.
    Action,
    /// `TEMPORAL`.
    Temporal,
}
