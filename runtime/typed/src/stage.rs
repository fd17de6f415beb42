//! One-word successors on their way to the search.
//!
//! An action only stores its word here. Dropping the steps that change nothing, hashing and appending then happen in
//! tight loops, where no branch depends on a state.

use tlac_engine::{Successors, Word};

const ROOM: usize = 64;

/// Where a worker stages words.
pub(crate) struct Room([Word; ROOM]);

impl Default for Room {
    fn default() -> Self {
        Self([Word::default(); ROOM])
    }
}

/// The staged successors of one state.
pub(crate) struct Stage<'o> {
    room: &'o mut Room,
    len: usize,
    pub parent: u64,
}

impl<'o> Stage<'o> {
    #[inline]
    pub fn new(room: &'o mut Room, parent: &[u8]) -> Self {
        Self { room, len: 0, parent: parent.try_into().map_or(0, u64::from_le_bytes) }
    }

    #[inline(always)]
    pub fn push(&mut self, word: Word, successors: &mut Successors) {
        self.room.0[self.len % ROOM] = word;
        self.len += 1;
        if self.len == ROOM {
            self.flush(successors);
        }
    }

    /// Hands over what is staged, as must happen before anything else is added.
    #[inline(always)]
    pub fn flush(&mut self, successors: &mut Successors) {
        if self.len > 0 {
            successors.push_words(self.parent, &self.room.0[..std::mem::take(&mut self.len)]);
        }
    }
}
