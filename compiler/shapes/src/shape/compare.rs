//! Whether comparing values may be an error, as `1 = "a"` is.

use tlac_value::Value;

use super::{Shape, is_record, is_tuple};
use crate::values;

/// Values of two different classes cannot be compared. Untyped model values have no class.
#[derive(PartialEq)]
enum Class {
    Boolean,
    Integer,
    String,
    Typed(char),
    Set,
    Function,
}

impl Shape {
    fn classes(&self) -> Vec<Class> {
        let mut classes: Vec<_> = (self.atoms.iter())
            .filter_map(|atom| match atom {
                Value::String(_) => Some(Class::String),
                _ => values::model_type(atom).map(Class::Typed),
            })
            .collect();
        classes.dedup();
        classes.extend((self.booleans != [false; 2]).then_some(Class::Boolean));
        classes.extend(self.integers.map(|_| Class::Integer));
        classes.extend(self.set.as_ref().map(|_| Class::Set));
        classes.extend(self.has_functions().then_some(Class::Function));
        classes
    }

    /// Whether comparing a value of this shape with one of another may be an error.
    pub fn may_clash(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.classes(), other.classes());
        if self.is_dynamic() || other.is_dynamic() {
            return (self.is_dynamic() || !ours.is_empty()) && (other.is_dynamic() || !theirs.is_empty());
        }
        ours.iter().any(|a| theirs.iter().any(|b| a != b))
            || self.set.as_ref().zip(other.set.as_ref()).is_some_and(|(a, b)| a.may_clash(b))
            || (self.has_functions() && other.has_functions() && self.functions_may_clash(other))
    }

    /// Functions are compared by size, then by domain, and only then by their values.
    fn functions_may_clash(&self, other: &Self) -> bool {
        if self.map.is_some() || other.map.is_some() {
            return self.keys().may_clash(&other.keys()) || self.cells().may_clash(&other.cells());
        }
        let with_sequence = |sequence: &Self, tables: &Self| {
            sequence.sequence.as_ref().is_some_and(|item| {
                tables.tables.iter().any(|table| match is_tuple(&table.keys) {
                    true => item.may_clash(&table.any_cell()),
                    false => Self::of_all(&table.keys).may_clash(&Self::integer()),
                })
            })
        };
        self.sequence.as_ref().zip(other.sequence.as_ref()).is_some_and(|(a, b)| a.may_clash(b))
            || with_sequence(self, other)
            || with_sequence(other, self)
            || itertools::iproduct!(&self.tables, &other.tables).any(|(a, b)| match a.keys == b.keys {
                true if a.distinct_cells().len() + b.distinct_cells().len() == 2 => a.cell(0).may_clash(b.cell(0)),
                true => a.each_cell().zip(b.each_cell()).any(|(a, b)| a.may_clash(b)),
                false if a.keys.len() != b.keys.len() || (is_record(&a.keys) && is_record(&b.keys)) => false,
                false => Self::of_all(&a.keys).may_clash(&Self::of_all(&b.keys)),
            })
    }
}
