//! Sequences.

use std::cmp::Ordering;

use crate::{Context, Set};

/// A sequence in the arena.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Seq<'a, T>(pub &'a [T]);

impl<'a, T: Copy> Seq<'a, T> {
    /// `<<items>>`
    #[inline]
    pub fn of(cx: &Context<'a>, items: &[T]) -> Self {
        Self(cx.copy(items))
    }

    /// `Len(self)`
    #[inline]
    pub fn len(self) -> usize {
        self.0.len()
    }

    /// `self = <<>>`
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// Where the item with this one-based index stands.
    #[inline]
    pub fn position(self, index: i32) -> Option<usize> {
        crate::offset(index, 1, self.0.len())
    }

    /// `DOMAIN self`
    pub fn indices(self, cx: &Context<'a>) -> Set<'a, i32> {
        let mut index = 0;
        Set(cx.list(self.0.len(), || {
            index += 1;
            index
        }))
    }

    /// `Head(self)`
    #[inline]
    pub fn head(self) -> Option<T> {
        self.0.first().copied()
    }

    /// `Tail(self)`
    #[inline]
    pub fn tail(self) -> Option<Self> {
        match self.0 {
            [_, rest @ ..] => Some(Self(rest)),
            [] => None,
        }
    }

    /// `SubSeq(self, from, to)`
    #[inline]
    pub fn sub(self, from: i32, to: i32) -> Option<Self> {
        if from > to { Some(Self(&[])) } else { Some(Self(&self.0[self.position(from)?..self.position(to)? + 1])) }
    }

    /// `Append(self, item)`
    #[inline]
    pub fn append(self, cx: &Context<'a>, item: T) -> Self {
        let mut items = cx.builder(self.0.len() + 1);
        items.extend(self.0);
        items.push(item);
        Self(items.finish())
    }

    /// `self \o other`
    pub fn concat(self, cx: &Context<'a>, other: Self) -> Self {
        let mut items = cx.builder(self.0.len() + other.0.len());
        items.extend(self.0);
        items.extend(other.0);
        Self(items.finish())
    }

    /// The sequence with another item at a position.
    #[inline]
    pub fn replace(self, cx: &Context<'a>, position: usize, item: T) -> Self {
        let items = cx.copy(self.0);
        items[position] = item;
        Self(items)
    }
}

/// TLC's order on sets and sequences: by size, then item by item.
#[inline]
pub(crate) fn compare<T: Ord>(a: &[T], b: &[T]) -> Ordering {
    if a.len() != b.len() {
        return a.len().cmp(&b.len());
    }
    let mut index = 0;
    while index < a.len() {
        match a[index].cmp(&b[index]) {
            Ordering::Equal => index += 1,
            order => return order,
        }
    }
    Ordering::Equal
}

impl<T: Ord> Ord for Seq<'_, T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        compare(self.0, other.0)
    }
}

impl<T: Ord> PartialOrd for Seq<'_, T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
