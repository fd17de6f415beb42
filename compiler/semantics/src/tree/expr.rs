//! Resolved expressions.

use tlac_source::Span;

use super::{DeclId, DefId, ExprId, InstanceId, Level, LocalId};

/// An expression. Parentheses leave no trace.
#[derive(Clone, Debug)]
pub struct Expr {
    /// Its form.
    pub kind: ExprKind,
    /// Its text.
    pub span: Span,
    /// Its level as written: parameters and declared constants count as constants, whatever later replaces them.
    pub level: Level,
}

/// The forms of [`Expr`].
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A natural number, in whichever base it was written.
    Number(i64),
    /// A decimal fraction, or a number too large for `i64`, as written.
    Numeral(String),
    /// A string, with escapes decoded.
    String(String),
    /// An operator applied to exactly as many arguments as it takes. A plain name has none.
    Apply(Operator, Vec<ExprId>),
    /// An operator given as an argument, or substituted for a constant operator: its parameters and its body.
    /// A name in such a place is expanded, so `SortSeq(s, <)` has the argument `LAMBDA a, b : a < b`.
    Lambda(Vec<LocalId>, ExprId),
    /// `IF a THEN b ELSE c`.
    If(ExprId, ExprId, ExprId),
    /// `CASE guard -> value [] ...`, and the value of OTHER.
    Case(Vec<(ExprId, ExprId)>, Option<ExprId>),
    /// `LET ... IN body`.
    Let(Vec<LetItem>, ExprId),
    /// `\A`, `\E`, `\AA` or `\EE`.
    Quantified(Quantifier, Vec<Bound>, ExprId),
    /// `CHOOSE bound : condition`.
    Choose(Bound, ExprId),
    /// `{a, b}`.
    Set(Vec<ExprId>),
    /// `{bound : condition}`.
    Filter(Bound, ExprId),
    /// `{element : bounds}`.
    Map(ExprId, Vec<Bound>),
    /// `<<a, b>>`.
    Tuple(Vec<ExprId>),
    /// `[bounds |-> value]`. With several bounds the keys are tuples.
    Function(Vec<Bound>, ExprId),
    /// `[domain -> range]`.
    FunctionSet(ExprId, ExprId),
    /// `function[key]`. In `f[a, b]` the key is a tuple, and in `r.name` a string.
    Index(ExprId, ExprId),
    /// `[name |-> value, ...]`, in the order written.
    Record(Vec<(String, ExprId)>),
    /// `[name : set, ...]`, in the order written.
    RecordSet(Vec<(String, ExprId)>),
    /// `[function EXCEPT updates]`.
    Except(ExprId, Vec<Update>),
    /// `name(parameters) :: body`, which means `body`.
    Label(String, Vec<LocalId>, ExprId),
    /// `ASSUME hypotheses PROVE goal`. Only in theorems and proofs.
    AssumeProve(Vec<Hypothesis>, ExprId),
    /// A name taken to come from a proof library. Only in theorems and proofs.
    Unresolved(String),
}

impl ExprKind {
    /// The expressions directly inside this one, a binder's sets before its body. Those of LET items are not among them.
    pub fn children(&self) -> Vec<ExprId> {
        match self {
            ExprKind::Number(_) | ExprKind::Numeral(_) | ExprKind::String(_) | ExprKind::Unresolved(_) => Vec::new(),
            ExprKind::Apply(Operator::Definition { path, .. }, arguments) => {
                path.iter().flat_map(|step| &step.arguments).chain(arguments).copied().collect()
            }
            ExprKind::Apply(_, elements) | ExprKind::Set(elements) | ExprKind::Tuple(elements) => elements.clone(),
            ExprKind::Lambda(_, body) | ExprKind::Let(_, body) | ExprKind::Label(_, _, body) => vec![*body],
            ExprKind::If(condition, then, otherwise) => vec![*condition, *then, *otherwise],
            ExprKind::Case(arms, other) => {
                arms.iter().flat_map(|&(guard, value)| [guard, value]).chain(*other).collect()
            }
            ExprKind::Quantified(.., body)
            | ExprKind::Choose(_, body)
            | ExprKind::Filter(_, body)
            | ExprKind::Map(body, _)
            | ExprKind::Function(_, body) => {
                let mut children: Vec<_> = self.bounds().iter().filter_map(|bound| bound.set).collect();
                children.dedup();
                children.push(*body);
                children
            }
            ExprKind::FunctionSet(left, right) | ExprKind::Index(left, right) => vec![*left, *right],
            ExprKind::Record(fields) | ExprKind::RecordSet(fields) => fields.iter().map(|(_, value)| *value).collect(),
            ExprKind::Except(function, updates) => {
                let parts = updates.iter().flat_map(|update| update.path.iter().chain([&update.value]));
                [function].into_iter().chain(parts).copied().collect()
            }
            ExprKind::AssumeProve(hypotheses, goal) => {
                hypotheses.iter().filter_map(Hypothesis::expr).chain([*goal]).collect()
            }
        }
    }

    /// The bounds of a quantifier, CHOOSE, or a set or function constructor; otherwise none.
    pub fn bounds(&self) -> &[Bound] {
        match self {
            ExprKind::Quantified(_, bounds, _) | ExprKind::Map(_, bounds) | ExprKind::Function(bounds, _) => bounds,
            ExprKind::Choose(bound, _) | ExprKind::Filter(bound, _) => std::slice::from_ref(bound),
            _ => &[],
        }
    }

