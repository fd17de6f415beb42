//! The initial predicate and the next-state relation of a specification.

use tlac_ir::{Action, Behaviour, VariableId};
use tlac_semantics::Level;
use tlac_source::Diagnostic;
use tlac_syntax::config::Config;

use super::conjuncts::{Conjunct, Form, Reading, Steps};
use super::{Named, Request};
use crate::lower::{Lowerer, Mode};
use crate::scope::Term;

pub struct Specification {
    /// The `SPECIFICATION`, or else the `NEXT`.
    named: Named,
    /// Whether `named` is the next-state relation, and no conjunct is.
    is_relation: bool,
    pub conjuncts: Vec<Conjunct>,
}

impl Lowerer<'_> {
    pub(super) fn specification(&mut self, request: &Request, config: &Config) -> Option<Specification> {
        let (message, name) = match (&config.specification, &config.init, &config.next) {
            (None, None, None) => return None,
            (Some(_), None, None) => {
                let named = request.specification.clone()?;
                let term = self.term(&named);
                let conjuncts = self.conjuncts(&term, Some(&named.name), Reading::Specification);
                return Some(Specification { named, is_relation: false, conjuncts });
            }
            (None, Some(_), Some(_)) => {
                let (init, next) = (request.init.clone()?, request.next.clone()?);
                self.require_level(&init, "an initial predicate", Level::State);
                if self.level(&next) == Level::Temporal {
                    let message = format!("`{}` is a temporal formula, so no step can be computed from it", next.name);
                    let help = "NEXT takes the `A` of `[][A]_vars`";
                    self.report(Diagnostic::warning(message).primary(next.span, "").help(help));
                }
                let conjuncts = vec![Conjunct { term: self.term(&init), form: Form::Initial, name: Some(init.name) }];
                return Some(Specification { named: next, is_relation: true, conjuncts });
            }
            (Some(name), ..) => ("a configuration has either SPECIFICATION, or INIT and NEXT", name),
            (None, Some(name), None) => ("the configuration has INIT but no NEXT", name),
            (None, None, Some(name)) => ("the configuration has NEXT but no INIT", name),
        };
        self.report(Diagnostic::error(message).primary(name.span, ""));
        None
    }

    pub(super) fn behaviour(&mut self, specification: &Specification) -> Option<Behaviour> {
        let Specification { named, is_relation, conjuncts } = specification;
        let (mut initial, mut invariants, mut components) = (Vec::new(), Vec::new(), Vec::new());
        for conjunct in conjuncts {
            match &conjunct.form {
                Form::Initial => initial.push(&conjunct.term),
                Form::Invariant(predicate) => invariants.push(predicate),
                Form::Steps(steps) => components.push(steps),
                Form::Action => self.refuse_action(conjunct, "specification"),
                Form::Hiding | Form::Temporal => self.warn_of_unused_safety(&conjunct.term),
            }
        }
        initial.extend(&invariants);
        let whole = self.term(named);
        if initial.is_empty() && self.own_width == 0 {
            return None;
        }
        let lacks_next = components.is_empty() && !is_relation;
        if initial.is_empty() || lacks_next {
            let missing = if initial.is_empty() { "initial predicate" } else { "conjunct of the form `[][Next]_vars`" };
            let error = Diagnostic::error(format!("the specification `{}` has no {missing}", named.name))
                .primary(named.span, "")
                .secondary(self.spec[whole.expr].span, "defined here")
                .help("a specification is a conjunction such as `Init /\\ [][Next]_vars`");
            self.report(error);
            return None;
        }
        let span = self.spec[initial[0].expr].span;
        let parts = initial.iter().map(|it| self.action(it.expr, &it.env, Mode::Initial)).collect();
        // An ordinary specification keeps the order in which it is written, as in TLC.
        let is_composed = components.len() > 1 || !invariants.is_empty();
        let init = if is_composed { self.in_order(parts, Mode::Initial, span) } else { Action::all(parts, span) };
        let next = if *is_relation {
            self.steps(whole.expr, &whole.env, &named.name)
        } else {
            self.warn_of_subscripts(&components, &invariants);
            self.composition(&components, &invariants)
        };
        Some(Behaviour { init, next })
    }

    fn warn_of_subscripts(&mut self, components: &[&Steps], invariants: &[&Term]) {
        let subscripts = components.iter().map(|it| (it.subscript, &it.env));
        let covering = subscripts.chain(invariants.iter().map(|it| (it.expr, &it.env)));
        let covering: Vec<_> = covering.map(|(expr, env)| self.value(expr, env)).collect();
        if let Some(names) = self.unmentioned(&Vec::from_iter((0..self.own_width).map(VariableId)), &covering) {
            let warning = Diagnostic::warning(format!("the subscript of the next-state relation lacks {names}"))
                .primary(self.spec[components[0].subscript].span, "")
                .note("the formula allows steps that change only those variables, but they are not explored");
            self.report(warning);
        }
    }
}
