//! What a check of this model leaves out.

use tlac_semantics::{Builtin, ExprKind, FactKind, Level, Operator};
use tlac_source::Diagnostic;
use tlac_syntax::config::Config;

use super::Request;
use crate::lower::Lowerer;
use crate::scope::{Binding, Term};
use crate::summary::Name;

impl Lowerer<'_> {
    pub(super) fn warn_of_gaps(&mut self, request: &Request, config: &Config) {
        if self.model.behaviour.is_none()
            && !self.has_errors()
            && let Some(name) = request.invariants.iter().chain(&request.properties).chain(&request.possible).next()
        {
            let error = Diagnostic::error(format!("there is no behaviour of which to check `{}`", name.name))
                .primary(name.span, "")
                .help("add `SPECIFICATION Spec`, or `INIT Init` and `NEXT Next`, to the configuration");
            self.report(error);
        }
        if let (None, false, Some(variable)) = (&self.model.behaviour, self.has_errors(), self.model.variables.first())
        {
            let message = "the configuration names no behaviour, so only assumptions are checked";
            let help = "add `SPECIFICATION Spec`, or `INIT Init` and `NEXT Next`";
            self.report(Diagnostic::warning(message).primary(variable.span, "").help(help));
        }
        if !self.model.temporal.properties.is_empty() {
            self.warn_of_reductions(config);
        }
        self.warn_of_unchecked_assumptions();
    }

    /// A conjunct of the specification that generates nothing plays no part in the search for states.
    pub(super) fn warn_of_unused_safety(&mut self, conjunct: &Term) {
        if self.limits_prefixes(conjunct) {
            let warning = Diagnostic::warning("only temporal properties assume this conjunct of the specification")
                .primary(self.spec[conjunct.expr].span, "")
                .note("invariants, action properties and deadlock are also checked on behaviours that it rules out");
            self.report(warning);
        }
    }

    /// Whether a formula has the look of one that a finite behaviour can violate.
    fn limits_prefixes(&mut self, formula: &Term) -> bool {
        use Builtin::{Always, And, Eventually, Implies, LeadsTo, Not, Or, StrongFairness, WeakFairness};
        let Term { expr, env } = self.peel(formula.expr, &formula.env).term;
        let kind = &self.spec[expr].kind;
        if self.scopes.level(expr, &env) < Level::Temporal {
            return !matches!(kind, ExprKind::Apply(Operator::Builtin(Builtin::True), _));
        }
        let bound = kind.bound_locals().into_iter();
        let env = env.with(bound.map(|local| (Name::Local(local), Binding::Value(self.new_local("any").1))));
        let mut limits = |&expr| tlac_syntax::with_stack(|| self.limits_prefixes(&Term { expr, env: env.clone() }));
        match kind {
            ExprKind::Apply(Operator::Builtin(builtin), operands) => match builtin {
                WeakFairness | StrongFairness | Eventually | LeadsTo | Not => false,
                Always | Implies => operands.last().is_some_and(limits),
                And => operands.iter().any(limits),
                Or => operands.iter().all(limits),
                _ => true,
            },
            ExprKind::Quantified(.., body) => limits(body),
            ExprKind::If(_, yes, no) => limits(yes) || limits(no),
            _ => false,
        }
    }

    fn warn_of_reductions(&mut self, config: &Config) {
        let mut warn = |span, what: &str, note: &str| {
            let warning = Diagnostic::warning(format!("temporal properties are checked under {what}"));
            self.report(warning.primary(span, "").note(note));
        };
        if let Some(constraint) = config.constraints.iter().chain(&config.action_constraints).next() {
            let note = "a fair behaviour that the constraint cuts off is not examined, so a false property can pass";
            warn(constraint.span, "a constraint", note);
        }
        if let Some(view) = &config.view {
            warn(view.span, "a view", "merging states can hide a violation, or make up one");
        }
    }

    fn warn_of_unchecked_assumptions(&mut self) {
        let spec = self.spec;
        let checked = &spec[spec.root].facts;
        let mut unchecked = spec.facts().filter(|(id, fact)| {
            let module = &spec[fact.module];
            fact.kind == FactKind::Assumption && !module.built_in && !checked.contains(id)
        });
        if let Some((_, fact)) = unchecked.next() {
            let message = format!("the assumptions of module `{}` are not checked", spec[fact.module].name);
            let note = "as in TLC, only those of the root module and of what it extends are, not those of an instance";
            self.report(Diagnostic::warning(message).primary(fact.span, "").note(note));
        }
    }
}
