//! Operators on sequences, some of which also take strings.

use crate::set::check_size;
use crate::{Error, Result, Symbols, Value};

pub(super) fn length(sequence: &Value) -> Result<Value> {
    Ok(Value::Int(match sequence {
        Value::String(text) => text.as_str().chars().count(),
        _ => sequence.as_sequence()?.len(),
    } as i32))
}

pub(super) fn head(sequence: &Value) -> Result<Value> {
    sequence.as_sequence()?.first().cloned().ok_or_else(|| Error::new("cannot take the Head of the empty sequence"))
}

pub(super) fn tail(sequence: &Value, symbols: &Symbols) -> Result<Value> {
    match length(sequence)?.as_int()? {
        0 => Err(Error::new("cannot take the Tail of the empty sequence")),
        length => part(sequence, 2, length, symbols),
    }
}

pub(super) fn concatenate(left: &Value, right: &Value, symbols: &Symbols) -> Result<Value> {
    let Value::String(start) = left else { return joined(left.as_sequence()?, right.as_sequence()?) };
    let text = [start.as_str(), right.as_str()?].concat();
    check_size(text.len())?;
    Ok(symbols.string(&text))
}

pub(super) fn joined(left: &[Value], right: &[Value]) -> Result<Value> {
    check_size(left.len() + right.len())?;
    Ok(Value::tuple([left, right].concat()))
}

pub(super) fn part(sequence: &Value, from: i32, to: i32, symbols: &Symbols) -> Result<Value> {
    let length = length(sequence)?.as_int()?;
    let range = if from > to {
        0..0
    } else if from >= 1 && to <= length {
        from as usize - 1..to as usize
    } else {
        return Err(Error::new(format!("SubSeq from {from} to {to} leaves the domain of {}", sequence.described())));
    };
    Ok(match sequence {
        Value::String(text) => {
            symbols.string(&text.as_str().chars().take(range.end).skip(range.start).collect::<String>())
        }
        _ => Value::tuple(sequence.as_sequence()?[range].to_vec()),
    })
}
