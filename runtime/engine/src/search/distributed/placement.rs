//! Which process holds which state: each level is cut into blocks, which are dealt out in turn.

use std::ops::Range;

/// The blocks of every level, as one process sees them.
#[derive(Debug)]
pub struct Placement {
    me: u64,
    processes: u64,
    levels: Vec<Level>,
}

#[derive(Debug)]
struct Level {
    nodes: Range<u64>,
    block: u64,
    /// How many states of earlier levels this process holds.
    held_before: u64,
}

impl Placement {
    pub fn new(me: usize, processes: usize) -> Self {
        Self { me: me as u64, processes: processes as u64, levels: Vec::new() }
    }

    /// Adds states to the last level, or begins the next with blocks of the size given.
    pub fn extend(&mut self, level: u64, count: u64, block: u64) {
        let start = self.levels.last().map_or(0, |level| level.nodes.end);
        if count > 0 && level > self.levels.len() as u64 {
            self.levels.push(Level { nodes: start..start, block: block.max(1), held_before: self.held_below(start) });
        }
        if let Some(last) = self.levels.last_mut() {
            last.nodes.end += count;
        }
    }

    /// The number of states and the size of blocks on each level.
    pub fn shape(&self) -> Vec<(u64, u64)> {
        self.levels.iter().map(|level| (level.nodes.end - level.nodes.start, level.block)).collect()
    }

    /// The number of states on a level.
    pub fn size(&self, level: u64) -> u64 {
        let nodes = &self.levels[level as usize - 1].nodes;
        nodes.end - nodes.start
    }

    /// This process's block in the round that starts at node `first`; it may be empty.
    pub fn next_block(&self, level: u64, first: u64) -> Range<u64> {
        let Level { nodes, block, .. } = &self.levels[level as usize - 1];
        nodes.end.min(first + self.me * block)..nodes.end.min(first + (self.me + 1) * block)
    }

    /// The process that holds a node, and how many nodes from it on are in the same block.
    pub fn holder(&self, node: u64) -> (usize, u64) {
        let Level { nodes, block, .. } = &self.levels[self.levels.partition_point(|level| level.nodes.end <= node)];
        let offset = node - nodes.start;
        ((offset / block % self.processes) as usize, block - offset % block)
    }

    /// How many of the nodes below `node` this process holds; for one of its own, that is its place here.
    pub fn held_below(&self, node: u64) -> u64 {
        let earlier = &self.levels[..self.levels.partition_point(|level| level.nodes.start <= node)];
        earlier.last().map_or(0, |Level { nodes, block, held_before }| {
            let (offset, round) = (node.min(nodes.end) - nodes.start, block * self.processes);
            held_before + offset / round * block + (offset % round).saturating_sub(self.me * block).min(*block)
        })
    }
}
