//! The labelled graph: eight bytes for each node and for each edge.

use std::fs::File;
use std::io;

use crate::Error;
use crate::alphabet::Alphabet;
use crate::column::Column;

/// The two greatest numbers are kept for marks.
pub(crate) const MAX_NODES: u64 = u32::MAX as u64 - 2;

/// The states that have been expanded, numbered from 0 with the initial ones first, and their steps.
///
/// An edge may lead to a state that is not in the graph yet. No behaviour passes through such a state, so whatever is
/// found in a partial graph is also in the whole.
#[derive(Debug)]
pub struct Graph {
    pub(crate) alphabet: Alphabet,
    initial: u64,
    ends: Column<u64>,
    edges: Column<Edge>,
}

/// A target and a letter.
pub(crate) type Edge = [u32; 2];

impl Graph {
    /// An empty graph whose labels have so many bits.
    pub fn new(state_atoms: usize, action_atoms: usize) -> Self {
        let alphabet = Alphabet::new(state_atoms, action_atoms);
        Self { alphabet, initial: 0, ends: Column::default(), edges: Column::default() }
    }

    /// Says how many states are initial.
    pub fn set_initial(&mut self, count: u64) {
        self.initial = count;
    }

    /// Starts a run of consecutive states, which any thread may fill.
    pub fn chunk(&self) -> Chunk {
        Chunk {
            alphabet: self.alphabet.fresh(),
            ends: Vec::new(),
            edges: Vec::new(),
            letter: Vec::new(),
            state_words: 0,
            greatest_target: 0,
        }
    }

    /// Adds the next states.
    pub fn append(&mut self, chunk: &Chunk) -> Result<(), Error> {
        let sizes = [self.len() + chunk.ends.len(), self.alphabet.len() + chunk.alphabet.len()];
        if chunk.greatest_target > MAX_NODES || sizes.iter().any(|&size| size as u64 > MAX_NODES) {
            return Err(Error::TooLarge);
        }
        let letters =
            (0..chunk.alphabet.len() as u32).map(|letter| self.alphabet.intern(chunk.alphabet.letter(letter)));
        let letters: Vec<u32> = letters.collect();
        let (first_node, first_edge) = (self.len() as u32, self.edges.len() as u64);
        let mut next_node = first_node..;
        self.edges.extend(chunk.edges.iter().map(|&[target, letter]| {
            let target = if target == STUTTER { next_node.next().unwrap_or(target) } else { target };
            [target, letters[letter as usize]]
        }))?;
        Ok(self.ends.extend(chunk.ends.iter().map(|end| first_edge + end))?)
    }

    /// How many states it has.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether it has no state.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// About how much memory it holds.
    pub fn resident_bytes(&self) -> usize {
        self.ends.resident_bytes() + self.edges.resident_bytes() + self.alphabet.bytes()
    }

    /// Keeps nodes and edges on disk from now on. `create` must give empty files, open for reading and writing, that
    /// have no name.
    pub fn spill(&mut self, create: impl Fn() -> io::Result<File>) -> Result<(), Error> {
        self.ends.spill(&create)?;
        Ok(self.edges.spill(&create)?)
    }

    /// Lends the edges, and the number of initial states among those that are here.
    pub(crate) fn read<T>(&self, read: impl FnOnce(Adjacency, u32) -> T) -> Result<T, Error> {
        let (ends, edges) = (self.ends.contents()?, self.edges.contents()?);
        Ok(read(Adjacency { ends: &ends, edges: &edges }, self.initial.min(ends.len() as u64) as u32))
    }
}

/// Stands for the state itself, whose number a chunk does not know.
const STUTTER: u32 = u32::MAX;

/// Consecutive states with their steps, on the way to [`Graph::append`].
///
/// In labels, atom `i` is bit `i % 64` of word `i / 64`.
#[derive(Debug)]
pub struct Chunk {
    alphabet: Alphabet,
    ends: Vec<u64>,
    edges: Vec<Edge>,
    /// The letter of the last edge.
    letter: Vec<u64>,
    state_words: usize,
    greatest_target: u64,
}

impl Chunk {
    /// Makes room for so many states and steps.
    pub fn reserve(&mut self, states: usize, steps: usize) {
        self.ends.reserve(states);
        self.edges.reserve(states + steps);
    }

    /// Adds a state with its atoms, and the action atoms that hold when it stutters.
    #[inline]
    pub fn push_state(&mut self, labels: &[u64], stutter_labels: &[u64]) {
        self.state_words = labels.len();
        self.letter.clear();
        self.letter.extend(labels.iter().chain(stutter_labels));
        self.edges.push([STUTTER, self.alphabet.intern(&self.letter)]);
        self.ends.push(self.edges.len() as u64);
    }

    /// Adds a step from the last state, with its action atoms.
    #[inline]
    pub fn push_step(&mut self, target: u64, labels: &[u64]) {
        let (Some(end), Some(&[_, mut letter])) = (self.ends.last_mut(), self.edges.last()) else {
            panic!("a step needs a state to start from")
        };
        let mut changed = false;
        for (word, &label) in self.letter[self.state_words..].iter_mut().zip(labels) {
            changed |= std::mem::replace(word, label) != label;
        }
        if changed {
            letter = self.alphabet.intern(&self.letter);
        }
        self.greatest_target = self.greatest_target.max(target);
        self.edges.push([target as u32, letter]);
        *end += 1;
    }
}

/// Edges by node. In a [`Graph`], a node's first edge is its stuttering step.
#[derive(Clone, Copy)]
pub(crate) struct Adjacency<'a> {
    pub ends: &'a [u64],
    pub edges: &'a [Edge],
}

impl<'a> Adjacency<'a> {
    #[inline]
    pub fn len(self) -> u32 {
        self.ends.len() as u32
    }

    #[inline]
    pub fn edges(self, node: u32) -> &'a [Edge] {
        let start = if node == 0 { 0 } else { self.ends[node as usize - 1] };
        &self.edges[start as usize..self.ends[node as usize] as usize]
    }

    /// The edges that lead to a node that is here.
    #[inline]
    pub fn edges_within(self, node: u32) -> impl Iterator<Item = Edge> {
        self.edges(node).iter().copied().filter(move |&[target, _]| target < self.len())
    }
}

/// A graph that is built on one thread and stays in memory.
#[derive(Default)]
pub(crate) struct SmallGraph {
    ends: Vec<u64>,
    edges: Vec<Edge>,
}

impl SmallGraph {
    pub fn push_edge(&mut self, edge: Edge) {
        self.edges.push(edge);
    }

    /// Makes a node of the edges pushed since the last.
    pub fn finish_node(&mut self) {
        self.ends.push(self.edges.len() as u64);
    }

    pub fn adjacency(&self) -> Adjacency<'_> {
        Adjacency { ends: &self.ends, edges: &self.edges }
    }
}
