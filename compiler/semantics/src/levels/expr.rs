//! The level rules of the language's own constructs.

use tlac_source::Diagnostic;

use super::{Checker, Limits, Parameter, Summary, describe};
use crate::{Builtin, DeclarationKind, ExprId, ExprKind, Hypothesis, Level, Operator, Quantifier};

/// An operand with its summary.
pub(super) type Operand = (ExprId, Summary);

fn join(operands: &[Operand]) -> Summary {
    Summary::join(operands.iter().map(|(_, summary)| summary))
}

impl Checker<'_> {
    pub(super) fn expr(&mut self, expr: ExprId) -> Summary {
        let summary = tlac_syntax::with_stack(|| self.summarise(&self.spec[expr].kind));
        self.levels.push((expr, summary.level));
        summary
    }

    fn summarise(&mut self, kind: &ExprKind) -> Summary {
        if let ExprKind::Let(items, _) = kind {
            items.iter().for_each(|&item| self.subject(item.into()));
        }
        let operands: Vec<Operand> = kind.children().into_iter().map(|child| (child, self.expr(child))).collect();
        match kind {
            ExprKind::Apply(Operator::Builtin(builtin), _) => self.builtin(*builtin, &operands),
            ExprKind::Apply(Operator::Definition { path, definition }, _) => self.apply(path, *definition, &operands),
            ExprKind::Apply(Operator::Declaration(id), _) if self.spec[*id].kind == DeclarationKind::Variable => {
                Summary::of(Level::State)
            }
            ExprKind::Apply(Operator::Declaration(id), _) => {
                self.parameter(Parameter::Constant(*id), Level::Constant, &operands)
            }
            ExprKind::Apply(Operator::Local(id), _) => {
                self.parameter(Parameter::Local(*id), self.spec[*id].level, &operands)
            }
            ExprKind::Lambda(parameters, _) => join(&operands).without(parameters),
            ExprKind::Quantified(Quantifier::TemporalForall | Quantifier::TemporalExists, ..) => {
                Summary::of(Level::Temporal)
            }
            ExprKind::Quantified(..)
            | ExprKind::Choose(..)
            | ExprKind::Filter(..)
            | ExprKind::Map(..)
            | ExprKind::Function(..) => {
                let (sets, body) = operands.split_at(operands.len() - 1);
                let highest = if body[0].1.level == Level::Temporal { Level::State } else { Level::Action };
                sets.iter().for_each(|set| self.limit(set, &Limits::at_most(highest), "the set of a bound name"));
                join(&operands).without(&kind.bound_locals())
            }
            ExprKind::Except(_, updates) => {
                join(&operands).without(&updates.iter().map(|update| update.at).collect::<Vec<_>>())
            }
            ExprKind::AssumeProve(hypotheses, _) => {
                let is_set =
                    |expr| hypotheses.iter().any(|new| matches!(new, Hypothesis::New(_, Some(set)) if *set == expr));
                for set in operands.iter().filter(|(expr, _)| is_set(*expr)) {
                    self.limit(set, &Limits::at_most(Level::Action), "the set of a NEW");
                }
                join(&operands)
            }
            _ => join(&operands),
        }
    }

    fn parameter(&mut self, parameter: Parameter, level: Level, operands: &[Operand]) -> Summary {
        if !operands.is_empty() {
            let arguments = operands.iter().map(|(_, summary)| summary.clone()).collect();
            self.known.limits(self.module, parameter).tighten(&Limits { arguments, ..Limits::default() });
        }
        Summary::join([&Summary { level, follows: vec![parameter] }, &join(operands)])
    }

    /// Enforces `limits` on an operand now, and on whatever later replaces the parameters that it follows.
    pub(super) fn limit(&mut self, (expr, summary): &Operand, limits: &Limits, role: &str) {
        if summary.level > limits.highest {
            let allowed = match limits.highest {
                Level::Constant => "it must be constant",
                Level::State => "it may contain no primes and no temporal operators",
                _ => "it may contain no temporal operators",
            };
            let error = Diagnostic::error(format!("{role} cannot be {}", describe(summary.level)));
            self.errors.push(error.primary(self.spec[*expr].span, "").note(allowed));
        }
        let inherited = Limits { non_leibniz: limits.non_leibniz, ..Limits::at_most(limits.highest) };
        if inherited != Limits::default() {
            summary.follows.iter().for_each(|&parameter| self.known.limits(self.module, parameter).tighten(&inherited));
        }
    }

    fn builtin(&mut self, builtin: Builtin, operands: &[Operand]) -> Summary {
        use Level::{Action, State, Temporal};
        let (role, highest, level): (_, &[Level], _) = match builtin {
            Builtin::Prime => ("a primed expression", &[State], Action),
            Builtin::Unchanged => ("the operand of UNCHANGED", &[State], Action),
            Builtin::Enabled => ("the operand of ENABLED", &[Action], State),
            Builtin::Compose => (r"an operand of `\cdot`", &[Action, Action], Action),
            Builtin::BoxAction => ("this part of `[A]_v`", &[Action, State], Action),
            Builtin::AngleAction => ("this part of `<<A>>_v`", &[Action, State], Action),
            Builtin::WeakFairness | Builtin::StrongFairness => {
                ("this part of a fairness condition", &[State, Action], Temporal)
            }
            Builtin::Always | Builtin::Eventually | Builtin::LeadsTo | Builtin::Guarantees => {
                operands.iter().for_each(|operand| self.refuse_bare_action(builtin, operand));
                ("", &[Temporal, Temporal], Temporal)
            }
            Builtin::And | Builtin::Or | Builtin::Implies | Builtin::Equivalent | Builtin::Not => {
                self.refuse_mixed_levels(operands);
                return join(operands);
            }
            _ => {
                operands
                    .iter()
                    .for_each(|operand| self.limit(operand, &Limits::at_most(Action), "an operand of this operator"));
                return join(operands);
            }
        };
        for (operand, &highest) in operands.iter().zip(highest) {
            self.limit(operand, &Limits { non_leibniz: true, ..Limits::at_most(highest) }, role);
        }
        Summary::of(level)
    }

    /// A temporal formula must not tell stuttering steps apart, so an action in it needs a subscript.
    fn refuse_bare_action(&mut self, operator: Builtin, (expr, summary): &Operand) {
        let (message, help) = match operator {
            _ if summary.level != Level::Action => return,
            Builtin::Always if self.is_application_of(*expr, Builtin::BoxAction) => return,
            Builtin::Eventually | Builtin::LeadsTo if self.is_application_of(*expr, Builtin::AngleAction) => return,
            Builtin::Always => ("`[]` cannot be applied to a bare action", "write `[][A]_vars`"),
            Builtin::Eventually => ("`<>` cannot be applied to a bare action", "write `<><<A>>_vars`"),
            Builtin::LeadsTo => ("`~>` cannot be applied to a bare action", "write `<<A>>_vars`"),
            _ => ("`-+->` cannot be applied to an action", "write `[][A]_vars`"),
        };
        self.errors.push(Diagnostic::error(message).primary(self.spec[*expr].span, "this contains primes").help(help));
    }

    fn is_application_of(&self, mut expr: ExprId, wanted: Builtin) -> bool {
        loop {
            expr = match self.spec[expr].kind {
                ExprKind::Apply(Operator::Builtin(builtin), _) => return builtin == wanted,
                ExprKind::Apply(Operator::Definition { definition, .. }, _) if !self.spec[definition].recursive => {
                    self.spec[definition].body
                }
                ExprKind::Label(_, _, body) | ExprKind::Let(_, body) => body,
                _ => return false,
            };
        }
    }

    fn refuse_mixed_levels(&mut self, operands: &[Operand]) {
        let first =
            |level| operands.iter().find(|(_, summary)| summary.level == level).map(|(expr, _)| self.spec[*expr].span);
        if let (Some(action), Some(temporal)) = (first(Level::Action), first(Level::Temporal)) {
            let error = Diagnostic::error("an action cannot be combined with a temporal formula")
                .primary(action, "this is an action")
                .secondary(temporal, "this is temporal")
                .help("to say that every step satisfies an action, write `[][A]_vars`");
            self.errors.push(error);
        }
    }
}
