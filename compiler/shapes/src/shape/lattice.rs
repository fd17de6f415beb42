//! Joining, narrowing and widening shapes.

use std::collections::BTreeSet;

use itertools::{EitherOrBoth, Itertools};
use tlac_source::Span;
use tlac_value::Value;

use super::{Cells, MOST_ITEMS, Parts, Range, Shape, Table, domain_order, is_record, is_tuple};

/// More domains than this in one shape are a function with a changing domain.
const MOST_TABLES: usize = 48;
/// Values that nest deeper are taken to nest without bound.
const MOST_DEPTH: usize = 9;
/// A shape with more nodes is taken to branch without bound.
const MOST_NODES: usize = 3000;

/// The bounds that the model compares integers with, which are where a growing range is likely to stop.
pub(crate) type Thresholds = BTreeSet<i32>;

impl Parts {
    /// Restores the rule that no value belongs to two alternatives.
    pub(super) fn normalised(mut self) -> Self {
        if self.dynamic.is_some() {
            return Self { dynamic: self.dynamic, ..Self::default() };
        }
        self.tables.retain(|table| table.keys.is_empty() || !table.distinct_cells().iter().any(Shape::is_never));
        let only_empty = self.sequence.take_if(|item| item.is_never()).is_some()
            | self.map.take_if(|(key, value)| key.is_never() || value.is_never()).is_some();
        if only_empty || self.tables.first().is_some_and(|table| table.keys.is_empty()) {
            self.tables.retain(|table| !table.keys.is_empty());
            self.tables.insert(0, Table { keys: [].into(), cells: Cells::Each(Vec::new()) });
        }
        let is_array = |table: &&Table| !is_tuple(&table.keys) && !is_record(&table.keys);
        let varies = self.tables.len() > 1 && self.tables.iter().filter(is_array).count() > 1;
        if self.map.is_some() || varies || self.tables.len() > MOST_TABLES {
            let (mut key, mut value) = self.map.take().unwrap_or_default();
            for table in self.tables.drain(..) {
                key = key.join(&Shape::of_all(&table.keys));
                value = value.join(&table.any_cell());
            }
            if let Some(item) = self.sequence.take() {
                key = key.join(&Shape::between(1, MOST_ITEMS.into()));
                value = value.join(&item);
            }
            self.map = Some((key, value));
        } else if let Some(item) = &mut self.sequence {
            for table in self.tables.extract_if(.., |table| is_tuple(&table.keys)) {
                *item = item.join(&table.any_cell());
            }
        }
        self
    }
}

fn either<T: Clone>(a: &Option<T>, b: &Option<T>, both: impl FnOnce(&T, &T) -> T) -> Option<T> {
    match (a, b) {
        (Some(a), Some(b)) => Some(both(a, b)),
        _ => a.clone().or_else(|| b.clone()),
    }
}

impl Table {
    fn join(&self, other: &Self) -> Self {
        let cells = match (&self.cells, &other.cells) {
            (Cells::Each(a), Cells::Each(b)) => Cells::Each(a.iter().zip(b).map(|(a, b)| a.join(b)).collect()),
            _ => Cells::Uniform(self.any_cell().join(&other.any_cell())),
        };
        Self { keys: self.keys.clone(), cells }
    }
}

impl Shape {
    /// A shape that holds the values of both.
    pub fn join(&self, other: &Self) -> Self {
        if other.is_never() || self.dynamic.is_some() || self == other {
            return self.clone();
        }
        if self.is_never() || other.dynamic.is_some() {
            return other.clone();
        }
        let tables = self.tables.iter().merge_join_by(&other.tables, |a, b| domain_order(&a.keys, &b.keys));
        Parts {
            dynamic: None,
            atoms: self.atoms.iter().merge(&other.atoms).dedup().cloned().collect(),
            booleans: [0, 1].map(|truth| self.booleans[truth] || other.booleans[truth]),
            integers: either(&self.integers, &other.integers, |a, b| Range {
                low: a.low.min(b.low),
                high: a.high.max(b.high),
            }),
            set: either(&self.set, &other.set, Shape::join),
            tables: tables
                .map(|pair| match pair {
                    EitherOrBoth::Both(a, b) => a.join(b),
                    EitherOrBoth::Left(table) | EitherOrBoth::Right(table) => table.clone(),
                })
                .collect(),
            sequence: either(&self.sequence, &other.sequence, Shape::join),
            map: either(&self.map, &other.map, |a, b| (a.0.join(&b.0), a.1.join(&b.1))),
        }
        .into()
    }

