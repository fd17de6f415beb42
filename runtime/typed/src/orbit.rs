//! One hash for all the states of an orbit.
//!
//! It is the least hash of the state under some of the group's permutations. Which ones is decided by signatures that
//! no permutation changes, so every state of the orbit yields the same set of images. Mostly the signatures all
//! differ, and sorting them leaves one permutation.

use std::ops::Range;

use tlac_value::{Group, Value};

use crate::{Renaming, Signatures, mix};

/// Hashes the state at hand under a renaming.
pub(crate) type Hash<'h> = &'h dyn Fn(&Renaming) -> u64;

/// A symmetry group, and room to work with it.
pub(crate) struct Orbits {
    /// The symmetric atoms, class by class.
    moved: Vec<usize>,
    /// The classes, as ranges of `moved`.
    classes: Vec<Range<usize>>,
    /// Every member as the images of `moved`, unless the group permutes each class freely.
    members: Option<Vec<Vec<usize>>>,
    signatures: Signatures,
    renaming: Renaming,
    /// Signatures and their atoms; the atom at each index is renamed to the one at that index of `moved`.
    order: Vec<(u64, usize)>,
    /// The runs of `order` with one signature.
    ties: Vec<Range<usize>>,
}

fn code(atom: usize) -> u64 {
    mix(mix(0x5851_f42d_4c95_7f2d, atom as u64), 0)
}

fn permutation_count(ranges: &[Range<usize>]) -> usize {
    ranges.iter().flat_map(|range| 1..=range.len()).fold(1, usize::saturating_mul)
}

impl Orbits {
    pub fn new(group: &Group, atoms: &'static [Value]) -> Self {
        let id = |name| atoms.partition_point(|atom| *atom < Value::Model(name));
        let (mut moved, mut classes) = (Vec::new(), Vec::new());
        for &name in group.moved() {
            if !moved.contains(&name) {
                let class: std::collections::BTreeSet<_> = group.permutations().map(|each| each.image(name)).collect();
                classes.push(moved.len()..moved.len() + class.len());
                moved.extend(class);
            }
        }
        let images = group.permutations().map(|each| moved.iter().map(|&name| id(each.image(name))).collect());
        let members = (group.permutations().len() != permutation_count(&classes)).then(|| images.collect());
        let moved: Vec<_> = moved.into_iter().map(id).collect();
        let identity = || Renaming { codes: (0..atoms.len()).map(code).collect(), atoms };
        let mut signatures = Signatures { anonymous: identity(), sums: vec![None; atoms.len()] };
        for class in &classes {
            moved[class.clone()].iter().for_each(|&atom| signatures.anonymous.codes[atom] = code(moved[class.start]));
        }
        Self { moved, classes, members, signatures, renaming: identity(), order: Vec::new(), ties: Vec::new() }
    }

    pub fn key(&mut self, sign: &dyn Fn(&mut Signatures), hash: Hash) -> u64 {
        if let Some(members) = &self.members {
            let each = members.iter().map(|images| {
                self.moved.iter().zip(images).for_each(|(&atom, &image)| self.renaming.codes[atom] = code(image));
                hash(&self.renaming)
            });
            return each.min().unwrap_or_default();
        }
        self.moved.iter().for_each(|&atom| self.signatures.sums[atom] = Some(0));
        sign(&mut self.signatures);
        self.order.clear();
        self.order.extend(self.moved.iter().map(|&atom| (self.signatures.sums[atom].unwrap_or_default(), atom)));
        self.sort();
        if permutation_count(&self.ties) > 6 {
            self.refine(hash);
            self.drop_interchangeable(hash);
        }
        self.least(0, 0, hash)
    }

    fn sort(&mut self) {
        self.ties.clear();
        for class in &self.classes {
            self.order[class.clone()].sort_unstable();
            let mut start = class.start;
            for run in self.order[class.clone()].chunk_by(|a, b| a.0 == b.0) {
                self.ties.extend((run.len() > 1).then_some(start..start + run.len()));
                start += run.len();
            }
        }
    }

    /// Tells tied atoms apart by the hash of the whole state with each of them marked.
    fn refine(&mut self, hash: Hash) {
        for class in &self.classes {
            for &(signature, atom) in &self.order[class.clone()] {
                self.renaming.codes[atom] = mix(code(self.moved[class.start]), signature);
            }
        }
        for index in self.ties.iter().flat_map(Range::clone) {
            let (signature, atom) = self.order[index];
            self.renaming.codes[atom] = !self.renaming.codes[atom];
            self.order[index].0 = mix(mix(signature, 0), hash(&self.renaming));
            self.renaming.codes[atom] = !self.renaming.codes[atom];
        }
        self.sort();
    }

    /// Drops the ties whose atoms can be swapped without changing the state: any order of them will do.
    fn drop_interchangeable(&mut self, hash: Hash) {
        let unchanged = self.hash_in_order(hash);
        let mut ties = std::mem::take(&mut self.ties);
        ties.retain(|tie| {
            (tie.start + 1..tie.end).any(|index| {
                self.order.swap(index - 1, index);
                let swapped = self.hash_in_order(hash);
                self.order.swap(index - 1, index);
                swapped != unchanged
            })
        });
        self.ties = ties;
    }

    fn hash_in_order(&mut self, hash: Hash) -> u64 {
        self.order.iter().zip(&self.moved).for_each(|(&(_, atom), &image)| self.renaming.codes[atom] = code(image));
        hash(&self.renaming)
    }

    /// The least hash over the orders of the ties from `tie` on, of which the first `fixed` atoms are placed.
    fn least(&mut self, tie: usize, fixed: usize, hash: Hash) -> u64 {
        let Some(open) = self.ties.get(tie).map(|tie| tie.start + fixed..tie.end) else {
            return self.hash_in_order(hash);
        };
        if open.len() == 1 {
            return self.least(tie + 1, 0, hash);
        }
        open.clone().fold(u64::MAX, |least, index| {
            self.order.swap(open.start, index);
            let hashed = self.least(tie, fixed + 1, hash);
            self.order.swap(open.start, index);
            least.min(hashed)
        })
    }
}
