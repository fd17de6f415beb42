//! One part of the seen set: an open-addressing table, and the keys that it has spilled.
//!
//! A slot's place grows with its key, so growing and spilling sweep memory in order. Many threads may read a shard,
//! or one may change it; the search alternates between the two, and needs no lock.

use std::io;
use std::sync::atomic::Ordering::Relaxed;

use super::Scratch;
use super::pages::Pages;
use super::runs::{Record, Runs, Wanted};
use super::wire::{self, Reader};
use crate::options::Fingerprints;

/// The number of a state that has none yet, or in a table that keeps none.
pub const UNNUMBERED: u64 = u64::MAX;

const FIRST_CAPACITY: usize = 64;

/// How many slots a glance at the table covers.
const NEAR: usize = 4;

/// Up to one huge page a table grows eightfold, since rehashing costs more than the room is worth.
const EAGER_WORDS: usize = 256 << 10;

/// What identifies a state.
#[derive(Clone, Copy, Debug)]
pub struct Key<'a> {
    /// Uniformly distributed; its top bits choose the shard.
    pub fingerprint: u64,
    /// The rest: nothing, 64 more bits, or the whole key.
    pub residue: &'a [u8],
}

/// What a slot holds: a tag, then the residue or its place in the arena, then the state's number.
#[derive(Clone, Copy, Debug)]
pub(super) struct Format {
    pub shard_bits: u32,
    pub fingerprints: Fingerprints,
    pub numbered: bool,
}

impl Format {
    /// All of a fingerprint that the choice of shard leaves open. It is never zero, which marks an empty slot.
    #[inline(always)]
    pub fn tag(self, fingerprint: u64) -> u64 {
        fingerprint << self.shard_bits | 1
    }

    #[inline(always)]
    pub fn has_residue(self) -> bool {
        self.fingerprints != Fingerprints::Bits64
    }

    fn words(self) -> usize {
        1 + usize::from(self.has_residue()) + usize::from(self.numbered)
    }
}

/// The keys whose fingerprints start with the same bits.
#[derive(Debug)]
#[repr(align(128))]
pub struct Shard {
    slots: Pages,
    capacity: usize,
    stride: usize,
    format: Format,
    len: usize,
    /// The length at which the table grows.
    crowded_at: usize,
    /// The memory that it should stay within.
    room: usize,
    /// Whole keys, under exact fingerprints.
    arena: Vec<u8>,
    runs: Runs,
}

impl Shard {
    pub(super) fn new(format: Format, room: usize) -> io::Result<Self> {
        let stride = format.words();
        Ok(Self {
            slots: Pages::zeroed(FIRST_CAPACITY * stride)?,
            capacity: FIRST_CAPACITY,
            stride,
            format,
            len: 0,
            crowded_at: FIRST_CAPACITY / 2,
            room,
            arena: Vec::new(),
            runs: Runs::new(format),
        })
    }

    /// Starts loading the place of a key.
    #[inline(always)]
    pub fn prefetch(&self, fingerprint: u64) {
        self.slots.prefetch(self.home(self.format.tag(fingerprint)) * self.stride);
    }

    /// Adds a key to the table, and says whether it was absent there.
    #[inline]
    pub fn insert(&mut self, key: Key) -> io::Result<bool> {
        let Err(slot) = self.probe(key) else { return Ok(false) };
        let (words, format) = (&mut self.slots.exclusive()[slot * self.stride..][..self.stride], self.format);
        words[0] = format.tag(key.fingerprint);
        match format.fingerprints {
            Fingerprints::Bits64 => {}
            Fingerprints::Bits128 => words[1] = Reader(key.residue).word()?,
            Fingerprints::Exact => {
                words[1] = self.arena.len() as u64;
                wire::put_bytes(&mut self.arena, key.residue);
            }
        }
        if format.numbered {
            words[self.stride - 1] = UNNUMBERED;
        }
        self.len += 1;
        if self.len >= self.crowded_at {
            self.grow()?;
        }
        Ok(true)
    }

