//! Generating mode.

use tlac_ir::{Action, ActionKind, Expr, VariableId};
use tlac_semantics::{Builtin, ExprId, ExprKind, LetItem, Level, Operator, Quantifier};
use tlac_source::Span;
use tlac_value::Op;

use super::binders::Binders;
use super::names::Callee;
use super::value::no_true_arm;
use super::{Lets, Lowerer, Meaning, Passing, Role};
use crate::scope::{Binding, Closure, Env, Slot, Term};

/// What an action assigns.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    /// Unprimed variables.
    Initial,
    /// Primed variables.
    Next,
}

impl Mode {
    /// The lowest level of a formula that reads what is being assigned.
    fn level(self) -> Level {
        match self {
            Mode::Initial => Level::State,
            Mode::Next => Level::Action,
        }
    }

    pub(super) fn passing(self) -> Passing {
        Passing(self.level())
    }
}

impl Lowerer<'_> {
    pub fn action(&mut self, expr: ExprId, env: &Env, mode: Mode) -> Action {
        let may_assign = self.scopes.level(expr, env) >= mode.level();
        let action = may_assign.then(|| tlac_syntax::with_stack(|| self.generating(expr, env, mode))).flatten();
        action.unwrap_or_else(|| Action::test(self.value(expr, env)))
    }

    /// `None` for a formula that is only a test.
    fn generating(&mut self, expr: ExprId, env: &Env, mode: Mode) -> Option<Action> {
        let node = &self.spec[expr];
        let span = node.span;
        Some(match &node.kind {
            ExprKind::Apply(Operator::Builtin(builtin), operands) => {
                self.builtin_action(*builtin, operands, env, mode, span)?
            }
            ExprKind::Apply(operator, arguments) => {
                let expanded = match self.meaning(operator, env, span) {
                    Meaning::Callee(callee) if callee.is_recursive => {
                        return self.recursive_action(&callee, arguments, env, mode, span);
                    }
                    Meaning::Callee(callee) => self.expand(span, |this| {
                        let (env, pending) = this.enter(&callee, arguments, env, mode.passing());
                        let lets = this.bind_lazily(pending);
                        this.action(callee.body, &env, mode).under(lets)
                    }),
                    Meaning::Bound(binding) => {
                        self.term_of(&binding).map(|term| self.action(term.expr, &term.env, mode))
                    }
                    _ => None,
                };
                expanded.filter(|action| !action.is_test())?
            }
            ExprKind::Label(.., body) => self.action(*body, env, mode),
            ExprKind::Let(items, body) => {
                let (env, pending) = self.enter_let(items, *body, env, mode.passing());
                let lets = self.bind_lazily(pending);
                self.action(*body, &env, mode).under(lets)
            }
            ExprKind::If(condition, yes, no) => {
                let condition = self.value(*condition, env);
                Action::branch(condition, self.action(*yes, env, mode), self.action(*no, env, mode), span)
            }
            ExprKind::Case(arms, other) => {
                let arms: Vec<_> =
                    arms.iter().map(|&(guard, arm)| (self.value(guard, env), self.action(arm, env, mode))).collect();
                let other =
                    other.map_or_else(|| Action::test(no_true_arm(span)), |other| self.action(other, env, mode));
                arms.into_iter().rfold(other, |rest, (guard, arm)| Action::branch(guard, arm, rest, span))
            }
            ExprKind::Quantified(quantifier @ (Quantifier::Exists | Quantifier::Forall), bounds, body) => {
                let form = if *quantifier == Quantifier::Exists { Action::exists } else { Action::for_all };
                let Binders { bounds, lets, env } = self.binders(bounds, env, span);
                let body = self.action(*body, &env, mode).under(lets);
                bounds.into_iter().fold(body, |body, bound| form(bound, body, span))
            }
            ExprKind::Index(function, key) => self.index_action(*function, *key, env, mode, span)?,
            _ => return None,
        })
    }

    fn builtin_action(
        &mut self,
        builtin: Builtin,
        operands: &[ExprId],
        env: &Env,
        mode: Mode,
        span: Span,
    ) -> Option<Action> {
        let mut parts = || operands.iter().map(|&operand| self.action(operand, env, mode)).collect();
        Some(match builtin {
            Builtin::And => Action::all(parts(), span),
            Builtin::Or => Action::any(parts(), span),
            Builtin::Implies => {
                let (condition, otherwise) = (self.value(operands[0], env), Action::test(Expr::truth(true, span)));
                Action::branch(condition, self.action(operands[1], env, mode), otherwise, span)
            }
            Builtin::Equal | Builtin::In | Builtin::SubsetEq => {
                let (variable, right) = (self.target(operands[0], env, mode)?, self.value(operands[1], env));
                match builtin {
                    Builtin::Equal => ActionKind::Assign(variable, right),
                    Builtin::In => ActionKind::Pick(variable, right),
                    _ => ActionKind::Pick(variable, Expr::op(Op::PowerSet, [right], span)),
                }
                .at(span)
            }
            _ if mode == Mode::Initial => return None,
            Builtin::Unchanged => self.keep(operands[0], env, span),
            Builtin::BoxAction => {
                Action::any(vec![self.action(operands[0], env, mode), self.keep(operands[1], env, span)], span)
            }
            Builtin::AngleAction => self.changing(operands[0], operands[1], env, span),
            Builtin::Compose => {
                let (intermediate, env) = self.intermediate_states(operands[0], operands[1], env, span);
                Action::exists(intermediate, self.action(operands[1], &env, mode), span)
            }
            _ => return None,
        })
    }

    /// `<<action>>_subscript`
    pub(super) fn changing(&mut self, action: ExprId, subscript: ExprId, env: &Env, span: Span) -> Action {
        let changed = Action::test(self.subscript_unchanged(subscript, env).negated());
        Action::all(vec![self.action(action, env, Mode::Next), changed], span)
    }

    /// The variable that `expr = ...` assigns.
    fn target(&mut self, expr: ExprId, env: &Env, mode: Mode) -> Option<VariableId> {
        if self.scopes.level(expr, env) != mode.level() {
            return None;
        }
        let peeled = self.peel(expr, env);
        match (mode, peeled.binding, &self.spec[peeled.term.expr].kind) {
            (Mode::Initial, Some(Binding::Variable(variable)), _) | (Mode::Next, Some(Binding::Next(variable)), _) => {
                Some(variable)
            }
            (Mode::Next, None, ExprKind::Apply(Operator::Builtin(Builtin::Prime), operand)) => {
                match self.peel(operand[0], &peeled.term.env).binding? {
                    Binding::Variable(variable) | Binding::Split(_, variable) => Some(variable),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// A recursive operator whose own text reads nothing that is being assigned is a test of its arguments, unless
    /// one of those may do the assigning.
    fn recursive_action(
        &mut self,
        callee: &Callee,
        arguments: &[ExprId],
        env: &Env,
        mode: Mode,
        span: Span,
    ) -> Option<Action> {
        let (as_test, _) = self.enter(callee, arguments, env, Passing::BY_VALUE);
        let has_action_argument = arguments.iter().enumerate().any(|(position, &argument)| {
            self.is_assigning_formula(argument, env, mode)
                || (self.target(argument, env, mode).is_some() && self.is_passed_on(callee, position))
        });
        if self.scopes.level(callee.body, &as_test) < mode.level() && !has_action_argument {
            return None;
        }
        let (env, pending) = self.enter(callee, arguments, env, mode.passing());
        self.bind_for_call(pending);
        let (closure, name) = (self.scopes.close(callee.body, &env), &self.spec[callee.definition?].name);
        Some(self.call_procedure(closure, None, mode, name, span))
    }

    /// Whether a definition calls itself, and always with this parameter as it got it.
    fn is_passed_on(&self, callee: &Callee, position: usize) -> bool {
        let (spec, parameter) = (self.spec, Operator::Local(callee.parameters[position]));
        let (mut pending, mut calls) = (vec![callee.body], Vec::new());
        while let Some(expr) = pending.pop() {
            pending.extend(spec[expr].kind.children());
            match &spec[expr].kind {
                ExprKind::Apply(Operator::Definition { definition, .. }, arguments)
                    if Some(*definition) == callee.definition =>
                {
                    calls.push(
                        matches!(&spec[arguments[position]].kind, ExprKind::Apply(passed, _) if *passed == parameter),
                    );
                }
                ExprKind::Let(items, _) => pending.extend(items.iter().filter_map(|item| match *item {
                    LetItem::Definition(definition) => Some(spec[definition].body),
                    LetItem::Instance(_) => None,
                })),
                _ => {}
            }
        }
        !calls.is_empty() && !calls.contains(&false)
    }

    fn is_assigning_formula(&mut self, expr: ExprId, env: &Env, mode: Mode) -> bool {
        use Builtin::{And, Equal, In, Or, Unchanged};
        self.scopes.level(expr, env) >= mode.level() && {
            let peeled = self.peel(expr, env).term.expr;
            matches!(
                self.spec[peeled].kind,
                ExprKind::Apply(Operator::Builtin(And | Or | Equal | In | Unchanged), _) | ExprKind::Quantified(..)
            )
        }
    }

    fn call_procedure(&mut self, closure: Closure, key: Option<Expr>, mode: Mode, name: &str, span: Span) -> Action {
        if let Some(failure) = self.excess_copy(&closure, name, span) {
            return Action::test(failure);
        }
        let role = Role::Part { keys: key.iter().len(), domain: false };
        let arguments = closure.captured.iter().map(|&slot| self.read(slot, span)).chain(key).collect();
        ActionKind::Call(self.procedure(closure, role, mode, name), arguments).at(span)
    }

    /// `f[key]`, where the results of `f` are actions.
    fn index_action(&mut self, function: ExprId, key: ExprId, env: &Env, mode: Mode, span: Span) -> Option<Action> {
        if self.scopes.level(key, env) >= mode.level() {
            return None;
        }
        let mut term = self.peel(function, env).term;
        let mut recursive = None;
        if let ExprKind::Apply(operator @ Operator::Definition { .. }, arguments) = &self.spec[term.expr].kind
            && arguments.is_empty()
            && let Meaning::Callee(callee) = self.meaning(operator, &term.env, span)
        {
            (term, recursive) = (Term { expr: callee.body, env: callee.env }, callee.definition);
        }
        let ExprKind::Function(..) = self.spec[term.expr].kind else { return None };
        let (key, mut lets) = (self.value(key, env), Lets::new());
        if let Some(definition) = recursive {
            let closure = self.scopes.close(term.expr, &term.env);
            return Some(self.call_procedure(closure, Some(key), mode, &self.spec[definition].name, span));
        }
        let key = self.share("key", key, &mut lets);
        Some(self.function_action(term.expr, &term.env, key, mode).under(lets)).filter(|action| !action.is_test())
    }

    /// The body of a function constructor for one key.
    pub(super) fn function_action(&mut self, function: ExprId, env: &Env, key: Slot, mode: Mode) -> Action {
        let node = &self.spec[function];
        let ExprKind::Function(bounds, body) = &node.kind else {
            unreachable!("only constructors are applied as actions")
        };
        let (is_inside, outside) = self.domain_test(bounds, key, env, node.span);
        let (env, lets) = self.bind_key(bounds, key, env, node.span);
        Action::branch(is_inside, self.action(*body, &env, mode).under(lets), Action::test(outside), node.span)
    }
}
