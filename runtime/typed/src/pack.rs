//! Reading and writing the bytes of a state.

use tlac_value::Value;

use crate::fault::raise;
use crate::{Context, Dynamic, Site, outside_shape, sure};

/// A code that must be less than `count`, as it is for every value of the inferred shape.
#[inline(always)]
pub fn below(code: u64, count: u64) -> u64 {
    if code < count { code } else { outside_shape() }
}

/// Says that some arrays of a successor differ from its parent's at one position only.
#[derive(Clone, Copy)]
pub struct OneCell {
    /// A bit for each of those variables.
    pub variables: u64,
    /// The position.
    pub position: usize,
}

impl OneCell {
    /// Says so of no variable.
    pub const NONE: Self = Self { variables: 0, position: 0 };
}

/// Appends to a state.
pub trait Writer {
    /// The low `N` bytes of a word.
    fn word<const N: usize>(&mut self, word: u64);

    /// A number that is mostly small.
    fn number(&mut self, number: u32);

    /// Likewise for either sign.
    #[inline]
    fn signed(&mut self, number: i32) {
        self.number(((number << 1) ^ (number >> 31)) as u32);
    }

    /// A dynamic value, which must be finite.
    fn dynamic(&mut self, site: Site, value: Dynamic);
}

/// Announces a number of four bytes.
const LONG: u8 = u8::MAX;

impl Writer for Vec<u8> {
    #[inline(always)]
    fn word<const N: usize>(&mut self, word: u64) {
        self.extend_from_slice(&word.to_le_bytes()[..N]);
    }

    #[inline]
    fn number(&mut self, number: u32) {
        if number < LONG.into() { self.push(number as u8) } else { long_number(self, number) }
    }

    fn dynamic(&mut self, site: Site, value: Dynamic) {
        value.0.encode(self).unwrap_or_else(|error| raise(site, error));
    }
}

#[inline(never)]
fn long_number(out: &mut Vec<u8>, number: u32) {
    out.word::<5>(u64::from(number) << 8 | u64::from(LONG));
}

/// What is left of a state's bytes.
pub struct Reader<'b>(pub &'b [u8]);

impl Reader<'_> {
    /// A word of `N` bytes.
    #[inline(always)]
    pub fn word<const N: usize>(&mut self) -> u64 {
        let (bytes, rest) = sure(self.0.split_first_chunk::<N>());
        self.0 = rest;
        let mut word = [0; 8];
        word[..N].copy_from_slice(bytes);
        u64::from_le_bytes(word)
    }

    /// A number that is mostly small.
    #[inline]
    pub fn number(&mut self) -> u32 {
        match self.word::<1>() as u8 {
            LONG => self.word::<4>() as u32,
            short => short.into(),
        }
    }

    /// Likewise for either sign.
    #[inline]
    pub fn signed(&mut self) -> i32 {
        let number = self.number();
        (number >> 1) as i32 ^ -((number & 1) as i32)
    }

    /// A dynamic value.
    pub fn dynamic<'a>(&mut self, cx: &Context<'a>) -> Dynamic<'a> {
        cx.keep(sure(Value::decode(&mut self.0, &cx.names.symbols)))
    }
}
