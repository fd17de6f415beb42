//! Temporal formulas, over atoms that the engines evaluate on states and steps.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use tlac_ir::{self as ir, Expr, Node};
use tlac_liveness::{Fairness, Formula, Strength};
use tlac_semantics::{Builtin, ExprId, ExprKind, Level, Operator, Quantifier};
use tlac_source::Diagnostic;

use super::conjuncts::{Conjunct, Form, Reading};
use crate::lower::{Lowerer, Role};
use crate::scope::{Binding, Env, Term};
use crate::summary::Name;

/// The atoms made so far, so that equal ones are evaluated once.
#[derive(Default)]
pub struct Atoms {
    /// Indices by level and by a hash of the expression.
    known: HashMap<(Level, u64), Vec<usize>>,
    /// `ENABLED` of an action atom, in an instance or outside all.
    enabled: HashMap<(usize, Option<Binding>), usize>,
}

impl Lowerer<'_> {
    pub(super) fn temporal(&mut self, term: &Term, atoms: &mut Atoms) -> Formula {
        let span = self.spec[term.expr].span;
        match self.scopes.level(term.expr, &term.env) {
            Level::Temporal => {
                self.expand(span, |this| this.temporal_form(term, atoms)).unwrap_or(Formula::Constant(true))
            }
            Level::Action => {
                let peeled = self.peel(term.expr, &term.env).term;
                Formula::Action(match &self.spec[peeled.expr].kind {
                    ExprKind::Apply(Operator::Builtin(Builtin::AngleAction), parts) => {
                        self.taken(parts[0], parts[1], &peeled.env, self.text(term), atoms)
                    }
                    _ => self.atom_of(term, Level::Action, atoms),
                })
            }
            _ => match self.known_truth(term) {
                Some(truth) => Formula::Constant(truth),
                None => Formula::State(self.atom_of(term, Level::State, atoms)),
            },
        }
    }

    fn temporal_form(&mut self, term: &Term, atoms: &mut Atoms) -> Formula {
        let part = |expr| Term { expr, env: term.env.clone() };
        match &self.spec[term.expr].kind {
            ExprKind::Apply(Operator::Builtin(builtin), operands) => {
                let mut operand = |index: usize| self.temporal(&part(operands[index]), atoms);
                match builtin {
                    Builtin::Not => !operand(0),
                    Builtin::And => Formula::And((0..operands.len()).map(operand).collect()),
                    Builtin::Or => Formula::Or((0..operands.len()).map(operand).collect()),
                    Builtin::Implies => match operand(0) {
                        Formula::Constant(false) => Formula::Constant(true),
                        Formula::Constant(true) => operand(1),
                        condition => condition.implies(operand(1)),
                    },
                    Builtin::Equivalent => operand(0).equivalent(operand(1)),
                    Builtin::Always => operand(0).always(),
                    Builtin::Eventually => operand(0).eventually(),
                    Builtin::LeadsTo => operand(0).leads_to(operand(1)),
                    Builtin::Guarantees => self.guarantee(term, &part(operands[0]), &part(operands[1]), atoms),
                    Builtin::WeakFairness => self.fairness(term, Strength::Weak, operands, atoms),
                    Builtin::StrongFairness => self.fairness(term, Strength::Strong, operands, atoms),
                    _ => self.refuse_temporal(term, "a temporal formula cannot be an operand of this operator"),
                }
            }
            ExprKind::If(condition, yes, no) => self.cases(term, &[(*condition, *yes)], Some(*no), atoms),
            ExprKind::Case(arms, other) => self.cases(term, arms, *other, atoms),
            ExprKind::Quantified(quantifier @ (Quantifier::Forall | Quantifier::Exists), bounds, body) => {
                let instances = self.instances(bounds, *body, &term.env);
                let parts = instances.iter().map(|instance| self.temporal(instance, atoms)).collect();
                if *quantifier == Quantifier::Forall { Formula::And(parts) } else { Formula::Or(parts) }
            }
            ExprKind::Quantified(Quantifier::TemporalExists, ..) => {
                self.refuse_temporal(term, "`\\EE` can be checked only as a conjunct of a specification or property")
            }
            ExprKind::Quantified(Quantifier::TemporalForall, ..) => {
                self.refuse_temporal(term, "`\\AA` cannot be checked")
            }
            _ => match self.unfold(term, true) {
                Some(inner) => self.temporal(&inner, atoms),
                None => self.refuse_temporal(term, "a temporal formula cannot be part of this expression"),
            },
        }
    }

    fn cases(&mut self, whole: &Term, arms: &[(ExprId, ExprId)], other: Option<ExprId>, atoms: &mut Atoms) -> Formula {
        let part = |expr| Term { expr, env: whole.env.clone() };
        let Some((&(guard, arm), rest)) = arms.split_first() else {
            return match other {
                Some(other) => self.temporal(&part(other), atoms),
                None => self.refuse_temporal(whole, "this CASE of temporal formulas needs an OTHER"),
            };
        };
        match self.temporal(&part(guard), atoms) {
            Formula::Constant(true) => self.temporal(&part(arm), atoms),
            Formula::Constant(false) => self.cases(whole, rest, other, atoms),
            guard => guard.select(self.temporal(&part(arm), atoms), self.cases(whole, rest, other, atoms)),
        }
    }

    fn refuse_temporal(&mut self, term: &Term, message: &str) -> Formula {
        self.report(Diagnostic::error(message).primary(self.spec[term.expr].span, ""));
        Formula::Constant(true)
    }

    fn fairness(&mut self, term: &Term, strength: Strength, operands: &[ExprId], atoms: &mut Atoms) -> Formula {
        let text = |expr| self.text(&Term { expr, env: term.env.clone() });
        let (name, step) = (self.text(term), format!("<<{}>>_{}", text(operands[1]), text(operands[0])));
        let taken = self.taken(operands[1], operands[0], &term.env, step.clone(), atoms);
        let key = (taken, term.env.get(Name::Instance).cloned());
        let enabled = atoms.enabled.get(&key).copied().unwrap_or_else(|| {
            let closure = self.scopes.close(term.expr, &term.env);
            let expr = self.call(closure, Role::Enabled, "Enabled", self.spec[term.expr].span);
            self.atom(expr, format!("ENABLED {step}"), Level::State, atoms)
        });
        atoms.enabled.insert(key, enabled);
        Formula::Fair(Fairness { strength, name, enabled, taken })
    }

    /// `<<action>>_subscript`. As in TLC, the action is not evaluated on a step that stutters.
    fn taken(&mut self, action: ExprId, subscript: ExprId, env: &Env, name: String, atoms: &mut Atoms) -> usize {
        let parts = vec![self.subscript_unchanged(subscript, env).negated(), self.shared(action, env, "Taken")];
        self.atom(Expr::all(parts, self.spec[action].span), name, Level::Action, atoms)
    }

    fn atom_of(&mut self, term: &Term, level: Level, atoms: &mut Atoms) -> usize {
        let expr = self.shared(term.expr, &term.env, "Atom");
        self.atom(expr, self.text(term), level, atoms)
    }

    fn atom(&mut self, expr: Expr, name: String, level: Level, atoms: &mut Atoms) -> usize {
        let table = if level == Level::Action { &mut self.model.action_atoms } else { &mut self.model.state_atoms };
        let outline = outline(&expr);
        let mut hasher = DefaultHasher::new();
        outline.hash(&mut hasher);
        let candidates = atoms.known.entry((level, hasher.finish())).or_default();
        let is_same = |&index: &usize| outline.is_some() && self::outline(&table[index].expr) == outline;
        candidates.iter().copied().find(is_same).unwrap_or_else(|| {
            candidates.push(table.len());
            table.push(ir::Formula { name, expr });
            table.len() - 1
        })
    }

    /// `assumption -+-> promise`: the promise's safety part holds one step longer than the assumption's does, and the
    /// assumption implies the promise.
    fn guarantee(&mut self, whole: &Term, assumption: &Term, promise: &Term, atoms: &mut Atoms) -> Formula {
        let (assumed_first, assumed_step) = self.safety_part(whole, assumption, atoms);
        let (promised_first, promised_step) = self.safety_part(whole, promise, atoms);
        let implication = self.temporal(assumption, atoms).implies(self.temporal(promise, atoms));
        Formula::And(vec![promised_first, assumed_first.implies((!assumed_step).releases(promised_step)), implication])
    }

    /// What a formula asks of the first state, and of each step.
    fn safety_part(&mut self, whole: &Term, formula: &Term, atoms: &mut Atoms) -> (Formula, Formula) {
        let (mut first, mut step) = (Vec::new(), Vec::new());
        for Conjunct { term, form, .. } in self.conjuncts(formula, None, Reading::Property) {
            match form {
                Form::Initial => first.push(self.temporal(&term, atoms)),
                Form::Invariant(predicate) => {
                    first.push(self.temporal(&predicate, atoms));
                    let (expr, name) = (self.primed(predicate.expr, &predicate.env), self.text(&predicate));
                    step.push(Formula::Action(self.atom(expr, format!("({name})'"), Level::Action, atoms)));
                }
                Form::Steps(steps) => step.push(self.temporal(&Term { expr: steps.formula, env: steps.env }, atoms)),
                _ if is_liveness(&self.temporal(&term, atoms)) => {}
                _ => {
                    let error = Diagnostic::error("the safety part of this operand of `-+->` is not known")
                        .primary(self.spec[term.expr].span, "")
                        .secondary(self.spec[whole.expr].span, "")
                        .help("write each operand as a conjunction of `P`, `[]P`, `[][A]_v`, fairness, `<>F` and `F ~> G`");
                    self.report(error);
                }
            }
        }
        (Formula::And(first), Formula::And(step))
    }

    /// A formula's text on one line, with the values of the bound names that have one.
    fn text(&self, term: &Term) -> String {
        let span = self.spec[term.expr].span;
        let mut values = Vec::new();
        let mut pending = vec![term.expr];
        while let Some(expr) = pending.pop() {
            let node = &self.spec[expr];
            pending.extend(node.kind.children());
            if let ExprKind::Apply(Operator::Local(local), _) = node.kind
                && let Some(Binding::Value(slot)) = term.env.get(Name::Local(local))
                && let ir::ExprKind::Constant(value) = self.read(*slot, span).kind
                && span.contains(node.span)
            {
                values.push((node.span, value.to_string()));
            }
        }
        values.sort();
        let (mut text, mut rest) = (String::new(), span);
        for (name, value) in values.into_iter().filter(|(name, _)| name.start >= span.start) {
            text.push_str(self.sources.slice(tlac_source::Span { end: name.start, ..rest }));
            text.push_str(&value);
            rest.start = name.end;
        }
        text.push_str(self.sources.slice(rest));
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// Whether a formula has a shape that rules out no finite behaviour.
fn is_liveness(formula: &Formula) -> bool {
    match formula {
        Formula::Fair(_) | Formula::Eventually(_) | Formula::Constant(true) => true,
        Formula::Always(operand) => is_liveness(operand),
        Formula::And(parts) => parts.iter().all(is_liveness),
        Formula::Or(parts) => parts.iter().any(is_liveness),
        _ => false,
    }
}

#[derive(PartialEq, Hash)]
enum Mark {
    Constant(tlac_value::Value),
    Variable(ir::VariableId),
    Prime,
    Op(tlac_value::Op, usize),
    Call(ir::DefinitionId),
    And(usize),
    Or(usize),
}

/// An expression without its spans, if it binds no name.
fn outline(expr: &Expr) -> Option<Vec<Mark>> {
    let mark = |node| {
        let Node::Expr(Expr { kind, .. }) = node else { return None };
        Some(match kind {
            ir::ExprKind::Constant(value) => Mark::Constant(value.clone()),
            ir::ExprKind::Variable(variable) => Mark::Variable(*variable),
            ir::ExprKind::Prime(_) => Mark::Prime,
            ir::ExprKind::Op(op, operands) => Mark::Op(*op, operands.len()),
            ir::ExprKind::Call(definition, _) => Mark::Call(*definition),
            ir::ExprKind::And(operands) => Mark::And(operands.len()),
            ir::ExprKind::Or(operands) => Mark::Or(operands.len()),
            _ => return None,
        })
    };
    Node::Expr(expr).descendants().map(mark).collect()
}