    /// A shape that holds the values of all.
    pub fn union<'s>(shapes: impl IntoIterator<Item = &'s Shape>) -> Self {
        shapes.into_iter().fold(Self::never(), |union, shape| union.join(shape))
    }

    /// Part of this shape that holds all the values it shares with another.
    pub(crate) fn meet(&self, other: &Self) -> Self {
        if other.is_never() {
            return other.clone();
        }
        if self.dynamic.is_some() || other.dynamic.is_some() || self == other {
            return self.clone();
        }
        self.edited(|parts| {
            parts.atoms.retain(|atom| other.atoms.binary_search(atom).is_ok());
            parts.booleans = [0, 1].map(|truth| self.booleans[truth] && other.booleans[truth]);
            parts.integers = self
                .integers
                .zip(other.integers)
                .and_then(|(a, b)| Shape::between(a.low.max(b.low).into(), a.high.min(b.high).into()).integers);
            parts.set.take_if(|_| other.set.is_none());
            parts.tables.retain(|table| match other.table_on(&table.keys) {
                Some(theirs) => !table.each_cell().zip(theirs.each_cell()).any(|(a, b)| a.meet(b).is_never()),
                None => other.map.is_some() || (other.sequence.is_some() && is_tuple(&table.keys)),
            });
            if !other.has_functions() {
                (parts.sequence, parts.map) = (None, None);
            }
        })
    }

    /// Part of this shape that holds all its values but one.
    pub(crate) fn without(&self, value: &Value) -> Self {
        self.edited(|parts| match value {
            Value::Bool(truth) => parts.booleans[usize::from(*truth)] = false,
            Value::Int(integer) => {
                parts.integers = self.integers.and_then(|range| {
                    let (low, high) = range.wide();
                    Shape::between(low + i64::from(range.low == *integer), high - i64::from(range.high == *integer))
                        .integers
                });
            }
            Value::String(_) | Value::Model(_) => parts.atoms.retain(|atom| atom != value),
            _ => parts.tables.retain(|table| table.single().as_ref() != Some(value)),
        })
    }

    /// This shape, with each integer bound that has moved since `old` pushed out to a threshold.
    pub(crate) fn widened(&self, old: &Self, thresholds: &Thresholds) -> Self {
        if self == old || old.is_never() {
            return self.clone();
        }
        self.edited(|parts| {
            if let (Some(new), Some(old)) = (&mut parts.integers, old.integers) {
                if new.high > old.high {
                    new.high = thresholds.range(new.high..).next().copied().unwrap_or(i32::MAX);
                }
                if new.low < old.low {
                    new.low = thresholds.range(..=new.low).next_back().copied().unwrap_or(i32::MIN);
                }
            }
            let widen = |new: &mut Shape, old: &Shape| *new = new.widened(old, thresholds);
            parts.set.iter_mut().zip(&old.set).for_each(|(new, old)| widen(new, old));
            parts.sequence.iter_mut().zip(&old.sequence).for_each(|(new, old)| widen(new, old));
            if let (Some(new), Some(old)) = (&mut parts.map, &old.map) {
                widen(&mut new.0, &old.0);
                widen(&mut new.1, &old.1);
            }
            for table in &mut parts.tables {
                match (&mut table.cells, old.table_on(&table.keys)) {
                    (Cells::Uniform(new), Some(old)) => widen(new, &old.any_cell()),
                    (Cells::Each(new), Some(old)) => new.iter_mut().zip(old.each_cell()).for_each(|(a, b)| widen(a, b)),
                    (_, None) => {}
                }
            }
        })
    }

    /// This shape, with the parts that seem to nest without bound made dynamic.
    pub(crate) fn bounded(&self, cause: Span) -> Self {
        match self.measure() {
            (depth, nodes) if depth > MOST_DEPTH || nodes > MOST_NODES => self.cut(2, depth.min(MOST_DEPTH), cause),
            _ => self.clone(),
        }
    }

    /// Makes dynamic what lies `kept` levels down and reaches to `depth`; the levels above keep their layout.
    fn cut(&self, kept: usize, depth: usize, cause: Span) -> Self {
        match kept {
            _ if self.measure().0 < depth => self.clone(),
            0 => Self::dynamic(cause),
            _ => self.map_inner(|inner| inner.cut(kept - 1, depth.saturating_sub(1), cause)),
        }
    }

    /// Its depth and its number of nodes.
    fn measure(&self) -> (usize, usize) {
        self.inner().map(Self::measure).fold((1, 1), |(depth, nodes), inner| (depth.max(inner.0 + 1), nodes + inner.1))
    }

    /// This shape, with every set of atoms that touches one of these classes holding all of it.
    pub(crate) fn closed_under(&self, classes: &[Vec<Value>]) -> Self {
        let touched = |values: &[Value]| {
            let touches = |class: &&Vec<Value>| class.iter().any(|member| values.contains(member));
            Self::of_all(&classes.iter().filter(touches).flatten().cloned().collect_vec())
        };
        let moves = |table: &Table| {
            let keys = Self::of_all(&table.keys);
            let closed = keys.closed_under(classes);
            !is_tuple(&table.keys) && closed.count() != Some(table.keys.len() as u64)
        };
        let mut closed = self.map_inner(|inner| inner.closed_under(classes)).join(&touched(&self.atoms));
        if let Some(table) = closed.tables.iter().find(|table| moves(table)) {
            closed = closed.join(&Self::map_of(Self::of_all(&table.keys), table.any_cell())).closed_under(classes);
        }
        closed
    }
}
