//! Hashing a value as if its model values were renamed, without building the renamed value.
//!
//! The parts of a set or function are hashed one by one and summed, so their order, which a renaming changes, does
//! not matter.

use std::hash::{DefaultHasher, Hash, Hasher};

use tlac_value::Value;

use crate::{Array, Atom, Bits, Dynamic, Map, Never, Scalar, Seq, Set, Universe};

/// What each atom hashes as.
pub struct Renaming {
    pub(crate) codes: Vec<u64>,
    pub(crate) atoms: &'static [Value],
}

/// For each symmetric model value, a hash of how a state uses it that no permutation changes.
pub struct Signatures {
    /// Every symmetric atom hashes as its class.
    pub(crate) anonymous: Renaming,
    /// By atom; `None` for those that are not symmetric.
    pub(crate) sums: Vec<Option<u64>>,
}

/// Extends a hash with one more word.
#[inline(always)]
pub const fn mix(hash: u64, word: u64) -> u64 {
    let product = (hash ^ word ^ 0x2d35_8dcc_aa6c_78a5) as u128 * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// A part's contribution to a sum; mixed once more, as a sum hides nothing of its terms.
#[inline(always)]
const fn term(hash: u64) -> u64 {
    mix(mix(0x8bb8_4b93_962e_acc9, hash), 0)
}

#[inline(always)]
const fn entry(key: u64, value: u64) -> u64 {
    term(mix(mix(0x4b33_a62e_d433_d4a3, key), value))
}

/// A type whose values can be hashed under a renaming.
pub trait Symmetric: Copy {
    /// The hash of the renamed value.
    fn hash_under(&self, renaming: &Renaming) -> u64;

    /// Adds what is quick to see of its atoms to their signatures; `place` tells this value from others in the state.
    #[inline]
    fn sign(&self, _place: u64, _signatures: &mut Signatures) {}

    /// The atom that it is.
    #[inline]
    fn as_atom(&self) -> Option<Atom> {
        None
    }
}

impl Signatures {
    /// Adds a hash, in which an atom stands out from its class, to that atom's signature.
    #[inline]
    fn add(&mut self, atom: Option<Atom>, hash: impl FnOnce(&Renaming) -> u64) {
        let Some(id) = atom.map(|atom| usize::from(atom.0)) else { return };
        let Some(sum) = self.sums[id] else { return };
        self.anonymous.codes[id] = !self.anonymous.codes[id];
        self.sums[id] = Some(sum.wrapping_add(hash(&self.anonymous)));
        self.anonymous.codes[id] = !self.anonymous.codes[id];
    }
}

impl Symmetric for Never {
    fn hash_under(&self, _: &Renaming) -> u64 {
        0
    }
}

impl Symmetric for bool {
    #[inline]
    fn hash_under(&self, _: &Renaming) -> u64 {
        u64::from(*self)
    }
}

impl Symmetric for i32 {
    #[inline]
    fn hash_under(&self, _: &Renaming) -> u64 {
        *self as u64
    }
}

impl Symmetric for Atom {
    #[inline]
    fn hash_under(&self, renaming: &Renaming) -> u64 {
        renaming.codes[usize::from(self.0)]
    }

    #[inline]
    fn sign(&self, place: u64, signatures: &mut Signatures) {
        signatures.add(Some(*self), |_| term(place));
    }

    #[inline]
    fn as_atom(&self) -> Option<Atom> {
        Some(*self)
    }
}

impl Symmetric for Scalar {
    #[inline]
    fn hash_under(&self, renaming: &Renaming) -> u64 {
        if self.is_atom() { self.to_atom().hash_under(renaming) } else { self.raw() }
    }

    #[inline]
    fn as_atom(&self) -> Option<Atom> {
        self.is_atom().then(|| self.to_atom())
    }
}

impl<U: Universe<Item: Symmetric>, const WORDS: usize> Symmetric for Bits<U, WORDS> {
    #[inline]
    fn hash_under(&self, renaming: &Renaming) -> u64 {
        self.iter().fold(0, |sum, item| sum.wrapping_add(term(item.hash_under(renaming))))
    }

    #[inline]
    fn sign(&self, place: u64, signatures: &mut Signatures) {
        self.iter().for_each(|item| signatures.add(item.as_atom(), |_| term(place)));
    }
}

impl<T: Symmetric> Symmetric for Set<'_, T> {
    #[inline]
    fn hash_under(&self, renaming: &Renaming) -> u64 {
        self.0.iter().fold(0, |sum, item| sum.wrapping_add(term(item.hash_under(renaming))))
    }
}

impl<T: Symmetric> Symmetric for Seq<'_, T> {
    #[inline]
    fn hash_under(&self, renaming: &Renaming) -> u64 {
        self.0.iter().fold(term(self.0.len() as u64), |hash, item| mix(hash, item.hash_under(renaming)))
    }

    #[inline]
    fn sign(&self, place: u64, signatures: &mut Signatures) {
        self.0.iter().zip(0..).for_each(|(item, index)| item.sign(mix(place, index), signatures));
    }
}

#[inline]
fn hash_entries<K: Symmetric, V: Symmetric>(keys: &[K], values: &[V], renaming: &Renaming) -> u64 {
    let each = keys.iter().zip(values).map(|(key, value)| entry(key.hash_under(renaming), value.hash_under(renaming)));
    each.fold(0, u64::wrapping_add)
}

#[inline]
fn sign_entries<K: Symmetric, V: Symmetric>(keys: &[K], values: &[V], place: u64, signatures: &mut Signatures) {
    for (key, value) in keys.iter().zip(values) {
        signatures.add(key.as_atom(), |anonymous| entry(place, value.hash_under(anonymous)));
    }
}

impl<D: Universe<Item: Symmetric>, T: Symmetric, const N: usize> Symmetric for Array<D, T, N> {
    #[inline]
    fn hash_under(&self, renaming: &Renaming) -> u64 {
        if D::NUMERIC { Seq(&self.0).hash_under(renaming) } else { hash_entries(D::ITEMS, &self.0, renaming) }
    }

    #[inline]
    fn sign(&self, place: u64, signatures: &mut Signatures) {
        if D::NUMERIC {
            Seq(&self.0).sign(place, signatures)
        } else {
            sign_entries(D::ITEMS, &self.0, place, signatures)
        }
    }
}

impl<K: Symmetric, V: Symmetric> Symmetric for Map<'_, K, V> {
    #[inline]
    fn hash_under(&self, renaming: &Renaming) -> u64 {
        hash_entries(self.keys.0, self.values.0, renaming)
    }

    #[inline]
    fn sign(&self, place: u64, signatures: &mut Signatures) {
        sign_entries(self.keys.0, self.values.0, place, signatures);
    }
}

impl Symmetric for Dynamic<'_> {
    fn hash_under(&self, renaming: &Renaming) -> u64 {
        let inner = |value| Dynamic(value).hash_under(renaming);
        if let Ok(set) = self.0.as_set() {
            return mix(set.iter().fold(0, |sum: u64, element| sum.wrapping_add(term(inner(element)))), 1);
        }
        if let Ok(function) = self.0.as_function() {
            let each = function.pairs().map(|(key, value)| entry(Dynamic(&key).hash_under(renaming), inner(value)));
            return mix(each.fold(0, u64::wrapping_add), 2);
        }
        renaming.atoms.binary_search(self.0).map(|id| renaming.codes[id]).unwrap_or_else(|_| {
            let mut hasher = DefaultHasher::new();
            self.0.to_string().hash(&mut hasher);
            hasher.finish()
        })
    }
}
