//! Recognises infinite sets and function constructors from their text, through names and definitions.

use tlac_semantics::{self as tree, Builtin, ExprId, Operator};
use tlac_value::Op;

use super::names::MAX_DEPTH;
use super::{Lowerer, Meaning, Passing};
use crate::overrides::Native;
use crate::scope::{Binding, Closure, Env};

/// What the text of an expression says about its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nature {
    InfiniteSet,
    /// Or a record that holds one.
    InfiniteFunction,
    /// `[x \in S |-> e]` for any other `S`.
    Constructor,
    Other,
}

impl Lowerer<'_> {
    pub(super) fn nature(&mut self, expr: ExprId, env: &Env) -> Nature {
        tlac_syntax::with_stack(|| self.find_nature(expr, env))
    }

    fn find_nature(&mut self, expr: ExprId, env: &Env) -> Nature {
        let node = &self.spec[expr];
        let is_infinite_set = match &node.kind {
            tree::ExprKind::Function(bounds, _) => {
                let is_infinite = self.any_infinite(bounds.iter().filter_map(|bound| bound.set), env);
                return if is_infinite { Nature::InfiniteFunction } else { Nature::Constructor };
            }
            tree::ExprKind::Label(.., body) => return self.nature(*body, env),
            tree::ExprKind::Let(items, body) => {
                let (env, _) = self.enter_let(items, *body, env, Passing::BY_VALUE);
                return self.nature(*body, &env);
            }
            tree::ExprKind::Except(function, _) => return self.infinite_nature([*function], env),
            tree::ExprKind::If(_, yes, no) => return self.infinite_nature([*yes, *no], env),
            tree::ExprKind::Case(arms, other) => {
                return self.infinite_nature(arms.iter().map(|&(_, arm)| arm).chain(*other), env);
            }
            tree::ExprKind::Record(fields) => {
                let holds_one = fields.iter().any(|(_, value)| self.nature(*value, env) == Nature::InfiniteFunction);
                return if holds_one { Nature::InfiniteFunction } else { Nature::Other };
            }
            tree::ExprKind::Filter(bound, _) => self.any_infinite(bound.set, env),
            tree::ExprKind::FunctionSet(..) | tree::ExprKind::RecordSet(_) => {
                self.any_infinite(node.kind.children(), env)
            }
            tree::ExprKind::Apply(Operator::Builtin(builtin), operands) => match builtin {
                Builtin::Strings => true,
                Builtin::Union | Builtin::Product | Builtin::PowerSet => {
                    self.any_infinite(operands.iter().copied(), env)
                }
                Builtin::Difference => self.any_infinite([operands[0]], env),
                Builtin::Intersection => operands.iter().all(|&operand| self.any_infinite([operand], env)),
                Builtin::Domain => self.nature(operands[0], env) == Nature::InfiniteFunction,
                _ => false,
            },
            tree::ExprKind::Apply(operator, arguments) => match self.meaning(operator, env, node.span) {
                Meaning::Native(Native::Op(op)) => {
                    matches!(op, Op::Naturals | Op::Integers | Op::SequenceSet | Op::Anything)
                }
                Meaning::Bound(binding) => return self.nature_of_binding(&binding),
                Meaning::Callee(callee) if !callee.is_recursive || arguments.is_empty() => {
                    let (env, _) = self.enter(&callee, arguments, env, Passing::BY_VALUE);
                    let closure = self.scopes.close(callee.body, &env);
                    return self.remembered_nature(&closure, |this| this.nature(callee.body, &env));
                }
                _ => false,
            },
            _ => false,
        };
        if is_infinite_set { Nature::InfiniteSet } else { Nature::Other }
    }

    fn any_infinite(&mut self, sets: impl IntoIterator<Item = ExprId>, env: &Env) -> bool {
        sets.into_iter().any(|set| self.nature(set, env) == Nature::InfiniteSet)
    }

    fn infinite_nature(&mut self, exprs: impl IntoIterator<Item = ExprId>, env: &Env) -> Nature {
        let mut natures = exprs.into_iter().map(|expr| self.nature(expr, env));
        natures.find(|nature| matches!(nature, Nature::InfiniteSet | Nature::InfiniteFunction)).unwrap_or(Nature::Other)
    }

    fn nature_of_binding(&mut self, binding: &Binding) -> Nature {
        match binding {
            Binding::Closure(closure) => {
                let term = self.scopes.open(closure);
                self.remembered_nature(closure, |this| this.nature(term.expr, &term.env))
            }
            // A refinement mapping is computed once for each state, if it can be.
            Binding::Substitute(.., inner) | Binding::Split(inner, _) => match self.nature_of_binding(inner) {
                Nature::Constructor => Nature::Other,
                nature => nature,
            },
            _ => Nature::Other,
        }
    }

    fn remembered_nature(&mut self, closure: &Closure, find: impl FnOnce(&mut Self) -> Nature) -> Nature {
        if let Some(&nature) = self.natures.get(&closure.template) {
            return nature;
        }
        self.natures.insert(closure.template, Nature::Other);
        self.depth += 1;
        let nature = if self.depth < MAX_DEPTH { find(self) } else { Nature::Other };
        self.depth -= 1;
        self.natures.insert(closure.template, nature);
        nature
    }
}
