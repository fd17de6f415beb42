//! The payloads of a journal's records: LEB128 numbers and encoded values, compressed as an LZ4 block.

use std::io;

use tlac_value::Value;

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
pub struct Segment(pub(super) Vec<u8>);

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
        let bytes = decompress(&self.0)?;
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
                values.push(Value::decode(&mut reader.0, &description.symbols).ok_or_else(wire::malformed)?);
            }
            take(Arrival { level, link }, &values)?;
        }
        Ok(())
    }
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
