//! States as bytes: the encodings of their variables, one after another.

use tlac_value::{Symbols, Value};

/// The state last decoded. States that are searched in turn are much alike, so it serves as a cache for the next.
#[derive(Default)]
pub(super) struct Decoded {
    pub values: Vec<Value>,
    encodings: Vec<Vec<u8>>,
}

impl Decoded {
    pub fn load(&mut self, mut bytes: &[u8], width: usize, symbols: &Symbols) {
        self.values.resize(width, Value::Bool(false));
        self.encodings.resize(width, Vec::new());
        for (value, encoding) in self.values.iter_mut().zip(&mut self.encodings) {
            if let Some(rest) = bytes.strip_prefix(&encoding[..]).filter(|_| !encoding.is_empty()) {
                bytes = rest;
                continue;
            }
            let start = bytes;
            *value = Value::decode(&mut bytes, symbols).expect("the engine returns states as they were encoded");
            encoding.clear();
            encoding.extend_from_slice(&start[..start.len() - bytes.len()]);
        }
    }

    /// Appends the encoding of a variable's next value, and says whether it differs from the one here.
    pub fn encode_next(&self, variable: usize, next: &Value, out: &mut Vec<u8>) -> tlac_value::Result<bool> {
        let encoding = &self.encodings[variable];
        let is_shared = match (&self.values[variable], next) {
            (Value::Set(old), Value::Set(new)) => std::ptr::eq(&old[..], &new[..]),
            (Value::Function(old), Value::Function(new)) => std::ptr::eq(old.values(), new.values()),
            _ => false,
        };
        if is_shared {
            out.extend_from_slice(encoding);
            return Ok(false);
        }
        let start = out.len();
        next.encode(out)?;
        Ok(out[start..] != encoding[..])
    }
}

pub(super) fn encode(values: &[Value], out: &mut Vec<u8>) -> tlac_value::Result<()> {
    values.iter().try_for_each(|value| value.encode(out))
}
