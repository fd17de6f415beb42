//! The total order on values, and the comparisons of the language, which can fail.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use crate::{Error, Function, Result, Value};

impl Value {
    /// `self = other`; an error if they cannot be compared.
    #[inline]
    pub fn equals(&self, other: &Value) -> Result<bool> {
        match (self, other) {
            (Value::Int(left), Value::Int(right)) => Ok(left == right),
            (Value::String(left), Value::String(right)) => Ok(left == right),
            (Value::Model(left), Value::Model(right)) if left.type_letter().is_none() => Ok(left == right),
            _ => self.compare(other).map(Ordering::is_eq),
        }
    }

    /// TLC's order; an error if the values cannot be compared.
    pub fn compare(&self, other: &Value) -> Result<Ordering> {
        let mut comparison = Comparison::default();
        let order = comparison.order(self, other);
        comparison.finish().map(|()| order)
    }

    fn kind_rank(&self) -> u8 {
        match self {
            Value::Model(_) => 0,
            Value::String(_) => 1,
            Value::Bool(_) => 2,
            Value::Int(_) => 3,
            _ if self.is_set() => 4,
            _ => 5,
        }
    }

    /// The table behind a finite symbolic value, or the value itself.
    fn opened(&self) -> &Value {
        match self {
            Value::Symbolic(symbolic) => symbolic.table().unwrap_or(self),
            _ => self,
        }
    }
}

/// Orders values totally, and remembers the first pair that the language cannot compare.
#[derive(Default)]
pub(crate) struct Comparison {
    clash: Option<Box<(Value, Value)>>,
}

impl Comparison {
    #[inline]
    pub(crate) fn finish(self) -> Result<()> {
        self.clash.map_or(Ok(()), |pair| Err(Error::incomparable(&pair.0, &pair.1)))
    }

    #[inline(always)]
    pub(crate) fn order(&mut self, left: &Value, right: &Value) -> Ordering {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => left.cmp(right),
            (Value::String(left), Value::String(right)) => left.cmp(right),
            (Value::Model(left), Value::Model(right)) if left.type_letter().is_none() => left.cmp(right),
            _ => self.order_others(left, right),
        }
    }

    fn order_others(&mut self, left: &Value, right: &Value) -> Ordering {
        match (left, right) {
            (Value::Bool(left), Value::Bool(right)) => left.cmp(right),
            (Value::Model(first), Value::Model(second)) => {
                if first.type_letter().zip(second.type_letter()).is_some_and(|(first, second)| first != second) {
                    self.note_clash(left, right);
                }
                first.cmp(second)
            }
            (Value::Set(left), Value::Set(right)) => self.order_slices(left, right),
            (Value::Function(left), Value::Function(right)) => self.order_functions(left, right),
            _ if left.kind_rank() == right.kind_rank() => self.order_symbolic(left, right),
            _ => {
                let is_untyped = |value: &Value| matches!(value, Value::Model(name) if name.type_letter().is_none());
                if !is_untyped(left) && !is_untyped(right) {
                    self.note_clash(left, right);
                }
                left.kind_rank().cmp(&right.kind_rank())
            }
        }
    }

    #[inline]
    pub(crate) fn order_slices(&mut self, left: &[Value], right: &[Value]) -> Ordering {
        if left.len() != right.len() || std::ptr::eq(left, right) {
            return left.len().cmp(&right.len());
        }
        for (left, right) in left.iter().zip(right) {
            let order = self.order(left, right);
            if order.is_ne() {
                return order;
            }
        }
        Ordering::Equal
    }

    fn order_functions(&mut self, left: &Function, right: &Function) -> Ordering {
        let domains = left.len().cmp(&right.len()).then_with(|| match (left.keys(), right.keys()) {
            (None, None) => Ordering::Equal,
            (Some(left), Some(right)) => self.order_slices(left, right),
            _ => (0..left.len())
                .map(|position| self.order(&left.key_at(position), &right.key_at(position)))
                .find(|order| order.is_ne())
                .unwrap_or(Ordering::Equal),
        });
        domains.then_with(|| self.order_slices(left.values(), right.values()))
    }

    /// What cannot be tabulated comes last, ordered by its description.
    #[cold]
    fn order_symbolic(&mut self, left: &Value, right: &Value) -> Ordering {
        match (left.opened(), right.opened()) {
            (Value::Symbolic(first), Value::Symbolic(second)) => {
                let (order, is_decisive) = first.order_by_description(second);
                if !is_decisive {
                    self.note_clash(left, right);
                }
                order
            }
            (Value::Symbolic(_), _) => {
                self.note_clash(left, right);
                Ordering::Greater
            }
            (_, Value::Symbolic(_)) => {
                self.note_clash(left, right);
                Ordering::Less
            }
            (left, right) => self.order(left, right),
        }
    }

    #[cold]
    fn note_clash(&mut self, left: &Value, right: &Value) {
        self.clash.get_or_insert_with(|| Box::new((left.clone(), right.clone())));
    }
}

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        Comparison::default().order(self, other)
    }
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::String(left), Value::String(right)) => left == right,
            (Value::Model(left), Value::Model(right)) => left == right,
            _ => self.cmp(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u8(self.kind_rank());
        match self.opened() {
            Value::Model(name) => name.hash(hasher),
            Value::String(text) => text.hash(hasher),
            Value::Bool(truth) => truth.hash(hasher),
            Value::Int(number) => number.hash(hasher),
            Value::Set(set) => set[..].hash(hasher),
            Value::Function(function) => (function.keys().map(|keys| &keys[..]), function.values()).hash(hasher),
            Value::Symbolic(_) => {}
        }
    }
}
