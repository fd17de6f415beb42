//! Lets a logged number pick its element of a wide range at once, as in `\E amount \in 1..1000000 : Pay(amount)`.
//!
//! The monitor puts the number in a register, and the loop's bounds read it. Both engines then need nothing new.

use tlac_ir::{Bound, Expr, ExprKind, Model};
use tlac_monitor::{SAMPLING_REGISTER, argument_register};
use tlac_value::{Op, Value};

/// Going through this many integers is faster than reading a register.
const NARROW: i64 = 64;
/// About how many integers of a range are tried while the monitor only wants examples.
const SAMPLE: i32 = 1000;

/// For a name that ranges over many integers and is the argument at a position: what to loop over instead, and the
/// test that an integer of that is in the range.
pub fn picking(bound: &Bound, position: usize, model: &Model) -> Option<(Bound, Expr)> {
    let (low, high) = wide_range(&bound.domain, model)?;
    let span = bound.domain.span;
    let constant = |value: Value| ExprKind::Constant(value).at(span);
    let number = |number| constant(Value::Int(number));
    let op = |op, left: &Expr, right: Expr| Expr::op(op, [left.clone(), right], span);
    // A register has no static shape, but a sum has.
    let logged_or =
        |default| op(Op::Add, &op(Op::GetOrDefault, &constant(argument_register(position)), default), number(0));
    // Halves, so that the width cannot overflow.
    let half_width = op(Op::Subtract, &op(Op::Divide, high, number(2)), op(Op::Divide, low, number(2)));
    let is_sampling = op(Op::GetOrDefault, &constant(SAMPLING_REGISTER), constant(Value::Bool(false)));
    let is_cut = Expr::all(vec![op(Op::Less, &number(SAMPLE / 2), half_width), is_sampling], span);
    let last = Expr::branch(is_cut, op(Op::Add, low, number(SAMPLE - 1)), high.clone(), span);
    let domain = op(Op::Range, &logged_or(low.clone()), logged_or(last));
    let element = ExprKind::Local(bound.local).at(span);
    let within = vec![op(Op::LessOrEqual, low, element.clone()), op(Op::LessOrEqual, &element, high.clone())];
    Some((Bound { local: bound.local, domain }, Expr::all(within, span)))
}

/// The bounds of `low..high`, unless it is known to be narrow or indexes a sequence.
fn wide_range<'m>(set: &'m Expr, model: &'m Model) -> Option<(&'m Expr, &'m Expr)> {
    let ExprKind::Op(Op::Range, bounds) = &unfolded(set, model).kind else { return None };
    let [low, high] = &bounds[..] else { return None };
    let is_wide = match [low, high].map(|bound| &unfolded(bound, model).kind) {
        [ExprKind::Constant(Value::Int(low)), ExprKind::Constant(Value::Int(high))] => {
            i64::from(*high) - i64::from(*low) >= NARROW
        }
        [_, high] => !matches!(high, ExprKind::Op(Op::Len, _)),
    };
    is_wide.then_some((low, high))
}

/// The body of a definition without parameters, or else the expression itself.
fn unfolded<'m>(expr: &'m Expr, model: &'m Model) -> &'m Expr {
    let body = |expr: &&'m Expr| match &expr.kind {
        ExprKind::Call(definition, arguments) if arguments.is_empty() => Some(&model[*definition].body),
        _ => None,
    };
    // A recursive definition may call only itself.
    std::iter::successors(Some(expr), body).take(model.definitions.len() + 1).last().unwrap_or(expr)
}
