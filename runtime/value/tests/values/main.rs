//! Values and operators, through the public interface.

mod effects;
mod laws;
mod printing;

use std::sync::LazyLock;

use tlac_value::{ConstantHost, Op, Result, Symbols, Value};

static SYMBOLS: LazyLock<Symbols> =
    LazyLock::new(|| Symbols::new(["m2", "m1", "m3", "t_1", "u_1"], ["zz", "aa", "mm", "a b"]));

fn try_apply(op: Op, arguments: &[Value]) -> Result<Value> {
    op.apply(arguments, &SYMBOLS, &mut ConstantHost::default())
}

fn apply(op: Op, arguments: &[Value]) -> Value {
    try_apply(op, arguments).unwrap()
}

fn string(text: &str) -> Value {
    SYMBOLS.string(text)
}

fn model(name: &str) -> Value {
    SYMBOLS.model_value(name)
}

fn numbers(op: Op, numbers: &[i32]) -> Value {
    apply(op, &numbers.iter().copied().map(Value::Int).collect::<Vec<_>>())
}
