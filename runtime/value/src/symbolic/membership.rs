//! `\in` and `\subseteq`, which build no set.

use crate::{Error, Form, Function, Result, Value};

impl Value {
    /// `element \in self`
    pub fn contains(&self, element: &Value) -> Result<bool> {
        let form = match self {
            Value::Set(set) => return set.has(element),
            Value::Symbolic(symbolic) => symbolic.form(),
            _ => return Err(Error::expected("a set", self)),
        };
        match (form, element) {
            (Form::Interval(low, high), Value::Int(number)) => Ok(low <= number && number <= high),
            (Form::Naturals, Value::Int(number)) => Ok(*number >= 0),
            (Form::Integers, Value::Int(_)) | (Form::Strings, Value::String(_)) | (Form::Anything, _) => Ok(true),
            (Form::PowerSet(base), _) if element.is_set() => element.is_subset_of(base),
            (Form::Sequences(base), _) if element.is_function() => {
                let function = element.as_function()?;
                Ok(function.is_sequence() && base.contains_all(function.values())?)
            }
            (Form::Functions(domain, range), _) if element.is_function() => {
                let function = element.as_function()?;
                Ok(has_domain(function, domain)? && range.contains_all(function.values())?)
            }
            (Form::Product(factors), _) if element.is_function() => is_in_product(element.as_function()?, factors),
            (Form::Union(parts), _) => is_in_any(element, parts),
            (Form::Intersection(left, right), _) => Ok(left.contains(element)? && right.contains(element)?),
            (Form::Difference(left, right), _) => Ok(left.contains(element)? && !right.contains(element)?),
            (Form::Filter(base, test), _) => Ok(base.contains(element)? && test.apply(element)?.as_bool()?),
            (Form::Function(..), _) => Err(Error::expected("a set", self)),
            (_, Value::Model(name)) if name.type_letter().is_none() => Ok(false),
            _ => Err(Error::new(format!("cannot tell whether {} is in {}", element.described(), self.brief()))),
        }
    }

    /// `self \subseteq other`
    pub fn is_subset_of(&self, other: &Value) -> Result<bool> {
        if !other.is_set() {
            return Err(Error::expected("a set", other));
        }
        if let Value::Set(set) = self {
            return other.contains_all(set);
        }
        if let (Value::Symbolic(left), Value::Symbolic(right)) = (self, other) {
            match (left.form(), right.form()) {
                (Form::Interval(low, high), Form::Interval(..) | Form::Naturals | Form::Integers) => {
                    return other.contains_all(&[Value::Int(*low), Value::Int(*high)]);
                }
                (Form::PowerSet(left), Form::PowerSet(right)) => return left.is_subset_of(right),
                _ => {}
            }
        }
        for element in self.elements()? {
            if !other.contains(&element?)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn contains_all(&self, elements: &[Value]) -> Result<bool> {
        for element in elements {
            if !self.contains(element)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn has_domain(function: &Function, domain: &Value) -> Result<bool> {
    match (function.keys(), domain) {
        (Some(keys), Value::Set(domain)) => Ok(std::ptr::eq(&keys[..], &domain[..]) || keys[..] == domain[..]),
        _ if domain.count()? != Some(function.len() as u64) => Ok(false),
        _ => Ok(function.pairs().zip(domain.as_set()?.iter()).all(|((key, _), wanted)| key == *wanted)),
    }
}

fn is_in_product(function: &Function, factors: &Function) -> Result<bool> {
    if function.len() != factors.len() || function.keys().map(|keys| &keys[..]) != factors.keys().map(|keys| &keys[..])
    {
        return Ok(false);
    }
    for (value, factor) in function.values().iter().zip(factors.values()) {
        if !factor.contains(value)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A part that holds the element makes it irrelevant that another cannot be tested.
fn is_in_any(element: &Value, parts: &[Value]) -> Result<bool> {
    let mut outcome = Ok(false);
    for part in parts {
        match part.contains(element) {
            Ok(true) => return Ok(true),
            Ok(false) => {}
            Err(error) if error.is_assertion() => return Err(error),
            Err(error) => outcome = outcome.and(Err(error)),
        }
    }
    outcome
}
