//! Values as JSON, in the form of TLC's `Json` module.

use serde_core::ser::{Error as _, Serialize, Serializer};

use crate::{Error, Result, Symbols, Value};

/// Sets and sequences are arrays, model values are strings, and other functions are objects keyed by the printed key.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Model(name) => out.serialize_str(name.as_str()),
            Value::String(text) => out.serialize_str(text.as_str()),
            Value::Bool(truth) => out.serialize_bool(*truth),
            Value::Int(number) => out.serialize_i32(*number),
            Value::Set(set) => out.collect_seq(set.iter()),
            Value::Function(function) if function.is_sequence() => out.collect_seq(function.values()),
            Value::Function(function) => out.collect_map(function.pairs().map(|(key, value)| (key.unquoted(), value))),
            Value::Symbolic(symbolic) => symbolic.table().map_err(S::Error::custom)?.serialize(out),
        }
    }
}

impl Value {
    /// The value as compact JSON text, with fields in TLC's order; an error if it is infinite.
    pub fn to_json_text(&self) -> Result<String> {
        serde_json::to_string(self).map_err(|error| Error::new(error.to_string()))
    }

    /// The value as a JSON tree; an error if it is infinite.
    pub fn to_json(&self) -> Result<serde_json::Value> {
        serde_json::to_value(self).map_err(|error| Error::new(error.to_string()))
    }

    /// Reads arrays as sequences and objects as records, and drops the fraction of a number.
    pub fn from_json(json: &serde_json::Value, symbols: &Symbols) -> Result<Value> {
        use serde_json::Value as Json;
        Ok(match json {
            Json::Null => return Err(Error::new("JSON's null has no TLA+ value")),
            Json::Bool(truth) => Value::Bool(*truth),
            Json::Number(number) => {
                let whole = number.as_f64().and_then(|number| i32::try_from(number as i64).ok());
                Value::Int(whole.ok_or_else(|| Error::new(format!("the number {number} does not fit in 32 bits")))?)
            }
            Json::String(text) => symbols.string(text),
            Json::Array(items) => {
                Value::tuple(items.iter().map(|item| Value::from_json(item, symbols)).collect::<Result<_>>()?)
            }
            Json::Object(fields) => {
                let fields = fields.iter().map(|(name, value)| Ok((name.as_str(), Value::from_json(value, symbols)?)));
                symbols.record(fields.collect::<Result<Vec<_>>>()?)
            }
        })
    }

    /// A string's content, or any other value as printed.
    pub(crate) fn unquoted(&self) -> String {
        match self {
            Value::String(text) => text.as_str().to_owned(),
            _ => self.to_string(),
        }
    }
}