    /// Starts loading the slots that [`is_near_home`](Self::is_near_home) reads.
    #[inline(always)]
    pub fn prefetch_near(&self, fingerprint: u64) {
        let home = self.home(self.format.tag(fingerprint));
        self.slots.prefetch(home);
        self.slots.prefetch(home + NEAR - 1);
    }

    /// Whether a table of bare fingerprints holds one in or just after its own place, as it does most. Unlike a
    /// probe, this has no branch that depends on the answer.
    #[inline(always)]
    pub fn is_near_home(&self, fingerprint: u64) -> bool {
        debug_assert_eq!(self.stride, 1);
        let tag = self.format.tag(fingerprint);
        let start = self.home(tag).min(self.capacity - NEAR);
        self.slots.shared()[start..][..NEAR].iter().fold(false, |found, slot| found | (slot.load(Relaxed) == tag))
    }

    /// Whether the table holds a key.
    #[inline(always)]
    pub(super) fn contains(&self, key: Key) -> bool {
        self.probe(key).is_ok()
    }

    /// The number of a key in the table.
    #[inline]
    pub(super) fn number(&self, key: Key) -> Option<u64> {
        let last = (self.probe(key).ok()? + 1) * self.stride - 1;
        Some(if self.format.numbered { self.slots.shared()[last].load(Relaxed) } else { UNNUMBERED })
    }

    /// Numbers a key that the table holds, if it keeps numbers.
    #[inline]
    pub fn set_number(&self, key: Key, number: u64) {
        if self.format.numbered
            && let Ok(slot) = self.probe(key)
        {
            self.slots.shared()[(slot + 1) * self.stride - 1].store(number, Relaxed);
        }
    }

    /// Takes a key out of the table, and closes the gap so that every other is still found.
    pub fn remove(&mut self, key: Key) {
        let Ok(mut gap) = self.probe(key) else { return };
        let (stride, capacity) = (self.stride, self.capacity);
        let distance = |from: usize, to: usize| if from <= to { to - from } else { to + capacity - from };
        let mut slot = self.after(gap);
        while let tag @ 1.. = self.slots.exclusive()[slot * stride] {
            if distance(self.home(tag), slot) >= distance(gap, slot) {
                self.slots.exclusive().copy_within(slot * stride..(slot + 1) * stride, gap * stride);
                gap = slot;
            }
            slot = self.after(slot);
        }
        self.slots.exclusive()[gap * stride] = 0;
        self.len -= 1;
    }

    /// Calls `found` with the index and number of each key that is on disk. They are sorted by fingerprint.
    pub fn find_spilled<W: Wanted>(&self, wanted: &[W], found: impl FnMut(usize, u64)) -> io::Result<()> {
        self.runs.find(wanted, found)
    }

    /// Whether it must spill to stay within its room.
    pub(super) fn is_full(&self) -> bool {
        let slots = (self.len + self.len / 4) * self.stride * size_of::<u64>();
        if self.arena.is_empty() { slots > self.room } else { slots.max(self.bytes()) + self.arena.len() > self.room }
    }

    /// Moves every key to disk, and goes on with a table of `room` bytes.
    pub(super) fn spill(&mut self, scratch: &Scratch, room: usize) -> io::Result<()> {
        let (stride, format) = (self.stride, self.format);
        let words = self.slots.exclusive();
        let used = match stride {
            1 => sort_slots::<1>(words),
            2 => sort_slots::<2>(words),
            _ => sort_slots::<3>(words),
        };
        let mut run = self.runs.begin(scratch)?;
        for slot in words[..used * stride].chunks_exact(stride) {
            let second = slot.get(1).copied().unwrap_or_default();
            let residue = match format.fingerprints {
                Fingerprints::Bits64 => &[][..],
                Fingerprints::Bits128 => &second.to_le_bytes(),
                Fingerprints::Exact => Reader(&self.arena[second as usize..]).bytes()?,
            };
            run.push(Record { tag: slot[0], residue, number: slot[stride - 1] })?;
        }
        run.finish()?;
        (self.len, self.room, self.arena) = (0, room, Vec::new());
        // Whole keys need most of the room, so their table starts small again.
        let exact = format.fingerprints == Fingerprints::Exact;
        self.replace_table(if exact { FIRST_CAPACITY } else { self.most_slots() }).map(drop)
    }

