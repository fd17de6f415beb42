//! Splits the next-state relation into named actions.

use tlac_ir::{self as ir, Action, ActionKind, Expr, StepId};
use tlac_semantics::{Builtin, ExprId, ExprKind, LocalId, Operator, Quantifier};

use super::binders::Binders;
use super::function::Demand;
use super::{Lowerer, Meaning, Mode};
use crate::scope::Env;
use crate::summary::Name;

/// The last definition entered.
#[derive(Clone)]
struct Label {
    name: String,
    parameters: Vec<String>,
    arguments: Vec<Expr>,
}

impl Lowerer<'_> {
    /// The next-state relation, with an [`ActionKind::Step`] on every path. `name` is for those outside all definitions.
    pub fn steps(&mut self, next: ExprId, env: &Env, name: &str) -> Action {
        self.split(next, env, &Label { name: name.to_owned(), parameters: Vec::new(), arguments: Vec::new() })
    }

    fn split(&mut self, expr: ExprId, env: &Env, label: &Label) -> Action {
        tlac_syntax::with_stack(|| self.split_further(expr, env, label)).unwrap_or_else(|| {
            let (id, span) = (StepId(self.model.steps.len()), self.spec[expr].span);
            let Label { name, parameters, arguments } = label.clone();
            self.model.steps.push(ir::Step { name, parameters, span });
            ActionKind::Step(id, arguments, self.action(expr, env, Mode::Next).into()).at(span)
        })
    }

    fn split_further(&mut self, expr: ExprId, env: &Env, label: &Label) -> Option<Action> {
        let node = &self.spec[expr];
        let span = node.span;
        Some(match &node.kind {
            ExprKind::Apply(Operator::Builtin(Builtin::Or), branches) => {
                Action::any(branches.iter().map(|&branch| self.split(branch, env, label)).collect(), span)
            }
            ExprKind::Apply(Operator::Builtin(_), _) => return None,
            ExprKind::Apply(operator, arguments) => match self.meaning(operator, env, span) {
                Meaning::Callee(callee) if !callee.is_recursive => self.expand(span, |this| {
                    let (env, pending) = this.enter(&callee, arguments, env, Mode::Next.passing());
                    let lets = this.bind_lazily(pending);
                    let entered = callee.definition.map(|_| this.label(operator, callee.parameters, &env, expr));
                    this.split(callee.body, &env, entered.as_ref().unwrap_or(label)).under(lets)
                })?,
                Meaning::Bound(binding) => {
                    let term = self.term_of(&binding)?;
                    let is_let = matches!(operator, Operator::Definition { .. });
                    let entered = is_let.then(|| self.label(operator, &[], env, expr));
                    self.split(term.expr, &term.env, entered.as_ref().unwrap_or(label))
                }
                _ => return None,
            },
            ExprKind::Label(.., body) => self.split(*body, env, label),
            ExprKind::Let(items, body) => {
                let (env, pending) = self.enter_let(items, *body, env, Mode::Next.passing());
                let lets = self.bind_lazily(pending);
                self.split(*body, &env, label).under(lets)
            }
            ExprKind::Quantified(Quantifier::Exists, bounds, body) => {
                let Binders { bounds, lets, env } = self.binders(bounds, env, span);
                let body = self.split(*body, &env, label).under(lets);
                bounds.into_iter().fold(body, |body, bound| Action::exists(bound, body, span))
            }
            _ => return None,
        })
    }

    /// Only arguments that have a value before the step are shown.
    fn label(&mut self, operator: &Operator, parameters: &[LocalId], env: &Env, call: ExprId) -> Label {
        let spec = self.spec;
        let mut label = Label { name: self.name_of(operator), parameters: Vec::new(), arguments: Vec::new() };
        for &parameter in parameters.iter().filter(|&&parameter| spec[parameter].arity == 0) {
            let name = &spec[parameter].name;
            if let Some(binding) = env.get(Name::Local(parameter))
                && self.scopes.level_of(binding) < tlac_semantics::Level::Action
            {
                label.arguments.push(self.read_binding(binding, name, env, Demand::VALUE, spec[call].span));
                label.parameters.push(name.clone());
            }
        }
        label
    }
}
