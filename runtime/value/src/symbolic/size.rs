//! How large a set is. Sizes stop growing at `u64::MAX`.

use crate::{Error, Form, Result, Symbolic, Value};

impl Value {
    /// `Cardinality(self)`
    pub fn cardinality(&self) -> Result<i32> {
        let Some(count) = self.count()? else {
            return Err(Error::new(format!("cannot count the infinite set {}", self.brief())));
        };
        count.try_into().map_err(|_| Error::new(format!("the size of {} does not fit in 32 bits", self.brief())))
    }

    /// `IsFiniteSet(self)`
    pub fn is_finite(&self) -> Result<bool> {
        Ok(self.size_bound().is_some() || self.count()?.is_some())
    }

    /// How many elements a walk through this set looks at, at most; `None` unless it is plainly a finite set.
    pub fn size_bound(&self) -> Option<u64> {
        let form = match self {
            Value::Set(set) => return Some(set.len() as u64),
            Value::Symbolic(symbolic) => symbolic.form(),
            _ => return None,
        };
        match form {
            Form::Union(parts) => parts.iter().try_fold(0, |sum, part| Some(part.size_bound()?.saturating_add(sum))),
            Form::Intersection(base, _) | Form::Difference(base, _) | Form::Filter(base, _) => base.size_bound(),
            _ => form.combine_sizes(Value::size_bound),
        }
    }

    /// The number of elements, or `None` for an infinite set; an error if there is no telling.
    pub(crate) fn count(&self) -> Result<Option<u64>> {
        let Value::Symbolic(symbolic) = self else { return Ok(Some(self.as_set()?.len() as u64)) };
        if let Some(size) = symbolic.size_by_formula() {
            return Ok(Some(size));
        }
        let is_infinite = |set: &Value| set.count().map(|count| count.is_none());
        let has_infinitely_many = match symbolic.form() {
            Form::Function(..) => return Err(Error::expected("a set", self)),
            _ if self.size_bound().is_some() => return Ok(Some(self.as_set()?.len() as u64)),
            Form::Naturals | Form::Integers | Form::Strings | Form::Anything => true,
            Form::PowerSet(base) => is_infinite(base)?,
            Form::Sequences(base) if base.count()? == Some(0) => return Ok(Some(1)),
            Form::Sequences(_) => true,
            Form::Functions(domain, range) => match (domain.count()?, range.count()?) {
                (Some(0), _) => return Ok(Some(1)),
                (_, Some(size @ (0 | 1))) => return Ok(Some(size)),
                (domain, range) => domain.is_none() || range.is_none(),
            },
            Form::Product(factors) => {
                let counts = factors.values().iter().map(Value::count).collect::<Result<Vec<_>>>()?;
                if counts.contains(&Some(0)) {
                    return Ok(Some(0));
                }
                counts.contains(&None)
            }
            Form::Union(parts) => parts.iter().any(|part| is_infinite(part).unwrap_or(false)),
            Form::Difference(left, right) => is_infinite(left)? && right.size_bound().is_some(),
            Form::Interval(..) | Form::Intersection(..) | Form::Filter(..) => false,
        };
        if has_infinitely_many {
            Ok(None)
        } else {
            Err(Error::new(format!("cannot tell whether {} is finite", self.brief())))
        }
    }
}

impl Symbolic {
    /// The exact size of a finite interval, power set, function set or product.
    pub(crate) fn size_by_formula(&self) -> Option<u64> {
        self.form().combine_sizes(|operand| operand.count().ok().flatten())
    }
}

impl Form {
    fn combine_sizes(&self, size_of: impl Fn(&Value) -> Option<u64>) -> Option<u64> {
        let power = |base: u64, exponent: u64| base.saturating_pow(exponent.min(64) as u32);
        match self {
            Form::Interval(low, high) => Some(u64::from(high.abs_diff(*low)) + 1),
            Form::PowerSet(base) => Some(power(2, size_of(base)?)),
            Form::Functions(domain, range) => Some(power(size_of(range)?, size_of(domain)?)),
            Form::Product(factors) => {
                factors.values().iter().try_fold(1, |product, factor| Some(size_of(factor)?.saturating_mul(product)))
            }
            _ => None,
        }
    }
}
