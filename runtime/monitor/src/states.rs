//! A set of packed states, which mostly holds just one.

use std::collections::HashSet;

use xxhash_rust::xxh3::xxh3_128;

/// Up to this many states are compared one by one.
const FEW: usize = 8;

/// Distinct states, in the order of their insertion.
#[derive(Clone, Debug, Default)]
pub struct States {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    /// Of all the states, once there are more than a few. At 128 bits a collision is of no concern.
    fingerprints: HashSet<u128>,
}

impl States {
    /// The set of one state.
    pub fn of(state: &[u8]) -> Self {
        let mut states = Self::default();
        states.push(state);
        states
    }

    /// How many there are.
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The state at a position.
    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |previous| self.ends[previous])..self.ends[index]]
    }

    /// All of them.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|index| self.get(index))
    }

    /// Whether a state is among them.
    #[inline]
    pub fn contains(&self, state: &[u8]) -> bool {
        match self.len() {
            ..=FEW => self.iter().any(|known| known == state),
            _ => self.fingerprints.contains(&xxh3_128(state)),
        }
    }

    /// Adds a state that is not among them.
    #[inline]
    pub fn push(&mut self, state: &[u8]) {
        self.bytes.extend_from_slice(state);
        self.ends.push(self.bytes.len());
        if self.len() > FEW {
            for index in self.fingerprints.len().min(self.len() - 1)..self.len() {
                self.fingerprints.insert(xxh3_128(self.get(index)));
            }
        }
    }

    /// Removes all.
    #[inline]
    pub fn clear(&mut self) {
        if self.len() > FEW {
            self.fingerprints.clear();
        }
        self.bytes.clear();
        self.ends.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn membership_holds_on_both_sides_of_the_switch_to_fingerprints() {
        let mut states = States::default();
        for round in 0..2 {
            for count in 0..3 * FEW {
                assert!(!states.contains(&vec![round; count]));
                states.push(&vec![round; count]);
                assert!((0..=count).all(|length| states.contains(&vec![round; length])));
            }
            states.clear();
        }
    }
}
