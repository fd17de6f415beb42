//! The algorithm as it was written, the same for both syntaxes.

use crate::expr::Expr;
use crate::lexer::Position;
use crate::problem::Span;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Algorithm {
    pub name: Name,
    /// From `--algorithm` to the last token.
    pub span: Span,
    pub fair: bool,
    pub globals: Vec<Binding>,
    pub definitions: Option<Expr>,
    pub macros: Vec<Macro>,
    /// The procedures, then the processes or the one main body.
    pub units: Vec<Unit>,
}

impl Algorithm {
    pub fn procedures(&self) -> impl Iterator<Item = &Unit> {
        self.units.iter().filter(|unit| unit.is_procedure())
    }

    pub fn procedure(&self, name: &str) -> Option<&Unit> {
        self.procedures().find(|unit| unit.name.text == name)
    }

    pub fn has_procedures(&self) -> bool {
        self.procedures().next().is_some()
    }

    pub fn processes(&self) -> impl Iterator<Item = (&Unit, &Identity)> {
        self.units.iter().filter_map(|unit| Some((unit, unit.identity()?)))
    }

    pub fn is_multiprocess(&self) -> bool {
        self.processes().next().is_some()
    }
}

/// `x = e` or `x \in S`.
#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub name: Name,
    pub relation: Relation,
    pub value: Expr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Equals,
    In,
    /// No value was given, so it equals `defaultInitValue`.
    Default,
}

#[derive(Debug)]
pub(crate) struct Macro {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Vec<Statement>,
}

/// A procedure, a process, or the body of a uniprocess algorithm.
#[derive(Debug)]
pub(crate) struct Unit {
    /// Empty for the main body.
    pub name: Name,
    pub role: Role,
    pub parameters: Vec<Binding>,
    pub locals: Vec<Binding>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) enum Role {
    Main,
    Procedure,
    Process(Identity),
}

/// What follows a process's name.
#[derive(Debug)]
pub(crate) struct Identity {
    pub is_set: bool,
    pub value: Expr,
    pub fairness: Option<Strength>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Strength {
    Weak,
    Strong,
}

impl Unit {
    pub fn is_procedure(&self) -> bool {
        matches!(self.role, Role::Procedure)
    }

    pub fn identity(&self) -> Option<&Identity> {
        if let Role::Process(identity) = &self.role { Some(identity) } else { None }
    }

    pub fn variables(&self) -> impl Iterator<Item = &Binding> {
        self.parameters.iter().chain(&self.locals)
    }

    /// How a message names it.
    pub fn describe(&self) -> String {
        match self.role {
            Role::Main => "the algorithm".to_owned(),
            Role::Procedure => format!("procedure `{}`", self.name.text),
            Role::Process(_) => format!("process `{}`", self.name.text),
        }
    }

    pub fn labels(&self) -> Vec<&Label> {
        all_statements(&self.body).into_iter().filter_map(|statement| statement.label.as_ref()).collect()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub name: Name,
    pub modifier: Option<Modifier>,
}

/// `:+` or `:-`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Modifier {
    Plus,
    Minus,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub label: Option<Label>,
    pub kind: Kind,
    /// Without the label, and without the bodies of a compound statement.
    pub span: Span,
    pub position: Position,
    /// The macro call that put the statement here.
    pub expanded_from: Option<(Span, Position)>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Assign(Vec<Assignment>),
    If { test: Expr, then: Vec<Statement>, otherwise: Vec<Statement> },
    While { test: Expr, body: Vec<Statement> },
    Either(Vec<Vec<Statement>>),
    With { bindings: Vec<Binding>, body: Vec<Statement> },
    Await(Expr),
    Print(Expr),
    Assert(Expr),
    Skip,
    Goto(Name),
    Call(Call),
    Return,
    Macro { name: Name, arguments: Vec<Expr> },
}

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub variable: Name,
    /// Runs of `[i]` and `.f`.
    pub selectors: Vec<Expr>,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub procedure: Name,
    pub arguments: Vec<Expr>,
    pub after: AfterCall,
}

/// A `return` or `goto` right after a call is part of it.
#[derive(Clone, Debug)]
pub(crate) enum AfterCall {
    Continue,
    Return,
    Goto(Name),
}

impl Statement {
    /// Where it stands in the body that runs it.
    pub fn site(&self) -> Span {
        self.expanded_from.map_or(self.span, |(call, _)| call)
    }

    pub fn blocks(&self) -> Vec<&Vec<Statement>> {
        match &self.kind {
            Kind::If { then, otherwise, .. } => vec![then, otherwise],
            Kind::While { body, .. } | Kind::With { body, .. } => vec![body],
            Kind::Either(branches) => branches.iter().collect(),
            _ => Vec::new(),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Statement>> {
        match &mut self.kind {
            Kind::If { then, otherwise, .. } => vec![then, otherwise],
            Kind::While { body, .. } | Kind::With { body, .. } => vec![body],
            Kind::Either(branches) => branches.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    /// Its own expressions, not those of its blocks.
    pub fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            Kind::Assign(assignments) => {
                assignments.iter_mut().flat_map(|a| a.selectors.iter_mut().chain([&mut a.value])).collect()
            }
            Kind::If { test, .. } | Kind::While { test, .. } => vec![test],
            Kind::Await(expr) | Kind::Print(expr) | Kind::Assert(expr) => vec![expr],
            Kind::With { bindings, .. } => bindings.iter_mut().map(|binding| &mut binding.value).collect(),
            Kind::Call(Call { arguments, .. }) | Kind::Macro { arguments, .. } => arguments.iter_mut().collect(),
            Kind::Either(_) | Kind::Skip | Kind::Goto(_) | Kind::Return => Vec::new(),
        }
    }

    /// The label that it names as the place to go.
    pub fn target(&self) -> Option<&Name> {
        match &self.kind {
            Kind::Goto(label) | Kind::Call(Call { after: AfterCall::Goto(label), .. }) => Some(label),
            _ => None,
        }
    }
}

/// The statements of a block at any depth, in the order they were written.
pub(crate) fn all_statements(block: &[Statement]) -> Vec<&Statement> {
    let mut all = Vec::new();
    let mut pending: Vec<_> = block.iter().rev().collect();
    while let Some(statement) = pending.pop() {
        all.push(statement);
        pending.extend(statement.blocks().into_iter().flatten().rev());
    }
    all
}

pub(crate) fn for_each_statement(block: &mut [Statement], visit: &mut dyn FnMut(&mut Statement)) {
    for statement in block {
        visit(statement);
        for inner in statement.blocks_mut() {
            for_each_statement(inner, visit);
        }
    }
}

/// Statements nest no deeper than this, so that no pass can exhaust the stack.
pub(crate) const MAX_DEPTH: usize = 100;
