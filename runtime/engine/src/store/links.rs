//! How each state was first reached.
//!
//! States are numbered in the order of their parents, so a link is nearly always three bytes.

use std::io;

use super::Scratch;
use super::spool::Spool;
use super::wire::{self, Reader};

/// The transition that first led to a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    /// The state that was expanded; `None` for an initial state.
    pub parent: Option<u64>,
    /// The place among its successors.
    pub ordinal: u32,
    /// The named action.
    pub step: u32,
}

impl Link {
    /// Appends it to a list, in which `previous` is the last parent plus one.
    #[inline]
    pub fn write(&self, previous: &mut u64, out: &mut Vec<u8>) {
        let parent = self.parent.map_or(0, |parent| parent + 1);
        wire::put(out, parent.wrapping_sub(std::mem::replace(previous, parent)));
        wire::put(out, self.ordinal.into());
        wire::put(out, self.step.wrapping_add(1).into());
    }

    /// Reads such a list.
    pub fn read_all(bytes: &[u8]) -> io::Result<Vec<Self>> {
        let (mut reader, mut parent, mut links) = (Reader(bytes), 0_u64, Vec::new());
        while !reader.is_empty() {
            parent = parent.wrapping_add(reader.number()?);
            let (ordinal, step) = (reader.number()?, reader.number::<u32>()?.wrapping_sub(1));
            links.push(Self { parent: parent.checked_sub(1), ordinal, step });
        }
        Ok(links)
    }
}

/// The link of every state, by number.
#[derive(Debug)]
pub struct Links {
    blocks: Spool,
    /// The number of the first state of each block, the unfinished one included.
    starts: Vec<u64>,
    tail: Vec<u8>,
    count: u64,
    /// The last parent in `tail`, plus one.
    previous: u64,
}

impl Links {
    /// No links, with `room` bytes of memory for them.
    pub fn new(room: usize, scratch: Scratch) -> Self {
        Self { blocks: Spool::new(room, scratch), starts: vec![0], tail: Vec::new(), count: 0, previous: 0 }
    }

    /// Adds the link of the next state.
    #[inline]
    pub fn push(&mut self, link: Link) -> io::Result<()> {
        link.write(&mut self.previous, &mut self.tail);
        self.count += 1;
        if self.blocks.fills_block(self.tail.len()) {
            self.blocks.push(self.tail.clone())?;
            self.tail.clear();
            self.previous = 0;
            self.starts.push(self.count);
        }
        Ok(())
    }

    /// The link of one state.
    #[cfg(feature = "distributed")]
    pub fn get(&self, node: u64) -> io::Result<Link> {
        self.block_of(node).map(|(first, links)| links[(node - first) as usize])
    }

    /// The states from an initial one to `node`, each with its link.
    pub fn path_to(&self, node: u64) -> io::Result<Vec<(u64, Link)>> {
        let (mut path, mut next) = (Vec::new(), Some(node));
        let (mut first, mut links) = (u64::MAX, Vec::new());
        while let Some(node) = next {
            if node < first {
                (first, links) = self.block_of(node)?;
            }
            let link = links[(node - first) as usize];
            path.push((node, link));
            next = link.parent;
        }
        path.reverse();
        Ok(path)
    }

    fn block_of(&self, node: u64) -> io::Result<(u64, Vec<Link>)> {
        let block = self.starts.partition_point(|&start| start <= node) - 1;
        let bytes =
            if block + 1 == self.starts.len() { self.tail.as_slice().into() } else { self.blocks.get(block)? };
        Ok((self.starts[block], Link::read_all(&bytes)?))
    }
}
