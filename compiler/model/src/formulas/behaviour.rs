//! The initial predicate and the next-state relation of a specification.

use tlac_ir::{Action, ActionKind, Behaviour, VariableId};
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
                self.require_level(&next, "a next-state relation", Level::Action);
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
                Form::Hiding | Form::Temporal => {}
            }
        }
        initial.extend(&invariants);
        let whole = self.term(named);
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
        let init = Action::all(initial.iter().map(|it| self.action(it.expr, &it.env, Mode::Initial)).collect(), span);
        let mut next = if *is_relation {
            self.steps(whole.expr, &whole.env, &named.name)
        } else {
            self.warn_of_subscripts(&components);
            self.composition(&components)
        };
        for Term { expr, env } in invariants {
            conjoin(&mut next, &self.holds_next(*expr, env));
        }
        Some(Behaviour { init, next })
    }

    /// A step satisfies every component. It is named for the first that takes a step of its own.
    fn composition(&mut self, components: &[&Steps]) -> Action {
        let span = self.spec[components[0].action].span;
        let branches = components.iter().enumerate().map(|(position, mover)| {
            let mut steps = self.steps(mover.action, &mover.env, "Next");
            for (other, component) in components.iter().enumerate().filter(|&(other, _)| other != position) {
                let part = if other < position {
                    self.keep(component.subscript, &component.env, self.spec[component.formula].span)
                } else {
                    self.action(component.formula, &component.env, Mode::Next)
                };
                conjoin(&mut steps, &part);
            }
            steps
        });
        Action::any(branches.collect(), span)
    }

    fn warn_of_subscripts(&mut self, components: &[&Steps]) {
        let mut covered = vec![false; self.own_width];
        for component in components {
            let subscript = self.value(component.subscript, &component.env);
            self.lower_callees();
            for node in self.model.reachable([tlac_ir::Node::Expr(&subscript)]) {
                if let tlac_ir::Node::Expr(tlac_ir::Expr { kind: tlac_ir::ExprKind::Variable(variable), .. }) = node
                    && let Some(is_covered) = covered.get_mut(variable.0)
                {
                    *is_covered = true;
                }
            }
        }
        let lacking = (0..self.own_width).filter(|&index| !covered[index]);
        let names: Vec<_> = lacking.map(|index| format!("`{}`", self.model[VariableId(index)].name)).collect();
        if !names.is_empty() {
            let warning =
                Diagnostic::warning(format!("the subscript of the next-state relation lacks {}", names.join(", ")))
                    .primary(self.spec[components[0].subscript].span, "")
                    .note("the formula allows steps that change only those variables, but they are not explored");
            self.report(warning);
        }
    }
}

/// Adds a last conjunct to every named action of a next-state relation.
pub fn conjoin(next: &mut Action, conjunct: &Action) {
    match &mut next.kind {
        ActionKind::Step(.., body) => **body = Action::all(vec![Action::clone(body), conjunct.clone()], body.span),
        ActionKind::Any(branches) => branches.iter_mut().for_each(|branch| conjoin(branch, conjunct)),
        ActionKind::Exists(_, body) | ActionKind::Let(.., body) => conjoin(body, conjunct),
        _ => unreachable!("nothing else is above a step"),
    }
}
