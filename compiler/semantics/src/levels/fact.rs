//! The level rules for assumptions and proofs.

use tlac_source::Diagnostic;

use super::describe;
use crate::{Bound, ExprId, ExprKind, Fact, FactKind, Level, Spec, Step, StepKind};

pub(super) fn check(spec: &Spec, fact: &Fact, errors: &mut Vec<Diagnostic>) {
    let statement = &spec[fact.statement];
    if fact.kind == FactKind::Assumption && statement.level > Level::Constant {
        let error = Diagnostic::error(format!("an assumption cannot be {}", describe(statement.level)))
            .primary(statement.span, "this depends on variables")
            .help("ASSUME is for constants; check a fact about variables as an INVARIANT");
        errors.push(error);
    }
    check_steps(spec, &fact.proof, goal_level(spec, fact.statement), errors);
}

fn goal_level(spec: &Spec, statement: ExprId) -> Level {
    match spec[statement].kind {
        ExprKind::AssumeProve(_, goal) => spec[goal].level,
        _ => spec[statement].level,
    }
}

fn check_steps(spec: &Spec, steps: &[Step], mut goal: Level, errors: &mut Vec<Diagnostic>) {
    let sets = |bounds: &[Bound]| bounds.iter().filter_map(|bound| bound.set).collect();
    for step in steps {
        let must_be_constant = match &step.kind {
            StepKind::Pick(bounds, condition) if spec[*condition].level == Level::Temporal => sets(bounds),
            _ if goal != Level::Temporal => Vec::new(),
            StepKind::Case(operand) | StepKind::Have(operand) => vec![*operand],
            StepKind::Take(bounds) => sets(bounds),
            StepKind::Witness(witnesses) => witnesses.clone(),
            _ => Vec::new(),
        };
        for expr in must_be_constant.into_iter().map(|expr| &spec[expr]).filter(|expr| expr.level > Level::Constant) {
            let error = Diagnostic::error("in reasoning about a temporal formula, this must be constant");
            errors.push(error.primary(expr.span, format!("this is {}", describe(expr.level))));
        }
        let own_goal = match step.kind {
            StepKind::Assert(statement) | StepKind::Pick(_, statement) => goal_level(spec, statement),
            _ => goal,
        };
        tlac_syntax::with_stack(|| check_steps(spec, &step.proof, own_goal, errors));
        if let StepKind::Suffices(statement) = step.kind {
            goal = goal_level(spec, statement);
        }
    }
}
