//! What ties a checkpoint, or a peer in a cluster, to one model.
//!
//! It must not change from one version of tlac to the next, so it covers only what the user supplied.

use std::collections::{BTreeSet, HashSet};

use tlac_interpreter::Evaluator;
use tlac_ir::{ActionKind, Expr, ExprKind, Model, Node};
use tlac_source::Sources;
use tlac_value::{ConstantHost, Effect};
use xxhash_rust::xxh3::Xxh3;

/// A digest of the user's texts, and of what the model reads from files and the environment.
pub fn identity(sources: &Sources, model: &Model) -> String {
    let texts = sources.files().filter(|&file| sources.is_written(file)).map(|file| sources.text(file).to_owned());
    let mut hasher = Xxh3::new();
    for text in texts.chain(inputs(sources, model)).collect::<BTreeSet<_>>() {
        hasher.update(text.as_bytes());
        hasher.update(&[0xFF]);
    }
    format!("{:032x}", hasher.digest128())
}

fn effect(node: Node) -> Option<Effect> {
    match node {
        Node::Expr(Expr { kind: ExprKind::Op(op, _), .. }) => Some(op.effect()),
        _ => None,
    }
}

/// The values of the largest constant expressions that read an input: of `IOEnv.SIZE`, and not of all `IOEnv`.
fn inputs(sources: &Sources, model: &Model) -> Vec<String> {
    let reads_input = |nodes: Vec<Node>| model.reachable(nodes).any(|node| effect(node) == Some(Effect::Input));
    let mut open = Some(model.roots()).filter(|roots| reads_input(roots.clone())).unwrap_or_default();
    let (mut evaluator, mut visited, mut values) = (Evaluator::new(model.symbols.clone()), HashSet::new(), Vec::new());
    while let Some(node) = open.pop() {
        if !reads_input(vec![node]) {
            continue;
        }
        let callee = match node {
            Node::Expr(expr) if is_constant(model, expr) => {
                let value = evaluator.evaluate(model, expr, &[], &mut ConstantHost::default());
                let place = sources.is_written(expr.span.file).then(|| sources.slice(expr.span));
                values.extend(value.ok().map(|value| format!("{} = {value}", place.unwrap_or_default())));
                continue;
            }
            Node::Expr(Expr { kind: ExprKind::Call(id, _), .. }) => {
                visited.insert((true, id.0)).then(|| Node::Expr(&model[*id].body))
            }
            Node::Action(action) if let ActionKind::Call(id, _) = &action.kind => {
                visited.insert((false, id.0)).then(|| Node::Action(&model[*id].body))
            }
            _ => None,
        };
        open.extend(node.children().into_iter().chain(callee));
    }
    values
}

fn is_constant(model: &Model, expr: &Expr) -> bool {
    let is_local = |node| matches!(node, Node::Expr(Expr { kind: ExprKind::Local(_), .. }));
    let varies = |node| match node {
        Node::Action(_) | Node::Expr(Expr { kind: ExprKind::Variable(_), .. }) => true,
        _ => effect(node) > Some(Effect::Input),
    };
    !Node::Expr(expr).descendants().any(is_local) && !model.reachable([Node::Expr(expr)]).any(varies)
}
