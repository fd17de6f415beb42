//! Views of explicit values.

use tlac_value::{Function, Set, Value};

use crate::Keys;

/// The elements of a set.
pub fn elements(value: &Value) -> Option<&[Value]> {
    match value {
        Value::Set(set) => Some(set),
        _ => None,
    }
}

/// The keys and the values of a function.
pub fn entries(value: &Value) -> Option<(Keys, &[Value])> {
    match value {
        Value::Function(function) => Some((function.pairs().map(|(key, _)| key).collect(), function.values())),
        _ => None,
    }
}

/// Whether it is a string or a model value.
pub fn is_atom(value: &Value) -> bool {
    matches!(value, Value::String(_) | Value::Model(_))
}

/// The number of nodes in a value.
pub fn size(value: &Value) -> usize {
    let sum = |values: &[Value]| values.iter().map(size).sum::<usize>();
    match value {
        Value::Set(set) => 1 + sum(set),
        Value::Function(function) => 1 + sum(function.values()),
        _ => 1,
    }
}

/// The set of these ascending elements.
pub fn set(elements: Vec<Value>) -> Value {
    Set::from_sorted(elements).into()
}

/// The function from ascending keys to these values.
pub fn function(keys: &[Value], cells: Vec<Value>) -> Value {
    Function::new(Set::from_sorted(keys.to_vec()), cells).into()
}

pub(crate) fn model_type(value: &Value) -> Option<char> {
    match value {
        Value::Model(name) => name.type_letter(),
        _ => None,
    }
}

pub(crate) fn is_untyped_model_value(value: &Value) -> bool {
    matches!(value, Value::Model(name) if name.type_letter().is_none())
}
