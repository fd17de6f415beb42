//! The conjunction of several `[][N]_v`, and of `[]P`.

use std::collections::BTreeSet;

use tlac_ir::{self as ir, Action, ActionKind, Expr, ExprKind, StepId, VariableId};
use tlac_source::Span;
use tlac_value::Op;

use super::conjuncts::Steps;
use super::schedule::{scheduled, variables_in};
use crate::lower::{Lowerer, Mode};
use crate::scope::Term;

impl Lowerer<'_> {
    /// A step satisfies every component and leads to a state with the invariants. It is named for the first component
    /// that takes a step of its own.
    pub(super) fn composition(&mut self, components: &[&Steps], invariants: &[&Term]) -> Action {
        let span = self.spec[components[0].action].span;
        let invariants: Vec<_> = invariants.iter().map(|it| self.holds_next(it.expr, &it.env)).collect();
        let (mut branches, mut resting) = (Vec::new(), Vec::new());
        for (position, mover) in components.iter().enumerate() {
            let mut steps = self.steps(mover.action, &mover.env, "Next");
            let mut others = resting.clone();
            others.extend(components[position + 1..].iter().map(|it| self.action(it.formula, &it.env, Mode::Next)));
            others.extend(invariants.iter().cloned());
            if !others.is_empty() {
                for_each_step(&mut steps, &mut |body| {
                    let parts = [&*body].into_iter().chain(&others).cloned().collect();
                    *body = self.in_order(parts, Mode::Next, body.span);
                });
            }
            branches.push(steps);
            resting.push(self.keep(mover.subscript, &mover.env, self.spec[mover.formula].span));
        }
        if let Some(span) = invariants.first().map(|first| first.span) {
            branches.extend(self.idle_step([resting, invariants].concat(), span));
        }
        Action::any(branches, span)
    }

    /// The conjunction of parts that may have to wait for one another's values.
    pub(super) fn in_order(&mut self, parts: Vec<Action>, mode: Mode, span: Span) -> Action {
        self.lower_callees();
        scheduled(&self.model, parts, mode, BTreeSet::new(), span)
    }

    /// While every component rests, `[]P` may still let a variable change, unless some part gives it one value.
    fn idle_step(&mut self, mut parts: Vec<Action>, span: Span) -> Option<Action> {
        let conjuncts = parts.iter().flat_map(|part| match &part.kind {
            ActionKind::All(inner) => &inner[..],
            _ => std::slice::from_ref(part),
        });
        let mut open: BTreeSet<_> = (0..self.own_width).map(VariableId).collect();
        for conjunct in conjuncts {
            if let ActionKind::Assign(variable, _) | ActionKind::Unchanged(variable) = &conjunct.kind {
                open.remove(variable);
            }
        }
        if open.is_empty() {
            return None;
        }
        let changes = |variable| {
            Expr::op(Op::Equal, [Expr::next(variable, span), ExprKind::Variable(variable).at(span)], span).negated()
        };
        parts.push(Action::test(ExprKind::Or(open.into_iter().map(changes).collect()).at(span)));
        let (id, body) = (StepId(self.model.steps.len()), self.in_order(parts, Mode::Next, span));
        self.model.steps.push(ir::Step { name: "Idle".to_owned(), parameters: Vec::new(), span });
        Some(ActionKind::Step(id, Vec::new(), body.into()).at(span))
    }

    /// The names of those `variables` that none of these expressions mentions, as a list for a message.
    pub(super) fn unmentioned(&mut self, variables: &[VariableId], exprs: &[Expr]) -> Option<String> {
        self.lower_callees();
        let mentioned: BTreeSet<_> = exprs.iter().flat_map(|expr| variables_in(&self.model, expr)).collect();
        let lacking = variables.iter().filter(|variable| !mentioned.contains(variable));
        let names: Vec<_> = lacking.map(|&variable| format!("`{}`", self.model[variable].name)).collect();
        (!names.is_empty()).then(|| names.join(", "))
    }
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
