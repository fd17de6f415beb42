//! Functions that are applied without being built.
//!
//! `[x \in S |-> e][a]` is `e` for that one `a`. This is the only way to apply a function that is recursive or has an
//! infinite domain, and as in TLC an error in `e` for another key does no harm.

use std::collections::HashMap;

use tlac_ir::{Expr, ExprKind, NodeMut};
use tlac_semantics::{self as tree, Bound, Builtin, ExprId, Level, Operator, Update};
use tlac_source::Span;
use tlac_value::{ErrorKind, Op};

use super::{Lets, Lowerer, Meaning, Passing, Role};
use crate::overrides::Native;
use crate::scope::{Binding, Closure, Env, Slot};
use crate::summary::Name;

/// How much work goes into finding out whether a constant function can be tabulated.
const TABLE_FUEL: u64 = 100_000;

/// What is wanted of an expression.
#[derive(Clone, Copy, PartialEq)]
pub enum Demand {
    Value,
    /// It is a function, and this is the key.
    At(Slot),
    /// It is a function.
    Domain,
}

/// What the text of an expression says about its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nature {
    InfiniteSet,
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
                let closure = self.scopes.close(expr, env);
                return self.remembered_nature(&closure, |this| {
                    let (env, _) = this.enter_let(items, *body, env, Passing::BY_VALUE);
                    this.nature(*body, &env)
                });
            }
            tree::ExprKind::Except(function, _) => return self.infinite_nature([*function], env),
            tree::ExprKind::If(_, yes, no) => return self.infinite_nature([*yes, *no], env),
            tree::ExprKind::Case(arms, other) => {
                return self.infinite_nature(arms.iter().map(|&(_, arm)| arm).chain(*other), env);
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
        let is_let = |this: &Self| matches!(this.spec[this.scopes.expr(closure)].kind, tree::ExprKind::Let(..));
        if !is_let(self) {
            self.natures.insert(closure.template, Nature::Other);
        }
        let span = self.spec[self.scopes.expr(closure)].span;
        let nature = self.expand(span, find).unwrap_or(Nature::Other);
        self.natures.insert(closure.template, nature);
        nature
    }

    fn is_rule(&mut self, function: ExprId, env: &Env) -> bool {
        matches!(self.nature(function, env), Nature::InfiniteFunction | Nature::Constructor)
    }

    /// Meets a demand without building the function, where its text allows.
    pub(super) fn demanded(&mut self, expr: ExprId, env: &Env, demand: Demand) -> Expr {
        if demand == Demand::Value || self.is_rule(expr, env) {
            return self.lower(expr, env, demand);
        }
        let value = self.value(expr, env);
        self.meet(value, demand)
    }

    /// Meets a demand from the whole value.
    pub(super) fn meet(&self, value: Expr, demand: Demand) -> Expr {
        let span = value.span;
        match demand {
            Demand::Value => value,
            Demand::At(key) => Expr::op(Op::Apply, [value, self.read(key, span)], span),
            Demand::Domain => Expr::op(Op::Domain, [value], span),
        }
    }

    pub(super) fn index(&mut self, function: ExprId, key: ExprId, env: &Env, span: Span) -> Expr {
        if !self.is_rule(function, env) {
            return Expr::op(Op::Apply, [self.value(function, env), self.value(key, env)], span);
        }
        let (key, mut lets) = (self.value(key, env), Lets::new());
        let key = self.share("key", key, &mut lets);
        let mut result = Expr { span, ..self.lower(function, env, Demand::At(key)) };
        if let ExprKind::Call(_, arguments) = &mut result.kind
            && let Some(last) = arguments.last_mut()
            && let Some((_, key)) = lets.pop()
        {
            *last = key;
        }
        result.under(lets)
    }

    /// Whether a key is in a constructor's domain, and the error if it is not.
    pub(super) fn domain_test(&mut self, bounds: &[Bound], key: Slot, env: &Env, span: Span) -> (Expr, Expr) {
        let is_inside = Expr::op(Op::In, [self.read(key, span), self.function_domain(bounds, env, span)], span);
        let message = "the function is applied outside its domain, to".to_owned();
        (is_inside, ExprKind::Fail(message, vec![self.read(key, span)]).at(span))
    }

    pub(super) fn except(
        &mut self,
        function: ExprId,
        updates: &[Update],
        env: &Env,
        demand: Demand,
        span: Span,
    ) -> Expr {
        let mut result = self.demanded(function, env, demand);
        for update in updates.iter().filter(|_| demand != Demand::Domain) {
            let mut path: Vec<_> = update.path.iter().map(|&key| self.value(key, env)).collect();
            let Demand::At(key) = demand else {
                result = self.update(result, path, update, env, span);
                continue;
            };
            let mut lets = Lets::new();
            let old = self.share("old", result, &mut lets);
            let is_updated = Expr::op(Op::Equal, [self.read(key, span), path.remove(0)], span);
            let updated = if path.is_empty() {
                self.value(update.value, &env.with([(Name::Local(update.at), Binding::Value(old))]))
            } else {
                self.update(self.read(old, span), path, update, env, span)
            };
            let domain = self.demanded(function, env, Demand::Domain);
            let is_inside = Expr::op(Op::In, [self.read(key, span), domain], span);
            let is_updated = Expr::all(vec![is_updated, is_inside], span);
            result = Expr::branch(is_updated, updated, self.read(old, span), span).under(lets);
        }
        result
    }

    /// A call that meets a demand of a closure.
    pub(super) fn call_for(&mut self, closure: Closure, demand: Demand, name: &str, span: Span) -> Expr {
        let key = match demand {
            Demand::Value => return self.call(closure, Role::Value, name, span),
            Demand::Domain => return self.call(closure, Role::Domain, name, span),
            Demand::At(key) => key,
        };
        let is_new = !self.definitions.contains_key(&(closure.template, Role::Result));
        let mut arguments: Vec<_> = closure.captured.iter().map(|&slot| self.read(slot, span)).collect();
        let definition = self.definition(closure.clone(), Role::Result, name);
        if is_new && arguments.is_empty() {
            self.constant_functions.push((definition, closure));
        }
        arguments.push(self.read(key, span));
        ExprKind::Call(definition, arguments).at(span)
    }

    /// A constant function is better computed once than at each use. One that draws at random must be.
    pub(super) fn tabulate_constant_functions(&mut self, extra: Option<&mut Expr>) {
        let mut tables = HashMap::new();
        while let Some((by_rule, closure)) = self.constant_functions.pop() {
            let term = self.scopes.open(&closure);
            if self.scopes.level(term.expr, &term.env) > Level::Constant
                || self.nature(term.expr, &term.env) != Nature::Constructor
            {
                continue;
            }
            let (name, span) = (self.model[by_rule].name.clone(), self.model[by_rule].span);
            let whole = self.call(closure, Role::Value, &name, span);
            self.lower_callees();
            let calls_rule = |node| matches!(node, tlac_ir::Node::Expr(Expr { kind: ExprKind::Call(callee, _), .. }) if *callee == by_rule);
            let is_recursive = self.model.reachable([tlac_ir::Node::Expr(&whole)]).any(calls_rule);
            let has_effects = self.scopes.summaries.of(term.expr).has_effects;
            let table = match (!has_effects).then(|| self.evaluate(&whole, Some(TABLE_FUEL))) {
                Some(Ok(value)) if !value.is_explicit() => continue,
                Some(Ok(value)) if is_recursive => ExprKind::Constant(value).at(span),
                Some(Err(failure)) if failure.error().kind() != ErrorKind::Limit => continue,
                _ if is_recursive => continue,
                _ => whole,
            };
            tables.insert(by_rule, table);
        }
        let edit = |node: &mut NodeMut| {
            if let NodeMut::Expr(expr) = node
                && let ExprKind::Call(callee, key) = &mut expr.kind
                && let Some(table) = tables.get(callee)
            {
                key.insert(0, Expr { span: expr.span, ..table.clone() });
                expr.kind = ExprKind::Op(Op::Apply, std::mem::take(key));
            }
        };
        self.model.edit(edit);
        extra.into_iter().for_each(|expr| NodeMut::Expr(expr).edit(edit));
    }
}
