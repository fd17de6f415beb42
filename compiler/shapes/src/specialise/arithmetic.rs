//! Operators on integers, over ranges.

use itertools::{Itertools, iproduct};
use tlac_value::Op;

use super::{Scope, Specialiser};
use crate::{Kind, Node, Shape};

type Ends = (i64, i64);

impl Specialiser<'_> {
    pub(super) fn arithmetic(&mut self, op: Op, operands: &[Node], scope: &Scope) -> Option<Node> {
        use Op::*;
        let integer = |operand: &Node| scope.expect(Kind::Integer, operand.clone());
        Some(match (op, operands) {
            (Less | LessOrEqual | Greater | GreaterOrEqual, [a, b]) => {
                self.note_thresholds([a, b]);
                match op {
                    Greater => scope.not(scope.order(LessOrEqual, integer(a), integer(b))),
                    GreaterOrEqual => scope.not(scope.order(Less, integer(a), integer(b))),
                    _ => scope.order(op, integer(a), integer(b)),
                }
            }
            (Negate, [operand]) => scope.calculate(Subtract, scope.literal(0.into()), integer(operand))?,
            (Add | Subtract | Multiply | Divide | Modulo | Power | BitAnd | BitOr | BitXor, [a, b]) => {
                self.note_thresholds((op == Modulo).then_some(b));
                scope.calculate(op, integer(a), integer(b))?
            }
            _ => return None,
        })
    }

    /// Remembers the constants among these operands as likely bounds.
    pub(super) fn note_thresholds<'n>(&mut self, operands: impl IntoIterator<Item = &'n Node>) {
        for shape in operands.into_iter().filter(|operand| operand.constant().is_some()).map(|operand| &operand.shape) {
            let range = shape.integers.or(shape.set.as_ref().and_then(|element| element.integers));
            self.thresholds.extend(range.into_iter().flat_map(|range| [range.low, range.high]));
        }
    }
}

impl Scope {
    /// `a < b` or `a <= b`, on integers.
    pub(super) fn order(&self, op: Op, a: Node, b: Node) -> Node {
        let gap = i64::from(op == Op::Less);
        let shape = match a.shape.integers.zip(b.shape.integers).map(|(a, b)| (a.wide(), b.wide())) {
            Some((a, b)) => Shape::truth(a.1 + gap > b.0, a.0 + gap <= b.1),
            None => Shape::never(),
        };
        self.op(op, vec![a, b], shape, false)
    }

    fn calculate(&self, op: Op, a: Node, b: Node) -> Option<Node> {
        let Some((x, y)) = a.shape.integers.zip(b.shape.integers).map(|(a, b)| (a.wide(), b.wide())) else {
            return Some(if a.shape.is_never() { a } else { b });
        };
        let corners = |calculate: fn(i64, i64) -> i64| {
            iproduct!([x.0, x.1], [y.0, y.1]).map(|(x, y)| calculate(x, y)).minmax().into_option()
        };
        let (ends, partial): (Ends, bool) = match op {
            Op::Add => ((x.0 + y.0, x.1 + y.1), false),
            Op::Subtract => ((x.0 - y.1, x.1 - y.0), false),
            Op::Multiply => (corners(|x, y| x * y)?, false),
            Op::Divide if y.0 > 0 => (corners(i64::div_euclid)?, false),
            Op::Divide => ((-x.0.abs().max(x.1.abs()), x.0.abs().max(x.1.abs())), true),
            Op::Modulo => ((0, if x.0 >= 0 { x.1.min(y.1 - 1) } else { y.1 - 1 }), y.0 <= 0),
            Op::Power if x.0 > 0 && y.0 >= 0 => (corners(|x, y| x.saturating_pow(y as u32))?, false),
            Op::Power => ((i64::MIN, i64::MAX), true),
            _ if x.0 < 0 || y.0 < 0 => return None,
            _ => ((0, (x.1.max(y.1) as u64 + 1).next_power_of_two() as i64 - 1), false),
        };
        let overflows = ends.0 < i32::MIN.into() || ends.1 > i32::MAX.into();
        Some(self.op(op, vec![a, b], Shape::between(ends.0, ends.1), partial || overflows))
    }
}
