//! Lists of states that overflow to disk in blocks.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use super::scratch::ScratchFile;
use super::{Scratch, States};

const BLOCK_BYTES: usize = 64 << 10;

/// A file is closed, and its room freed, once all its blocks are consumed.
const FILE_BYTES: u64 = 1 << 30;

/// A queue of blocks, of which those that exceed a share of memory are on disk.
#[derive(Debug)]
pub(super) struct Spool {
    blocks: VecDeque<Block>,
    room: usize,
    block_bytes: usize,
    scratch: Scratch,
    file: Option<Arc<ScratchFile>>,
}

#[derive(Debug)]
enum Block {
    Memory(Vec<u8>),
    Disk(Arc<ScratchFile>, Range<u64>),
}

impl Spool {
    pub fn new(room: usize, scratch: Scratch) -> Self {
        Self { blocks: VecDeque::new(), room, block_bytes: (room / 4).clamp(256, BLOCK_BYTES), scratch, file: None }
    }

    /// Whether so many bytes are worth a block.
    #[inline]
    pub fn fills_block(&self, bytes: usize) -> bool {
        bytes >= self.block_bytes
    }

    pub fn push(&mut self, bytes: Vec<u8>) -> io::Result<()> {
        if let Some(room) = self.room.checked_sub(bytes.capacity()) {
            self.room = room;
            self.blocks.push_back(Block::Memory(bytes));
            return Ok(());
        }
        let file = match self.file.take() {
            Some(file) => file,
            None => Arc::new(self.scratch.file()?),
        };
        let place = file.append(&bytes)?;
        self.file = (place.end < FILE_BYTES).then(|| file.clone());
        self.blocks.push_back(Block::Disk(file, place));
        Ok(())
    }

    pub fn get(&self, index: usize) -> io::Result<Cow<'_, [u8]>> {
        match &self.blocks[index] {
            Block::Memory(bytes) => Ok(Cow::Borrowed(bytes)),
            Block::Disk(file, place) => {
                let mut bytes = Vec::new();
                file.read(place.clone(), &mut bytes)?;
                Ok(Cow::Owned(bytes))
            }
        }
    }

    fn pop_states(&mut self) -> io::Result<Option<States>> {
        if self.blocks.is_empty() {
            return Ok(None);
        }
        let states = States::from_bytes(&self.get(0)?)?;
        if let Some(Block::Memory(bytes)) = self.blocks.pop_front() {
            self.room += bytes.capacity();
        }
        Ok(Some(states))
    }
}

/// The states that wait to be expanded, first in, first out.
#[derive(Debug)]
pub struct Frontier {
    head: States,
    taken: usize,
    middle: Spool,
    tail: States,
}

impl Frontier {
    /// An empty queue that may take `room` bytes of memory.
    pub fn new(room: usize, scratch: Scratch) -> Self {
        Self { head: States::default(), taken: 0, middle: Spool::new(room, scratch), tail: States::default() }
    }

    /// Adds a stretch of a list.
    pub fn extend(&mut self, states: &States, range: Range<usize>) -> io::Result<()> {
        self.tail.extend(states, range);
        if self.middle.fills_block(self.tail.size()) {
            self.middle.push(self.tail.to_bytes())?;
            self.tail.clear();
        }
        Ok(())
    }

    /// Replaces `out` with the `count` oldest states, or with all if there are fewer.
    pub fn take(&mut self, count: usize, out: &mut States) -> io::Result<()> {
        out.clear();
        while out.len() < count {
            if self.taken == self.head.len() {
                self.taken = 0;
                self.head.clear();
                match self.middle.pop_states()? {
                    Some(states) => self.head = states,
                    None if self.tail.is_empty() => break,
                    None => std::mem::swap(&mut self.head, &mut self.tail),
                }
            }
            let end = self.head.len().min(self.taken + (count - out.len()));
            out.extend(&self.head, self.taken..end);
            self.taken = end;
        }
        Ok(())
    }
}

/// States that are kept for good, numbered from zero.
#[derive(Debug)]
pub struct Archive {
    blocks: Spool,
    /// The number of the first state past each block.
    ends: Vec<u64>,
    tail: States,
    last_read: Mutex<Option<(usize, States)>>,
}

impl Archive {
    /// An empty archive that may take `room` bytes of memory.
    pub fn new(room: usize, scratch: Scratch) -> Self {
        Self { blocks: Spool::new(room, scratch), ends: Vec::new(), tail: States::default(), last_read: None.into() }
    }

    /// How many states it holds.
    pub fn count(&self) -> u64 {
        self.ends.last().unwrap_or(&0) + self.tail.len() as u64
    }

    /// Adds a stretch of a list.
    pub fn extend(&mut self, states: &States, range: Range<usize>) -> io::Result<()> {
        self.tail.extend(states, range);
        if self.blocks.fills_block(self.tail.size()) {
            self.blocks.push(self.tail.to_bytes())?;
            self.ends.push(self.count());
            self.tail.clear();
        }
        Ok(())
    }

    /// One of its states. Neighbours are quick to read in turn.
    pub fn get(&self, number: u64) -> io::Result<Vec<u8>> {
        let block = self.ends.partition_point(|&end| end <= number);
        let index = (number - block.checked_sub(1).map_or(0, |previous| self.ends[previous])) as usize;
        if block == self.ends.len() {
            return Ok(self.tail.get(index).to_vec());
        }
        let mut last_read = self.last_read.lock().unwrap_or_else(PoisonError::into_inner);
        let states = match last_read.take() {
            Some((read, states)) if read == block => states,
            _ => States::from_bytes(&self.blocks.get(block)?)?,
        };
        Ok(last_read.insert((block, states)).1.get(index).to_vec())
    }
}
