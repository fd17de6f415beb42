//! The set of states that the search has reached.
//!
//! Unless keys are words or fingerprints are exact, it holds hashes: a collision hides a state, which is why every
//! report gives the odds of one.

use std::io;

use rayon::prelude::*;

use super::shard::Format;
use super::{Budget, Key, Scratch, Shard};
use crate::options::Fingerprints;

/// The seen set, in shards that grow and spill on their own.
#[derive(Debug)]
pub struct Seen {
    shards: Vec<Shard>,
    shift: u32,
    room_after_spill: usize,
    scratch: Scratch,
    spilled: bool,
}

impl Seen {
    /// An empty set, in enough shards to keep `workers` busy. If `numbered`, it keeps a number with each key.
    pub fn new(
        workers: usize,
        fingerprints: Fingerprints,
        numbered: bool,
        budget: &Budget,
        scratch: Scratch,
    ) -> io::Result<Self> {
        let count = (workers * 4).next_power_of_two().clamp(16, 256);
        let format = Format { shard_bits: count.ilog2(), fingerprints, numbered };
        Ok(Self {
            shards: (0..count).map(|_| Shard::new(format, budget.seen / count)).collect::<Result<_, _>>()?,
            shift: u64::BITS - format.shard_bits,
            room_after_spill: budget.recent / count,
            scratch,
            spilled: false,
        })
    }

    /// Its parts.
    pub fn shards(&self) -> &[Shard] {
        &self.shards
    }

    /// Its parts, for insertion.
    pub fn shards_mut(&mut self) -> &mut [Shard] {
        &mut self.shards
    }

    /// Which part a fingerprint belongs to.
    #[inline(always)]
    pub fn shard_of(&self, fingerprint: u64) -> usize {
        (fingerprint >> self.shift) as usize
    }

    /// That part.
    #[inline(always)]
    pub fn shard(&self, fingerprint: u64) -> &Shard {
        &self.shards[self.shard_of(fingerprint)]
    }

    /// Whether a key is in memory.
    #[inline(always)]
    pub fn contains_recent(&self, key: Key) -> bool {
        self.shard(key.fingerprint).contains(key)
    }

    /// The number of a key that is in memory.
    #[inline]
    pub fn recent_number(&self, key: Key) -> Option<u64> {
        self.shard(key.fingerprint).number(key)
    }

    /// The number of a key, wherever it is.
    pub fn number(&self, key: Key) -> io::Result<Option<u64>> {
        let mut number = self.recent_number(key);
        if number.is_none() {
            self.shard(key.fingerprint).find_spilled(&[key], |_, found| number = Some(found))?;
        }
        Ok(number)
    }

    /// Whether some keys are on disk, so that a key absent from memory may still be old.
    pub fn has_spilled(&self) -> bool {
        self.spilled
    }

    /// Whether it must spill to stay within the budget.
    pub fn is_full(&self) -> bool {
        self.shards.iter().any(Shard::is_full)
    }

    /// Moves every key to disk. None may be there already.
    pub fn spill(&mut self) -> io::Result<()> {
        self.spilled = true;
        self.shards.par_iter_mut().try_for_each(|shard| shard.spill(&self.scratch, self.room_after_spill))
    }
}
