//! Bound names: patterns, several bounds, and the operators that bind for the runtime.

use tlac_ir::{self as ir, Expr, ExprKind};
use tlac_semantics::{self as tree, Bound, Builtin, ExprId, Operator, Pattern};
use tlac_source::Span;
use tlac_value::{Op, Value};

use super::{Lets, Lowerer};
use crate::scope::{Binding, Env, Slot};
use crate::summary::Name;

/// The lowered bounds of one binder.
pub struct Binders {
    pub bounds: Vec<ir::Bound>,
    /// The names of tuple patterns.
    pub lets: Lets,
    pub env: Env,
}

impl Lowerer<'_> {
    /// The first bound varies fastest, so it is to be the innermost.
    pub(super) fn binders(&mut self, bounds: &[Bound], env: &Env, span: Span) -> Binders {
        let mut binders = Binders { bounds: Vec::new(), lets: Lets::new(), env: env.clone() };
        for bound in bounds {
            let domain = self.bound_set(bound, env, span);
            let (local, slot) = self.new_local(&self.pattern_name(std::slice::from_ref(bound)));
            binders.env = self.bind_pattern(bound, slot, &binders.env, &mut binders.lets);
            binders.bounds.push(ir::Bound { local, domain });
        }
        binders
    }

    fn bound_set(&mut self, bound: &Bound, env: &Env, span: Span) -> Expr {
        match bound.set {
            Some(set) => self.value(set, env),
            None => {
                let name = self.pattern_name(std::slice::from_ref(bound));
                let message = format!(
                    "`{name}` ranges over all values, which cannot be evaluated; bound it with `{name} \\in S`, or give \
                     the definition a value in the configuration"
                );
                ExprKind::Fail(message, Vec::new()).at(span)
            }
        }
    }

    fn pattern_name(&self, bounds: &[Bound]) -> String {
        let locals = bounds.iter().flat_map(|bound| bound.pattern.locals());
        locals.map(|&local| self.spec[local].name.as_str()).collect::<Vec<_>>().join("_")
    }

    fn bind_pattern(&mut self, bound: &Bound, element: Slot, env: &Env, lets: &mut Lets) -> Env {
        let spec = self.spec;
        let locals = match &bound.pattern {
            Pattern::Name(local) => return env.with([(Name::Local(*local), Binding::Value(element))]),
            Pattern::Tuple(locals) => locals,
        };
        let tuple = match bound.set.map(|set| &spec[set].kind) {
            Some(tree::ExprKind::Apply(Operator::Builtin(Builtin::Product), factors))
                if factors.len() == locals.len() =>
            {
                element
            }
            _ => self.tuple_of_length(element, locals.len(), spec[locals[0]].span, lets),
        };
        env.with(locals.iter().enumerate().map(|(position, &local)| {
            let item = self.read(tuple, spec[local].span).item(position);
            (Name::Local(local), Binding::Value(self.share(&spec[local].name, item, lets)))
        }))
    }

    /// The same value, but an error unless it has so many items.
    fn tuple_of_length(&mut self, tuple: Slot, length: usize, span: Span, lets: &mut Lets) -> Slot {
        let (read, wanted) = (|| self.read(tuple, span), ExprKind::Constant(Value::Int(length as i32)).at(span));
        let fits = Expr::op(Op::Equal, [Expr::op(Op::Len, [read()], span), wanted], span);
        let misfit =
            ExprKind::Fail(format!("these names need a tuple of length {length}, but are given"), vec![read()]);
        self.share("tuple", Expr::branch(fits, read(), misfit.at(span), span), lets)
    }

    /// The domain of `[bounds |-> ...]`.
    pub(super) fn function_domain(&mut self, bounds: &[Bound], env: &Env, span: Span) -> Expr {
        let mut sets: Vec<_> = bounds.iter().map(|bound| self.bound_set(bound, env, span)).collect();
        if sets.len() == 1 { sets.remove(0) } else { Expr::op(Op::Product, sets, span) }
    }

    /// Binds the names of a function's bounds to the parts of a key.
    pub(super) fn bind_key(&mut self, bounds: &[Bound], key: Slot, env: &Env, span: Span) -> (Env, Lets) {
        let mut lets = Lets::new();
        if let [bound] = bounds {
            return (self.bind_pattern(bound, key, env, &mut lets), lets);
        }
        let mut env = env.clone();
        for (position, bound) in bounds.iter().enumerate() {
            let (name, item) = (self.pattern_name(std::slice::from_ref(bound)), self.read(key, span).item(position));
            let part = self.share(&name, item, &mut lets);
            env = self.bind_pattern(bound, part, &env, &mut lets);
        }
        (env, lets)
    }

    pub(super) fn function(&mut self, bounds: &[Bound], body: ExprId, env: &Env, span: Span) -> Expr {
        let domain = self.function_domain(bounds, env, span);
        let (local, key) = self.new_local(&self.pattern_name(bounds));
        let (env, lets) = self.bind_key(bounds, key, env, span);
        ExprKind::Function(ir::Bound { local, domain }.into(), self.value(body, &env).under(lets).into()).at(span)
    }

    /// A binder whose bounds nest.
    pub(super) fn nested(
        &mut self,
        form: fn(Box<ir::Bound>, Box<Expr>) -> ExprKind,
        (bounds, body): (&[Bound], ExprId),
        env: &Env,
        span: Span,
    ) -> Expr {
        let Binders { bounds, lets, env } = self.binders(bounds, env, span);
        let body = self.value(body, &env).under(lets);
        bounds.into_iter().fold(body, |body, bound| form(bound.into(), body.into()).at(span))
    }

    /// `SelectSeq(sequence, test)`
    pub(super) fn select(&mut self, arguments: &[ExprId], env: &Env, span: Span) -> Expr {
        let domain = self.value(arguments[0], env);
        let ([local], test) = self.operator_body(arguments[1], env);
        ExprKind::Select(ir::Bound { local, domain }.into(), test.into()).at(span)
    }

    /// `TlacFoldLeft(operator, initial, sequence)`
    pub(super) fn fold(&mut self, arguments: &[ExprId], env: &Env, span: Span) -> Expr {
        let (initial, domain) = (self.value(arguments[1], env).into(), self.value(arguments[2], env));
        let ([accumulator, local], body) = self.operator_body(arguments[0], env);
        ExprKind::Fold { accumulator, initial, item: ir::Bound { local, domain }.into(), body: body.into() }.at(span)
    }

    /// An operator argument, applied to new locals.
    fn operator_body<const N: usize>(&mut self, operator: ExprId, env: &Env) -> ([ir::LocalId; N], Expr) {
        let spec = self.spec;
        let (parameters, body) = match &spec[operator].kind {
            tree::ExprKind::Lambda(parameters, body) => (&parameters[..], *body),
            _ => (&[][..], operator),
        };
        let locals: [_; N] =
            std::array::from_fn(|at| self.new_local(parameters.get(at).map_or("item", |&it| &spec[it].name)));
        let env =
            env.with(parameters.iter().zip(locals).map(|(&it, (_, slot))| (Name::Local(it), Binding::Value(slot))));
        (locals.map(|(local, _)| local), self.value(body, &env))
    }
}
