//! The conjunction of several `[][N]_v`.

use tlac_ir::{Action, ActionKind, Expr, ExprKind, Model, Node, VariableId};

use super::conjuncts::Steps;
use crate::lower::{Lowerer, Mode};

impl Lowerer<'_> {
    /// A step satisfies every component. It is named for the first that takes a step of its own.
    pub(super) fn composition(&mut self, components: &[&Steps]) -> Action {
        let span = self.spec[components[0].action].span;
        let mut branches = Vec::new();
        for (position, mover) in components.iter().enumerate() {
            let mut steps = self.steps(mover.action, &mover.env, "Next");
            let mut others = Vec::new();
            for resting in &components[..position] {
                others.push(self.keep(resting.subscript, &resting.env, self.spec[resting.formula].span));
            }
            for free in &components[position + 1..] {
                others.push(self.action(free.formula, &free.env, Mode::Next));
            }
            if !others.is_empty() {
                self.lower_callees();
                for_each_step(&mut steps, &mut |body| {
                    let parts = [&*body].into_iter().chain(&others).cloned().collect();
                    *body = Action::all(schedule(&self.model, parts), body.span);
                });
            }
            branches.push(steps);
        }
        Action::any(branches, span)
    }
}

/// Puts a conjunct that reads a next value after one that assigns it, and otherwise keeps their order.
fn schedule(model: &Model, parts: Vec<Action>) -> Vec<Action> {
    let mut waiting: Vec<_> = parts
        .into_iter()
        .map(|part| {
            let assigns = part.assigned(model.state_width);
            let primed = model.reachable([Node::Action(&part)]).filter_map(|node| match node {
                Node::Expr(Expr { kind: ExprKind::Prime(operand), .. }) => Some(variables_in(model, operand)),
                _ => None,
            });
            let needs: Vec<_> = primed.flatten().filter(|variable| !assigns.contains(variable)).collect();
            (part, assigns, needs)
        })
        .collect();
    let (mut ordered, mut assigned) = (Vec::new(), Vec::new());
    while !waiting.is_empty() {
        let ready = waiting.iter().position(|(.., needs)| needs.iter().all(|variable| assigned.contains(variable)));
        let (part, assigns, _) = waiting.remove(ready.unwrap_or(0));
        ordered.push(part);
        assigned.extend(assigns);
    }
    ordered
}

/// The variables that an expression reads, with repeats.
pub fn variables_in<'a>(model: &'a Model, expr: &'a Expr) -> impl Iterator<Item = VariableId> {
    model.reachable([Node::Expr(expr)]).filter_map(|node| match node {
        Node::Expr(Expr { kind: ExprKind::Variable(variable), .. }) => Some(*variable),
        _ => None,
    })
}

/// Adds a last conjunct to every named action of a next-state relation.
pub fn conjoin(next: &mut Action, conjunct: &Action) {
    for_each_step(next, &mut |body| *body = Action::all(vec![body.clone(), conjunct.clone()], body.span));
}

fn for_each_step(next: &mut Action, edit: &mut impl FnMut(&mut Action)) {
    match &mut next.kind {
        ActionKind::Step(.., body) => edit(body),
        ActionKind::Any(branches) => branches.iter_mut().for_each(|branch| for_each_step(branch, edit)),
        ActionKind::Exists(_, body) | ActionKind::Let(.., body) => for_each_step(body, edit),
        _ => unreachable!("nothing else is above a step"),
    }
}
