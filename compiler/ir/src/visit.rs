//! Walks over expressions and actions, whatever their form.

use std::collections::HashSet;

use crate::{Action, ActionKind, Expr, ExprKind, Model, VariableId};

/// An expression or an action.
#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    /// An expression.
    Expr(&'a Expr),
    /// An action.
    Action(&'a Action),
}

/// An expression or an action, to be changed.
#[derive(Debug)]
pub enum NodeMut<'a> {
    /// An expression.
    Expr(&'a mut Expr),
    /// An action.
    Action(&'a mut Action),
}

macro_rules! walks {
    ($node:ident, $roots:ident $(, $mut:tt)?) => {
        impl<'a> $node<'a> {
            /// What is directly inside, in the order of evaluation. Callees are not.
            pub fn children(self) -> Vec<Self> {
                let (expr, action) = ($node::Expr, $node::Action);
                match self {
                    $node::Expr(parent) => match &$($mut)? parent.kind {
                        ExprKind::Constant(_) | ExprKind::Variable(_) | ExprKind::Local(_) => Vec::new(),
                        ExprKind::Prime(operand) => vec![expr(operand)],
                        ExprKind::Op(_, operands)
                        | ExprKind::Call(_, operands)
                        | ExprKind::And(operands)
                        | ExprKind::Or(operands)
                        | ExprKind::Fail(_, operands) => operands.into_iter().map(expr).collect(),
                        ExprKind::Let(_, value, body) => vec![expr(value), expr(body)],
                        ExprKind::If(condition, yes, no) => vec![expr(condition), expr(yes), expr(no)],
                        ExprKind::ForAll(bound, body)
                        | ExprKind::Exists(bound, body)
                        | ExprKind::Choose(bound, body)
                        | ExprKind::Filter(bound, body)
                        | ExprKind::Function(bound, body)
                        | ExprKind::Select(bound, body) => vec![expr(&$($mut)? bound.domain), expr(body)],
                        ExprKind::Map(bounds, body) => {
                            bounds.into_iter().map(|bound| expr(&$($mut)? bound.domain)).chain([expr(body)]).collect()
                        }
                        ExprKind::Except(function, update) => {
                            let path = (&$($mut)? update.path).into_iter().map(expr);
                            [expr(function)].into_iter().chain(path).chain([expr(&$($mut)? update.value)]).collect()
                        }
                        ExprKind::Fold { initial, item, body, .. } => {
                            vec![expr(initial), expr(&$($mut)? item.domain), expr(body)]
                        }
                        ExprKind::Enabled(_, body) => vec![action(body)],
                        ExprKind::Solutions(_, body, value) => vec![action(body), expr(value)],
                    },
                    $node::Action(parent) => match &$($mut)? parent.kind {
                        ActionKind::Test(value) | ActionKind::Assign(_, value) | ActionKind::Pick(_, value) => {
                            vec![expr(value)]
                        }
                        ActionKind::Unchanged(_) => Vec::new(),
                        ActionKind::All(parts) | ActionKind::Any(parts) => parts.into_iter().map(action).collect(),
                        ActionKind::Exists(bound, body) | ActionKind::ForAll(bound, body) => {
                            vec![expr(&$($mut)? bound.domain), action(body)]
                        }
                        ActionKind::If(condition, yes, no) => vec![expr(condition), action(yes), action(no)],
                        ActionKind::Let(_, value, body) => vec![expr(value), action(body)],
                        ActionKind::Call(_, arguments) => arguments.into_iter().map(expr).collect(),
                        ActionKind::Step(_, arguments, body) => {
                            arguments.into_iter().map(expr).chain([action(body)]).collect()
                        }
                    },
                }
            }
        }

        impl Model {
            /// Every expression and action of the model that is not part of another, callees aside.
            pub fn $roots(&$($mut)? self) -> Vec<$node<'_>> {
                let formulas = [
                    &$($mut)? self.assumptions,
                    &$($mut)? self.constraints,
                    &$($mut)? self.action_constraints,
                    &$($mut)? self.invariants,
                    &$($mut)? self.initial_properties,
                    &$($mut)? self.action_properties,
                    &$($mut)? self.state_atoms,
                    &$($mut)? self.action_atoms,
                    &$($mut)? self.postconditions,
                ];
                let formulas = formulas.into_iter().flatten().map(|formula| &$($mut)? formula.expr);
                let exprs = formulas.chain(&$($mut)? self.view).chain(&$($mut)? self.alias);
                let behaviour = (&$($mut)? self.behaviour).into_iter();
                let actions = behaviour.flat_map(|behaviour| [&$($mut)? behaviour.init, &$($mut)? behaviour.next]);
                actions.map($node::Action).chain(exprs.map($node::Expr)).collect()
            }
        }
    };
}

walks!(Node, roots);
walks!(NodeMut, roots_mut, mut);

impl<'a> Node<'a> {
    /// This node and all that is inside it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.children().into_iter().rev());
            Some(node)
        })
    }
}

impl Action {
    /// Which of the first `width` variables it may assign. A procedure may assign any.
    pub fn assigned(&self, width: usize) -> Vec<VariableId> {
        let mut is_assigned = vec![false; width];
        let mut pending = vec![Node::Action(self)];
        while let Some(node) = pending.pop() {
            let Node::Action(action) = node else { continue };
            match action.kind {
                ActionKind::Assign(variable, _) | ActionKind::Pick(variable, _) | ActionKind::Unchanged(variable)
                    if variable.0 < width =>
                {
                    is_assigned[variable.0] = true;
                }
                ActionKind::Call(..) => is_assigned.fill(true),
                _ => pending.extend(node.children()),
            }
        }
        (0..width).filter(|&index| is_assigned[index]).map(VariableId).collect()
    }
}

impl NodeMut<'_> {
    /// Edits this node, and then whatever is inside it after the edit.
    pub fn edit(self, mut edit: impl FnMut(&mut NodeMut<'_>)) {
        let mut pending = vec![self];
        while let Some(mut node) = pending.pop() {
            edit(&mut node);
            pending.extend(node.children().into_iter().rev());
        }
    }
}

impl Model {
    /// [Edits](NodeMut::edit) every expression and action, those of definitions and procedures included.
    pub fn edit(&mut self, mut edit: impl FnMut(&mut NodeMut<'_>)) {
        self.definitions.iter_mut().for_each(|definition| NodeMut::Expr(&mut definition.body).edit(&mut edit));
        self.procedures.iter_mut().for_each(|procedure| NodeMut::Action(&mut procedure.body).edit(&mut edit));
        self.roots_mut().into_iter().for_each(|root| root.edit(&mut edit));
    }

    /// These nodes, all that is inside them, and likewise the body of whatever they call, once.
    pub fn reachable<'a>(&'a self, roots: impl IntoIterator<Item = Node<'a>>) -> impl Iterator<Item = Node<'a>> {
        let mut pending: Vec<_> = roots.into_iter().collect();
        let (mut definitions, mut procedures) = (HashSet::new(), HashSet::new());
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            match node {
                Node::Expr(Expr { kind: ExprKind::Call(id, _), .. }) if definitions.insert(*id) => {
                    pending.push(Node::Expr(&self[*id].body));
                }
                Node::Action(Action { kind: ActionKind::Call(id, _), .. }) if procedures.insert(*id) => {
                    pending.push(Node::Action(&self[*id].body));
                }
                _ => {}
            }
            pending.extend(node.children());
            Some(node)
        })
    }
}
