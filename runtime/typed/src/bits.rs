//! Sets over a small universe that is known at compile time.

use std::cmp::Ordering;
use std::marker::PhantomData;

/// A constant set: the possible elements of a [`Bits`], or the domain of an [`crate::Array`].
pub trait Universe: Copy + Ord + 'static {
    /// The type of its elements.
    type Item: Copy + Ord + 'static;

    /// The elements, ascending.
    const ITEMS: &'static [Self::Item];

    /// Whether they are all integers, which no symmetry moves.
    const NUMERIC: bool = false;

    /// The index of a value in [`Universe::ITEMS`].
    #[inline]
    fn position(item: Self::Item) -> Option<usize> {
        crate::set::search(Self::ITEMS, &item).ok()
    }

    /// The element at an index.
    #[inline]
    fn item(position: usize) -> Self::Item {
        Self::ITEMS[position]
    }
}

/// A subset of the universe `U`, a bit for each element, in `WORDS` words.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bits<U, const WORDS: usize>(pub [u64; WORDS], PhantomData<U>);

impl<U: Universe, const WORDS: usize> Bits<U, WORDS> {
    /// `{}`
    pub const EMPTY: Self = Self::new([0; WORDS]);

    /// The set with these bits.
    #[inline]
    pub const fn new(words: [u64; WORDS]) -> Self {
        Self(words, PhantomData)
    }

    /// Whether the element at this index of the universe is in the set.
    #[inline]
    pub fn has(&self, position: Option<usize>) -> bool {
        let Some(position) = position else { return false };
        self.0[if WORDS == 1 { 0 } else { position / 64 }] >> (position % 64) & 1 == 1
    }

    /// `item \in self`
    #[inline]
    pub fn contains(&self, item: U::Item) -> bool {
        self.has(U::position(item))
    }

    /// Adds an item that is known to be in the universe.
    #[inline]
    pub fn push(&mut self, item: U::Item) {
        self.insert(crate::sure(U::position(item)));
    }

    /// Adds the element at this index of the universe.
    #[inline]
    pub fn insert(&mut self, position: usize) {
        self.0[if WORDS == 1 { 0 } else { position / 64 }] |= 1 << (position % 64);
    }

    /// `self \cup {item}`, for an item that is known to be in the universe.
    #[inline]
    pub fn with(mut self, item: U::Item) -> Self {
        self.push(item);
        self
    }

    /// The set without the element at this index of the universe, if there is one.
    #[inline]
    pub fn without(mut self, position: Option<usize>) -> Self {
        if let Some(position) = position {
            self.0[if WORDS == 1 { 0 } else { position / 64 }] &= !(1 << (position % 64));
        }
        self
    }

    #[inline(always)]
    fn combine(mut self, other: Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        let mut word = 0;
        while word < WORDS {
            self.0[word] = operation(self.0[word], other.0[word]);
            word += 1;
        }
        self
    }

    /// `self \cup other`
    #[inline]
    pub fn union(self, other: Self) -> Self {
        self.combine(other, |a, b| a | b)
    }

    /// `self \cap other`
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        self.combine(other, |a, b| a & b)
    }

    /// `self \ other`
    #[inline]
    pub fn difference(self, other: Self) -> Self {
        self.combine(other, |a, b| a & !b)
    }

    /// `self \subseteq other`
    #[inline]
    pub fn is_subset(self, other: Self) -> bool {
        self.difference(other).is_empty()
    }

    /// `self = {}`
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0 == [0; WORDS]
    }

    /// `Cardinality(self)`
    #[inline]
    pub fn len(&self) -> usize {
        count(&self.0)
    }

    /// The greatest element.
    #[inline]
    pub fn last(&self) -> Option<U::Item> {
        let word = self.0.iter().rposition(|&word| word != 0)?;
        Some(U::item(word * 64 + self.0[word].ilog2() as usize))
    }

    /// The least element.
    #[inline]
    pub fn first(&self) -> Option<U::Item> {
        self.iter().next()
    }

    /// `{item \in self : keep(item)}`
    #[inline]
    pub fn filter(mut self, keep: impl Fn(U::Item) -> bool) -> Self {
        for word in 0..WORDS {
            let mut rest = self.0[word];
            while rest != 0 {
                let bit = rest.trailing_zeros();
                self.0[word] ^= u64::from(!keep(U::item(word * 64 + bit as usize))) << bit;
                rest &= rest - 1;
            }
        }
        self
    }

    /// The elements, ascending.
    #[inline]
    pub fn iter(&self) -> Members<U, WORDS> {
        Members { rest: *self, word: 0 }
    }
}

#[inline]
fn count(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

/// By size, then by the least element that only one of them has.
#[inline]
fn compare(a: &[u64], b: &[u64]) -> Ordering {
    count(a).cmp(&count(b)).then_with(|| match a.iter().zip(b).find(|(a, b)| a != b) {
        Some((a, b)) => b.reverse_bits().cmp(&a.reverse_bits()),
        None => Ordering::Equal,
    })
}

impl<U: Universe, const WORDS: usize> Ord for Bits<U, WORDS> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        compare(&self.0, &other.0)
    }
}

impl<U: Universe, const WORDS: usize> PartialOrd for Bits<U, WORDS> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The elements of a [`Bits`].
pub struct Members<U, const WORDS: usize> {
    rest: Bits<U, WORDS>,
    word: usize,
}

impl<U: Universe, const WORDS: usize> Iterator for Members<U, WORDS> {
    type Item = U::Item;

    #[inline]
    fn next(&mut self) -> Option<U::Item> {
        loop {
            let word = if WORDS == 1 { 0 } else { self.word };
            let bits = self.rest.0[word];
            if bits != 0 {
                self.rest.0[word] = bits & (bits - 1);
                return Some(U::item(word * 64 + bits.trailing_zeros() as usize));
            }
            if word + 1 == WORDS {
                return None;
            }
            self.word += 1;
        }
    }
}
