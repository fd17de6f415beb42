//! Expressions.

use std::collections::HashMap;

use tlac_source::{Diagnostic, Span};
use tlac_syntax::ast::{self, Binder, ExprKind as Syntax, Key};
use tlac_syntax::{Name, with_stack};

use super::reference::Wanted;
use super::{Resolver, count_arguments};
use crate::{Bound, Builtin, DefinitionKind, ExprId, ExprKind, Operator, Pattern, Quantifier, Update};

impl Resolver<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> ExprId {
        with_stack(|| self.expr_here(expr))
    }

    pub(super) fn exprs(&mut self, exprs: &[ast::Expr]) -> Vec<ExprId> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr_here(&mut self, expr: &ast::Expr) -> ExprId {
        let kind = match &expr.kind {
            Syntax::Number(number) => ExprKind::Number(*number),
            Syntax::Numeral(text) => ExprKind::Numeral(text.clone()),
            Syntax::String(text) => {
                self.strings.push(text.clone());
                ExprKind::String(text.clone())
            }
            Syntax::At => match &self.at {
                Some(meaning) => meaning.clone(),
                None => return self.refuse(expr.span, "`@` has a meaning only in the new value of an EXCEPT"),
            },
            Syntax::Parentheses(inner) => return self.expr(inner),
            Syntax::Reference(selectors) => return self.reference(selectors, expr.span, Wanted::Expression),
            Syntax::Operation(name, operands) => return self.operation(name, operands, expr.span),
            Syntax::List(bullet, items) => {
                self.builtin(if bullet.text == r"/\" { Builtin::And } else { Builtin::Or }, items)
            }
            Syntax::BoxAction(operands) => self.builtin(Builtin::BoxAction, &operands[..]),
            Syntax::AngleAction(operands) => self.builtin(Builtin::AngleAction, &operands[..]),
            Syntax::WeakFairness(operands) => self.builtin(Builtin::WeakFairness, &operands[..]),
            Syntax::StrongFairness(operands) => self.builtin(Builtin::StrongFairness, &operands[..]),
            Syntax::Lambda(..) => return self.refuse(expr.span, "expected an expression, but a LAMBDA is an operator"),
            Syntax::If(parts) => ExprKind::If(self.expr(&parts[0]), self.expr(&parts[1]), self.expr(&parts[2])),
            Syntax::Case(arms, other) => {
                let arms = arms.iter().map(|(guard, value)| (self.expr(guard), self.expr(value))).collect();
                ExprKind::Case(arms, other.as_ref().map(|other| self.expr(other)))
            }
            Syntax::Let(items, body) => {
                self.scoped(|resolver| ExprKind::Let(resolver.nested_items(items), resolver.expr(body)))
            }
            Syntax::Binder(binder, bounds, body) => self.binder(*binder, bounds, body),
            Syntax::Set(elements) => ExprKind::Set(self.exprs(elements)),
            Syntax::Tuple(elements) => ExprKind::Tuple(self.exprs(elements)),
            Syntax::FunctionSet(sets) => ExprKind::FunctionSet(self.expr(&sets[0]), self.expr(&sets[1])),
            Syntax::Index(function, key) => {
                let function = self.expr(function);
                if let Key::Arguments(arguments) = key {
                    self.check_function_arity(function, arguments.len(), expr.span);
                }
                ExprKind::Index(function, self.key(key))
            }
            Syntax::Record(fields) => ExprKind::Record(self.fields(fields)),
            Syntax::RecordSet(fields) => ExprKind::RecordSet(self.fields(fields)),
            Syntax::Except(function, updates) => ExprKind::Except(
                self.expr(function),
                updates.iter().map(|(path, value)| self.update(path, value)).collect(),
            ),
            Syntax::Label(name, parameters, body) => self.label(name, parameters, body),
            Syntax::AssumeProve(hypotheses, goal) => self.nested_sequent(hypotheses, goal),
        };
        self.add(kind, expr.span)
    }

    pub(super) fn refuse(&mut self, span: Span, message: impl Into<String>) -> ExprId {
        self.report(Diagnostic::error(message).primary(span, ""));
        self.placeholder(span)
    }

    pub(super) fn builtin(&mut self, builtin: Builtin, operands: &[ast::Expr]) -> ExprKind {
        ExprKind::Apply(Operator::Builtin(builtin), self.exprs(operands))
    }

    /// What is given for a parameter or constant that takes `arity` arguments.
    pub(super) fn argument(&mut self, argument: &ast::Expr, arity: usize) -> ExprId {
        let wanted = format!("expected an operator that takes {}", count_arguments(arity));
        match &argument.kind {
            _ if arity == 0 => self.expr(argument),
            Syntax::Parentheses(inner) => with_stack(|| self.argument(inner, arity)),
            Syntax::Reference(selectors) => {
                with_stack(|| self.reference(selectors, argument.span, Wanted::Operator(arity)))
            }
            Syntax::Lambda(parameters, body) if parameters.len() == arity => {
                let bound_before = self.labels.bound.len();
                let lambda = self.scoped(|resolver| {
                    let parameters: Vec<_> = parameters.iter().map(|name| resolver.bind_local(name, 0)).collect();
                    resolver.labels.bound.extend(&parameters);
                    ExprKind::Lambda(parameters, resolver.expr(body))
                });
                self.labels.bound.truncate(bound_before);
                self.add(lambda, argument.span)
            }
            Syntax::Lambda(parameters, _) => {
                self.refuse(argument.span, format!("{wanted}, but this takes {}", parameters.len()))
            }
            _ => self.refuse(argument.span, format!("{wanted}, such as a LAMBDA, but this is an expression")),
        }
    }

    fn binder(&mut self, binder: Binder, bounds: &[ast::Bound], body: &ast::Expr) -> ExprKind {
        let sets = self.bound_sets(bounds);
        let (mut bounds, body) = self.under_bounds(bounds, sets, body);
        match binder {
            Binder::Forall => ExprKind::Quantified(Quantifier::Forall, bounds, body),
            Binder::Exists => ExprKind::Quantified(Quantifier::Exists, bounds, body),
            Binder::TemporalForall => ExprKind::Quantified(Quantifier::TemporalForall, bounds, body),
            Binder::TemporalExists => ExprKind::Quantified(Quantifier::TemporalExists, bounds, body),
            Binder::Choose => ExprKind::Choose(bounds.remove(0), body),
            Binder::Filter => ExprKind::Filter(bounds.remove(0), body),
            Binder::Map => ExprKind::Map(body, bounds),
            Binder::Function => ExprKind::Function(bounds, body),
        }
    }

    pub(super) fn bound_sets(&mut self, bounds: &[ast::Bound]) -> Vec<Option<ExprId>> {
        bounds.iter().map(|bound| bound.set.as_ref().map(|set| self.expr(set))).collect()
    }

    /// Brings the names of `bounds` into scope, given their resolved sets.
    pub(super) fn bind_bounds(&mut self, bounds: &[ast::Bound], sets: Vec<Option<ExprId>>) -> Vec<Bound> {
        let mut resolved = Vec::new();
        for (bound, set) in bounds.iter().zip(sets) {
            let locals: Vec<_> = bound.names.iter().map(|name| self.bind_local(name, 0)).collect();
            self.labels.bound.extend(&locals);
            if bound.tuple {
                resolved.push(Bound { pattern: Pattern::Tuple(locals), set });
            } else {
                resolved.extend(locals.into_iter().map(|local| Bound { pattern: Pattern::Name(local), set }));
            }
        }
        resolved
    }

    pub(super) fn under_bounds(
        &mut self,
        bounds: &[ast::Bound],
        sets: Vec<Option<ExprId>>,
        body: &ast::Expr,
    ) -> (Vec<Bound>, ExprId) {
        let bound_before = self.labels.bound.len();
        let resolved = self.scoped(|resolver| (resolver.bind_bounds(bounds, sets), resolver.expr(body)));
        self.labels.bound.truncate(bound_before);
        resolved
    }

    fn key(&mut self, key: &Key) -> ExprId {
        match key {
            Key::Field(name) => self.add(ExprKind::String(name.text.clone()), name.span),
            Key::Arguments(arguments) => match &arguments[..] {
                [first, .., last] => {
                    let tuple = ExprKind::Tuple(self.exprs(arguments));
                    self.add(tuple, first.span.to(last.span))
                }
                _ => self.expr(&arguments[0]),
            },
        }
    }

    /// Refuses `f[a, b]` where `f` is defined with a different number of arguments. One argument may be a tuple, unless
    /// its set plainly holds none.
    fn check_function_arity(&mut self, function: ExprId, given: usize, span: Span) {
        let ExprKind::Apply(Operator::Definition { definition, .. }, _) = self.spec[function].kind else { return };
        let definition = &self.spec[definition];
        let bounds = self.spec[definition.body].kind.bounds();
        let is_atom = |element: &ExprId| matches!(self.spec[*element].kind, ExprKind::Number(_) | ExprKind::String(_));
        let takes_tuples = |bound: &Bound| !matches!(bound.set.map(|set| &self.spec[set].kind), Some(ExprKind::Set(elements)) if elements.iter().all(is_atom));
        let fits = given == 1 || given == bounds.len() || matches!(bounds, [only] if takes_tuples(only));
        if definition.kind == DefinitionKind::Function && !fits {
            let error =
                Diagnostic::error(format!("function `{}` takes {}", definition.name, count_arguments(bounds.len())));
            self.report(error.primary(span, format!("{given} given")).secondary(definition.name_span, "defined here"));
        }
    }

    fn fields(&mut self, fields: &[(Name, ast::Expr)]) -> Vec<(String, ExprId)> {
        let mut seen = HashMap::new();
        for (name, _) in fields {
            if let Some(first) = seen.insert(&name.text, name.span) {
                let error = Diagnostic::error(format!("the field `{}` is given twice", name.text));
                self.report(error.primary(name.span, "").secondary(first, "the first one"));
            }
        }
        fields.iter().map(|(name, value)| (name.text.clone(), self.expr(value))).collect()
    }

    fn update(&mut self, path: &[Key], value: &ast::Expr) -> Update {
        let path = path.iter().map(|key| self.key(key)).collect();
        let at = self.hidden_local("@", value.span);
        let outer_at = self.at.replace(ExprKind::Apply(Operator::Local(at), Vec::new()));
        let outer_place = self.labels.forbidden.replace("in the new value of an EXCEPT");
        let value = self.expr(value);
        (self.at, self.labels.forbidden) = (outer_at, outer_place);
        Update { path, at, value }
    }
}
