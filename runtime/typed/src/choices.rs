//! Walks `SUBSET S` and `[S -> T]` in ascending order, as lists of positions, without building them.

use crate::Context;

/// The subsets of `0..size`: by size, then element by element.
pub struct Subsets<'a> {
    positions: &'a mut [usize],
    /// The size of the last subset given.
    len: Option<usize>,
}

impl<'a> Subsets<'a> {
    /// Starts before the empty set.
    pub fn new(cx: &Context<'a>, size: usize) -> Self {
        Self { positions: cx.zeros(size), len: None }
    }

    /// The next subset.
    pub fn advance(&mut self) -> Option<&[usize]> {
        let size = self.positions.len();
        let movable = self.len.and_then(|len| (0..len).rfind(|&at| self.positions[at] + len - at < size));
        let (len, from, first) = match (self.len, movable) {
            (Some(len), Some(at)) => (len, at, self.positions[at] + 1),
            (Some(len), None) if len == size => return None,
            (Some(len), None) => (len + 1, 0, 0),
            (None, _) => (0, 0, 0),
        };
        for (position, value) in self.positions[from..len].iter_mut().zip(first..) {
            *position = value;
        }
        self.len = Some(len);
        Some(&self.positions[..len])
    }
}

/// The lists of `length` digits below `base`; the last digit varies fastest.
pub struct Odometer<'a> {
    digits: &'a mut [usize],
    base: usize,
    started: bool,
}

impl<'a> Odometer<'a> {
    /// Starts before the first list.
    pub fn new(cx: &Context<'a>, length: usize, base: usize) -> Self {
        Self { digits: cx.zeros(length), base, started: false }
    }

    /// The next list.
    pub fn advance(&mut self) -> Option<&[usize]> {
        if !std::mem::replace(&mut self.started, true) {
            return (self.base > 0 || self.digits.is_empty()).then_some(self.digits);
        }
        let at = self.digits.iter().rposition(|digit| digit + 1 < self.base)?;
        self.digits[at] += 1;
        self.digits[at + 1..].fill(0);
        Some(self.digits)
    }
}

/// The items at these positions.
#[inline]
pub fn pick<'a, T: Copy>(cx: &Context<'a>, items: &[T], positions: &[usize]) -> &'a [T] {
    let mut picked = cx.builder(positions.len());
    for &position in positions {
        picked.push(items[position]);
    }
    picked.finish()
}
