//! A write-back cache that threads share, with one lock for each key. Its design is in `WriteBack.tla`.
//!
//! Each operation emits a `tracing` event with the target `spec` while it holds its lock, so the events of a key come
//! in the order of its operations. Operations on different keys commute.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::{Mutex, MutexGuard};

use tracing::trace;

/// What an eviction does with a value that the disk has not seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Eviction {
    /// It writes it to the disk.
    WritesBack,
    /// The bug: it counts on a flush having done so.
    Discards,
}

/// All that is stored for one key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Slot {
    /// Stands in for a slow device.
    pub disk: i32,
    /// The value in the cache, if any.
    pub entry: Option<i32>,
    /// Whether the disk has yet to see that value.
    pub is_dirty: bool,
}

/// A cache over a fixed set of keys. Any other key is a panic.
#[derive(Debug)]
pub struct Cache<K> {
    slots: BTreeMap<K, Mutex<Slot>>,
    eviction: Eviction,
}

impl<K: Ord + Display> Cache<K> {
    /// An empty cache over a disk of zeros.
    pub fn new(keys: impl IntoIterator<Item = K>, eviction: Eviction) -> Self {
        Self { slots: keys.into_iter().map(|key| (key, Mutex::default())).collect(), eviction }
    }

    /// Stores a value in the cache only.
    pub fn write(&self, key: &K, value: i32) {
        let mut slot = self.lock(key);
        (slot.entry, slot.is_dirty) = (Some(value), true);
        trace!(target: "spec", event = "Write", %key, value);
    }

    /// The value of a key, which it brings into the cache.
    pub fn read(&self, key: &K) -> i32 {
        let mut slot = self.lock(key);
        let value = slot.entry.unwrap_or(slot.disk);
        slot.entry = Some(value);
        trace!(target: "spec", event = "Read", %key, value);
        value
    }

    /// Writes a dirty entry to the disk.
    pub fn flush(&self, key: &K) {
        let mut slot = self.lock(key);
        if let Some(value) = slot.entry.filter(|_| slot.is_dirty) {
            (slot.disk, slot.is_dirty) = (value, false);
            trace!(target: "spec", event = "Flush", %key);
        }
    }

    /// Takes a key out of the cache.
    pub fn evict(&self, key: &K) {
        let mut slot = self.lock(key);
        let Some(value) = slot.entry.take() else { return };
        if slot.is_dirty && self.eviction == Eviction::WritesBack {
            slot.disk = value;
        }
        slot.is_dirty = false;
        trace!(target: "spec", event = "Evict", %key);
    }

    /// What is stored for a key.
    pub fn inspect(&self, key: &K) -> Slot {
        *self.lock(key)
    }

    fn lock(&self, key: &K) -> MutexGuard<'_, Slot> {
        self.slots[key].lock().expect("no operation panics while it holds a lock")
    }
}
