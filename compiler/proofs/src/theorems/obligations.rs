//! What each theorem and proof step claims, in its context.

use tlac_semantics::{Bound, Builtin, ExprId, ExprKind, Fact, LetItem, Operator, Pattern, Quantifier, Step, StepKind};
use tlac_source::Span;

use super::context::{Formulas, Frame, Sequent};

/// One claim.
pub struct Obligation {
    /// The number of each step on the way to it; empty for the theorem itself.
    pub path: Vec<String>,
    pub span: Span,
    /// `None` if it is about the current goal, and an earlier step changed that in a way that we cannot follow.
    pub sequent: Option<Sequent>,
}

/// A theorem's claim, then those of its steps in the order written.
pub fn of_theorem(formulas: &mut Formulas, theorem: &Fact) -> Vec<Obligation> {
    let Sequent { context, goal } = formulas.enter(&[], theorem.statement);
    let own =
        Obligation { path: Vec::new(), span: theorem.span, sequent: Some(Sequent { context: context.clone(), goal }) };
    let mut walk = Walk { formulas, found: vec![own], path: Vec::new() };
    walk.proof(&theorem.proof, Situation { context, goal: Some(goal) });
    walk.found
}

/// What is known and what is to be shown at some point of a proof.
#[derive(Clone)]
struct Situation {
    context: Vec<Frame>,
    goal: Option<ExprId>,
}

impl From<Sequent> for Situation {
    fn from(Sequent { context, goal }: Sequent) -> Self {
        Situation { context, goal: Some(goal) }
    }
}

struct Walk<'w, 'a> {
    formulas: &'w mut Formulas<'a>,
    found: Vec<Obligation>,
    path: Vec<String>,
}

impl Walk<'_, '_> {
    fn proof(&mut self, steps: &[Step], mut now: Situation) {
        for step in steps {
            let Some(mut claim) = self.step(step, &mut now) else { continue };
            let sequent = claim.goal.map(|goal| Sequent { context: claim.context.clone(), goal });
            let is_qed = matches!(step.kind, StepKind::Qed);
            self.path.push(if is_qed { format!("{} QED", step.name) } else { step.name.clone() });
            self.found.push(Obligation { path: self.path.clone(), span: step.span, sequent });
            if let Some(name) = self.usable_name(step) {
                claim.context.push(name.clone());
                now.context.push(name);
            }
            tlac_syntax::with_stack(|| self.proof(&step.proof, claim));
            self.path.pop();
        }
    }

    /// The definition that lets expressions use the step's name.
    fn usable_name(&self, step: &Step) -> Option<Frame> {
        let StepKind::Assert(statement) = step.kind else { return None };
        let is_formula = !matches!(self.formulas.spec[statement].kind, ExprKind::AssumeProve(..));
        step.definition.filter(|_| is_formula).map(|definition| Frame::Define(LetItem::Definition(definition)))
    }

    /// Applies a step to the situation, and gives what the step claims, if anything.
    fn step(&mut self, step: &Step, now: &mut Situation) -> Option<Situation> {
        let mut claim = now.clone();
        match &step.kind {
            StepKind::Assert(statement) => claim = self.formulas.enter(&now.context, *statement).into(),
            StepKind::Qed => {}
            StepKind::Case(condition) => self.formulas.assume(&mut claim.context, *condition),
            StepKind::Suffices(statement) => {
                self.formulas.assume(&mut claim.context, *statement);
                *now = self.formulas.enter(&now.context, *statement).into();
            }
            StepKind::Pick(bounds, condition) => {
                let existence = ExprKind::Quantified(Quantifier::Exists, bounds.clone(), *condition);
                claim.goal = Some(self.formulas.add(existence, *condition));
                now.context.extend(bounds.iter().cloned().map(Frame::New));
                self.formulas.assume(&mut now.context, *condition);
            }
            StepKind::Have(formula) => {
                let sides = now.goal.and_then(|goal| self.sides(goal, Builtin::Implies));
                sides.inspect(|&(premise, _)| self.formulas.assume(&mut claim.context, premise));
                claim.goal = sides.map(|_| *formula);
                now.goal = sides.map(|(_, conclusion)| conclusion);
                self.formulas.assume(&mut now.context, *formula);
            }
            StepKind::Take(bounds) => {
                now.context.extend(bounds.iter().cloned().map(Frame::New));
                let values: Vec<_> = bounds.iter().map(|bound| self.value_of(&bound.pattern, step.span)).collect();
                self.instantiate(now, Quantifier::Forall, &values);
                return None;
            }
            StepKind::Witness(witnesses) => {
                let memberships: Vec<_> = witnesses.iter().map(|&witness| self.sides(witness, Builtin::In)).collect();
                let values: Vec<_> = witnesses
                    .iter()
                    .zip(&memberships)
                    .map(|(&witness, sides)| sides.map_or(witness, |(value, _)| value))
                    .collect();
                self.instantiate(now, Quantifier::Exists, &values);
                memberships.iter().all(Option::is_some).then_some(())?;
                claim.goal = Some(self.formulas.builtin(Builtin::And, witnesses.clone(), witnesses[0]));
            }
            StepKind::Define(items) => {
                now.context.extend(items.iter().copied().map(Frame::Define));
                return None;
            }
            StepKind::Use => return None,
        }
        Some(claim)
    }

    fn sides(&self, formula: ExprId, operator: Builtin) -> Option<(ExprId, ExprId)> {
        match &self.formulas.spec[self.formulas.unfolded(formula)].kind {
            ExprKind::Apply(Operator::Builtin(found), sides) if *found == operator => Some((sides[0], sides[1])),
            _ => None,
        }
    }

    fn value_of(&mut self, pattern: &Pattern, span: Span) -> ExprId {
        let names: Vec<_> = pattern.locals().iter().map(|&local| self.formulas.local(local)).collect();
        match pattern {
            Pattern::Name(_) => names[0],
            Pattern::Tuple(_) => self.formulas.spec.add_expr(ExprKind::Tuple(names), span),
        }
    }

    /// Strips one bound name from the goal for each of `values`, and gives it that value.
    fn instantiate(&mut self, now: &mut Situation, quantifier: Quantifier, values: &[ExprId]) {
        for &value in values {
            now.goal = now.goal.and_then(|goal| {
                let ExprKind::Quantified(found, mut bounds, body) =
                    self.formulas.spec[self.formulas.unfolded(goal)].kind.clone()
                else {
                    return None;
                };
                (found == quantifier).then_some(())?;
                let set = Some(self.formulas.add(ExprKind::Set(vec![value]), value));
                now.context.push(Frame::New(Bound { set, ..bounds.remove(0) }));
                Some(if bounds.is_empty() {
                    body
                } else {
                    self.formulas.add(ExprKind::Quantified(found, bounds, body), goal)
                })
            });
        }
    }
}
