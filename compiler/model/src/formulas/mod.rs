//! Takes apart the formulas that the configuration names.

mod behaviour;
mod composition;
mod conjuncts;
mod hiding;
mod possible;
mod request;
mod schedule;
mod temporal;
mod warnings;

use behaviour::Specification;
use conjuncts::{Conjunct, Form};
use request::Named;
pub use request::Request;
use temporal::Atoms;
use tlac_ir::{Expr, Formula};
use tlac_liveness::Property;
use tlac_semantics::{ExprId, FactKind, Level, Operator};
use tlac_source::Diagnostic;
use tlac_syntax::config::Config;
use tlac_value::Group;

use crate::lower::Lowerer;
use crate::overrides::Given;
use crate::scope::{Env, Term};

impl Lowerer<'_> {
    pub fn formulas(&mut self, request: &Request, config: &Config) {
        // These two come first, because they may add variables to the state.
        let specification = self.specification(request, config);
        let properties: Vec<_> = request.properties.iter().map(|it| (self.property_conjuncts(it), it)).collect();
        let hidden = self.hidden_specifications(&properties);

        self.require_constant_replacements();
        self.assumptions();
        self.model.check_deadlock = config.check_deadlock.unwrap_or(true);
        self.model.behaviour = specification.as_ref().and_then(|specification| self.behaviour(specification));
        self.model.constraints = self.predicates(&request.constraints, "a constraint", Level::State);
        self.model.action_constraints =
            self.predicates(&request.action_constraints, "an action constraint", Level::Action);
        self.model.invariants = self.predicates(&request.invariants, "an invariant", Level::State);
        self.model.view = request.view.as_ref().map(|view| self.predicate(view, "a view", Level::State).expr);
        self.model.alias = request.alias.as_ref().map(|alias| self.predicate(alias, "an alias", Level::Action).expr);
        self.properties(&properties, specification.as_ref());
        hidden.into_iter().for_each(|hidden| self.track(hidden));
        self.possible(&request.possible);
        let postconditions = self.predicates(&request.postconditions, "a postcondition", Level::State);
        self.model.postconditions.extend(postconditions);
        if let Some(symmetry) = &request.symmetry {
            self.symmetry(symmetry);
        }
        for (keyword, name) in [("_PERIODIC", &config.periodic), ("_RL_REWARD", &config.reward)] {
            if let Some(name) = name {
                self.report(Diagnostic::error(format!("tlac does not support {keyword}")).primary(name.span, ""));
            }
        }
        self.warn_of_gaps(request, config);
    }

    /// The body of a named definition, or else the name itself.
    fn term(&mut self, named: &Named) -> Term {
        let name = Term { expr: named.reference, env: Env::default() };
        self.unfold(&name, true).unwrap_or(name)
    }

    fn level(&mut self, named: &Named) -> Level {
        self.scopes.level(named.reference, &Env::default())
    }

    fn predicates(&mut self, all: &[Named], what: &str, highest: Level) -> Vec<Formula> {
        all.iter().map(|named| self.predicate(named, what, highest)).collect()
    }

    fn predicate(&mut self, named: &Named, what: &str, highest: Level) -> Formula {
        self.require_level(named, what, highest);
        let Term { expr, env } = self.term(named);
        Formula { name: named.name.clone(), expr: self.value(expr, &env) }
    }

    fn require_level(&mut self, named: &Named, what: &str, highest: Level) {
        let (found, help) = match self.level(named) {
            level if level <= highest => return,
            Level::Temporal => ("a temporal formula", "a temporal formula belongs under PROPERTY or SPECIFICATION"),
            _ => ("an action", "to check an action `A` of every step, make `[][A]_vars` a PROPERTY"),
        };
        let error = Diagnostic::error(format!("`{}` is {found}, so it cannot be {what}", named.name));
        let body = self.term(named).expr;
        self.report(error.primary(named.span, "").secondary(self.spec[body].span, "defined here").help(help));
    }

    fn require_constant_replacements(&mut self) {
        let spec = self.spec;
        for &constant in spec[spec.root].declarations.iter().filter(|&&constant| spec[constant].arity == 0) {
            if let Some(Given::Replacement(Operator::Definition { definition, .. })) =
                self.overrides.given(&Operator::Declaration(constant))
                && let body = spec[*definition].body
                && spec[body].level.min(self.scopes.level(body, &Env::default())) > Level::Constant
            {
                let (constant, definition) = (&spec[constant], &spec[*definition]);
                let message = format!(
                    "the constant `{}` is replaced by `{}`, which is not constant",
                    constant.name, definition.name
                );
                self.report(
                    Diagnostic::error(message)
                        .primary(definition.span, "this mentions a variable")
                        .secondary(constant.span, "declared here"),
                );
            }
        }
    }

    fn assumptions(&mut self) {
        let spec = self.spec;
        for fact in spec[spec.root].facts.iter().map(|&id| &spec[id]).filter(|it| it.kind == FactKind::Assumption) {
            let name = fact.name.clone().unwrap_or_else(|| self.location(fact.statement));
            let expr = Expr { span: spec[fact.statement].span, ..self.value(fact.statement, &Env::default()) };
            self.model.assumptions.push(Formula { name, expr });
        }
    }

    fn location(&self, expr: ExprId) -> String {
        self.sources.location(self.spec[expr].span).to_string()
    }

    fn properties(&mut self, properties: &[(Vec<Conjunct>, &Named)], specification: Option<&Specification>) {
        let mut atoms = Atoms::default();
        for (conjuncts, property) in properties {
            let mut temporal = Vec::new();
            for conjunct in conjuncts {
                let Conjunct { term, form, name } = conjunct;
                let name = name.clone().unwrap_or_else(|| self.location(term.expr));
                match form {
                    Form::Initial => {
                        let expr = self.shared(term.expr, &term.env, &property.name);
                        self.model.initial_properties.push(Formula { name, expr });
                    }
                    Form::Invariant(predicate) => {
                        let name = self.definition_name(predicate.expr).unwrap_or(name);
                        let expr = self.shared(predicate.expr, &predicate.env, &property.name);
                        self.model.invariants.push(Formula { name, expr });
                    }
                    Form::Steps(steps) => {
                        let expr = self.shared(steps.formula, &steps.env, &property.name);
                        self.model.action_properties.push(Formula { name, expr });
                    }
                    Form::Action => self.refuse_action(conjunct, "property"),
                    Form::Hiding => {}
                    Form::Temporal => temporal.push(self.temporal(term, &mut atoms)),
                }
            }
            if !temporal.is_empty() {
                let formula =
                    if temporal.len() == 1 { temporal.remove(0) } else { tlac_liveness::Formula::And(temporal) };
                self.model.temporal.properties.push(Property { name: property.name.clone(), formula });
            }
        }
        if let Some(specification) = specification.filter(|_| !self.model.temporal.properties.is_empty()) {
            for conjunct in specification.conjuncts.iter().filter(|it| matches!(it.form, Form::Temporal)) {
                let formula = self.temporal(&conjunct.term, &mut atoms);
                self.assume(formula);
            }
        }
    }

    fn assume(&mut self, formula: tlac_liveness::Formula) {
        use tlac_liveness::Formula;
        match formula {
            Formula::And(parts) => parts.into_iter().for_each(|part| self.assume(part)),
            Formula::Fair(fairness) => self.model.temporal.fairness.push(fairness),
            Formula::Constant(true) => {}
            formula => self.model.temporal.assumptions.push(formula),
        }
    }

    fn property_conjuncts(&mut self, property: &Named) -> Vec<Conjunct> {
        let term = self.term(property);
        let conjuncts = self.conjuncts(&term, Some(&property.name), conjuncts::Reading::Property);
        if self.level(property) == Level::State {
            let message =
                format!("the property `{}` is a state predicate, so only initial states are checked", property.name);
            let help = "to check it of every state, make it an INVARIANT";
            self.report(Diagnostic::warning(message).primary(property.span, "").help(help));
        }
        conjuncts
    }

    fn symmetry(&mut self, symmetry: &Named) {
        let term = self.term(symmetry);
        let Some(permutations) = self.constant_set(&term, "the symmetry set") else { return };
        match Group::new(&permutations) {
            Ok(group) if group.moved().is_empty() => {
                let message = format!("the symmetry set `{}` permutes nothing", symmetry.name);
                self.report(Diagnostic::warning(message).primary(symmetry.span, ""));
            }
            Ok(_) => self.model.symmetry = permutations,
            Err(error) => {
                let message = format!("`{}` is not a symmetry set: {}", symmetry.name, error.message());
                let help = "it is usually `Permutations(S)`, for a constant set of model values";
                self.report(Diagnostic::error(message).primary(symmetry.span, "").help(help));
            }
        }
    }
}
