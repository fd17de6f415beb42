//! How to generate the states that satisfy a predicate, from the predicate's own type conjuncts.

use std::collections::{BTreeSet, HashSet};

use tlac_ir::{Action, ActionKind, Expr, ExprKind, Formula, Model, VariableId};
use tlac_source::Span;
use tlac_value::Op;

use super::reads::Reads;

/// The conjuncts of a formula, through definitions without parameters, each named for the last definition entered.
pub fn conjuncts(model: &Model, formula: &Formula) -> Vec<Formula> {
    let mut found = Vec::new();
    let mut opened = HashSet::new();
    let mut pending = vec![(&formula.name, &formula.expr)];
    while let Some((name, expr)) = pending.pop() {
        match &expr.kind {
            ExprKind::And(operands) => pending.extend(operands.iter().rev().map(|operand| (name, operand))),
            ExprKind::Call(id, arguments) if arguments.is_empty() && opened.insert(*id) => {
                pending.push((&model[*id].name, &model[*id].body));
            }
            _ => found.push(Formula { name: name.clone(), expr: expr.clone() }),
        }
    }
    found
}

/// Gives one variable after another each value of a set, and tests each conjunct as soon as it can be.
pub struct Plan {
    /// The conjuncts that read no variable.
    pub tests: Vec<Expr>,
    pub stages: Vec<Stage>,
}

pub struct Stage {
    pub variable: VariableId,
    /// Reads only the variables of earlier stages.
    pub domain: Expr,
    pub tests: Vec<Expr>,
}

struct Conjunct {
    expr: Expr,
    reads: BTreeSet<VariableId>,
    range: Option<Range>,
}

/// What `x = e`, `x \in S` or `x \subseteq S` says.
struct Range {
    variable: VariableId,
    domain: Expr,
    reads: BTreeSet<VariableId>,
    is_equation: bool,
}

impl Range {
    fn of(model: &Model, conjunct: &Expr) -> Option<Range> {
        let ExprKind::Op(op, operands) = &conjunct.kind else { return None };
        let (variable, other) = match (op, &operands[..]) {
            (_, [Expr { kind: ExprKind::Variable(variable), .. }, other])
            | (Op::Equal, [other, Expr { kind: ExprKind::Variable(variable), .. }]) => (*variable, other),
            _ => return None,
        };
        let wrapped = |op| Expr::op(op, [other.clone()], other.span);
        let domain = match op {
            Op::In => other.clone(),
            Op::Equal => wrapped(Op::Set),
            Op::SubsetOf => wrapped(Op::PowerSet),
            _ => return None,
        };
        let reads = Reads::of(model, other).current;
        (!reads.contains(&variable)).then_some(Range { variable, domain, reads, is_equation: *op == Op::Equal })
    }
}

impl Plan {
    /// Plans for the variables of `conjuncts` and those `wanted`, or names one to which no conjunct gives a range.
    /// `size` gives the size of a set that reads no variable, if it is finite.
    pub fn new(
        model: &Model,
        conjuncts: &[Formula],
        wanted: &BTreeSet<VariableId>,
        mut size: impl FnMut(&Expr) -> Option<u64>,
    ) -> Result<Plan, VariableId> {
        let analyse = |Formula { expr, .. }: &Formula| Conjunct {
            expr: expr.clone(),
            reads: Reads::of(model, expr).current,
            range: Range::of(model, expr),
        };
        let mut pending: Vec<_> = conjuncts.iter().map(analyse).collect();
        let mut open: BTreeSet<_> =
            pending.iter().flat_map(|conjunct| &conjunct.reads).chain(wanted).copied().collect();
        let mut plan = Plan { tests: take_tests(&mut pending, &open), stages: Vec::new() };
        while let Some(&unranged) = open.first() {
            let ranges =
                || pending.iter().enumerate().filter_map(|(index, conjunct)| Some((index, conjunct.range.as_ref()?)));
            let ready =
                || ranges().filter(|(_, range)| open.contains(&range.variable) && range.reads.is_disjoint(&open));
            let awaits_equation = |variable| {
                ranges().any(|(_, range)| {
                    range.variable == variable && range.is_equation && !range.reads.is_disjoint(&open)
                })
            };
            let first = ready().min_by_key(|(_, range)| awaits_equation(range.variable));
            let Some(variable) = first.map(|(_, range)| range.variable) else {
                let never_ranged = open.iter().find(|&&variable| ranges().all(|(_, range)| range.variable != variable));
                return Err(never_ranged.copied().unwrap_or(unranged));
            };
            // A set that depends on other variables is usually a part of the variable's type.
            let narrowest =
                ready().filter(|(_, range)| range.variable == variable).min_by_key(|(_, range)| match range {
                    Range { is_equation: true, .. } => 0,
                    Range { reads, .. } if !reads.is_empty() => 1,
                    Range { domain, .. } => size(domain).unwrap_or(u64::MAX),
                });
            let Some((index, domain)) = narrowest.map(|(index, range)| (index, range.domain.clone())) else {
                return Err(variable);
            };
            pending.remove(index);
            open.remove(&variable);
            plan.stages.push(Stage { variable, domain, tests: take_tests(&mut pending, &open) });
        }
        Ok(plan)
    }

    /// The plan as an initial predicate.
    pub fn action(&self, span: Span) -> Action {
        let stages = self.stages.iter().flat_map(|stage| {
            let pick = ActionKind::Pick(stage.variable, stage.domain.clone()).at(stage.domain.span);
            [pick].into_iter().chain(stage.tests.iter().cloned().map(Action::test))
        });
        Action::all(self.tests.iter().cloned().map(Action::test).chain(stages).collect(), span)
    }
}

fn take_tests(pending: &mut Vec<Conjunct>, open: &BTreeSet<VariableId>) -> Vec<Expr> {
    pending.extract_if(.., |conjunct| conjunct.reads.is_disjoint(open)).map(|conjunct| conjunct.expr).collect()
}
