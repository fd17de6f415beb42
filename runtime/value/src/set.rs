//! Sets given by their elements.

use std::cmp::Ordering;
use std::ops::Deref;

use triomphe::ThinArc;

use crate::order::Comparison;
use crate::{Error, Result, Value};

/// The most elements that a set or function may have once it is built. Asking about membership, and walking through
/// an interval, `SUBSET S`, `[S -> T]` or a product, builds nothing and has no limit.
pub const MAX_SET_SIZE: usize = 5_000_000;

/// Up to this size, a set is searched from one end.
const SHORT: usize = 12;

/// A finite set: a slice that ascends strictly. Its elements are explicit wherever they can be.
#[derive(Clone)]
pub struct Set(ThinArc<IsExplicit, Value>);

struct IsExplicit(bool);

impl Set {
    /// The set of these elements, whatever their kinds.
    pub fn new(elements: Vec<Value>) -> Self {
        let mut elements = normalised(elements);
        elements.sort();
        elements.dedup();
        Self::from_sorted(elements)
    }

    /// The set of these elements; an error if two of them cannot be compared.
    pub fn checked(elements: Vec<Value>) -> Result<Self> {
        let mut elements = normalised(elements);
        let mut comparison = Comparison::default();
        if !elements.is_sorted_by(|left, right| comparison.order(left, right).is_lt()) {
            elements.sort();
            comparison = Comparison::default();
            elements.dedup_by(|right, left| comparison.order(left, right).is_eq());
        }
        comparison.finish()?;
        check_size(elements.len())?;
        Ok(Self::from_sorted(elements))
    }

    /// The set of elements that are already normalised and ascend strictly.
    pub fn from_sorted(elements: Vec<Value>) -> Self {
        let is_explicit = IsExplicit(elements.iter().all(Value::is_explicit));
        Self(ThinArc::from_header_and_iter(is_explicit, elements.into_iter()))
    }

    /// `{}`
    pub fn empty() -> Self {
        Self::from_sorted(Vec::new())
    }

    #[inline]
    pub(crate) fn is_explicit(&self) -> bool {
        self.0.header.header.0
    }

    /// Where an element is, by the total order.
    #[inline]
    pub fn position(&self, element: &Value) -> Option<usize> {
        // A short search is faster when it decides on the element's kind once.
        let mut others = self.iter();
        match element {
            Value::Model(name) if self.len() <= SHORT => {
                others.position(|it| matches!(it, Value::Model(it) if it == name))
            }
            Value::String(text) if self.len() <= SHORT => {
                others.position(|it| matches!(it, Value::String(it) if it == text))
            }
            _ => self.binary_search(element).ok(),
        }
    }

    /// `element \in self`
    pub(crate) fn has(&self, element: &Value) -> Result<bool> {
        let mut comparison = Comparison::default();
        if self.binary_search_by(|other| comparison.order(element, other).reverse()).is_ok() {
            return Ok(true);
        }
        comparison.finish().map(|()| false)
    }

    /// `self \cup other`
    pub(crate) fn union(&self, other: &Set) -> Result<Set> {
        let (large, small) = if self.len() < other.len() { (other, self) } else { (self, other) };
        if small.is_empty() {
            return Ok(large.clone());
        }
        let mut comparison = Comparison::default();
        let mut merged = Vec::with_capacity(large.len() + small.len());
        let mut rest: &[Value] = large;
        for element in small.iter() {
            let (Ok(before) | Err(before)) = rest.binary_search_by(|other| comparison.order(other, element));
            merged.extend_from_slice(&rest[..before]);
            rest = &rest[before..];
            if rest.first().is_none_or(|next| next.cmp(element) == Ordering::Greater) {
                merged.push(element.clone());
            }
        }
        comparison.finish()?;
        if merged.len() + rest.len() == large.len() {
            return Ok(large.clone());
        }
        merged.extend_from_slice(rest);
        check_size(merged.len())?;
        Ok(Set::from_sorted(merged))
    }

    /// The elements that pass a test.
    pub fn filter<E>(&self, mut test: impl FnMut(&Value) -> Result<bool, E>) -> Result<Set, E> {
        let mut kept = Vec::new();
        for element in self.iter() {
            if test(element)? {
                kept.push(element.clone());
            }
        }
        Ok(if kept.len() == self.len() { self.clone() } else { Set::from_sorted(kept) })
    }
}

impl Deref for Set {
    type Target = [Value];

    #[inline]
    fn deref(&self) -> &[Value] {
        &self.0.slice
    }
}

impl FromIterator<Value> for Set {
    fn from_iter<I: IntoIterator<Item = Value>>(elements: I) -> Self {
        Self::new(elements.into_iter().collect())
    }
}

fn normalised(mut elements: Vec<Value>) -> Vec<Value> {
    for element in elements.iter_mut().filter(|element| !element.is_explicit()) {
        *element = element.clone().normalised();
    }
    elements
}

#[inline]
pub(crate) fn check_size(size: usize) -> Result<()> {
    if size > MAX_SET_SIZE { Err(Set::too_large()) } else { Ok(()) }
}

impl Set {
    /// The error for passing [`MAX_SET_SIZE`].
    #[cold]
    pub fn too_large() -> Error {
        Error::limit(format!("cannot build a set or function of more than {MAX_SET_SIZE} elements"))
    }
}
