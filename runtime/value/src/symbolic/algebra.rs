//! Operators that make sets. They compute at once on what is explicit, and otherwise describe the result.

use crate::set::check_size;
use crate::{Error, Form, Function, Result, Rule, Set, Value};

/// Intervals up to this size count as explicit in unions, intersections and differences.
const SMALL_INTERVAL: i64 = 4096;

impl Value {
    /// `low .. high`
    pub fn interval(low: i32, high: i32) -> Value {
        if low > high { Set::empty().into() } else { Form::Interval(low, high).into() }
    }

    /// `{x \in base : test}`, tested on demand.
    pub fn lazy_filter(base: Value, test: Rule) -> Result<Value> {
        Ok(Form::Filter(base.set_operand()?, test).into())
    }

    /// `[x \in domain |-> body]`, evaluated on demand.
    pub fn lazy_function(domain: Value, body: Rule) -> Result<Value> {
        Ok(Form::Function(domain.set_operand()?, body).into())
    }

    /// `self \cup other`
    pub fn union(&self, other: &Value) -> Result<Value> {
        if let (Some(left), Some(right)) = (self.at_hand(), other.at_hand()) {
            return left.union(right).map(Value::Set);
        }
        union_of(&[self.clone(), other.clone()])
    }

    /// `self \cap other`
    pub fn intersection(&self, other: &Value) -> Result<Value> {
        let (left, right) = (self.set_operand()?, other.set_operand()?);
        match (left.at_hand(), right.at_hand()) {
            (Some(set), _) => set.filter(|element| right.contains(element)).map(Value::Set),
            (_, Some(set)) => set.filter(|element| left.contains(element)).map(Value::Set),
            _ if right.size_bound().is_some_and(|size| left.size_bound().is_none_or(|other| size < other)) => {
                Ok(Form::Intersection(right, left).into())
            }
            _ => Ok(Form::Intersection(left, right).into()),
        }
    }

    /// `self \ other`
    pub fn difference(&self, other: &Value) -> Result<Value> {
        let other = other.set_operand()?;
        match self.at_hand() {
            Some(set) => set.filter(|element| other.contains(element).map(|is_in| !is_in)).map(Value::Set),
            None => Ok(Form::Difference(self.set_operand()?, other).into()),
        }
    }

    /// `UNION self`
    pub fn union_all(&self) -> Result<Value> {
        if let Value::Symbolic(symbolic) = self
            && let Form::PowerSet(base) = symbolic.form()
        {
            return Ok(base.clone());
        }
        union_of(self.as_set()?)
    }

    /// The union of these sets, none of which is built for it.
    pub fn union_of(sets: &[Value]) -> Result<Value> {
        union_of(sets)
    }

    pub(crate) fn power_set(&self) -> Result<Value> {
        Ok(Form::PowerSet(self.set_operand()?).into())
    }

    pub(crate) fn sequence_set(&self) -> Result<Value> {
        Ok(if self.is_empty_table() { only_empty_function() } else { Form::Sequences(self.set_operand()?).into() })
    }

    pub(crate) fn function_set(&self, range: &Value) -> Result<Value> {
        let (domain, range) = (self.set_operand()?, range.set_operand()?);
        Ok(if domain.is_empty_table() { only_empty_function() } else { Form::Functions(domain, range).into() })
    }

    pub(crate) fn product(factors: Function) -> Result<Value> {
        for factor in factors.values() {
            factor.set_operand()?;
        }
        let is_empty = factors.values().iter().any(Value::is_empty_table);
        Ok(if is_empty { Set::empty().into() } else { Form::Product(factors).into() })
    }

    fn set_operand(&self) -> Result<Value> {
        if self.is_set() { Ok(self.clone()) } else { Err(Error::expected("a set", self)) }
    }

    fn is_empty_table(&self) -> bool {
        matches!(self, Value::Set(set) if set.is_empty())
    }

    /// The elements, if having them costs next to nothing.
    #[inline]
    fn at_hand(&self) -> Option<&Set> {
        match self {
            Value::Set(set) => Some(set),
            Value::Symbolic(symbolic) => match symbolic.form() {
                Form::Interval(low, high) if i64::from(*high) - i64::from(*low) < SMALL_INTERVAL => self.as_set().ok(),
                _ => None,
            },
            _ => None,
        }
    }
}

fn only_empty_function() -> Value {
    Set::from_sorted(vec![Value::tuple(Vec::new())]).into()
}

fn union_of(sets: &[Value]) -> Result<Value> {
    if sets.iter().all(|set| set.at_hand().is_some()) {
        return union_of_tables(sets).map(Value::Set);
    }
    let mut parts = Vec::new();
    for set in sets.iter().filter(|set| !set.is_empty_table()) {
        if let Value::Symbolic(symbolic) = set
            && let Form::Union(inner) = symbolic.form()
        {
            parts.extend_from_slice(inner);
        } else {
            parts.push(set.set_operand()?);
        }
    }
    Ok(if parts.len() == 1 { parts.remove(0) } else { Form::Union(parts).into() })
}

pub(super) fn union_of_tables(sets: &[Value]) -> Result<Set> {
    let mut elements = Vec::new();
    for set in sets {
        elements.extend_from_slice(set.as_set()?);
        if elements.len() > 2 * crate::MAX_SET_SIZE {
            elements.sort();
            elements.dedup();
            check_size(elements.len())?;
        }
    }
    Set::checked(elements)
}