    /// The names that [`bounds`](Self::bounds) bind, in order.
    pub fn bound_locals(&self) -> Vec<LocalId> {
        self.bounds().iter().flat_map(|bound| bound.pattern.locals()).copied().collect()
    }
}

/// What an [`ExprKind::Apply`] applies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operator {
    /// An operator of the language itself. Arithmetic is not: `+` is a definition of the module Naturals.
    Builtin(Builtin),
    /// A constant or variable. Inside an instance it stands for what the instance substitutes for it.
    Declaration(DeclId),
    /// A parameter or bound name.
    Local(LocalId),
    /// A definition. To find its meaning, enter the instances of `path` in turn, starting from the instances that the
    /// application itself is under, then bind its parameters.
    Definition {
        /// The instances between the use and the definition, outermost first. `I(a)!J!Op(b)` has two steps. A name that
        /// an unnamed INSTANCE brought in has a step for it too, unless the definition's module has no declarations.
        path: Vec<InstanceStep>,
        /// The definition.
        definition: DefId,
    },
}

/// One `I(arguments)!` of a reference.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InstanceStep {
    /// The instance.
    pub instance: InstanceId,
    /// One for each of its parameters. Like all arguments of the reference, they belong to the scope of the use.
    pub arguments: Vec<ExprId>,
}

/// The operators of the language, with synonyms folded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builtin {
    /// `TRUE`.
    True,
    /// `FALSE`.
    False,
    /// `BOOLEAN`.
    Boolean,
    /// `STRING`.
    Strings,
    /// `~a`.
    Not,
    /// `a /\ b`, or a bulleted list of one or more conjuncts.
    And,
    /// `a \/ b`, or a bulleted list of one or more disjuncts.
    Or,
    /// `a => b`.
    Implies,
    /// `a <=> b`.
    Equivalent,
    /// `a = b`.
    Equal,
    /// `a # b`.
    NotEqual,
    /// `a \in b`.
    In,
    /// `a \notin b`.
    NotIn,
    /// `a \subseteq b`.
    SubsetEq,
    /// `a \cup b`.
    Union,
    /// `a \cap b`.
    Intersection,
    /// `a \ b`.
    Difference,
    /// `a \X b \X ...`, with two or more factors.
    Product,
    /// `SUBSET a`.
    PowerSet,
    /// `UNION a`.
    BigUnion,
    /// `DOMAIN a`.
    Domain,
    /// `a'`.
    Prime,
    /// `UNCHANGED a`.
    Unchanged,
    /// `ENABLED a`.
    Enabled,
    /// `a \cdot b`.
    Compose,
    /// `[A]_v`, with the arguments `A`, `v`.
    BoxAction,
    /// `<<A>>_v`, with the arguments `A`, `v`.
    AngleAction,
    /// `[]a`.
    Always,
    /// `<>a`.
    Eventually,
    /// `a ~> b`.
    LeadsTo,
    /// `a -+-> b`.
    Guarantees,
    /// `WF_v(A)`, with the arguments `v`, `A`.
    WeakFairness,
    /// `SF_v(A)`, with the arguments `v`, `A`.
    StrongFairness,
}

/// The four quantifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    /// `\A`.
    Forall,
    /// `\E`.
    Exists,
    /// `\AA`.
    TemporalForall,
    /// `\EE`.
    TemporalExists,
}

/// `pattern \in set`. `x, y \in S` is two bounds that share one set. No set sees the names of its own binder.
#[derive(Clone, Debug)]
pub struct Bound {
    /// The names bound.
    pub pattern: Pattern,
    /// Absent in `\A x : P`, `CHOOSE x : P`, `\AA` and `\EE`.
    pub set: Option<ExprId>,
}

/// The left side of a [`Bound`].
#[derive(Clone, Debug)]
pub enum Pattern {
    /// `x`.
    Name(LocalId),
    /// `<<x, y>>`.
    Tuple(Vec<LocalId>),
}

impl Pattern {
    /// The names bound, in order.
    pub fn locals(&self) -> &[LocalId] {
        match self {
            Pattern::Name(local) => std::slice::from_ref(local),
            Pattern::Tuple(locals) => locals,
        }
    }
}

/// `![key].field = value` in an EXCEPT.
#[derive(Clone, Debug)]
pub struct Update {
    /// One or more keys, as in [`ExprKind::Index`].
    pub path: Vec<ExprId>,
    /// What `@` is called in `value`.
    pub at: LocalId,
    /// The new value.
    pub value: ExprId,
}

/// One thing that a LET, or a DEFINE step, introduces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetItem {
    /// A definition. One declared RECURSIVE may be used by earlier items.
    Definition(DefId),
    /// `I == INSTANCE M`.
    Instance(InstanceId),
}

/// One assumption of an ASSUME/PROVE. Later ones, and the goal, see the names that it introduces.
#[derive(Clone, Debug)]
pub enum Hypothesis {
    /// `NEW x`, or `NEW x \in S`.
    New(LocalId, Option<ExprId>),
    /// A formula, or a nested ASSUME/PROVE.
    Formula(ExprId),
}

impl Hypothesis {
    /// The formula, or the set of a NEW.
    pub fn expr(&self) -> Option<ExprId> {
        match *self {
            Hypothesis::New(_, set) => set,
            Hypothesis::Formula(formula) => Some(formula),
        }
    }
}
