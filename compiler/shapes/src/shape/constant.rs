//! Between shapes and the values in them.

use itertools::Itertools;
use tlac_source::Span;
use tlac_value::Value;

use super::{Cells, Keys, MOST_BITS, MOST_KEYS, Parts, Shape, Table, is_record, is_tuple};
use crate::values;

/// A longer constant tuple is taken for an array.
const LONGEST_TUPLE: usize = 8;

impl Shape {
    /// A shape that holds an explicit value.
    pub fn of(value: &Value) -> Self {
        match value {
            Value::Bool(truth) => Self::truth(!truth, *truth),
            Value::Int(integer) => Self::between((*integer).into(), (*integer).into()),
            Value::String(_) | Value::Model(_) => Parts { atoms: vec![value.clone()], ..Parts::default() }.into(),
            _ => match (values::elements(value), values::entries(value)) {
                (Some(elements), _) => Self::set_of(Self::of_all(elements)),
                (_, Some((keys, cells))) if is_record(&keys) || (is_tuple(&keys) && keys.len() <= LONGEST_TUPLE) => {
                    Self::function_on(keys, Cells::Each(cells.iter().map(Self::of).collect()))
                }
                (_, Some((keys, cells))) => Self::function_on(keys, Cells::Uniform(Self::of_all(cells))),
                _ => Self::dynamic(Span::default()),
            },
        }
    }

    /// A shape that holds all these values.
    pub fn of_all(values: &[Value]) -> Self {
        let (atoms, others): (Vec<_>, Vec<_>) = values.iter().partition(|value| values::is_atom(value));
        let atoms = Parts { atoms: atoms.into_iter().sorted().dedup().cloned().collect(), ..Parts::default() };
        others.into_iter().fold(atoms.into(), |all: Self, value| all.join(&Self::of(value)))
    }

    /// Functions on a constant domain: a table if its keys can be indexed.
    pub(crate) fn function_on(keys: Keys, cells: Cells) -> Self {
        if Self::can_index(&keys) {
            return Self::table(keys, cells);
        }
        let table = Table { keys, cells };
        match is_tuple(&table.keys) {
            true => Self::sequence_of(table.any_cell()),
            false => Self::map_of(Self::of_all(&table.keys), table.any_cell()),
        }
    }

    /// Whether functions on these keys can be tables.
    pub fn can_index(keys: &[Value]) -> bool {
        keys.len() <= MOST_KEYS && (is_tuple(keys) || is_record(keys) || Self::of_all(keys).is_flat())
    }

    /// Whether its values have a fixed size.
    pub fn is_flat(&self) -> bool {
        let sized = self.dynamic.is_none() && self.sequence.is_none() && self.map.is_none();
        sized && self.set.as_ref().is_none_or(Self::is_small) && self.inner().all(Self::is_flat)
    }

    /// Whether sets of its values are stored as bits.
    pub fn is_small(&self) -> bool {
        self.count().is_some_and(|count| count <= MOST_BITS as u64)
    }

    /// How many values it holds, if that fits 64 bits.
    pub fn count(&self) -> Option<u64> {
        if self.dynamic.is_some() || self.sequence.is_some() || self.map.is_some() {
            return None;
        }
        let booleans = self.booleans.iter().filter(|&&possible| possible).count();
        let mut count = (self.atoms.len() + booleans) as u64 + self.integers.map_or(0, |range| range.count());
        if let Some(element) = &self.set {
            count = count.checked_add(1u64.checked_shl(element.count()?.try_into().ok()?)?)?;
        }
        for table in &self.tables {
            count =
                count.checked_add(table.each_cell().try_fold(1u64, |count, cell| count.checked_mul(cell.count()?))?)?;
        }
        Some(count)
    }

    /// Its values, ascending, unless there are more than `limit`.
    pub fn values(&self, limit: usize) -> Option<Vec<Value>> {
        self.count().filter(|&count| count <= limit as u64)?;
        let mut all = self.atoms.clone();
        all.extend([false, true].into_iter().filter(|&truth| self.booleans[usize::from(truth)]).map(Value::Bool));
        all.extend(self.integers.iter().flat_map(|range| range.low..=range.high).map(Value::Int));
        if let Some(element) = &self.set {
            all.extend(element.values(limit)?.into_iter().powerset().map(values::set));
        }
        for table in &self.tables {
            let cells: Vec<_> = table.each_cell().map(|cell| cell.values(limit)).collect::<Option<_>>()?;
            all.extend(cells.into_iter().multi_cartesian_product().map(|cells| values::function(&table.keys, cells)));
        }
        Some(all)
    }

    /// Its value, if it has exactly one.
    pub fn single(&self) -> Option<Value> {
        if self.atoms.len() + self.tables.len() > 1 || self.booleans == [true; 2] {
            return None;
        }
        self.values(1)?.pop()
    }

    /// Whether it holds an explicit value.
    pub fn holds(&self, value: &Value) -> bool {
        if self.dynamic.is_some() {
            return true;
        }
        match value {
            Value::Bool(truth) => self.booleans[usize::from(*truth)],
            Value::Int(integer) => self.integers.is_some_and(|range| (range.low..=range.high).contains(integer)),
            Value::String(_) | Value::Model(_) => self.atoms.binary_search(value).is_ok(),
            _ => match (values::elements(value), values::entries(value)) {
                (Some(elements), _) => self.set.as_ref().is_some_and(|shape| elements.iter().all(|e| shape.holds(e))),
                (_, Some((keys, cells))) => self.holds_function(&keys, cells),
                _ => false,
            },
        }
    }

    fn holds_function(&self, keys: &[Value], cells: &[Value]) -> bool {
        let all = |shape: &Self, values: &[Value]| values.iter().all(|value| shape.holds(value));
        match (self.table_on(keys), &self.sequence, &self.map) {
            (Some(table), ..) => table.each_cell().zip(cells).all(|(shape, cell)| shape.holds(cell)),
            (_, Some(item), _) => is_tuple(keys) && all(item, cells),
            (.., Some((key, value))) => all(key, keys) && all(value, cells),
            _ => false,
        }
    }
}

impl Table {
    pub(super) fn single(&self) -> Option<Value> {
        Some(values::function(&self.keys, self.each_cell().map(Shape::single).collect::<Option<_>>()?))
    }
}