    /// The slot that holds a key, or else the empty one where it belongs.
    #[inline(always)]
    fn probe(&self, key: Key) -> Result<usize, usize> {
        let (words, tag) = (self.slots.shared(), self.format.tag(key.fingerprint));
        let mut slot = self.home(tag);
        loop {
            let held = words[slot * self.stride].load(Relaxed);
            if held == tag && (!self.format.has_residue() || self.has_residue(slot, key.residue)) {
                return Ok(slot);
            }
            if held == 0 {
                return Err(slot);
            }
            slot = self.after(slot);
        }
    }

    #[inline(never)]
    fn has_residue(&self, slot: usize, residue: &[u8]) -> bool {
        let held = self.slots.shared()[slot * self.stride + 1].load(Relaxed);
        match self.format.fingerprints {
            Fingerprints::Exact => Reader(&self.arena[held as usize..]).bytes().is_ok_and(|held| held == residue),
            _ => held.to_le_bytes() == residue,
        }
    }

    #[inline(always)]
    fn home(&self, tag: u64) -> usize {
        ((u128::from(tag) * self.capacity as u128) >> 64) as usize
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> usize {
        if slot + 1 == self.capacity { 0 } else { slot + 1 }
    }

    fn bytes(&self) -> usize {
        self.capacity * self.stride * size_of::<u64>()
    }

    fn most_slots(&self) -> usize {
        (self.room / size_of::<u64>() / self.stride).max(FIRST_CAPACITY)
    }

    #[cold]
    fn grow(&mut self) -> io::Result<()> {
        let (stride, old, most) = (self.stride, self.capacity, self.most_slots());
        let wanted = (old * 8).min(EAGER_WORDS.div_ceil(stride)).max(old * 2);
        let capacity = match self.format.fingerprints {
            Fingerprints::Exact => old * 2,
            // It cannot spill in the middle of a window, so a table that fills there exceeds its room a little.
            _ if old >= most => old + old / 8,
            // The last step is a long one, as both tables are in memory during it.
            _ if wanted + wanted / 2 > most => most,
            _ => wanted,
        };
        let mut previous = self.replace_table(capacity)?;
        for held in previous.exclusive().chunks_exact(stride).filter(|held| held[0] != 0) {
            let mut slot = self.home(held[0]);
            while self.slots.exclusive()[slot * stride] != 0 {
                slot = self.after(slot);
            }
            match held {
                [tag] => self.slots.exclusive()[slot] = *tag,
                _ => self.slots.exclusive()[slot * stride..][..stride].copy_from_slice(held),
            }
        }
        Ok(())
    }

    fn replace_table(&mut self, capacity: usize) -> io::Result<Pages> {
        let slots = Pages::zeroed(capacity * self.stride).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("cannot enlarge the set of seen states: {error}; set a lower --memory"),
            )
        })?;
        let percent = match capacity {
            _ if capacity >= self.most_slots() => 92,
            _ if capacity * self.stride < EAGER_WORDS => 50,
            _ => 70,
        };
        (self.capacity, self.crowded_at) = (capacity, capacity * percent / 100);
        Ok(std::mem::replace(&mut self.slots, slots))
    }
}

/// Moves the used slots to the front, in the order of their tags, and counts them.
fn sort_slots<const STRIDE: usize>(words: &mut [u64]) -> usize {
    let (slots, mut used) = (words.as_chunks_mut::<STRIDE>().0, 0);
    for slot in 0..slots.len() {
        slots[used] = slots[slot];
        used += usize::from(slots[slot][0] != 0);
    }
    slots[..used].sort_unstable_by_key(|slot| slot[0]);
    used
}
