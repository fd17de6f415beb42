//! Splitting a shape by what kind of value it is.

use tlac_value::Value;

use super::{Cells, Keys, Parts, Shape, Table, is_tuple};
use crate::values;

/// A class of values that generated code can test for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `TRUE` and `FALSE`.
    Boolean,
    /// Integers.
    Integer,
    /// Strings.
    String,
    /// Untyped model values, which may be compared with anything.
    ModelValue,
    /// Sets.
    Set,
    /// Functions.
    Function,
    /// Functions on some `1..n`.
    Sequence,
    /// Functions on exactly these keys.
    Domain(Keys),
}

impl Kind {
    /// Whether a string or model value is of this kind.
    pub fn has_atom(&self, atom: &Value) -> bool {
        match self {
            Self::String => matches!(atom, Value::String(_)),
            Self::ModelValue => values::is_untyped_model_value(atom),
            _ => false,
        }
    }

    /// Whether functions on these keys are of this kind.
    pub fn has_domain(&self, keys: &[Value]) -> bool {
        match self {
            Self::Function => true,
            Self::Sequence => is_tuple(keys),
            Self::Domain(domain) => **domain == *keys,
            _ => false,
        }
    }
}

impl Shape {
    /// A shape that holds those of its values that are of a kind.
    pub fn only(&self, kind: &Kind) -> Self {
        if self.dynamic.is_some() {
            return match kind {
                Kind::Boolean => Self::boolean(),
                Kind::Integer => Self::integer(),
                _ => self.clone(),
            };
        }
        let mut parts = Parts {
            atoms: self.atoms.iter().filter(|atom| kind.has_atom(atom)).cloned().collect(),
            tables: self.tables.iter().filter(|table| kind.has_domain(&table.keys)).cloned().collect(),
            ..Parts::default()
        };
        match kind {
            Kind::Boolean => parts.booleans = self.booleans,
            Kind::Integer => parts.integers = self.integers,
            Kind::String | Kind::ModelValue => {}
            Kind::Set => parts.set = self.set.clone(),
            Kind::Function => (parts.sequence, parts.map) = (self.sequence.clone(), self.map.clone()),
            Kind::Sequence => {
                let numbered = |(key, value): &(Self, Self)| match key.holds(&Value::Int(1)) {
                    true => value.clone(),
                    false => Self::never(),
                };
                parts.sequence = self.sequence.clone().or_else(|| self.map.as_ref().map(numbered));
            }
            Kind::Domain(keys) if !Self::can_index(keys) => {
                (parts.sequence, parts.map) = (self.sequence.clone(), self.map.clone())
            }
            Kind::Domain(keys) => {
                let item = self.sequence.as_ref().filter(|_| is_tuple(keys));
                let map = self.map.as_ref().filter(|(key, _)| keys.iter().all(|each| key.holds(each)));
                let cell = item.or(map.map(|(_, value)| value));
                parts.tables.extend(cell.map(|cell| Table { keys: keys.clone(), cells: Cells::Uniform(cell.clone()) }));
            }
        }
        parts.into()
    }

    /// A shape that holds those of its values that are not of a kind.
    pub fn except(&self, kind: &Kind) -> Self {
        self.edited(|parts| {
            parts.atoms.retain(|atom| !kind.has_atom(atom));
            parts.tables.retain(|table| !kind.has_domain(&table.keys));
            match kind {
                Kind::Boolean => parts.booleans = [false; 2],
                Kind::Integer => parts.integers = None,
                Kind::Set => parts.set = None,
                Kind::Function => (parts.sequence, parts.map) = (None, None),
                Kind::Sequence => parts.sequence = None,
                Kind::String | Kind::ModelValue | Kind::Domain(_) => {}
            }
        })
    }

    /// Whether all its values are of a kind.
    pub fn is(&self, kind: &Kind) -> bool {
        self.except(kind).is_never()
    }

    /// Whether some of its values may be of a kind.
    pub fn may_be(&self, kind: &Kind) -> bool {
        !self.only(kind).is_never()
    }
}
