//! Values that fit a word.

/// A string or model value known at compile time, numbered in TLC's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Atom(pub u16);

/// An atom, a Boolean or an integer, for a value that is not always of one kind. They sort in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scalar(i64);

const ATOMS: i64 = -1 << 34;
const BOOLEANS: i64 = -1 << 33;

impl Scalar {
    /// Wraps an atom.
    #[inline]
    pub const fn atom(atom: Atom) -> Self {
        Self(ATOMS + atom.0 as i64)
    }

    /// Wraps a Boolean.
    #[inline]
    pub const fn bool(value: bool) -> Self {
        Self(BOOLEANS + value as i64)
    }

    /// Wraps an integer.
    #[inline]
    pub const fn int(value: i32) -> Self {
        Self(value as i64)
    }

    /// Whether it is an atom.
    #[inline]
    pub const fn is_atom(self) -> bool {
        self.0 < BOOLEANS
    }

    /// Whether it is a Boolean.
    #[inline]
    pub const fn is_bool(self) -> bool {
        self.0 & !1 == BOOLEANS
    }

    /// Whether it is an integer.
    #[inline]
    pub const fn is_int(self) -> bool {
        self.0 >= i32::MIN as i64
    }

    /// The atom that it is known to be.
    #[inline]
    pub const fn to_atom(self) -> Atom {
        Atom(self.0 as u16)
    }

    /// The Boolean that it is known to be.
    #[inline]
    pub const fn to_bool(self) -> bool {
        self.0 & 1 == 1
    }

    /// The integer that it is known to be.
    #[inline]
    pub const fn to_int(self) -> i32 {
        self.0 as i32
    }

    #[inline]
    pub(crate) const fn raw(self) -> u64 {
        self.0 as u64
    }
}

/// `a \div b`, which rounds down.
#[inline]
pub fn divide(a: i32, b: i32) -> Option<i32> {
    let quotient = a.checked_div(b)?;
    Some(if a % b != 0 && (a < 0) != (b < 0) { quotient - 1 } else { quotient })
}

/// `a % b`, which needs a positive `b`.
#[inline]
pub fn modulo(a: i32, b: i32) -> Option<i32> {
    (b > 0).then(|| a.rem_euclid(b))
}

/// `a ^ b`
#[inline]
pub fn power(a: i32, b: i32) -> Option<i32> {
    if b < 0 || (a == 0 && b == 0) { None } else { a.checked_pow(b as u32) }
}

/// The place of `value` among the `count` integers from `first`.
#[inline]
pub fn offset(value: i32, first: i32, count: usize) -> Option<usize> {
    let place = value.wrapping_sub(first) as u32 as usize;
    if place < count { Some(place) } else { None }
}

/// The entry of a table of places, in which `u16::MAX` marks a gap.
#[inline]
pub fn lookup(table: &[u16], index: usize) -> Option<usize> {
    if index < table.len() && table[index] != u16::MAX { Some(table[index] as usize) } else { None }
}
