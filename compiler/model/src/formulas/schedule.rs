//! Orders conjuncts that were not written to be evaluated together, as those of different components are.

use std::collections::BTreeSet;

use tlac_ir::{Action, ActionKind, Expr, ExprKind, Model, Node, VariableId};
use tlac_source::Span;

use crate::lower::Mode;

type Variables = BTreeSet<VariableId>;

/// The conjunction, in which a part that reads a value comes after one that assigns it. Otherwise the order is kept,
/// and a part is taken apart only if there is no other way on. The callees of the parts must have been lowered.
pub fn scheduled(model: &Model, parts: Vec<Action>, mode: Mode, mut assigned: Variables, span: Span) -> Action {
    let with_flow = |part: Action| (Flow::of(model, &part, mode), part);
    let mut waiting: Vec<_> = parts.into_iter().map(with_flow).collect();
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let ready = waiting.iter().position(|(flow, _)| flow.needs.is_subset(&assigned));
        let divisible = || waiting.iter().position(|(_, part)| matches!(part.kind, ActionKind::All(_)));
        let position = ready.or_else(divisible).unwrap_or(0);
        match waiting.remove(position) {
            (_, Action { kind: ActionKind::All(inner), .. }) if ready.is_none() => {
                waiting.splice(position..position, inner.into_iter().map(with_flow));
            }
            (flow, part) => {
                assigned.extend(flow.assigns);
                ordered.push(part);
            }
        }
    }
    Action::all(ordered, span)
}

/// How an action treats the values that are being chosen.
#[derive(Default)]
struct Flow {
    /// It may read these before it has assigned them.
    needs: Variables,
    /// However it succeeds, it assigns these.
    assigns: Variables,
}

impl Flow {
    fn of(model: &Model, action: &Action, mode: Mode) -> Flow {
        let (mut flow, mut parts) = (Flow::default(), Vec::new());
        for child in Node::Action(action).children() {
            match child {
                Node::Expr(expr) => flow.needs.extend(chosen_values_in(model, expr, mode)),
                Node::Action(part) => parts.push(tlac_syntax::with_stack(|| Flow::of(model, part, mode))),
            }
        }
        match action.kind {
            ActionKind::Assign(variable, _) | ActionKind::Pick(variable, _) | ActionKind::Unchanged(variable) => {
                flow.assigns.insert(variable);
            }
            ActionKind::All(_) => {
                for part in parts {
                    flow.needs.extend(part.needs.difference(&flow.assigns));
                    flow.assigns.extend(part.assigns);
                }
            }
            _ => {
                flow.needs.extend(parts.iter().flat_map(|part| &part.needs));
                let alternatives = parts.into_iter().map(|part| part.assigns);
                flow.assigns = alternatives.reduce(|one, other| &one & &other).unwrap_or_default();
            }
        }
        flow
    }
}

fn chosen_values_in(model: &Model, expr: &Expr, mode: Mode) -> Variables {
    if mode == Mode::Initial {
        return variables_in(model, expr).collect();
    }
    let primed = model.reachable([Node::Expr(expr)]).filter_map(|node| match node {
        Node::Expr(Expr { kind: ExprKind::Prime(operand), .. }) => Some(variables_in(model, operand)),
        _ => None,
    });
    primed.flatten().collect()
}

/// The variables that an expression reads, with repeats.
pub fn variables_in<'a>(model: &'a Model, expr: &'a Expr) -> impl Iterator<Item = VariableId> {
    model.reachable([Node::Expr(expr)]).filter_map(|node| match node {
        Node::Expr(Expr { kind: ExprKind::Variable(variable), .. }) => Some(*variable),
        _ => None,
    })
}
