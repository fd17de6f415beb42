//! Operators between values and text.

use crate::{Error, Function, Result, Set, Value};

/// FNV-1a over the value's bytes.
pub(super) fn fingerprint(value: &Value) -> Result<Value> {
    let mut bytes = Vec::new();
    value.encode_portably(&mut bytes)?;
    let hash = bytes.iter().fold(0x811c_9dc5_u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    Ok(Value::Int(hash as i32))
}

pub(super) fn parse_integer(digits: &Value) -> Result<Value> {
    digits.as_str()?.parse().map(Value::Int).map_err(|_| Error::expected("the digits of a 32-bit integer", digits))
}

pub(super) fn json_array(value: &Value) -> Result<String> {
    if !value.is_set() {
        value.as_sequence()?;
    }
    value.to_json_text()
}

/// The items of a sequence are numbered from 0.
pub(super) fn json_object(value: &Value) -> Result<String> {
    match value.as_function()? {
        function if function.is_empty() => Ok("{}".to_owned()),
        function if function.is_sequence() => {
            let keys: Set = (0..function.len() as i32).map(Value::Int).collect();
            Value::Function(Function::new(keys, function.values().to_vec())).to_json_text()
        }
        _ => value.to_json_text(),
    }
}

pub(super) fn format(template: &str, items: &[Value]) -> Result<String> {
    fill(template, &items.iter().map(Value::unquoted).collect::<Vec<_>>())
}

/// The part of Java's format strings that applies to text: `%s`, `%2$s`, `%n` and `%%`.
pub(super) fn fill(template: &str, items: &[String]) -> Result<String> {
    let invalid = |cause: &str| Error::new(format!("cannot fill in the template {template:?}: {cause}"));
    let mut filled = String::new();
    let mut rest = template;
    let mut used = 0;
    while let Some((before, after)) = rest.split_once('%') {
        filled += before;
        let end = after.find(['s', 'n', '%']).ok_or_else(|| invalid("a % is not followed by s"))?;
        let (directive, after) = after.split_at(end + 1);
        rest = after;
        let number = match directive {
            "%" | "n" => {
                filled.push(if directive == "n" { '\n' } else { '%' });
                continue;
            }
            "s" => {
                used += 1;
                Some(used)
            }
            _ => directive.strip_suffix("$s").and_then(|digits| digits.parse::<usize>().ok()),
        };
        let number = number.ok_or_else(|| invalid("only %s, %1$s, %n and %% are understood"))?;
        filled += items.get(number.wrapping_sub(1)).ok_or_else(|| invalid("there are too few values"))?;
    }
    Ok(filled + rest)
}
