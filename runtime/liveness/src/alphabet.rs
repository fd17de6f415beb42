//! The distinct letters of a graph. Millions of edges usually share a few dozen, so an edge stores only a number, and
//! a formula without temporal operators is evaluated once for each letter.

use rustc_hash::FxHashMap;

use crate::bits::{Bits, ones};
use crate::lasso::Labels;

/// Letters, numbered in order of appearance. A letter is the words of the state atoms, then those of the action atoms.
#[derive(Clone, Debug)]
pub(crate) struct Alphabet {
    state_words: usize,
    width: usize,
    words: Vec<u64>,
    numbers: FxHashMap<Box<[u64]>, u32>,
}

impl Alphabet {
    pub fn new(state_atoms: usize, action_atoms: usize) -> Self {
        let state_words = state_atoms.div_ceil(64);
        Self { state_words, width: state_words + action_atoms.div_ceil(64), words: Vec::new(), numbers: <_>::default() }
    }

    /// An empty alphabet over the same atoms.
    pub fn fresh(&self) -> Self {
        Self { words: Vec::new(), numbers: <_>::default(), ..*self }
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn bytes(&self) -> usize {
        self.len() * (self.width * 16 + 48)
    }

    #[inline]
    pub fn intern(&mut self, letter: &[u64]) -> u32 {
        self.numbers.get(letter).copied().unwrap_or_else(|| self.add(letter))
    }

    #[cold]
    fn add(&mut self, letter: &[u64]) -> u32 {
        assert_eq!(letter.len(), self.width, "labels must have one bit for each atom");
        let number = self.len() as u32;
        self.words.extend_from_slice(letter);
        self.numbers.insert(letter.into(), number);
        number
    }

    #[inline]
    pub fn letter(&self, number: u32) -> &[u64] {
        &self.words[number as usize * self.width..][..self.width]
    }

    pub fn labels(&self, number: u32) -> Labels {
        let (state, action) = self.letter(number).split_at(self.state_words);
        Labels { state: state.to_vec(), action: action.to_vec() }
    }

    /// For each state atom and each action atom, the letters that have it.
    pub fn transpose(&self) -> (Vec<Bits>, Vec<Bits>) {
        let mut atoms = vec![Bits::empty(self.len()); self.width * 64];
        for number in 0..self.len() as u32 {
            for (atoms, &word) in atoms.chunks_mut(64).zip(self.letter(number)) {
                for bit in ones(word) {
                    atoms[bit as usize].insert(number);
                }
            }
        }
        let actions = atoms.split_off(self.state_words * 64);
        (atoms, actions)
    }
}
