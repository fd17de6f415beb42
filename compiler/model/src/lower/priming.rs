//! The operators that change which state a name is read from: primes, `UNCHANGED`, `ENABLED` and `\cdot`.

use std::collections::HashMap;

use tlac_ir::{self as ir, Action, ActionKind, Expr, ExprKind, NodeMut, VariableId};
use tlac_semantics::{self as tree, Builtin, DeclId, ExprId, InstanceId, Operator};
use tlac_source::Span;
use tlac_value::Op;

use super::names::without_substitutes;
use super::{Lowerer, Mode, Role};
use crate::scope::{Binding, Env, Intermediate, Rewrite, Term};
use crate::summary::Name;

impl Lowerer<'_> {
    pub fn primed(&mut self, expr: ExprId, env: &Env) -> Expr {
        let env = self.scopes.primed(expr, env);
        match self.value(expr, &env) {
            constant @ Expr { kind: ExprKind::Constant(_) | ExprKind::Local(_), .. } => constant,
            value => value.primed(),
        }
    }

    /// `predicate'` in generating mode, so that `x \in S` in it chooses `x'`.
    pub fn holds_next(&mut self, predicate: ExprId, env: &Env) -> Action {
        let next_env = self.scopes.primed(predicate, env);
        let mut action = self.action(predicate, &next_env, Mode::Initial);
        let mut pending = vec![&mut action];
        while let Some(part) = pending.pop() {
            if let ActionKind::Call(..) = part.kind {
                return Action::test(self.primed(predicate, env));
            }
            for child in NodeMut::Action(part).children() {
                match child {
                    NodeMut::Action(inner) => pending.push(inner),
                    NodeMut::Expr(expr) => *expr = expr.clone().primed(),
                }
            }
        }
        action
    }

    /// Opens tuples and definitions. Each part that is a variable comes with it.
    pub fn components(&mut self, expr: ExprId, env: &Env) -> Vec<(Term, Option<VariableId>)> {
        let peeled = self.peel(expr, env);
        let node = &self.spec[peeled.term.expr];
        match (peeled.binding, &node.kind) {
            (Some(Binding::Variable(variable) | Binding::Split(_, variable)), _) => vec![(peeled.term, Some(variable))],
            (_, tree::ExprKind::Tuple(items)) => {
                let open =
                    |this: &mut Self| items.iter().flat_map(|&it| this.components(it, &peeled.term.env)).collect();
                self.expand(node.span, open).unwrap_or_default()
            }
            _ => vec![(Term { expr, env: env.clone() }, None)],
        }
    }

    /// `UNCHANGED expr` in value mode.
    pub(super) fn unchanged(&mut self, expr: ExprId, env: &Env, span: Span) -> Expr {
        let tests = self.components(expr, env).into_iter().map(|(part, _)| self.is_same(&part, span));
        Expr::all(tests.collect(), span)
    }

    /// `UNCHANGED subscript`, as one definition for all the formulas that have this subscript.
    pub fn subscript_unchanged(&mut self, subscript: ExprId, env: &Env) -> Expr {
        let (peeled, span) = (self.peel(subscript, env).term, self.spec[subscript].span);
        if !matches!(self.spec[peeled.expr].kind, tree::ExprKind::Tuple(_)) {
            return self.unchanged(subscript, env, span);
        }
        let closure = self.scopes.close(peeled.expr, &peeled.env);
        self.call(closure, Role::Unchanged, "Unchanged", span)
    }

    fn is_same(&mut self, part: &Term, span: Span) -> Expr {
        Expr::op(Op::Equal, [self.primed(part.expr, &part.env), self.value(part.expr, &part.env)], span)
    }

    /// `UNCHANGED expr` in generating mode.
    pub fn keep(&mut self, expr: ExprId, env: &Env, span: Span) -> Action {
        let parts = self.components(expr, env).into_iter().map(|(part, variable)| match variable {
            None => Action::test(self.is_same(&part, span)),
            Some(variable) => match self.value(part.expr, &part.env) {
                Expr { kind: ExprKind::Variable(same), .. } if same == variable => {
                    ActionKind::Unchanged(variable).at(span)
                }
                current => ActionKind::Assign(variable, current).at(span),
            },
        });
        Action::all(parts.collect(), span)
    }

    /// `ENABLED A`, or `ENABLED <<A>>_v` for the fairness condition `formula`.
    pub(super) fn enabled(&mut self, formula: ExprId, env: &Env) -> Expr {
        let (node, env) = (&self.spec[formula], self.with_own_variables(formula, env));
        let action = match &node.kind {
            tree::ExprKind::Apply(Operator::Builtin(Builtin::Enabled), action) => {
                self.action(action[0], &env, Mode::Next)
            }
            tree::ExprKind::Apply(_, operands) => self.changing(operands[1], operands[0], &env, node.span),
            _ => unreachable!("ENABLED and fairness are applications"),
        };
        ExprKind::Enabled(self.primable(formula, &env), action.into()).at(node.span)
    }

    /// Every variable that an expression may prime.
    fn primable(&mut self, expr: ExprId, env: &Env) -> Vec<VariableId> {
        let mut variables = self.state_variables();
        for binding in self.scopes.all_bindings(expr, env) {
            if let Binding::Variable(variable) | Binding::Split(_, variable) = binding
                && !variables.contains(&variable)
            {
                variables.push(variable);
            }
        }
        variables
    }

    /// An `ENABLED` written in an instantiated module ranges over the next values of that module's variables, not of
    /// what replaces them. Each gets an auxiliary variable, unless it is the only one to be replaced by some variable.
    fn with_own_variables(&mut self, formula: ExprId, env: &Env) -> Env {
        let Some(&Binding::Instance(instance)) = env.get(Name::Instance) else { return env.clone() };
        let mut owners = HashMap::new();
        let mut stand_ins = HashMap::new();
        for binding in self.scopes.all_bindings(formula, env) {
            let Binding::Substitute(owner, declaration, substitute) = binding else { continue };
            if owner == instance {
                let variable = self.bare_variable(*substitute);
                if variable.is_none_or(|variable| *owners.entry(variable).or_insert(declaration) != declaration) {
                    stand_ins.insert(declaration, self.stand_in(instance, declaration));
                }
            }
        }
        let mut split = |binding: &Binding| match binding {
            Binding::Substitute(owner, declaration, substitute) if *owner == instance => {
                let split = Binding::Split(substitute.clone(), *stand_ins.get(declaration)?);
                Some(Binding::Substitute(instance, *declaration, split.into()))
            }
            _ => None,
        };
        self.scopes.rewritten(formula, env, &mut Rewrite::new(Intermediate::Keep, &mut split))
    }

    fn bare_variable(&mut self, binding: Binding) -> Option<VariableId> {
        let binding = match self.term_of(&binding) {
            Some(term) => self.peel(term.expr, &term.env).binding?,
            None => without_substitutes(binding),
        };
        match binding {
            Binding::Variable(variable) | Binding::Split(_, variable) => Some(variable),
            _ => None,
        }
    }

    fn stand_in(&mut self, instance: InstanceId, declaration: DeclId) -> VariableId {
        if let Some(&variable) = self.stand_ins.get(&(instance, declaration)) {
            return variable;
        }
        let declared = &self.spec[declaration];
        let variable = self.add_variable(&declared.name, declared.span);
        self.stand_ins.insert((instance, declaration), variable);
        variable
    }

    /// For `first \cdot second`: the states that `first` leads to, and the environment in which `second` starts there.
    pub(super) fn intermediate_states(
        &mut self,
        first: ExprId,
        second: ExprId,
        env: &Env,
        span: Span,
    ) -> (ir::Bound, Env) {
        let action = self.action(first, env, Mode::Next);
        let assigned = action.assigned(self.own_width);
        let state: Vec<_> = assigned.iter().map(|&variable| Expr::next(variable, span)).collect();
        let state = Expr::op(Op::Tuple, state, span);
        let domain = ExprKind::Solutions(self.state_variables(), action.into(), state.into()).at(span);
        let (local, slot) = self.new_local("intermediate");
        let env = self.scopes.rewritten(
            second,
            env,
            &mut Rewrite::new(Intermediate::Become(Some(Binding::State(slot, assigned))), &mut |_| None),
        );
        (ir::Bound { local, domain }, env)
    }
}
