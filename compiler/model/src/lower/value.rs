//! Value mode.

use tlac_ir::{Expr, ExprKind, VariableId};
use tlac_semantics::{self as tree, Builtin, ExprId, Operator, Quantifier};
use tlac_source::Span;
use tlac_value::{Op, Set, Value};

use super::binders::Binders;
use super::function::Demand;
use super::names::Callee;
use super::nature::Nature;
use super::{Lets, Lowerer, Meaning, Passing, Role};
use crate::overrides::{Given, Native};
use crate::scope::{Binding, Env};
use crate::summary::Name;

impl Lowerer<'_> {
    pub fn value(&mut self, expr: ExprId, env: &Env) -> Expr {
        self.lower(expr, env, Demand::VALUE)
    }

    pub(super) fn values(&mut self, exprs: &[ExprId], env: &Env) -> Vec<Expr> {
        exprs.iter().map(|&expr| self.value(expr, env)).collect()
    }

    pub(super) fn lower(&mut self, expr: ExprId, env: &Env, demand: Demand) -> Expr {
        tlac_syntax::with_stack(|| self.lower_form(expr, env, demand))
    }

    /// The forms that pass a demand on to their parts.
    fn lower_form(&mut self, expr: ExprId, env: &Env, demand: Demand) -> Expr {
        let tree::Expr { kind, span, .. } = &self.spec[expr];
        let span = *span;
        match kind {
            tree::ExprKind::Apply(Operator::Builtin(builtin), arguments) => {
                let value = self.builtin(expr, *builtin, arguments, env);
                self.meet(value, demand)
            }
            tree::ExprKind::Apply(operator, arguments) => self.application(operator, arguments, env, demand, span),
            tree::ExprKind::Label(.., body) => self.lower(*body, env, demand),
            tree::ExprKind::Let(items, body) => {
                let (env, pending) = self.enter_let(items, *body, env, Passing::BY_VALUE);
                let lets = self.bind_lazily(pending);
                self.demanded(*body, &env, demand).under(lets)
            }
            tree::ExprKind::If(condition, yes, no) => {
                let condition = self.value(*condition, env);
                Expr::branch(condition, self.demanded(*yes, env, demand), self.demanded(*no, env, demand), span)
            }
            tree::ExprKind::Case(arms, other) => {
                let arms: Vec<_> = arms
                    .iter()
                    .map(|&(guard, arm)| (self.value(guard, env), self.demanded(arm, env, demand)))
                    .collect();
                let other = other.map_or_else(|| no_true_arm(span), |other| self.demanded(other, env, demand));
                arms.into_iter().rfold(other, |rest, (guard, arm)| Expr::branch(guard, arm, rest, span))
            }
            tree::ExprKind::Function(bounds, body) => self.constructor(bounds, *body, env, demand, span),
            tree::ExprKind::Record(fields)
                if let Some((key, rest)) = demand.split()
                    && self.nature(expr, env) == Nature::InfiniteFunction =>
            {
                self.field(fields, key, env, rest, span)
            }
            tree::ExprKind::Index(function, key) => self.index(*function, *key, env, demand, span),
            tree::ExprKind::Except(function, updates) => self.except(*function, updates, env, demand, span),
            _ => {
                let value = self.plain_form(kind, env, span);
                self.meet(value, demand)
            }
        }
    }

    fn plain_form(&mut self, kind: &tree::ExprKind, env: &Env, span: Span) -> Expr {
        use std::slice::from_ref;
        match kind {
            tree::ExprKind::Number(number) => integer(*number, span),
            tree::ExprKind::Numeral(text) if text.contains('.') => fail(format!("{text} is not an integer"), span),
            tree::ExprKind::Numeral(text) => fail(format!("{text} does not fit in a 32-bit integer"), span),
            tree::ExprKind::String(text) => self.string(text, span),
            tree::ExprKind::Quantified(Quantifier::Forall, bounds, body) => {
                self.nested(ExprKind::ForAll, (bounds, *body), env, span)
            }
            tree::ExprKind::Quantified(Quantifier::Exists, bounds, body) => {
                self.nested(ExprKind::Exists, (bounds, *body), env, span)
            }
            tree::ExprKind::Quantified(..) => self.temporal_as_value(span),
            tree::ExprKind::Choose(bound, body) => self.nested(ExprKind::Choose, (from_ref(bound), *body), env, span),
            tree::ExprKind::Filter(bound, body) => self.nested(ExprKind::Filter, (from_ref(bound), *body), env, span),
            tree::ExprKind::Map(element, bounds) => {
                let Binders { bounds, lets, env } = self.binders(bounds, env, span);
                ExprKind::Map(bounds, self.value(*element, &env).under(lets).into()).at(span)
            }
            tree::ExprKind::Set(elements) => Expr::op(Op::Set, self.values(elements, env), span),
            tree::ExprKind::Tuple(items) => Expr::op(Op::Tuple, self.values(items, env), span),
            tree::ExprKind::FunctionSet(domain, range) => {
                Expr::op(Op::FunctionSet, self.values(&[*domain, *range], env), span)
            }

            tree::ExprKind::Record(fields) => self.fields(Op::Record, fields, env, span),
            tree::ExprKind::RecordSet(fields) => self.fields(Op::RecordSet, fields, env, span),
            _ => fail("this has no value that can be computed".to_owned(), span),
        }
    }

    fn state_record(&self, span: Span) -> Expr {
        let field = |variable: VariableId| {
            [self.string(&self.model[variable].name, span), ExprKind::Variable(variable).at(span)]
        };
        Expr::op(Op::Record, self.state_variables().into_iter().flat_map(field).collect::<Vec<_>>(), span)
    }

    fn fields(&mut self, op: Op, fields: &[(String, ExprId)], env: &Env, span: Span) -> Expr {
        let pairs = fields.iter().flat_map(|(name, value)| [self.string(name, span), self.value(*value, env)]);
        Expr::op(op, pairs.collect::<Vec<_>>(), span)
    }

    fn builtin(&mut self, expr: ExprId, builtin: Builtin, arguments: &[ExprId], env: &Env) -> Expr {
        let span = self.spec[expr].span;
        let mut op = |op| Expr::op(op, self.values(arguments, env), span);
        match builtin {
            Builtin::True | Builtin::False => Expr::truth(builtin == Builtin::True, span),
            Builtin::Boolean => {
                ExprKind::Constant(Set::new(vec![Value::Bool(false), Value::Bool(true)]).into()).at(span)
            }
            Builtin::Strings => op(Op::Strings),
            Builtin::Not => op(Op::Not),
            Builtin::Equivalent => op(Op::Equivalent),
            Builtin::Equal => op(Op::Equal),
            Builtin::NotEqual => op(Op::Equal).negated(),
            Builtin::In => op(Op::In),
            Builtin::NotIn => op(Op::In).negated(),
            Builtin::SubsetEq => op(Op::SubsetOf),
            Builtin::Union => op(Op::Union),
            Builtin::Intersection => op(Op::Intersection),
            Builtin::Difference => op(Op::Difference),
            Builtin::Product => op(Op::Product),
            Builtin::PowerSet => op(Op::PowerSet),
            Builtin::BigUnion => op(Op::UnionAll),
            Builtin::And => ExprKind::And(self.values(arguments, env)).at(span),
            Builtin::Or => ExprKind::Or(self.values(arguments, env)).at(span),
            Builtin::Implies => Expr::branch(
                self.value(arguments[0], env),
                self.value(arguments[1], env),
                Expr::truth(true, span),
                span,
            ),
            Builtin::Domain => Expr { span, ..self.demanded(arguments[0], env, Demand::DOMAIN) },
            Builtin::Prime => Expr { span, ..self.primed(arguments[0], env) },
            Builtin::Unchanged => self.unchanged(arguments[0], env, span),
            Builtin::BoxAction => {
                ExprKind::Or(vec![self.value(arguments[0], env), self.subscript_unchanged(arguments[1], env)]).at(span)
            }
            Builtin::AngleAction => {
                let changed = self.subscript_unchanged(arguments[1], env).negated();
                ExprKind::And(vec![self.value(arguments[0], env), changed]).at(span)
            }
            Builtin::Enabled => self.enabled(expr, env),
            Builtin::Compose => {
                let (intermediate, env) = self.intermediate_states(arguments[0], arguments[1], env, span);
                ExprKind::Exists(intermediate.into(), self.value(arguments[1], &env).into()).at(span)
            }
            Builtin::Always
            | Builtin::Eventually
            | Builtin::LeadsTo
            | Builtin::Guarantees
            | Builtin::WeakFairness
            | Builtin::StrongFairness => self.temporal_as_value(span),
        }
    }

    fn temporal_as_value(&mut self, span: Span) -> Expr {
        fail("a temporal formula has no value in a single state or step".to_owned(), span)
    }

    fn application(
        &mut self,
        operator: &Operator,
        arguments: &[ExprId],
        env: &Env,
        demand: Demand,
        span: Span,
    ) -> Expr {
        let value = match self.meaning(operator, env, span) {
            Meaning::Callee(callee) => return self.call_value(&callee, arguments, env, demand, span),
            Meaning::Bound(binding) => return self.read_binding(&binding, &self.name_of(operator), env, demand, span),
            Meaning::Given(Given::Value(value)) => ExprKind::Constant(value.clone()).at(span),
            Meaning::Given(Given::Table(rows)) => self.table(&self.name_of(operator), rows, arguments, env, span),
            Meaning::Native(Native::Op(op)) => match (op, arguments.first().map(|&first| &self.spec[first].kind)) {
                (Op::Negate, Some(tree::ExprKind::Number(number))) => integer(-number, span),
                (Op::Trace, _) => Expr::op(op, [self.state_record(span)], span),
                _ => Expr::op(op, self.values(arguments, env), span),
            },
            Meaning::Native(Native::Select) => self.select(arguments, env, span),
            Meaning::Native(Native::Fold) => self.fold(arguments, env, span),
            Meaning::Given(Given::Replacement(_)) | Meaning::Missing => fail("this has no value".to_owned(), span),
        };
        self.meet(value, demand)
    }

    fn call_value(&mut self, callee: &Callee, arguments: &[ExprId], env: &Env, demand: Demand, span: Span) -> Expr {
        let (env, pending) = self.enter(callee, arguments, env, Passing::BY_VALUE);
        let Some(definition) = callee.definition else {
            let lets = self.bind_lazily(pending);
            return self.lower(callee.body, &env, demand).under(lets);
        };
        self.bind_for_call(pending);
        let (closure, name) = (self.scopes.close(callee.body, &env), &self.spec[definition].name);
        let excess = callee.is_recursive.then(|| self.excess_copy(&closure, name, span)).flatten();
        excess.unwrap_or_else(|| self.call_for(closure, demand, name, span))
    }

    pub(super) fn read_binding(
        &mut self,
        binding: &Binding,
        name: &str,
        env: &Env,
        demand: Demand,
        span: Span,
    ) -> Expr {
        let value = match binding {
            Binding::Value(slot) => self.read(*slot, span),
            Binding::Variable(variable) => self.current(*variable, env, span),
            Binding::Next(variable) => Expr::next(*variable, span),
            Binding::Substitute(.., inner) | Binding::Split(inner, _) => {
                return self.read_binding(inner, name, env, demand, span);
            }
            Binding::Closure(closure) if self.is_trivial(self.scopes.expr(closure)) => {
                let term = self.scopes.open(closure);
                return self.lower(term.expr, &term.env, demand);
            }
            Binding::Closure(closure) => return self.call_for(closure.clone(), demand, name, span),
            Binding::Instance(_) | Binding::State(..) => unreachable!("no name of the spec stands for these"),
        };
        self.meet(value, demand)
    }

    /// Whether an expression is no larger than a call of it would be.
    fn is_trivial(&self, expr: ExprId) -> bool {
        match &self.spec[expr].kind {
            tree::ExprKind::Number(_) | tree::ExprKind::String(_) => true,
            tree::ExprKind::Apply(Operator::Builtin(Builtin::Prime), operand) => self.is_trivial(operand[0]),
            tree::ExprKind::Apply(_, arguments) => arguments.is_empty(),
            _ => false,
        }
    }

    /// An expression as one call, or something as small, so that copies for other constants share its code.
    pub fn shared(&mut self, expr: ExprId, env: &Env, name: &str) -> Expr {
        let closure = self.scopes.close(expr, env);
        let is_small = match &self.spec[expr].kind {
            tree::ExprKind::Apply(_, arguments) => arguments.iter().all(|&argument| self.is_trivial(argument)),
            _ => false,
        };
        if is_small { self.value(expr, env) } else { self.call(closure, Role::VALUE, name, self.spec[expr].span) }
    }

    /// The unprimed value of a variable.
    pub(super) fn current(&self, variable: VariableId, env: &Env, span: Span) -> Expr {
        match env.get(Name::Intermediate) {
            Some(Binding::State(values, variables)) if variable.0 < self.own_width => {
                match variables.iter().position(|&assigned| assigned == variable) {
                    Some(position) => self.read(*values, span).item(position),
                    None => {
                        let name = &self.model[variable].name;
                        fail(format!("`{name}` has no value here: the action before `\\cdot` does not assign it"), span)
                    }
                }
            }
            _ => ExprKind::Variable(variable).at(span),
        }
    }

    fn table(&mut self, name: &str, rows: &[(Vec<Value>, Value)], arguments: &[ExprId], env: &Env, span: Span) -> Expr {
        let mut lets = Lets::new();
        let arguments = self.values(arguments, env);
        let slots: Vec<_> = arguments.into_iter().map(|value| self.share("argument", value, &mut lets)).collect();
        let read = || slots.iter().map(|&slot| self.read(slot, span));
        let constant = |value: &Value| ExprKind::Constant(value.clone()).at(span);
        let missing = ExprKind::Fail(format!("the configuration gives `{name}` no value for"), read().collect());
        let lookup = rows.iter().rfold(missing.at(span), |rest, (keys, result)| {
            let tests = read().zip(keys).map(|(argument, key)| Expr::op(Op::Equal, [argument, constant(key)], span));
            Expr::branch(Expr::all(tests.collect(), span), constant(result), rest, span)
        });
        lookup.under(lets)
    }
}

pub fn no_true_arm(span: Span) -> Expr {
    fail("no arm of this CASE has a true guard, and there is no OTHER".to_owned(), span)
}

fn fail(message: String, span: Span) -> Expr {
    ExprKind::Fail(message, Vec::new()).at(span)
}

fn integer(number: i64, span: Span) -> Expr {
    match i32::try_from(number) {
        Ok(number) => ExprKind::Constant(Value::Int(number)).at(span),
        Err(_) => fail(format!("{number} does not fit in a 32-bit integer"), span),
    }
}
