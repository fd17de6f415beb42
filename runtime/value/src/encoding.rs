//! A canonical, self-delimiting encoding: equal values have equal bytes.
//!
//! A value starts with a LEB128 number whose low three bits are a tag; the rest is a rank, an integer or a length.

use crate::{Function, Result, Set, Symbols, Value};

const MODEL: u64 = 0;
const STRING: u64 = 1;
const BOOL: u64 = 2;
const INT: u64 = 3;
const SET: u64 = 4;
const SEQUENCE: u64 = 5;
const TABLE: u64 = 6;
/// A string or model value given by its text; the lowest bit of the payload is set for a model value.
const SPELLED: u64 = 7;

/// Nesting beyond this is taken for damage in bytes that come from a file.
const MAX_PORTABLE_DEPTH: usize = 2000;

/// A value whose encoding is written part by part, by code that has no [`Value`] for it.
#[derive(Clone, Copy, Debug)]
pub enum Compound {
    /// Its elements follow, ascending.
    Set,
    /// Its items follow.
    Sequence,
    /// Its keys follow, ascending, and then their values. If they are `1..n`, the bytes are not the canonical ones.
    Function,
}

impl Compound {
    /// Appends what comes before the parts.
    #[inline]
    pub fn begin(self, length: usize, out: &mut Vec<u8>) {
        let tag = match self {
            Self::Set => SET,
            Self::Sequence => SEQUENCE,
            Self::Function => TABLE,
        };
        write_head(tag, length as u64, out);
    }
}

impl Value {
    /// Appends the value's bytes, which mean the same under the same [`Symbols`]; an error if it is infinite.
    pub fn encode(&self, out: &mut Vec<u8>) -> Result<()> {
        self.write::<true>(out)
    }

    /// Takes one value off the front of bytes that [`Value::encode`] wrote; `None` if they are no encoding.
    pub fn decode(bytes: &mut &[u8], symbols: &Symbols) -> Option<Value> {
        read::<true>(bytes, symbols, usize::MAX)
    }

    /// The same value under other symbols; `None` if it is infinite.
    pub fn under(&self, symbols: &Symbols) -> Option<Value> {
        let mut bytes = Vec::new();
        self.encode_portably(&mut bytes).ok()?;
        Self::decode_portable(&bytes, symbols)
    }

    /// Like [`Value::encode`], for reading under any symbols.
    pub(crate) fn encode_portably(&self, out: &mut Vec<u8>) -> Result<()> {
        self.write::<false>(out)
    }

    pub(crate) fn decode_portable(mut bytes: &[u8], symbols: &Symbols) -> Option<Value> {
        read::<false>(&mut bytes, symbols, MAX_PORTABLE_DEPTH).filter(|_| bytes.is_empty())
    }

    fn write<const RANKED: bool>(&self, out: &mut Vec<u8>) -> Result<()> {
        let write_all = |values: &[Value], out: &mut Vec<u8>| values.iter().try_for_each(|it| it.write::<RANKED>(out));
        match self {
            Value::Model(name) => match name.rank() {
                Some(rank) if RANKED => write_head(MODEL, rank as u64, out),
                _ => write_spelled(name.as_str(), true, out),
            },
            Value::String(text) => match text.rank() {
                Some(rank) if RANKED => write_head(STRING, rank as u64, out),
                _ => write_spelled(text.as_str(), false, out),
            },
            Value::Bool(truth) => write_head(BOOL, u64::from(*truth), out),
            Value::Int(number) => write_head(INT, u64::from(((number << 1) ^ (number >> 31)) as u32), out),
            Value::Set(set) => {
                write_head(SET, set.len() as u64, out);
                write_all(set, out)?;
            }
            Value::Function(function) => {
                write_head(if function.is_sequence() { SEQUENCE } else { TABLE }, function.len() as u64, out);
                write_all(function.keys().map_or(&[], |keys| keys), out)?;
                write_all(function.values(), out)?;
            }
            Value::Symbolic(symbolic) => symbolic.table()?.write::<RANKED>(out)?,
        }
        Ok(())
    }
}

#[inline]
fn write_head(tag: u64, payload: u64, out: &mut Vec<u8>) {
    let mut rest = payload << 3 | tag;
    while rest >= 0x80 {
        out.push(rest as u8 | 0x80);
        rest >>= 7;
    }
    out.push(rest as u8);
}

fn write_spelled(text: &str, is_model_value: bool, out: &mut Vec<u8>) {
    write_head(SPELLED, (text.len() as u64) << 1 | u64::from(is_model_value), out);
    out.extend_from_slice(text.as_bytes());
}

#[inline]
fn read_head(bytes: &mut &[u8]) -> Option<(u64, usize)> {
    let mut head = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first()?;
        head |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Some((head & 7, (head >> 3) as usize));
        }
    }
    None
}

/// Unless `RANKED`, the writer's order of strings may differ from ours, so sets and keys are sorted again.
fn read<const RANKED: bool>(bytes: &mut &[u8], symbols: &Symbols, depth: usize) -> Option<Value> {
    let (tag, payload) = read_head(bytes)?;
    let mut read_all = || {
        let mut values = Vec::with_capacity(payload.min(bytes.len()));
        for _ in 0..payload {
            values.push(read::<RANKED>(bytes, symbols, depth.checked_sub(1)?)?);
        }
        Some(values)
    };
    Some(match tag {
        MODEL => symbols.model_value_at(payload)?,
        STRING => symbols.string_at(payload)?,
        BOOL => Value::Bool(payload != 0),
        INT => Value::Int((payload >> 1) as i32 ^ -((payload & 1) as i32)),
        SET if RANKED => Set::from_sorted(read_all()?).into(),
        SET => Set::new(read_all()?).into(),
        SEQUENCE => Value::tuple(read_all()?),
        TABLE if RANKED => Function::new(Set::from_sorted(read_all()?), read_all()?).into(),
        TABLE => Function::from_pairs(read_all()?.into_iter().zip(read_all()?).collect()).into(),
        _ => {
            let text = str::from_utf8(bytes.split_off(..payload >> 1)?).ok()?;
            if payload & 1 == 1 { symbols.model_value(text) } else { symbols.string(text) }
        }
    })
}
