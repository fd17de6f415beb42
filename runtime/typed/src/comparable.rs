//! A quick test that comparing two values is no error, for types that can hold values of different kinds.

use tlac_value::Value;

use crate::{Array, Atom, Bits, Context, Dynamic, Map, Never, Scalar, Seq, Set, Universe};

/// As much of a value as decides whether it can be compared with one of another type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outline {
    /// An untyped model value.
    Free,
    /// A record with this many fields.
    Record(usize),
    /// Another function with this many keys.
    Function(usize),
    /// Anything else.
    Other,
}

impl Outline {
    /// Whether values with these outlines and different domains are surely comparable.
    #[inline]
    pub fn admits(self, other: Self) -> bool {
        match (self, other) {
            (Self::Free, _) | (_, Self::Free) | (Self::Record(_), Self::Record(_)) => true,
            (Self::Record(a) | Self::Function(a), Self::Record(b) | Self::Function(b)) => a != b,
            _ => false,
        }
    }
}

/// A type whose values can be tested for comparability.
pub trait Comparable: Copy + Eq {
    /// Whether two different values are surely comparable. If not, the dynamic values decide.
    fn comparable(&self, _other: &Self, _cx: &Context) -> bool {
        true
    }

    /// Its outline.
    fn outline(&self, _cx: &Context) -> Outline {
        Outline::Other
    }
}

/// Comparison stops at the first difference.
fn lists<T: Comparable>(a: &[T], b: &[T], cx: &Context) -> bool {
    a.len() != b.len() || a.iter().zip(b).find(|(a, b)| a != b).is_none_or(|(a, b)| a.comparable(b, cx))
}

impl Comparable for bool {}
impl Comparable for i32 {}
impl Comparable for Never {}

impl Comparable for Atom {
    #[inline]
    fn comparable(&self, other: &Self, cx: &Context) -> bool {
        matches!((cx.atom(*self), cx.atom(*other)), (Value::String(_), Value::String(_)))
            || self.outline(cx).admits(other.outline(cx))
    }

    #[inline]
    fn outline(&self, cx: &Context) -> Outline {
        if Dynamic(cx.atom(*self)).is_untyped_model_value() { Outline::Free } else { Outline::Other }
    }
}

impl Comparable for Scalar {
    #[inline]
    fn comparable(&self, other: &Self, cx: &Context) -> bool {
        if self.is_atom() && other.is_atom() {
            return self.to_atom().comparable(&other.to_atom(), cx);
        }
        (self.is_int() && other.is_int())
            || (self.is_bool() && other.is_bool())
            || self.outline(cx).admits(other.outline(cx))
    }

    #[inline]
    fn outline(&self, cx: &Context) -> Outline {
        if self.is_atom() { self.to_atom().outline(cx) } else { Outline::Other }
    }
}

impl Comparable for Dynamic<'_> {
    fn comparable(&self, other: &Self, _: &Context) -> bool {
        self.0.equals(other.0).is_ok()
    }
}

impl<U: Universe<Item: Comparable>, const WORDS: usize> Comparable for Bits<U, WORDS> {
    fn comparable(&self, other: &Self, cx: &Context) -> bool {
        self.len() != other.len()
            || self.iter().zip(other.iter()).find(|(a, b)| a != b).is_none_or(|(a, b)| a.comparable(&b, cx))
    }
}

impl<T: Comparable> Comparable for Set<'_, T> {
    fn comparable(&self, other: &Self, cx: &Context) -> bool {
        lists(self.0, other.0, cx)
    }
}

impl<D: Universe, T: Comparable, const N: usize> Comparable for Array<D, T, N> {
    fn comparable(&self, other: &Self, cx: &Context) -> bool {
        lists(&self.0, &other.0, cx)
    }

    fn outline(&self, _: &Context) -> Outline {
        Outline::Function(N)
    }
}

impl<T: Comparable> Comparable for Seq<'_, T> {
    fn comparable(&self, other: &Self, cx: &Context) -> bool {
        lists(self.0, other.0, cx)
    }

    fn outline(&self, _: &Context) -> Outline {
        Outline::Function(self.0.len())
    }
}

impl<K: Comparable, V: Comparable> Comparable for Map<'_, K, V> {
    fn comparable(&self, other: &Self, cx: &Context) -> bool {
        if self.keys == other.keys {
            lists(self.values.0, other.values.0, cx)
        } else {
            lists(self.keys.0, other.keys.0, cx)
        }
    }

    fn outline(&self, _: &Context) -> Outline {
        Outline::Function(self.keys.0.len())
    }
}
