//! `_POSSIBLE`: predicates that must hold somewhere. As in TLC, a register counts how often each does, among
//! all the states and steps that are generated: the counting is a constraint that is always true.

use tlac_ir::{Expr, ExprKind, Formula};
use tlac_semantics::Level;
use tlac_value::{Op, Value};

use super::Named;
use crate::lower::Lowerer;

const REGISTER: &str = "s:_possible";

impl Lowerer<'_> {
    pub(super) fn possible(&mut self, predicates: &[Named]) {
        let zeros = self.model.symbols.record(predicates.iter().map(|named| (named.name.as_str(), Value::Int(0))));
        for named in predicates {
            let Formula { name, expr } = self.predicate(named, "under _POSSIBLE", Level::Action);
            let span = expr.span;
            let constant = |value| ExprKind::Constant(value).at(span);
            let (register, field) = (self.string(REGISTER, span), self.string(&name, span));
            let counts = Expr::op(Op::GetOrDefault, [register.clone(), constant(zeros.clone())], span);
            let count = Expr::op(Op::Apply, [counts.clone(), field.clone()], span);
            let raised = Expr::op(Op::Add, [count.clone(), constant(Value::Int(1))], span);
            let counts = Expr::op(Op::Merge, [Expr::op(Op::Singleton, [field, raised], span), counts], span);
            let counting =
                Expr::branch(expr, Expr::op(Op::Put, [register, counts], span), Expr::truth(true, span), span);
            let is_action = self.level(named) == Level::Action;
            let checks = if is_action { &mut self.model.action_constraints } else { &mut self.model.constraints };
            checks.push(Formula { name: name.clone(), expr: counting });
            let expr = Expr::op(Op::Greater, [count, constant(Value::Int(0))], span);
            self.model.postconditions.push(Formula { name: format!("_POSSIBLE {name}"), expr });
        }
    }
}
