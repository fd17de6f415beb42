//! Choosing, for each built-in operator, between typed code and the dynamic values.

use tlac_ir::Expr;
use tlac_value::{Effect, Op, Value};

use super::{Scope, Specialiser};
use crate::{Form, Kind, Node, Shape, Typed};

/// The most combinations of operands for which an operator that makes strings is tabulated.
const MOST_STRINGS: usize = 48;

/// The keys of `TLCGet` whose values are integers.
const COUNTERS: [&str; 6] = ["level", "generated", "distinct", "queue", "diameter", "duration"];

impl<'m> Specialiser<'m> {
    pub(super) fn operator(&mut self, op: Op, operands: &'m [Expr], scope: &Scope) -> Node {
        let operands: Vec<_> = operands.iter().map(|operand| self.symbolic(operand, scope)).collect();
        if op == Op::Fails {
            let attempt = self.materialised(operands[0].clone(), scope);
            return Typed::new(Form::Fails(attempt), Shape::boolean(), scope.span, false).node();
        }
        if let Some(failing) = operands.iter().position(|operand| operand.shape.is_never()) {
            let before = operands[..failing].iter().rev().filter(|operand| operand.effectful);
            return before.fold(operands[failing].clone(), |rest, operand| self.after(operand.clone(), rest, scope));
        }
        if let Some(node) = self.set_operator(op, &operands, scope) {
            return node;
        }
        let explicit = operands.iter().all(|operand| operand.constant().is_some());
        let folded = (explicit && op.effect() <= Effect::Input).then(|| self.precomputed_op(op, &operands, 1, scope));
        if let Some(node) = folded.flatten() {
            return node;
        }
        if op.effect() == Effect::Random {
            return self.dynamic(op, operands, scope);
        }
        let operands: Vec<_> = operands.into_iter().map(|operand| self.materialised(operand, scope)).collect();
        self.typed_operator(op, &operands, scope).unwrap_or_else(|| self.dynamic(op, operands, scope))
    }

    fn typed_operator(&mut self, op: Op, operands: &[Node], scope: &Scope) -> Option<Node> {
        let boolean = |operand: &Node| scope.expect(Kind::Boolean, operand.clone());
        Some(match (op, operands) {
            (Op::Not, [operand]) => scope.not(boolean(operand)),
            (Op::Equivalent, [a, b]) => scope.equal(boolean(a), boolean(b)),
            (Op::Equal, [a, b]) => {
                self.note_thresholds([a, b]);
                scope.equal(a.clone(), b.clone())
            }
            (Op::IsFunction, [operand]) => scope.is(Kind::Function, operand.clone()),
            (Op::IsInteger, [operand]) => scope.is(Kind::Integer, operand.clone()),
            (Op::Assert, [condition, message]) if !message.fallible && condition.shape.is(&Kind::Boolean) => {
                let failure = Form::Dynamic(op, vec![scope.truth(false), message.clone()]);
                let failure = Typed::new(failure, Shape::never(), scope.span, true).node();
                self.branch(
                    condition.clone(),
                    scope,
                    |_, holds, _| if holds { scope.truth(true) } else { failure.clone() },
                )
            }
            _ => return self.arithmetic(op, operands, scope).or_else(|| self.function_operator(op, operands, scope)),
        })
    }

    pub(super) fn dynamic(&mut self, op: Op, operands: Vec<Node>, scope: &Scope) -> Node {
        if matches!(op, Op::ToString | Op::Concat | Op::Tail | Op::SubSequence | Op::ModelValue | Op::Format)
            && let Some(table) = self.precomputed_op(op, &operands, MOST_STRINGS, scope)
        {
            return table;
        }
        let is_counter =
            |key: &Node| matches!(key.constant(), Some(Value::String(key)) if COUNTERS.contains(&key.as_str()));
        let shape = match (op, &operands[..]) {
            (Op::Equal | Op::In | Op::SubsetOf | Op::IsFinite, _) => Shape::boolean(),
            (Op::Assert | Op::PrintT | Op::Put, _) => Shape::truth(false, true),
            (Op::Len | Op::Cardinality | Op::CountLines | Op::Time, _) => Shape::between(0, i64::MAX),
            (Op::Max | Op::Min | Op::ParseInteger | Op::Fingerprint, _) => Shape::integer(),
            (Op::BitAnd | Op::BitOr | Op::BitXor, _) => Shape::integer(),
            (Op::Get, [key]) if is_counter(key) => Shape::integer(),
            (Op::Print, [_, value]) => value.shape.clone(),
            (Op::RandomElement, [set]) => set.shape.elements(),
            (Op::RandomSubset, [_, set]) => Shape::set_of(set.shape.elements()),
            (Op::RandomSetOfSubsets | Op::RandomSubsetSet, [.., set]) => {
                Shape::set_of(Shape::set_of(set.shape.elements()))
            }
            (Op::Refuse, _) => Shape::never(),
            _ => self.cause(&operands, scope),
        };
        let operands = operands.into_iter().map(|operand| scope.as_dynamic(operand)).collect();
        Typed::new(Form::Dynamic(op, operands), shape, scope.span, true).with_effect(op.effect() > Effect::Input).node()
    }

    /// The dynamic shape, blamed on where it first arose.
    fn cause(&self, operands: &[Node], scope: &Scope) -> Shape {
        Shape::dynamic(operands.iter().find_map(|operand| operand.shape.dynamic).unwrap_or(scope.span))
    }
}

impl Scope {
    pub(super) fn op(&self, op: Op, operands: Vec<Node>, shape: Shape, checked: bool) -> Node {
        Typed::new(Form::Op(op, operands), shape, self.span, checked).node()
    }

    pub(super) fn equal(&self, a: Node, b: Node) -> Node {
        if let (Some(a), Some(b)) = (a.constant(), b.constant())
            && let Ok(equal) = a.equals(b)
        {
            return self.truth(equal);
        }
        let single = a.shape.single().is_some_and(|value| Some(value) == b.shape.single());
        let same = single || (a.is_same_path(&b) && !a.shape.is_dynamic());
        let possible = !a.shape.meet(&b.shape).is_never();
        let checked = !same && a.shape.may_clash(&b.shape);
        self.op(Op::Equal, vec![a, b], Shape::truth(!same, possible), checked)
    }
}
