//! The payloads of a journal's records: LEB128 numbers and encoded values, compressed as an LZ4 block.

use std::io;
use std::sync::Arc;

use tlac_value::{Symbols, Value};

use crate::search::Batch;
use crate::store::Link;
use crate::store::wire::{self, Reader};
use crate::{Description, Worker};

/// LZ4 cannot compress by more than this.
const MOST_COMPRESSION: usize = 256;

/// What a journal holds.
#[derive(Debug)]
pub enum Record {
    /// The next states, in the order of their numbers.
    States(Segment),
    /// The next expanded nodes, without their states.
    Edges(Vec<Batch>),
}

/// Consecutive states, still compressed.
#[derive(Debug)]
pub struct Segment {
    pub(super) bytes: Vec<u8>,
    /// Those of the tlac that wrote it, whose built-in modules may have had other words.
    pub(super) symbols: Arc<Symbols>,
}

/// How a state was reached.
#[derive(Clone, Copy, Debug)]
pub struct Arrival {
    /// Its level.
    pub level: u64,
    /// Its parent and action. The ordinal depends on the engine, and is not stored.
    pub link: Link,
}

/// For each state: its level, its parent's distance from the last state's parent, its action, and its variables.
pub fn write_segment<'a>(
    worker: &mut dyn Worker,
    states: impl Iterator<Item = (&'a Arrival, &'a [u8])>,
) -> io::Result<Vec<u8>> {
    let (mut out, mut previous) = (Vec::new(), 0);
    for (Arrival { level, link }, state) in states {
        let parent = link.parent.map_or(0, |parent| parent + 1);
        wire::put(&mut out, *level);
        wire::put(&mut out, parent.wrapping_sub(std::mem::replace(&mut previous, parent)));
        wire::put(&mut out, link.step.wrapping_add(1).into());
        worker.export(state, &mut out).map_err(io::Error::other)?;
    }
    Ok(compress(&out))
}

impl Segment {
    /// Gives each state to `take`.
    pub fn read(
        &self,
        description: &Description,
        mut take: impl FnMut(Arrival, &[Value]) -> io::Result<()>,
    ) -> io::Result<()> {
        let (bytes, ours) = (decompress(&self.bytes)?, &*description.symbols);
        let is_same = self.symbols.strings().eq(ours.strings()) && self.symbols.model_values().eq(ours.model_values());
        let decode = |bytes: &mut &[u8]| match is_same {
            true => Value::decode(bytes, ours),
            false => Value::decode(bytes, &self.symbols)?.under(ours),
        };
        let (mut reader, mut parent, mut values) = (Reader(&bytes), 0_u64, Vec::new());
        while !reader.is_empty() {
            let level = reader.number()?;
            parent = parent.wrapping_add(reader.number()?);
            let link =
                Link { parent: parent.checked_sub(1), ordinal: 0, step: reader.number::<u32>()?.wrapping_sub(1) };
            if link.parent.is_some() && link.step as usize >= description.steps.len() {
                return Err(wire::malformed());
            }
            values.clear();
            for _ in &description.variables {
                values.push(decode(&mut reader.0).ok_or_else(wire::malformed)?);
            }
            take(Arrival { level, link }, &values)?;
        }
        Ok(())
    }
}

/// The model values and the strings, as two lists in JSON.
pub fn write_symbols(symbols: &Symbols) -> io::Result<Vec<u8>> {
    Ok(compress(&serde_json::to_vec(&[Vec::from_iter(symbols.model_values()), Vec::from_iter(symbols.strings())])?))
}

pub fn read_symbols(payload: &[u8]) -> io::Result<Symbols> {
    let [model_values, strings]: [Vec<String>; 2] = serde_json::from_slice(&decompress(payload)?)?;
    Ok(Symbols::new(model_values, strings))
}

pub fn write_batch(batch: &Batch, out: &mut Vec<u8>) {
    wire::put(out, batch.first);
    for words in [&batch.state_labels, &batch.stutter_labels, &batch.targets, &batch.edge_labels] {
        wire::put_all(out, words.iter().copied());
    }
    for numbers in [&batch.edge_ends, &batch.steps] {
        wire::put_all(out, numbers.iter().copied().map(u64::from));
    }
}

pub fn read_batches(payload: &[u8]) -> io::Result<Vec<Batch>> {
    let bytes = decompress(payload)?;
    let (mut reader, mut batches) = (Reader(&bytes), Vec::new());
    while !reader.is_empty() {
        batches.push(Batch {
            first: reader.number()?,
            state_labels: reader.numbers()?,
            stutter_labels: reader.numbers()?,
            targets: reader.numbers()?,
            edge_labels: reader.numbers()?,
            edge_ends: reader.numbers()?,
            steps: reader.numbers()?,
            ..Batch::default()
        });
    }
    Ok(batches)
}

/// The length of the bytes, and their LZ4 block.
pub fn compress(bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    wire::put(&mut out, bytes.len() as u64);
    out.extend(lz4_flex::block::compress(bytes));
    out
}

fn decompress(payload: &[u8]) -> io::Result<Vec<u8>> {
    let mut reader = Reader(payload);
    let length: usize = reader.number()?;
    if length / MOST_COMPRESSION > payload.len() {
        return Err(wire::malformed());
    }
    lz4_flex::block::decompress(reader.0, length).map_err(|_| wire::malformed())
}

#[cfg(test)]
mod tests {
    use tlac_value::Set;

    use super::*;
    use crate::{Location, Named};

    #[test]
    fn states_are_read_under_symbols_that_rank_their_strings_differently() {
        let pair = |symbols: &Symbols| Value::from(Set::new(vec![symbols.string("b"), symbols.string("a")]));
        let theirs = read_symbols(&write_symbols(&Symbols::new(["m"], ["b", "a"])).unwrap()).unwrap();
        let mut bytes = vec![1, 0, 0];
        pair(&theirs).encode(&mut bytes).unwrap();
        let segment = Segment { bytes: compress(&bytes), symbols: theirs.into() };

        let mut description = Description::new("Pair", Symbols::new(["m"], ["new", "a", "b"]).into());
        description.variables.push(Named { name: "pair".into(), location: Location::default() });
        let mut read = Vec::new();
        let keep = |_, values: &[Value]| {
            read.extend_from_slice(values);
            Ok(())
        };
        segment.read(&description, keep).unwrap();
        assert_eq!(read, [pair(&description.symbols)]);
        assert_eq!(read[0].to_string(), r#"{"a", "b"}"#);
    }
}
