//! Steps that say why an action is not enabled. They are part of the model, so a compiled monitor needs no
//! interpreter to explain itself. [`tlac_monitor::Schema`] gives their numbering.

use tlac_ir::{Action, ActionKind, Expr, ExprKind, LocalId, Model, Node, NodeMut, StepId, VariableId};
use tlac_source::Span;
use tlac_value::Value;

/// The places in the spec that one step's probe can blame.
#[derive(Clone, Default)]
pub struct Probe {
    /// For each argument that is a quantified name, its set.
    pub ranges: Vec<Option<Span>>,
    /// The conjuncts that can be false.
    pub conjuncts: Vec<Span>,
}

/// The branch of the next-state relation that holds all probes, and what is known of each.
pub fn add(mut next: Action, model: &Model) -> (Action, Vec<Probe>) {
    let (count, whole) = (model.steps.len(), next.span);
    let mut probes = vec![Probe::default(); count];
    // Parents are visited first, so the last entry for a name is its binder.
    let mut ranges: Vec<(LocalId, Option<Span>)> = Vec::new();
    NodeMut::Action(&mut next).edit(|node| {
        let NodeMut::Action(Action { kind, span }) = node else { return };
        match kind {
            ActionKind::Exists(bound, _) => ranges.push((bound.local, Some(bound.domain.span))),
            ActionKind::Let(local, ..) => ranges.push((*local, None)),
            ActionKind::Step(step, arguments, body) => {
                let range = |argument: &Expr| match argument.kind {
                    ExprKind::Local(local) => ranges.iter().rfind(|(bound, _)| *bound == local)?.1,
                    _ => None,
                };
                let probe = &mut probes[step.0];
                probe.ranges = arguments.iter().map(range).collect();
                arguments.push(first_false(body, model, &mut probe.conjuncts));
                let unchanged = variables(model).map(|variable| ActionKind::Unchanged(variable).at(*span));
                (*step, **body) = (StepId(count + step.0), ActionKind::All(unchanged.collect()).at(*span));
            }
            _ => {}
        }
    });
    (ActionKind::Step(StepId(2 * count), Vec::new(), next.into()).at(whole), probes)
}

fn variables(model: &Model) -> impl Iterator<Item = VariableId> + use<> {
    (0..model.state_width).map(VariableId)
}

/// The number of the first false conjunct of an action that is not enabled. It lists those that can be.
fn first_false(action: &Action, model: &Model, conjuncts: &mut Vec<Span>) -> Expr {
    let (mut pending, mut lets) = (vec![action.clone()], Vec::new());
    let (mut assignments, mut tests): (Vec<Action>, Vec<Expr>) = Default::default();
    while let Some(conjunct) = pending.pop() {
        let span = conjunct.span;
        let is_assigned = |variable| assignments.iter().any(|it| it.assigned(model.state_width).contains(&variable));
        match conjunct.kind {
            ActionKind::All(parts) => pending.extend(parts.into_iter().rev()),
            ActionKind::Test(Expr { kind: ExprKind::And(parts), .. }) => {
                pending.extend(parts.into_iter().rev().map(Action::test));
            }
            // Only a LET that reaches to the end is opened, since its name then clashes with no later one.
            ActionKind::Let(local, value, body) if pending.is_empty() => {
                lets.push((tests.len(), local, value));
                pending.push(*body);
            }
            ActionKind::Test(Expr { kind: ExprKind::Let(local, value, body), .. })
                if pending.is_empty() && !is_primed(&value, model) =>
            {
                lets.push((tests.len(), local, *value));
                pending.push(Action::test(*body));
            }
            ActionKind::Test(test) if !is_primed(&test, model) => {
                conjuncts.push(span);
                tests.push(test);
            }
            ActionKind::Assign(variable, _) | ActionKind::Unchanged(variable) if !is_assigned(variable) => {
                assignments.push(conjunct);
            }
            _ => {
                assignments.push(conjunct);
                conjuncts.push(span);
                let so_far = ActionKind::All(assignments.clone()).at(span);
                tests.push(ExprKind::Enabled(variables(model).collect(), so_far.into()).at(span));
            }
        }
    }
    let number = |index: usize| ExprKind::Constant(Value::Int(index as i32)).at(action.span);
    // If all the others hold, the last is false without being evaluated.
    tests.pop();
    let mut verdict = number(tests.len());
    for (index, test) in tests.into_iter().enumerate().rev() {
        verdict = Expr::branch(test, verdict, number(index), action.span);
        let here = lets.iter().filter(|(before, ..)| *before == index);
        verdict = verdict.under(here.map(|(_, local, value)| (*local, value.clone())).collect());
    }
    verdict
}

fn is_primed(expr: &Expr, model: &Model) -> bool {
    model.reachable([Node::Expr(expr)]).any(|node| matches!(node, Node::Expr(Expr { kind: ExprKind::Prime(_), .. })))
}
