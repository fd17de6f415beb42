//! A [`Description`] as the text that a generated checker embeds.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tlac_value::{Error, Symbols, Value};

use super::Description;

/// Values can be read only once the symbols are known, so they travel beside the rest.
#[derive(Serialize, Deserialize)]
struct Stored {
    description: Description,
    model_values: Vec<String>,
    strings: Vec<String>,
    symmetry: Vec<u8>,
    registers: Vec<u8>,
}

impl Description {
    /// The description as JSON, for this version of tlac only; an error if a register holds an infinite value.
    pub fn to_json(&self) -> Result<String, Error> {
        let stored = Stored {
            description: self.clone(),
            model_values: self.symbols.model_values().map(str::to_owned).collect(),
            strings: self.symbols.strings().map(str::to_owned).collect(),
            symmetry: encode_values(&self.symmetry)?,
            registers: encode_values(self.registers.iter().flat_map(|(key, value)| [key, value]))?,
        };
        serde_json::to_string(&stored).map_err(|error| Error::new(error.to_string()))
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let mut reader = serde_json::Deserializer::from_str(text);
        // Temporal formulas nest as deeply as the compiler lets them.
        reader.disable_recursion_limit();
        let stored = Stored::deserialize(&mut reader).map_err(|error| Error::new(error.to_string()))?;
        let symbols = Arc::new(Symbols::new(stored.model_values, stored.strings));
        let values = |bytes| decode_values(bytes, &symbols).ok_or_else(|| Error::new("a stored value is malformed"));
        Ok(Self {
            symmetry: values(&stored.symmetry)?,
            registers: values(&stored.registers)?.as_chunks().0.iter().cloned().map(<(_, _)>::from).collect(),
            symbols,
            ..stored.description
        })
    }
}

pub(crate) fn encode_values<'a>(values: impl IntoIterator<Item = &'a Value>) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    values.into_iter().try_for_each(|value| value.encode(&mut bytes))?;
    Ok(bytes)
}

pub(crate) fn decode_values(mut bytes: &[u8], symbols: &Symbols) -> Option<Vec<Value>> {
    std::iter::from_fn(|| (!bytes.is_empty()).then(|| Value::decode(&mut bytes, symbols))).collect()
}
