//! Writes a value as an expression that needs no module to be extended.

use tlac_value::{Function, Value};

use crate::formula::is_word;

/// What an expression may call things in some module.
pub(crate) trait Names {
    fn model_value(&self, name: &str) -> String;

    /// `base`, or a name like it that the module does not use.
    fn unused(&self, base: &str) -> String;

    fn has_negation(&self) -> bool;
}

/// `value` is explicit.
pub(crate) fn literal(value: &Value, names: &dyn Names) -> String {
    nested(value, names, 0)
}

fn nested(value: &Value, names: &dyn Names, depth: usize) -> String {
    let all = |values: &[Value]| values.iter().map(|value| nested(value, names, depth)).collect::<Vec<_>>().join(", ");
    match value {
        Value::Model(name) => names.model_value(name.as_str()),
        Value::Int(number) if *number < 0 && !names.has_negation() => format!("(0 - {})", number.unsigned_abs()),
        Value::Set(set) => format!("{{{}}}", all(set)),
        Value::Function(function) => match function.keys() {
            None => format!("<<{}>>", all(function.values())),
            Some(keys) => record(function, names, depth).unwrap_or_else(|| {
                let argument = names.unused(&format!("key{}", depth + 1));
                let inner = |value: &Value| nested(value, names, depth + 1);
                let arms =
                    function.pairs().map(|(key, value)| format!("{argument} = {} -> {}", inner(&key), inner(value)));
                format!("[{argument} \\in {{{}}} |-> CASE {}]", all(keys), arms.collect::<Vec<_>>().join(" [] "))
            }),
        },
        _ => value.to_string(),
    }
}

fn record(function: &Function, names: &dyn Names, depth: usize) -> Option<String> {
    let field = |(key, value): (Value, &Value)| {
        // A name without a small letter may be a keyword.
        let name = key.as_str().ok().filter(|name| is_word(name) && name.contains(|c: char| c.is_ascii_lowercase()))?;
        Some(format!("{name} |-> {}", nested(value, names, depth)))
    };
    Some(format!("[{}]", function.pairs().map(field).collect::<Option<Vec<_>>>()?.join(", ")))
}
