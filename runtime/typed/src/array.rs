//! Functions on a constant domain.

use std::marker::PhantomData;
use std::ops::Index;

use crate::{Universe, sure};

const MOST_BLENDED_BYTES: usize = 64;

/// A function on the universe `D`: the value of each key stands at the key's position.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Array<D, T, const N: usize>(pub [T; N], PhantomData<D>);

impl<D: Universe, T: Copy, const N: usize> Array<D, T, N> {
    /// The function with these values, in the order of their keys.
    #[inline]
    pub const fn new(values: [T; N]) -> Self {
        Self(values, PhantomData)
    }

    /// `[key \in D |-> value(key)]`
    #[inline]
    pub fn tabulate(mut value: impl FnMut(D::Item) -> T) -> Self {
        Self::from_positions(|position| value(D::item(position)))
    }

    /// The function whose value at each position is given.
    #[inline]
    pub fn from_positions(value: impl FnMut(usize) -> T) -> Self {
        Self::new(std::array::from_fn(value))
    }

    /// The function with another value at a position.
    #[inline]
    pub fn replace(mut self, position: usize, value: T) -> Self {
        // Copying an array waits for a recent store into part of it, so a small one is blended in registers.
        if size_of::<Self>() <= MOST_BLENDED_BYTES && size_of::<T>() <= 8 && position < N {
            let mut at = 0;
            while at < N {
                self.0[at] = std::hint::select_unpredictable(at as u8 == position as u8, value, self.0[at]);
                at += 1;
            }
        } else {
            self.0[position] = value;
        }
        self
    }

    /// The function with another value at a key that is known to be in the domain.
    #[inline]
    pub fn except(self, key: D::Item, value: T) -> Self {
        self.replace(sure(D::position(key)), value)
    }
}

/// The value at a key that is known to be in the domain.
impl<D: Universe, T, const N: usize> Index<D::Item> for Array<D, T, N> {
    type Output = T;

    #[inline]
    fn index(&self, key: D::Item) -> &T {
        &self.0[sure(D::position(key))]
    }
}
