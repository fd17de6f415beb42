//! Checked 32-bit arithmetic.

use crate::{Error, Op, Result};

impl Op {
    /// The value of a binary operator from integers to integers.
    #[inline]
    pub fn on_integers(self, left: i32, right: i32) -> Result<i32> {
        match self {
            Op::Add => left.checked_add(right),
            Op::Subtract => left.checked_sub(right),
            Op::Multiply => left.checked_mul(right),
            Op::Divide => {
                left.checked_div(right).map(|quotient| quotient - i32::from(left % right != 0 && left ^ right < 0))
            }
            Op::Modulo if right > 0 => Some(left.rem_euclid(right)),
            Op::Power if right > 0 || (right == 0 && left != 0) => left.checked_pow(right as u32),
            Op::BitAnd => Some(left & right),
            Op::BitOr => Some(left | right),
            Op::BitXor => Some(left ^ right),
            _ => None,
        }
        .ok_or_else(|| undefined(self, left, right))
    }
}

#[cold]
fn undefined(op: Op, left: i32, right: i32) -> Error {
    let overflow = |symbol: &str| format!("Overflow when computing {left} {symbol} {right}: integers have 32 bits");
    Error::new(match op {
        Op::Add => overflow("+"),
        Op::Subtract => overflow("-"),
        Op::Multiply => overflow("*"),
        Op::Divide if right == 0 => format!("cannot compute {left} \\div 0"),
        Op::Divide => overflow("\\div"),
        Op::Modulo => format!("cannot compute {left} % {right}: the divisor must be positive"),
        Op::Power if right < 0 => format!("cannot compute {left} ^ {right}: the exponent is negative"),
        Op::Power if right == 0 => "0 ^ 0 is undefined".to_owned(),
        Op::Power => overflow("^"),
        _ => format!("the operator {op:?} does not map two integers to one"),
    })
}
