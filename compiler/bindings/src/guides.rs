//! Lets a logged event pick its step.
//!
//! Each named action gets its own copy of the loops around it, and is announced before each of them with the
//! arguments known so far. So `\E t \in T, k \in K : Put(t, k)` costs a line that names another action nothing, and
//! one that gives both arguments `|T| + |K|` comparisons, not their product.

use tlac_ir::{Action, ActionKind, Bound, Expr, ExprKind, LocalId, Model, StepId};

use crate::ranges::picking;

/// What lies between the root of the next-state relation and a named action.
#[derive(Clone, Copy)]
enum Enclosure<'a> {
    Exists(&'a Bound),
    Let(LocalId, &'a Expr),
    If(&'a Expr, bool),
}

impl Enclosure<'_> {
    fn around(self, action: Action) -> Action {
        let span = action.span;
        let never = || Action::test(Expr::truth(false, span)).into();
        let kind = match self {
            Self::Exists(bound) => ActionKind::Exists(bound.clone().into(), action.into()),
            Self::Let(local, value) => ActionKind::Let(local, value.clone(), action.into()),
            Self::If(test, true) => ActionKind::If(test.clone(), action.into(), never()),
            Self::If(test, false) => ActionKind::If(test.clone(), never(), action.into()),
        };
        kind.at(span)
    }

    fn binds(self, local: LocalId) -> bool {
        matches!(self, Self::Exists(&Bound { local: bound, .. }) | Self::Let(bound, _) if bound == local)
    }
}

/// A named action inside its own copy of what encloses it.
pub struct Branch {
    /// Its step.
    pub step: StepId,
    /// With the announcements.
    pub guided: Action,
    /// Without them.
    pub plain: Action,
    /// The positions of the arguments that [pick from a range](crate::ranges).
    pub picks: Vec<usize>,
}

/// One branch for each named action of a next-state relation.
pub fn split(next: &Action, model: &Model) -> Vec<Branch> {
    let mut branches = Vec::new();
    descend(next, &mut Vec::new(), &mut |named, path| branches.extend(branch(named, path, model)));
    branches
}

fn descend<'a>(action: &'a Action, path: &mut Vec<Enclosure<'a>>, visit: &mut dyn FnMut(&Action, &[Enclosure])) {
    let inner = match &action.kind {
        ActionKind::Any(parts) => return parts.iter().for_each(|part| descend(part, path, visit)),
        ActionKind::Exists(bound, body) => vec![(Enclosure::Exists(bound), body)],
        ActionKind::Let(local, value, body) => vec![(Enclosure::Let(*local, value), body)],
        ActionKind::If(test, yes, no) => vec![(Enclosure::If(test, true), yes), (Enclosure::If(test, false), no)],
        _ => return visit(action, path),
    };
    for (enclosure, body) in inner {
        path.push(enclosure);
        descend(body, path, visit);
        path.pop();
    }
}

/// A named action in its enclosures; `None` for what is no named action, and so generates nothing.
fn branch(named: &Action, path: &[Enclosure], model: &Model) -> Option<Branch> {
    let ActionKind::Step(step, arguments, _) = &named.kind else { return None };
    let known_before = |depth: usize| {
        let is_known = |argument: &&Expr| match argument.kind {
            ExprKind::Local(local) => !path[depth..].iter().any(|enclosure| enclosure.binds(local)),
            ExprKind::Constant(_) => true,
            _ => false,
        };
        arguments.iter().take_while(is_known).count()
    };
    let span = named.span;
    let mut branch = Branch { step: *step, guided: named.clone(), plain: named.clone(), picks: Vec::new() };
    for (depth, enclosure) in path.iter().enumerate().rev() {
        let mut pick = None;
        if let Enclosure::Exists(bound) = *enclosure
            && !path[depth + 1..].iter().any(|inner| inner.binds(bound.local))
            && let Some(position) =
                arguments.iter().position(|it| matches!(it.kind, ExprKind::Local(local) if local == bound.local))
        {
            pick = picking(bound, position, model);
            branch.picks.extend(pick.as_ref().map(|_| position));
        }
        let enclose = |action| match &pick {
            Some((bound, is_within)) => Enclosure::Exists(bound).around(Enclosure::If(is_within, true).around(action)),
            None => enclosure.around(action),
        };
        (branch.guided, branch.plain) = (enclose(branch.guided), enclose(branch.plain));
        let known = known_before(depth);
        if depth == 0 || (known > 0 && matches!(enclosure, Enclosure::Exists(_))) {
            branch.guided = ActionKind::Step(*step, arguments[..known].to_vec(), branch.guided.into()).at(span);
        }
    }
    Some(branch)
}
