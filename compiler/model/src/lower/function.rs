//! Functions that are applied without being built.
//!
//! `[x \in S |-> e][a]` is `e` for that one `a`. This is the only way to apply a function that is recursive or has an
//! infinite domain, and as in TLC an error in `e` for another key does no harm.

use tlac_ir::{Expr, ExprKind};
use tlac_semantics::{self as tree, Bound, ExprId, Update};
use tlac_source::Span;
use tlac_value::Op;

use super::nature::Nature;
use super::{Lets, Lowerer, Role};
use crate::scope::{Binding, Closure, Env, Slot};
use crate::summary::Name;

/// How many keys a demand carries into a function. Recursion could otherwise add one with each call.
const MAX_KEYS: usize = 4;

/// What is wanted of an expression: its result for some keys in turn, and of that the value or the domain.
#[derive(Clone, Copy, PartialEq)]
pub struct Demand<'k> {
    pub keys: &'k [Slot],
    pub domain: bool,
}

impl<'k> Demand<'k> {
    pub const VALUE: Self = Self { keys: &[], domain: false };
    pub const DOMAIN: Self = Self { keys: &[], domain: true };

    /// The first key, and what is wanted of the result for it.
    pub fn split(self) -> Option<(Slot, Self)> {
        self.keys.split_first().map(|(&key, keys)| (key, Self { keys, ..self }))
    }

    pub fn role(self) -> Role {
        Role::Part { keys: self.keys.len(), domain: self.domain }
    }
}

impl Lowerer<'_> {
    /// Whether an expression is a function constructor, or the result of applying one.
    fn is_rule(&mut self, mut function: ExprId, env: &Env) -> bool {
        while let tree::ExprKind::Index(inner, _) = self.spec[function].kind {
            function = inner;
        }
        matches!(self.nature(function, env), Nature::InfiniteFunction | Nature::Constructor)
    }

    /// Meets a demand without building the function, where its text allows.
    pub(super) fn demanded(&mut self, expr: ExprId, env: &Env, demand: Demand) -> Expr {
        let has_branches =
            matches!(self.spec[expr].kind, tree::ExprKind::If(..) | tree::ExprKind::Case(..) | tree::ExprKind::Let(..));
        if demand == Demand::VALUE || has_branches || self.is_rule(expr, env) {
            return self.lower(expr, env, demand);
        }
        let value = self.value(expr, env);
        self.meet(value, demand)
    }

    /// Meets a demand from the whole value.
    pub(super) fn meet(&self, value: Expr, demand: Demand) -> Expr {
        let span = value.span;
        part(value, demand.keys.iter().map(|&key| self.read(key, span)), demand.domain)
    }

    pub(super) fn index(&mut self, function: ExprId, key: ExprId, env: &Env, demand: Demand, span: Span) -> Expr {
        if !self.is_rule(function, env) {
            let result = Expr::op(Op::Apply, [self.value(function, env), self.value(key, env)], span);
            return self.meet(result, demand);
        }
        if demand.keys.len() >= MAX_KEYS {
            let result = self.index(function, key, env, Demand::VALUE, span);
            return self.meet(result, demand);
        }
        let (key, mut lets) = (self.value(key, env), Lets::new());
        let keys = [&[self.share("key", key, &mut lets)], demand.keys].concat();
        let mut result = Expr { span, ..self.lower(function, env, Demand { keys: &keys, ..demand }) };
        // An argument is as lazy as a `LET` value.
        if let ExprKind::Call(_, arguments) = &mut result.kind
            && let Some(position) = arguments.len().checked_sub(keys.len())
            && matches!((&arguments[position].kind, &lets[..]), (ExprKind::Local(passed), [(key, _)]) if passed == key)
        {
            arguments[position] = lets.remove(0).1;
        }
        result.under(lets)
    }

    pub(super) fn constructor(
        &mut self,
        bounds: &[Bound],
        body: ExprId,
        env: &Env,
        demand: Demand,
        span: Span,
    ) -> Expr {
        match demand.split() {
            None if demand.domain => self.function_domain(bounds, env, span),
            None => self.function(bounds, body, env, span),
            Some((key, rest)) => {
                let (is_inside, outside) = self.domain_test(bounds, key, env, span);
                let (env, lets) = self.bind_key(bounds, key, env, span);
                Expr::branch(is_inside, self.demanded(body, &env, rest).under(lets), outside, span)
            }
        }
    }

    /// Meets a demand of one field of a record, without evaluating the others.
    pub(super) fn field(
        &mut self,
        fields: &[(String, ExprId)],
        key: Slot,
        env: &Env,
        demand: Demand,
        span: Span,
    ) -> Expr {
        let missing = ExprKind::Fail("the record has no field".to_owned(), vec![self.read(key, span)]).at(span);
        fields.iter().rfold(missing, |others, (name, value)| {
            let is_wanted = Expr::op(Op::Equal, [self.read(key, span), self.string(name, span)], span);
            Expr::branch(is_wanted, self.demanded(*value, env, demand), others, span)
        })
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
        let Some((key, rest)) = demand.split() else {
            let whole = self.demanded(function, env, demand);
            let updates = updates.iter().filter(|_| !demand.domain);
            return updates.fold(whole, |whole, update| self.update(whole, &update.path, update, env, span));
        };
        let mut result = self.demanded(function, env, Demand { keys: &[key], domain: false });
        for update in updates {
            let mut lets = Lets::new();
            let old = self.share("old", result, &mut lets);
            let updated = match &update.path[1..] {
                [] => self.value(update.value, &env.with([(Name::Local(update.at), Binding::Value(old))])),
                path => self.update(self.read(old, span), path, update, env, span),
            };
            let is_updated = Expr::op(Op::Equal, [self.read(key, span), self.value(update.path[0], env)], span);
            let is_inside =
                Expr::op(Op::In, [self.read(key, span), self.demanded(function, env, Demand::DOMAIN)], span);
            let is_updated = Expr::all(vec![is_updated, is_inside], span);
            result = Expr::branch(is_updated, updated, self.read(old, span), span).under(lets);
        }
        self.meet(result, rest)
    }

    /// `[function EXCEPT !path = ...]` for one clause.
    fn update(&mut self, function: Expr, path: &[ExprId], update: &Update, env: &Env, span: Span) -> Expr {
        let (path, (old, slot)) = (self.values(path, env), self.new_local("old"));
        let value = self.value(update.value, &env.with([(Name::Local(update.at), Binding::Value(slot))]));
        ExprKind::Except(function.into(), tlac_ir::Update { path, old, value }.into()).at(span)
    }

    /// A call that meets a demand of a closure.
    pub(super) fn call_for(&mut self, closure: Closure, demand: Demand, name: &str, span: Span) -> Expr {
        let arguments = closure.captured.iter().chain(demand.keys).map(|&slot| self.read(slot, span)).collect();
        let closed = (closure.captured.is_empty() && !demand.keys.is_empty()).then_some(closure.template);
        let definition = self.definition(closure, demand.role(), name);
        if let Some(template) = closed {
            self.closed_functions.entry(template).or_default().insert(definition, demand.domain);
        }
        ExprKind::Call(definition, arguments).at(span)
    }
}

/// `function[key]...[key]`, or its domain.
pub fn part(function: Expr, keys: impl IntoIterator<Item = Expr>, domain: bool) -> Expr {
    let span = function.span;
    let result = keys.into_iter().fold(function, |function, key| Expr::op(Op::Apply, [function, key], span));
    if domain { Expr::op(Op::Domain, [result], span) } else { result }
}
