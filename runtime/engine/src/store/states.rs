//! A list of packed states in one allocation.

use std::io;
use std::ops::Range;

use super::wire::{self, Reader};

/// A list of byte strings. While all have one length, they cost nothing but their bytes.
#[derive(Clone, Debug, Default)]
pub struct States {
    bytes: Vec<u8>,
    len: usize,
    /// The length of each, as long as `ends` is empty.
    width: usize,
    ends: Vec<usize>,
}

impl States {
    /// How many it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it holds none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The memory that its contents take.
    #[inline]
    pub fn size(&self) -> usize {
        self.bytes.len() + size_of_val(self.ends.as_slice())
    }

    /// One of them.
    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.offset(index)..self.offset(index + 1)]
    }

    /// All of them, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..self.len).map(|index| self.get(index))
    }

    /// Adds one.
    #[inline(always)]
    pub fn push(&mut self, state: &[u8]) {
        if self.len == 0 {
            self.width = state.len();
        } else if state.len() != self.width || !self.ends.is_empty() {
            self.push_end(state.len());
        }
        // A copy of known length is one instruction, and one of unknown length a call.
        match <&[u8; 8]>::try_from(state) {
            Ok(word) => self.bytes.extend_from_slice(word),
            Err(_) => self.bytes.extend_from_slice(state),
        }
        self.len += 1;
    }

    /// Adds a stretch of another list.
    pub fn extend(&mut self, other: &Self, range: Range<usize>) {
        if self.ends.is_empty() && other.ends.is_empty() && (self.len == 0 || self.width == other.width) {
            self.width = other.width;
            self.len += range.len();
            self.bytes.extend_from_slice(&other.bytes[other.offset(range.start)..other.offset(range.end)]);
        } else {
            range.for_each(|index| self.push(other.get(index)));
        }
    }

    /// Empties it and keeps its memory.
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
        self.len = 0;
    }

    /// The list as one byte string.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(self.bytes.len() + 2 * self.ends.len() + 32);
        wire::put(&mut out, self.len as u64);
        wire::put(&mut out, self.width as u64);
        wire::put_all(&mut out, (0..self.ends.len()).map(|index| self.get(index).len() as u64));
        out.extend_from_slice(&self.bytes);
        out
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    pub fn from_bytes(bytes: &[u8]) -> io::Result<Self> {
        let mut reader = Reader(bytes);
        let (len, width): (usize, usize) = (reader.number()?, reader.number()?);
        let mut ends: Vec<usize> = reader.numbers()?;
        let mut total = 0_usize;
        for end in &mut ends {
            total = total.saturating_add(*end);
            *end = total;
        }
        let fits = if ends.is_empty() { len.checked_mul(width) } else { (ends.len() == len).then_some(total) };
        if fits != Some(reader.0.len()) {
            return Err(wire::malformed());
        }
        Ok(Self { bytes: reader.0.to_vec(), len, width, ends })
    }

    #[inline]
    fn offset(&self, index: usize) -> usize {
        if self.ends.is_empty() || index == 0 { index * self.width } else { self.ends[index - 1] }
    }

    fn push_end(&mut self, length: usize) {
        if self.ends.is_empty() {
            self.ends.extend((1..=self.len).map(|count| count * self.width));
        }
        self.ends.push(self.bytes.len() + length);
    }
}
