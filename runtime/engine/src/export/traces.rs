//! Counterexamples in the formats that other tools read.

use serde_json::{Map, Value as Json, json};
use tlac_value::Value;

use crate::{Description, Trace, TraceEnding, TraceState};

/// The text that TLC's `-dumpTrace json` writes: the value of `CounterExample`, and the names of the variables.
pub fn tlc_trace(description: &Description, trace: &Trace) -> String {
    let counterexample = finite(&trace.counterexample(description), description);
    let counterexample = counterexample.to_json().unwrap_or_default();
    format!("{}\n", json!({"counterexample": counterexample, "vars": names(description, trace)}))
}

/// The value with each infinite part, which an alias may have and JSON may not, replaced by its text.
fn finite(value: &Value, description: &Description) -> Value {
    let part = |part| finite(part, description);
    match value {
        _ if value.is_explicit() => value.clone(),
        Value::Set(set) => Value::Set(tlac_value::Set::new(set.iter().map(part).collect())),
        Value::Function(function) => {
            Value::Function(function.with_values(function.values().iter().map(part).collect()))
        }
        _ => value.explicit().unwrap_or_else(|_| description.symbols.string(&value.to_string())),
    }
}

/// The trace in Apalache's Informal Trace Format.
pub fn itf_trace(description: &Description, trace: &Trace) -> String {
    let state = |(index, state): (usize, &TraceState)| {
        let mut meta = json!({"index": index});
        if let Some(action) = &state.action {
            meta["action"] = action.label(description).into();
        }
        let unset = || json!({"#unserializable": "no value"});
        let fields =
            state.shown(description).into_iter().map(|(name, value)| (name.to_owned(), value.map_or_else(unset, itf)));
        Json::Object(fields.chain([("#meta".to_owned(), meta)]).collect())
    };
    let mut file = json!({
        "#meta": {"format": "ITF", "source": format!("{}.tla", description.name)},
        "vars": names(description, trace),
        "states": trace.states.iter().enumerate().map(state).collect::<Json>(),
    });
    match trace.ending {
        TraceEnding::Finite => {}
        TraceEnding::Stuttering => file["loop"] = trace.states.len().saturating_sub(1).into(),
        TraceEnding::BackTo { index, .. } => file["loop"] = index.into(),
    }
    format!("{file}\n")
}

fn itf(value: &Value) -> Json {
    match value {
        Value::Bool(truth) => (*truth).into(),
        Value::Int(number) => json!({"#bigint": number.to_string()}),
        Value::String(text) => text.as_str().into(),
        Value::Model(name) => name.as_str().into(),
        Value::Set(set) => json!({"#set": set.iter().map(itf).collect::<Json>()}),
        Value::Function(function) if function.is_sequence() => function.values().iter().map(itf).collect(),
        Value::Function(function) => {
            // Names that start with `#` are the format's own.
            let name = |key: Value| key.as_str().ok().filter(|name| !name.starts_with('#')).map(str::to_owned);
            let names: Option<Vec<_>> = function.pairs().map(|(key, _)| name(key)).collect();
            match names {
                Some(names) => names.into_iter().zip(function.values().iter().map(itf)).collect::<Map<_, _>>().into(),
                None => {
                    let pairs = function.pairs().map(|(key, value)| Json::Array(vec![itf(&key), itf(value)]));
                    json!({"#map": pairs.collect::<Json>()})
                }
            }
        }
        Value::Symbolic(_) => {
            value.explicit().map_or_else(|_| json!({"#unserializable": value.to_string()}), |value| itf(&value))
        }
    }
}

/// The variables, or the fields of the alias, in order of appearance.
fn names<'a>(description: &'a Description, trace: &'a Trace) -> Vec<&'a str> {
    let mut names = Vec::new();
    for (name, _) in trace.states.iter().flat_map(|state| state.shown(description)) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}
