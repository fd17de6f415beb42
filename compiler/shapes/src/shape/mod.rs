//! Shapes: finite descriptions of sets of values.
//!
//! A shape is a union of alternatives, and no value belongs to two of them. That is what gives equal values one
//! stored form: `<<0, 0>>` is a table until some sequence joins it, and from then on only a sequence.

mod compare;
mod constant;
mod kind;
mod lattice;
mod query;

use std::ops::Deref;
use std::rc::Rc;

use tlac_source::Span;
use tlac_value::Value;

pub use kind::Kind;
pub(crate) use lattice::Thresholds;

/// The largest universe whose subsets are stored as bits.
pub const MOST_BITS: usize = 256;
/// The largest constant domain whose functions are stored in place.
pub(crate) const MOST_KEYS: usize = 1024;
/// No set or sequence of generated code is longer.
pub(crate) const MOST_ITEMS: i32 = 1 << 28;

/// The values that an expression may have. The empty shape is that of an expression which never has one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape(Rc<Parts>);

/// The alternatives of a [`Shape`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Parts {
    /// Any value at all, because of this expression. It excludes every other alternative.
    pub dynamic: Option<Span>,
    /// Strings and model values, ascending.
    pub atoms: Vec<Value>,
    /// Whether `FALSE` and `TRUE` are possible.
    pub booleans: [bool; 2],
    /// Integers.
    pub integers: Option<Range>,
    /// Sets, with the shape of their elements.
    pub set: Option<Shape>,
    /// Functions on constant domains, in the order of the domains.
    pub tables: Vec<Table>,
    /// Sequences of any length, with the shape of their items. It excludes tables that are tuples.
    pub sequence: Option<Shape>,
    /// Functions on any domain, with the shapes of keys and values. It excludes tables and sequences.
    pub map: Option<(Shape, Shape)>,
}

/// The integers from `low` to `high`, at least one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    /// The least.
    pub low: i32,
    /// The greatest.
    pub high: i32,
}

/// Functions with one constant domain: records, tuples and arrays.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Table {
    /// The domain.
    pub keys: Keys,
    /// The shapes of the values.
    pub cells: Cells,
}

/// A constant domain, ascending.
pub type Keys = Rc<[Value]>;

/// The shapes of a [`Table`]'s values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cells {
    /// One for all keys, as for a function that is indexed by a computed key.
    Uniform(Shape),
    /// One for each key.
    Each(Vec<Shape>),
}

impl Deref for Shape {
    type Target = Parts;

    fn deref(&self) -> &Parts {
        &self.0
    }
}

impl From<Parts> for Shape {
    fn from(parts: Parts) -> Self {
        Self(Rc::new(parts.normalised()))
    }
}

impl Shape {
    /// The empty shape.
    pub fn never() -> Self {
        Self::default()
    }

    pub(crate) fn dynamic(cause: Span) -> Self {
        Parts { dynamic: Some(cause), ..Parts::default() }.into()
    }

    pub(crate) fn boolean() -> Self {
        Self::truth(true, true)
    }

    pub(crate) fn truth(may_be_false: bool, may_be_true: bool) -> Self {
        Parts { booleans: [may_be_false, may_be_true], ..Parts::default() }.into()
    }

    /// Those integers from `low` to `high` that fit 32 bits.
    pub(crate) fn between(low: i64, high: i64) -> Self {
        let (low, high) = (low.max(i32::MIN.into()), high.min(i32::MAX.into()));
        let integers = (low <= high).then_some(Range { low: low as i32, high: high as i32 });
        Parts { integers, ..Parts::default() }.into()
    }

    pub(crate) fn integer() -> Self {
        Self::between(i64::MIN, i64::MAX)
    }

    /// Sets of these elements.
    pub fn set_of(element: Shape) -> Self {
        Parts { set: Some(element), ..Parts::default() }.into()
    }

    /// Sequences of these items.
    pub fn sequence_of(item: Shape) -> Self {
        Parts { sequence: Some(item), ..Parts::default() }.into()
    }

    /// Functions from some of these keys to these values.
    pub fn map_of(key: Shape, value: Shape) -> Self {
        Parts { map: Some((key, value)), ..Parts::default() }.into()
    }

    /// Functions on exactly these keys.
    pub fn table(keys: Keys, cells: Cells) -> Self {
        Parts { tables: vec![Table { keys, cells }], ..Parts::default() }.into()
    }

    fn edited(&self, edit: impl FnOnce(&mut Parts)) -> Self {
        let mut parts = (*self.0).clone();
        edit(&mut parts);
        parts.into()
    }

    /// The same alternatives, with every shape directly inside them changed.
    pub(crate) fn map_inner(&self, mut change: impl FnMut(&Shape) -> Shape) -> Self {
        self.edited(|parts| {
            let map = parts.map.iter_mut().flat_map(|(key, value)| [key, value]);
            let cells = parts.tables.iter_mut().flat_map(|table| match &mut table.cells {
                Cells::Uniform(cell) => std::slice::from_mut(cell),
                Cells::Each(cells) => cells,
            });
            for inner in parts.set.iter_mut().chain(&mut parts.sequence).chain(map).chain(cells) {
                *inner = change(inner);
            }
        })
    }

    /// The shapes directly inside this one.
    pub fn inner(&self) -> impl Iterator<Item = &Shape> {
        let map = self.map.iter().flat_map(|(key, value)| [key, value]);
        self.set.iter().chain(&self.sequence).chain(map).chain(self.tables.iter().flat_map(Table::distinct_cells))
    }
}

impl Range {
    /// How many integers it holds.
    pub fn count(self) -> u64 {
        (i64::from(self.high) - i64::from(self.low) + 1) as u64
    }

    pub(crate) fn wide(self) -> (i64, i64) {
        (self.low.into(), self.high.into())
    }
}

impl Table {
    /// The shape of the value at a position of the domain.
    pub fn cell(&self, position: usize) -> &Shape {
        match &self.cells {
            Cells::Uniform(cell) => cell,
            Cells::Each(cells) => &cells[position],
        }
    }

    /// The shape of every value, in the order of the keys.
    pub fn each_cell(&self) -> impl Iterator<Item = &Shape> {
        (0..self.keys.len()).map(|position| self.cell(position))
    }

    fn distinct_cells(&self) -> &[Shape] {
        match &self.cells {
            Cells::Uniform(cell) => std::slice::from_ref(cell),
            Cells::Each(cells) => cells,
        }
    }

    /// A shape that holds all its values.
    pub fn any_cell(&self) -> Shape {
        Shape::union(self.distinct_cells())
    }
}

/// Whether a domain is `1..n`.
pub fn is_tuple(keys: &[Value]) -> bool {
    keys.iter().zip(1..).all(|(key, index)| matches!(key, Value::Int(key) if *key == index))
}

/// Whether a domain is a non-empty set of strings.
pub fn is_record(keys: &[Value]) -> bool {
    !keys.is_empty() && keys.iter().all(|key| matches!(key, Value::String(_)))
}

/// The domain `1..length`.
pub fn tuple_keys(length: usize) -> Keys {
    (1..=length as i32).map(Value::Int).collect()
}

/// TLC's order on domains.
pub fn domain_order(a: &[Value], b: &[Value]) -> std::cmp::Ordering {
    a.len().cmp(&b.len()).then_with(|| a.cmp(b))
}
