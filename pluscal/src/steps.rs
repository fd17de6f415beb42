//! Cuts a body into steps, one for each label, and makes the flow of control between them explicit.

use crate::ast::{Binding, Call, Kind, Name, Statement};
use crate::expr::Expr;
use crate::problem::Span;

/// What happens atomically from one label on.
pub(crate) struct Step<'a> {
    pub label: &'a Name,
    pub operations: Vec<Operation<'a>>,
}

impl Step<'_> {
    /// From the label to the last statement of the step.
    pub fn span(&self) -> Span {
        let mut span = self.label.span;
        let mut pending: Vec<_> = self.operations.iter().collect();
        while let Some(operation) = pending.pop() {
            span = span.to(match operation {
                Operation::Jump { span: written, .. } => written.unwrap_or(span),
                Operation::Plain(statement) | Operation::Call { statement, .. } => statement.site(),
                Operation::If { statement, branches, .. } | Operation::Either { statement, branches } => {
                    pending.extend(branches.iter().flatten());
                    statement.site()
                }
                Operation::With { statement, body, .. } => {
                    pending.extend(body);
                    statement.site()
                }
            });
        }
        span
    }
}

pub(crate) enum Operation<'a> {
    /// A statement that has no blocks and is no call or `goto`.
    Plain(&'a Statement),
    If {
        statement: &'a Statement,
        test: &'a Expr,
        branches: Vec<Vec<Operation<'a>>>,
    },
    Either {
        statement: &'a Statement,
        branches: Vec<Vec<Operation<'a>>>,
    },
    With {
        statement: &'a Statement,
        bindings: &'a [Binding],
        body: Vec<Operation<'a>>,
    },
    Call {
        statement: &'a Statement,
        call: &'a Call,
        next: &'a str,
    },
    /// `span` is that of the `goto`, if the user wrote one.
    Jump {
        label: &'a str,
        span: Option<Span>,
    },
}

/// The steps of `block`, which starts with a label and goes on to the label `next`.
///
/// Their order is the Java translator's, which decides the order of the search.
pub(crate) fn steps<'a>(mut block: &'a [Statement], next: &'a str) -> Vec<Step<'a>> {
    let mut all = Vec::new();
    while let Some((first, rest)) = block.split_first()
        && let Some(label) = &first.label
    {
        let (own, later) = block.split_at(1 + unlabelled(rest));
        let next = first_label(later).unwrap_or(next);
        let lowered = match &first.kind {
            Kind::While { test, body } => {
                let body = branch(body, &label.name.text).jumping_to(&label.name.text);
                let exit = branch(&own[1..], next).jumping_to(next);
                let mut lowered = alternatives(vec![body, exit], next, true, |mut branches| {
                    if test.is_true() {
                        branches.swap_remove(0)
                    } else {
                        vec![Operation::If { statement: first, test, branches }]
                    }
                });
                lowered.falls_through = false;
                lowered
            }
            _ => straight(own, next).jumping_to(next),
        };
        all.push(Step { label: &label.name, operations: lowered.operations });
        all.extend(lowered.own_steps.into_iter().chain(lowered.nested_steps));
        block = later;
    }
    all
}

#[derive(Default)]
struct Lowered<'a> {
    operations: Vec<Operation<'a>>,
    /// Whether the operations leave it open where to go next.
    falls_through: bool,
    /// The steps from the block's own first label on.
    own_steps: Vec<Step<'a>>,
    /// The steps inside the statements before that label.
    nested_steps: Vec<Step<'a>>,
}

impl<'a> Lowered<'a> {
    fn jumping_to(mut self, label: &'a str) -> Self {
        if std::mem::take(&mut self.falls_through) {
            self.operations.push(Operation::Jump { label, span: None });
        }
        self
    }
}

fn unlabelled(block: &[Statement]) -> usize {
    block.iter().take_while(|statement| statement.label.is_none()).count()
}

fn first_label(block: &[Statement]) -> Option<&str> {
    Some(&block.first()?.label.as_ref()?.name.text)
}

/// A block that is entered in the middle of a step.
fn branch<'a>(block: &'a [Statement], next: &'a str) -> Lowered<'a> {
    let (own, later) = block.split_at(unlabelled(block));
    match first_label(later) {
        Some(label) => Lowered { own_steps: steps(later, next), ..straight(own, label).jumping_to(label) },
        None => straight(own, next),
    }
}

/// Statements of one step. The label rules let only the last one jump or contain labels.
fn straight<'a>(statements: &'a [Statement], next: &'a str) -> Lowered<'a> {
    let mut all = Lowered { falls_through: true, ..Lowered::default() };
    for statement in statements {
        let mut lowered = lower(statement, next);
        all.operations.append(&mut lowered.operations);
        all.nested_steps.append(&mut lowered.nested_steps);
        all.falls_through = lowered.falls_through;
    }
    all
}

fn lower<'a>(statement: &'a Statement, next: &'a str) -> Lowered<'a> {
    let single =
        |operation, falls_through| Lowered { operations: vec![operation], falls_through, ..Lowered::default() };
    let blocks = || statement.blocks().into_iter().map(|block| branch(block, next)).collect();
    match &statement.kind {
        Kind::Goto(label) => single(Operation::Jump { label: &label.text, span: Some(statement.span) }, false),
        Kind::Call(call) => single(Operation::Call { statement, call, next }, false),
        Kind::Return => single(Operation::Plain(statement), false),
        Kind::If { test, .. } => {
            alternatives(blocks(), next, true, |branches| vec![Operation::If { statement, test, branches }])
        }
        Kind::Either(_) => {
            alternatives(blocks(), next, false, |branches| vec![Operation::Either { statement, branches }])
        }
        Kind::With { bindings, body } => {
            let body = straight(body, next);
            single(Operation::With { statement, bindings, body: body.operations }, body.falls_through)
        }
        _ => single(Operation::Plain(statement), true),
    }
}

/// Joins branches. Once one of them says where to go next, all must.
fn alternatives<'a>(
    branches: Vec<Lowered<'a>>,
    next: &'a str,
    nested_steps_last: bool,
    join: impl FnOnce(Vec<Vec<Operation<'a>>>) -> Vec<Operation<'a>>,
) -> Lowered<'a> {
    let falls_through = branches.iter().all(|branch| branch.falls_through);
    let (mut operations, mut steps, mut last_steps) = (Vec::new(), Vec::new(), Vec::new());
    for branch in branches {
        let mut branch = if falls_through { branch } else { branch.jumping_to(next) };
        operations.push(branch.operations);
        if nested_steps_last { &mut last_steps } else { &mut steps }.append(&mut branch.nested_steps);
        steps.append(&mut branch.own_steps);
    }
    steps.append(&mut last_steps);
    Lowered { operations: join(operations), falls_through, own_steps: Vec::new(), nested_steps: steps }
}
