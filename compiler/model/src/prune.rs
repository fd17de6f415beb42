//! Drops the definitions and procedures that the model does not call.

use std::collections::BTreeSet;

use tlac_ir::{Action, ActionKind, Expr, ExprKind, Model, Node, NodeMut};

pub fn prune(model: &mut Model) {
    let (mut definitions, mut procedures) = (BTreeSet::new(), BTreeSet::new());
    for node in model.reachable(model.roots()) {
        match node {
            Node::Expr(Expr { kind: ExprKind::Call(id, _), .. }) => _ = definitions.insert(id.0),
            Node::Action(Action { kind: ActionKind::Call(id, _), .. }) => _ = procedures.insert(id.0),
            _ => {}
        }
    }
    let (definitions, procedures) =
        (keep(&mut model.definitions, definitions), keep(&mut model.procedures, procedures));
    let renumber = |node: &mut NodeMut| match node {
        NodeMut::Expr(Expr { kind: ExprKind::Call(id, _), .. }) => id.0 = definitions.partition_point(|&it| it < id.0),
        NodeMut::Action(Action { kind: ActionKind::Call(id, _), .. }) => {
            id.0 = procedures.partition_point(|&it| it < id.0);
        }
        _ => {}
    };
    model.edit(renumber);
}

/// Keeps the entries at these positions, and lists the positions.
fn keep<T>(table: &mut Vec<T>, used: BTreeSet<usize>) -> Vec<usize> {
    let mut positions = 0..;
    table.retain(|_| positions.next().is_some_and(|position| used.contains(&position)));
    used.into_iter().collect()
}
