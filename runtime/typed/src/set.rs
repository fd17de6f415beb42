//! Sets with no small universe.

use std::cmp::Ordering;

use crate::{Builder, Context, sequence};

/// A set in the arena: its elements, ascending.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Set<'a, T>(pub &'a [T]);

/// Where an item stands among ascending ones, or where it would.
#[inline]
pub(crate) fn search<T: Ord>(items: &[T], item: &T) -> Result<usize, usize> {
    let (mut low, mut high) = (0, items.len());
    while low < high {
        let middle = (low + high) / 2;
        match items[middle].cmp(item) {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok(middle),
            Ordering::Greater => high = middle,
        }
    }
    Err(low)
}

/// Shell sort: insertion sort for the usual handful, fast enough for a million, and a tenth of the standard sort's
/// code, which rustc would compile again for every element type.
fn sort<T: Copy + Ord>(items: &mut [T]) {
    let mut gap = 1;
    while gap < items.len() / 9 {
        gap = gap * 3 + 1;
    }
    while gap > 0 {
        let mut next = gap;
        while next < items.len() {
            let (item, mut place) = (items[next], next);
            while place >= gap && item.cmp(&items[place - gap]) == Ordering::Less {
                items[place] = items[place - gap];
                place -= gap;
            }
            items[place] = item;
            next += 1;
        }
        gap /= 3;
    }
}

impl<'a, T: Copy + Ord> Set<'a, T> {
    /// The set of items collected in any order.
    pub fn collect(items: Builder<'a, T>) -> Self {
        let items = items.finish();
        sort(items);
        let (mut kept, mut next) = (0, 0);
        while next < items.len() {
            if kept == 0 || items[kept - 1] != items[next] {
                items[kept] = items[next];
                kept += 1;
            }
            next += 1;
        }
        Self(&items[..kept])
    }

    /// `{item}`
    #[inline]
    pub fn single(cx: &Context<'a>, item: T) -> Self {
        Self(cx.copy(&[item]))
    }

    /// `Cardinality(self)`
    #[inline]
    pub fn len(self) -> usize {
        self.0.len()
    }

    /// `self = {}`
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// The elements, ascending.
    #[inline]
    pub fn iter(self) -> std::iter::Copied<std::slice::Iter<'a, T>> {
        self.0.iter().copied()
    }

    /// The least element.
    #[inline]
    pub fn first(self) -> Option<T> {
        self.0.first().copied()
    }

    /// The greatest element.
    #[inline]
    pub fn last(self) -> Option<T> {
        self.0.last().copied()
    }

    /// `item \in self`
    #[inline]
    pub fn contains(self, item: T) -> bool {
        search(self.0, &item).is_ok()
    }

    /// `self \cup {item}`
    pub fn with(self, cx: &Context<'a>, item: T) -> Self {
        match search(self.0, &item) {
            Ok(_) => self,
            Err(place) => Self(inserted(cx, self.0, place, item)),
        }
    }

    /// `self \ {item}`
    pub fn without(self, cx: &Context<'a>, item: T) -> Self {
        match search(self.0, &item) {
            Ok(place) => Self(removed(cx, self.0, place)),
            Err(_) => self,
        }
    }

    /// `self \cup other`
    pub fn union(self, cx: &Context<'a>, other: Self) -> Self {
        let (mut a, mut b) = (self.0, other.0);
        if a.is_empty() || b.is_empty() {
            return if a.is_empty() { other } else { self };
        }
        let mut items = cx.builder(a.len() + b.len());
        while let ([x, after_x @ ..], [y, after_y @ ..]) = (a, b) {
            let order = x.cmp(y);
            items.push(if order.is_le() { *x } else { *y });
            a = if order.is_le() { after_x } else { a };
            b = if order.is_ge() { after_y } else { b };
        }
        items.extend(if a.is_empty() { b } else { a });
        Self(items.finish())
    }

    /// `self \cap other`
    pub fn intersection(self, cx: &Context<'a>, other: Self) -> Self {
        self.filter(cx, |item| other.contains(item))
    }

    /// `self \ other`
    pub fn difference(self, cx: &Context<'a>, other: Self) -> Self {
        self.filter(cx, |item| !other.contains(item))
    }

    /// `{item \in self : keep(item)}`
    #[inline]
    pub fn filter(self, cx: &Context<'a>, keep: impl Fn(T) -> bool) -> Self {
        let mut items = cx.builder(self.0.len());
        for &item in self.0 {
            if keep(item) {
                items.push(item);
            }
        }
        Self(items.finish())
    }

    /// `self \subseteq other`
    pub fn is_subset(self, other: Self) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().all(|&item| other.contains(item))
    }
}

#[inline]
pub(crate) fn inserted<'a, T: Copy>(cx: &Context<'a>, items: &[T], place: usize, item: T) -> &'a [T] {
    let mut result = cx.builder(items.len() + 1);
    result.extend(&items[..place]);
    result.push(item);
    result.extend(&items[place..]);
    result.finish()
}

#[inline]
pub(crate) fn removed<'a, T: Copy>(cx: &Context<'a>, items: &'a [T], place: usize) -> &'a [T] {
    match (&items[..place], &items[place + 1..]) {
        ([], rest) | (rest, []) => rest,
        (before, after) => {
            let mut result = cx.builder(items.len() - 1);
            result.extend(before);
            result.extend(after);
            result.finish()
        }
    }
}

impl<T: Ord> Ord for Set<'_, T> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        sequence::compare(self.0, other.0)
    }
}

impl<T: Ord> PartialOrd for Set<'_, T> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
