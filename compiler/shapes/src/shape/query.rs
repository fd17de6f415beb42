//! What operators on sets and functions make of a shape.

use std::hash::{Hash, Hasher};

use tlac_value::Value;

use super::{Cells, MOST_ITEMS, Shape, Table, is_record, is_tuple};

impl Shape {
    /// Whether it holds no value.
    pub fn is_never(&self) -> bool {
        self.dynamic.is_none() && !self.has_scalars() && self.set.is_none() && !self.has_functions()
    }

    /// Whether nothing is known of it.
    pub fn is_dynamic(&self) -> bool {
        self.dynamic.is_some()
    }

    /// Whether it holds an atom, a Boolean or an integer.
    pub fn has_scalars(&self) -> bool {
        !self.atoms.is_empty() || self.booleans != [false; 2] || self.integers.is_some()
    }

    /// Whether it holds integers and nothing else.
    pub(crate) fn is_integers(&self) -> bool {
        self.integers.is_some() && self.is(&super::Kind::Integer)
    }

    pub(crate) fn has_functions(&self) -> bool {
        !self.tables.is_empty() || self.sequence.is_some() || self.map.is_some()
    }

    pub(crate) fn may_equal(&self, truth: bool) -> bool {
        self.is_dynamic() || self.booleans[usize::from(truth)]
    }

    /// Its table on a domain.
    pub fn table_on(&self, keys: &[Value]) -> Option<&Table> {
        self.tables.iter().find(|table| *table.keys == *keys)
    }

    /// Its table, if it has no other alternative.
    pub fn sole_table(&self) -> Option<&Table> {
        let alone = !self.has_scalars() && self.set.is_none() && self.sequence.is_none();
        self.tables.first().filter(|_| alone && self.tables.len() == 1)
    }

    /// The elements of its sets.
    pub fn elements(&self) -> Self {
        if self.is_dynamic() { self.clone() } else { self.set.clone().unwrap_or_default() }
    }

    /// The keys of its functions.
    pub fn keys(&self) -> Self {
        match (&self.map, &self.sequence) {
            _ if self.is_dynamic() => self.clone(),
            (Some((key, _)), _) => key.clone(),
            (_, sequence) => {
                let indices = sequence.as_ref().map(|_| Self::between(1, MOST_ITEMS.into())).unwrap_or_default();
                self.tables.iter().fold(indices, |keys, table| keys.join(&Self::of_all(&table.keys)))
            }
        }
    }

    /// The values of its functions.
    pub fn cells(&self) -> Self {
        match (&self.map, &self.sequence) {
            _ if self.is_dynamic() => self.clone(),
            (Some((_, value)), _) => value.clone(),
            (_, item) => self.tables.iter().fold(item.clone().unwrap_or_default(), |all, t| all.join(&t.any_cell())),
        }
    }

    /// The values of its functions at these keys.
    pub fn at(&self, key: &Self) -> Self {
        let mut result = match (&self.map, &self.sequence) {
            _ if self.is_dynamic() => self.clone(),
            (Some((keys, value)), _) if !keys.meet(key).is_never() => value.clone(),
            (_, Some(item)) if !Self::between(1, MOST_ITEMS.into()).meet(key).is_never() => item.clone(),
            _ => Self::never(),
        };
        for table in &self.tables {
            let mut reached = (0..table.keys.len()).filter(|&position| key.holds(&table.keys[position]));
            result = match &table.cells {
                Cells::Uniform(cell) => reached.next().map_or(result.clone(), |_| result.join(cell)),
                Cells::Each(cells) => reached.fold(result, |result, position| result.join(&cells[position])),
            };
        }
        result
    }

    /// Whether each of its functions has each of these keys.
    pub fn always_has(&self, key: &Self) -> bool {
        let covers = |table: &Table| key.count() == Some(table.keys.iter().filter(|k| key.holds(k)).count() as u64);
        !self.is_dynamic() && self.sequence.is_none() && self.map.is_none() && self.tables.iter().all(covers)
    }

    /// Its functions that have one of these keys, once the value at that key is replaced.
    pub(crate) fn replaced(&self, key: &Self, is_literal_key: bool, value: &Self) -> Self {
        let literal = key.single().filter(|_| is_literal_key);
        self.edited(|parts| {
            parts.tables.retain(|table| table.keys.iter().any(|each| key.holds(each)));
            for table in &mut parts.tables {
                match (&mut table.cells, literal.as_ref().and_then(|key| table.keys.binary_search(key).ok())) {
                    (Cells::Each(cells), Some(position)) => cells[position] = value.clone(),
                    _ => table.cells = Cells::Uniform(table.any_cell().join(value)),
                }
            }
            for cell in parts.sequence.iter_mut().chain(parts.map.iter_mut().map(|(_, cell)| cell)) {
                *cell = cell.join(value);
            }
        })
    }

    /// Part of it that holds those of its values which are functions with a value of this shape at `key`.
    pub(crate) fn with_cell(&self, key: &Value, cell: &Self) -> Self {
        self.only(&super::Kind::Function).edited(|parts| {
            parts.tables.retain_mut(|table| {
                let Ok(position) = table.keys.binary_search(key) else { return false };
                let narrowed = table.cell(position).meet(cell);
                let possible = !narrowed.is_never();
                if let Cells::Each(cells) = &mut table.cells {
                    cells[position] = narrowed;
                }
                possible
            });
        })
    }

    /// Part of it that holds those of its values which lack `key`.
    pub(crate) fn without_key(&self, key: &Value) -> Self {
        self.edited(|parts| parts.tables.retain(|table| table.keys.binary_search(key).is_err()))
    }

    /// The fewest and the most keys of its functions.
    pub(crate) fn lengths(&self) -> Self {
        if self.is_dynamic() || self.sequence.is_some() || self.map.is_some() {
            return Self::between(0, MOST_ITEMS.into());
        }
        let length = |table: Option<&Table>| table.map_or(0, |table| table.keys.len() as i64);
        Self::between(length(self.tables.first()), length(self.tables.last()))
    }

    pub(crate) fn is_records(&self) -> bool {
        self.is(&super::Kind::Function)
            && self.sequence.is_none()
            && self.map.is_none()
            && self.tables.iter().all(|table| is_record(&table.keys))
    }

    /// Hashes its structure but not its ranges or atoms: shapes that agree on it can share a function.
    pub(crate) fn hash_outline(&self, hasher: &mut impl Hasher) {
        let scalars = (self.atoms.is_empty(), self.booleans == [false; 2], self.integers.is_some());
        (self.is_dynamic(), scalars, self.set.as_ref().map(Self::is_small)).hash(hasher);
        (self.sequence.is_some(), self.map.is_some()).hash(hasher);
        for table in &self.tables {
            if is_tuple(&table.keys) { table.keys.len().hash(hasher) } else { table.keys.hash(hasher) }
        }
        self.inner().for_each(|inner| inner.hash_outline(hasher));
    }
}
