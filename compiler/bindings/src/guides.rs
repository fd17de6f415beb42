//! Lets a logged event pick its step.
//!
//! Each named action gets its own copy of the loops around it, and is announced before each of them with the
//! arguments known so far. So `\E t \in T, k \in K : Put(t, k)` costs a line that names another action nothing, and
//! one that gives both arguments `|T| + |K|` comparisons, not their product.

use tlac_ir::{Action, ActionKind, Bound, Expr, ExprKind, LocalId};

/// What lies between the root of the next-state relation and a named action.
#[derive(Clone, Copy)]
enum Enclosure<'a> {
    Exists(&'a Bound),
    Let(LocalId, &'a Expr),
    If(&'a Expr, bool),
}

impl Enclosure<'_> {
    fn binds(self, local: LocalId) -> bool {
        matches!(self, Self::Exists(&Bound { local: bound, .. }) | Self::Let(bound, _) if bound == local)
    }
}

/// One branch for each named action of a next-state relation.
pub fn split(next: &Action) -> Vec<Action> {
    let mut branches = Vec::new();
    descend(next, &mut Vec::new(), &mut branches);
    branches
}

fn descend<'a>(action: &'a Action, path: &mut Vec<Enclosure<'a>>, branches: &mut Vec<Action>) {
    let inner = match &action.kind {
        ActionKind::Any(parts) => return parts.iter().for_each(|part| descend(part, path, branches)),
        ActionKind::Exists(bound, body) => vec![(Enclosure::Exists(bound), body)],
        ActionKind::Let(local, value, body) => vec![(Enclosure::Let(*local, value), body)],
        ActionKind::If(test, yes, no) => vec![(Enclosure::If(test, true), yes), (Enclosure::If(test, false), no)],
        _ => return branches.extend(guided(action, path)),
    };
    for (enclosure, body) in inner {
        path.push(enclosure);
        descend(body, path, branches);
        path.pop();
    }
}

/// A named action in its enclosures; `None` for what is no named action, and so generates nothing.
fn guided(named: &Action, path: &[Enclosure]) -> Option<Action> {
    let ActionKind::Step(step, arguments, _) = &named.kind else { return None };
    let known_before = |depth: usize| {
        let is_known = |argument: &&Expr| match argument.kind {
            ExprKind::Local(local) => !path[depth..].iter().any(|enclosure| enclosure.binds(local)),
            ExprKind::Constant(_) => true,
            _ => false,
        };
        arguments.iter().take_while(is_known).count()
    };
    let (span, mut action) = (named.span, named.clone());
    for (depth, enclosure) in path.iter().enumerate().rev() {
        let never = || Action::test(Expr::truth(false, span)).into();
        let kind = match *enclosure {
            Enclosure::Exists(bound) => ActionKind::Exists(bound.clone().into(), action.into()),
            Enclosure::Let(local, value) => ActionKind::Let(local, value.clone(), action.into()),
            Enclosure::If(test, true) => ActionKind::If(test.clone(), action.into(), never()),
            Enclosure::If(test, false) => ActionKind::If(test.clone(), never(), action.into()),
        };
        action = kind.at(span);
        let known = known_before(depth);
        if depth == 0 || (known > 0 && matches!(enclosure, Enclosure::Exists(_))) {
            action = ActionKind::Step(*step, arguments[..known].to_vec(), action.into()).at(span);
        }
    }
    Some(action)
}
