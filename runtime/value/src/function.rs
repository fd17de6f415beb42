//! Functions given by a table: tuples, sequences and records too.

use triomphe::ThinArc;

use crate::{Error, Form, Result, Rule, Set, Value};

/// A function on a finite domain, in its one canonical form: values in the order of their keys, and no keys at all
/// when the domain is `1..n`.
#[derive(Clone)]
pub struct Function(ThinArc<Header, Value>);

struct Header {
    keys: Option<Set>,
    is_explicit: bool,
}

impl Function {
    /// The sequence of these items.
    pub fn sequence(items: Vec<Value>) -> Self {
        Self::with_keys(None, items)
    }

    /// The function that maps each key, in ascending order, to the value in the same position.
    pub fn new(keys: Set, values: Vec<Value>) -> Self {
        assert_eq!(keys.len(), values.len(), "a function has one value for each key");
        let counts_from_one = match &keys[..] {
            [] => true,
            [Value::Int(1)] => true,
            [Value::Int(1), .., Value::Int(last)] => *last as usize == keys.len(),
            _ => false,
        };
        Self::with_keys((!counts_from_one).then_some(keys), values)
    }

    /// The function with these keys and values; of two equal keys, the first counts.
    pub fn from_pairs(pairs: Vec<(Value, Value)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().map(|(key, value)| (key.normalised(), value)).collect();
        pairs.sort_by(|left, right| left.0.cmp(&right.0));
        pairs.dedup_by(|later, earlier| later.0 == earlier.0);
        let (keys, values) = pairs.into_iter().unzip();
        Self::new(Set::from_sorted(keys), values)
    }

    /// The keys must be canonical: absent exactly when they would be `1..n`.
    pub(crate) fn with_keys(keys: Option<Set>, values: Vec<Value>) -> Self {
        let is_explicit = keys.as_ref().is_none_or(Set::is_explicit) && values.iter().all(Value::is_explicit);
        Self(ThinArc::from_header_and_iter(Header { keys, is_explicit }, values.into_iter()))
    }

    /// The domain, unless it is `1..n`.
    #[inline]
    pub fn keys(&self) -> Option<&Set> {
        self.0.header.header.keys.as_ref()
    }

    /// The values, in the order of their keys.
    #[inline]
    pub fn values(&self) -> &[Value] {
        &self.0.slice
    }

    /// The size of the domain.
    #[inline]
    pub fn len(&self) -> usize {
        self.values().len()
    }

    /// Whether this is `<<>>`.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.values().is_empty()
    }

    /// Whether the domain is `1..n`.
    #[inline]
    pub fn is_sequence(&self) -> bool {
        self.keys().is_none()
    }

    /// Whether the domain is a set of strings, and not empty.
    pub fn is_record(&self) -> bool {
        self.keys().is_some_and(|keys| keys.iter().all(|key| matches!(key, Value::String(_))))
    }

    #[inline]
    pub(crate) fn is_explicit(&self) -> bool {
        self.0.header.header.is_explicit
    }

    /// The key of the value in a position.
    #[inline]
    pub fn key_at(&self, position: usize) -> Value {
        self.keys().map_or(Value::Int(position as i32 + 1), |keys| keys[position].clone())
    }

    /// Keys and values, ascending by key.
    pub fn pairs(&self) -> impl ExactSizeIterator<Item = (Value, &Value)> {
        self.values().iter().enumerate().map(|(position, value)| (self.key_at(position), value))
    }

    /// Where the value of a key is.
    #[inline]
    pub fn position(&self, key: &Value) -> Option<usize> {
        match (self.keys(), key) {
            (Some(keys), _) => keys.position(key),
            (None, Value::Int(index)) => Some((*index as usize).wrapping_sub(1)).filter(|&at| at < self.len()),
            (None, _) => None,
        }
    }

    /// The value of a key.
    #[inline]
    pub fn get(&self, key: &Value) -> Option<&Value> {
        self.position(key).map(|position| &self.values()[position])
    }

    /// `DOMAIN self`
    pub fn domain(&self) -> Value {
        self.keys().map_or_else(|| Value::interval(1, self.len() as i32), |keys| Value::Set(keys.clone()))
    }

    /// The function on the same domain with other values.
    pub fn with_values(&self, values: Vec<Value>) -> Self {
        assert_eq!(self.len(), values.len(), "a function has one value for each key");
        Self::with_keys(self.keys().cloned(), values)
    }

    /// The function with the value in one position replaced.
    pub fn with_value_at(&self, position: usize, value: Value) -> Self {
        if !(self.is_explicit() && value.is_explicit()) {
            let mut values = self.values().to_vec();
            values[position] = value;
            return self.with_values(values);
        }
        let mut value = Some(value);
        let values = self.values().iter().enumerate();
        let values = values.map(|(at, old)| value.take_if(|_| at == position).unwrap_or_else(|| old.clone()));
        Self(ThinArc::from_header_and_iter(Header { keys: self.keys().cloned(), is_explicit: true }, values))
    }
}

impl Value {
    /// `self[key]`
    #[inline]
    pub fn apply(&self, key: &Value) -> Result<Value> {
        match self {
            Value::Function(function) => function.get(key).cloned(),
            _ => self.apply_rule(key)?,
        }
        .ok_or_else(|| Error::outside_domain(self, key))
    }

    /// `DOMAIN self`
    pub fn domain(&self) -> Result<Value> {
        match self.as_rule() {
            Some((domain, _)) => Ok(domain.clone()),
            None => Ok(self.as_function()?.domain()),
        }
    }

    /// `[self EXCEPT !path = update(@)]`. A path that leaves the domain changes nothing and does not call `update`.
    pub fn except<E: From<Error>>(
        &self,
        path: &[Value],
        update: impl FnOnce(Value) -> Result<Value, E>,
    ) -> Result<Value, E> {
        let Some((key, rest)) = path.split_first() else { return update(self.clone()) };
        let Value::Function(function) = self else {
            let Some(old) = self.apply_rule(key)? else { return Ok(self.clone()) };
            let (function, key, new) = (self.clone(), key.clone(), old.except(rest, update)?);
            let rule = move |at: &Value| if *at == key { Ok(new.clone()) } else { function.apply(at) };
            return Ok(Value::lazy_function(self.domain()?, Rule::new(rule))?);
        };
        let Some(position) = function.position(key) else {
            // The key must at least be comparable with the others.
            function.domain().contains(key)?;
            return Ok(self.clone());
        };
        let new = function.values()[position].except(rest, update)?;
        Ok(Value::Function(function.with_value_at(position, new)))
    }

    pub(crate) fn as_rule(&self) -> Option<(&Value, &Rule)> {
        let Value::Symbolic(symbolic) = self else { return None };
        let Form::Function(domain, rule) = symbolic.form() else { return None };
        Some((domain, rule))
    }

    fn apply_rule(&self, key: &Value) -> Result<Option<Value>> {
        let Some((domain, rule)) = self.as_rule() else {
            return Err(Error::new(format!(
                "cannot look up {} in {}: it is no function",
                key.brief(),
                self.described()
            )));
        };
        domain.contains(key)?.then(|| rule.apply(key)).transpose()
    }
}
