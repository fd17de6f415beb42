//! Functions whose domain changes, bags among them.

use std::cmp::Ordering;
use std::ops::Index;

use crate::set::{inserted, removed, search};
use crate::{Context, Seq, Set, sure};

/// A function in the arena.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Map<'a, K, V> {
    /// The domain.
    pub keys: Set<'a, K>,
    /// The value of each key, in their order.
    pub values: Seq<'a, V>,
}

impl<'a, K: Copy + Ord, V: Copy> Map<'a, K, V> {
    /// The function from ascending keys to the values beside them.
    #[inline]
    pub const fn new(keys: &'a [K], values: &'a [V]) -> Self {
        Self { keys: Set(keys), values: Seq(values) }
    }

    /// `key :> value`
    #[inline]
    pub fn single(cx: &Context<'a>, key: K, value: V) -> Self {
        Self::new(cx.copy(&[key]), cx.copy(&[value]))
    }

    /// The size of the domain.
    #[inline]
    pub fn len(self) -> usize {
        self.keys.0.len()
    }

    /// Whether the domain is empty.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.keys.0.is_empty()
    }

    /// Where a key stands.
    #[inline]
    pub fn position(self, key: K) -> Option<usize> {
        search(self.keys.0, &key).ok()
    }

    /// The function with another value at a position.
    #[inline]
    pub fn replace(self, cx: &Context<'a>, position: usize, value: V) -> Self {
        Self { keys: self.keys, values: self.values.replace(cx, position, value) }
    }

    fn insert(self, cx: &Context<'a>, place: usize, key: K, value: V) -> Self {
        Self::new(inserted(cx, self.keys.0, place, key), inserted(cx, self.values.0, place, value))
    }

    /// `self @@ other`
    pub fn merge(self, cx: &Context<'a>, other: Self) -> Self {
        let capacity = self.len() + other.len();
        let (mut keys, mut values) = (cx.builder(capacity), cx.builder(capacity));
        let (mut left, mut right) = (0, 0);
        while left < self.len() && right < other.len() {
            let order = self.keys.0[left].cmp(&other.keys.0[right]);
            let (from, index) = if order.is_le() { (&self, left) } else { (&other, right) };
            keys.push(from.keys.0[index]);
            values.push(from.values.0[index]);
            left += usize::from(order.is_le());
            right += usize::from(order.is_ge());
        }
        let (from, index) = if left < self.len() { (&self, left) } else { (&other, right) };
        keys.extend(&from.keys.0[index..]);
        values.extend(&from.values.0[index..]);
        Self::new(keys.finish(), values.finish())
    }
}

impl<'a, K: Copy + Ord> Map<'a, K, i32> {
    /// `self (+) other`, unless a count overflows.
    pub fn bag_add(mut self, cx: &Context<'a>, other: Self) -> Option<Self> {
        if self.is_empty() {
            return Some(other);
        }
        for index in 0..other.len() {
            let (key, count) = (other.keys.0[index], other.values.0[index]);
            self = match search(self.keys.0, &key) {
                Ok(place) => self.replace(cx, place, self.values.0[place].checked_add(count)?),
                Err(place) => self.insert(cx, place, key, count),
            };
        }
        Some(self)
    }

    /// `self (-) other`, unless a count overflows.
    pub fn bag_subtract(mut self, cx: &Context<'a>, other: Self) -> Option<Self> {
        for place in (0..self.len()).rev() {
            let taken = other.position(self.keys.0[place]).map_or(0, |index| other.values.0[index]);
            match self.values.0[place].checked_sub(taken)? {
                ..=0 => self = Self::new(removed(cx, self.keys.0, place), removed(cx, self.values.0, place)),
                count if taken != 0 => self = self.replace(cx, place, count),
                _ => {}
            }
        }
        Some(self)
    }
}

/// The value at a key that is known to be in the domain.
impl<K: Copy + Ord, V: Copy> Index<K> for Map<'_, K, V> {
    type Output = V;

    #[inline]
    fn index(&self, key: K) -> &V {
        &self.values.0[sure(self.position(key))]
    }
}

impl<K: Ord, V: Ord> Ord for Map<'_, K, V> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.keys.cmp(&other.keys).then_with(|| self.values.cmp(&other.values))
    }
}

impl<K: Ord, V: Ord> PartialOrd for Map<'_, K, V> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
