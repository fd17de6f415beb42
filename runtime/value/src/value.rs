//! The value type, and access to each of its kinds.

use crate::{Error, Form, Function, Result, Set, Symbol, Symbolic, Text};

/// A TLA+ value; two machine words, and cheap to clone.
///
/// A value is *explicit* if nothing in it is [`Value::Symbolic`]. `Eq`, `Ord` and `Hash` do not depend on the
/// representation of a finite value. They order model values, strings, Booleans, integers, sets and functions, in
/// this order.
#[derive(Clone)]
pub enum Value {
    /// A model value.
    Model(Symbol),
    /// A string.
    String(Text),
    /// `TRUE` or `FALSE`.
    Bool(bool),
    /// An integer.
    Int(i32),
    /// A set given by its elements.
    Set(Set),
    /// A tuple, sequence, record or other function given by a table.
    Function(Function),
    /// A set or function given by a description.
    Symbolic(Symbolic),
}

impl Value {
    /// The set of these elements; an error if two of them cannot be compared.
    pub fn set(elements: Vec<Value>) -> Result<Value> {
        Set::checked(elements).map(Value::Set)
    }

    /// The tuple or sequence of these items.
    pub fn tuple(items: Vec<Value>) -> Value {
        Value::Function(Function::sequence(items))
    }

    /// The Boolean that this is.
    #[inline]
    pub fn as_bool(&self) -> Result<bool> {
        match self {
            Value::Bool(truth) => Ok(*truth),
            _ => Err(Error::expected("a Boolean", self)),
        }
    }

    /// The integer that this is.
    #[inline]
    pub fn as_int(&self) -> Result<i32> {
        match self {
            Value::Int(number) => Ok(*number),
            _ => Err(Error::expected("an integer", self)),
        }
    }

    /// The string that this is.
    pub fn as_str(&self) -> Result<&str> {
        match self {
            Value::String(text) => Ok(text.as_str()),
            _ => Err(Error::expected("a string", self)),
        }
    }

    /// The elements of the finite set that this is. A symbolic set is enumerated once and remembers them.
    #[inline]
    pub fn as_set(&self) -> Result<&Set> {
        match self {
            Value::Set(set) => Ok(set),
            Value::Symbolic(symbolic) if self.is_set() => symbolic.table()?.as_set(),
            _ => Err(Error::expected("a set", self)),
        }
    }

    /// The table of the function that this is.
    #[inline]
    pub fn as_function(&self) -> Result<&Function> {
        match self {
            Value::Function(function) => Ok(function),
            Value::Symbolic(symbolic) if !self.is_set() => symbolic.table()?.as_function(),
            _ => Err(Error::expected("a function", self)),
        }
    }

    /// The items of the sequence that this is.
    #[inline]
    pub fn as_sequence(&self) -> Result<&[Value]> {
        if self.is_function() {
            let function = self.as_function()?;
            if function.is_sequence() {
                return Ok(function.values());
            }
        }
        Err(Error::expected("a sequence", self))
    }

    /// The value of a record's field.
    pub fn field(&self, name: &str) -> Option<&Value> {
        let Value::Function(function) = self else { return None };
        let is_named = |key: &Value| matches!(key, Value::String(text) if text.as_str() == name);
        function.values().get(function.keys()?.iter().position(is_named)?)
    }

    /// Whether this is a set, explicit or symbolic.
    #[inline]
    pub fn is_set(&self) -> bool {
        match self {
            Value::Set(_) => true,
            Value::Symbolic(symbolic) => !matches!(symbolic.form(), Form::Function(..)),
            _ => false,
        }
    }

    /// Whether this is a function, explicit or symbolic.
    #[inline]
    pub fn is_function(&self) -> bool {
        matches!(self, Value::Function(_) | Value::Symbolic(_)) && !self.is_set()
    }

    /// Whether nothing in it is symbolic; takes constant time.
    #[inline]
    pub fn is_explicit(&self) -> bool {
        match self {
            Value::Set(set) => set.is_explicit(),
            Value::Function(function) => function.is_explicit(),
            Value::Symbolic(_) => false,
            _ => true,
        }
    }

    /// The same value with nothing symbolic in it, as a state holds it; an error if it is infinite or too large.
    #[inline]
    pub fn explicit(&self) -> Result<Value> {
        if self.is_explicit() { Ok(self.clone()) } else { self.tabulated() }
    }

    fn tabulated(&self) -> Result<Value> {
        let all = |values: &[Value]| values.iter().map(Value::explicit).collect::<Result<Vec<_>>>();
        match self {
            Value::Set(set) => Ok(Value::Set(Set::new(all(set)?))),
            Value::Function(function) => {
                let keys = function.keys().map(|keys| all(keys).map(Set::from_sorted)).transpose()?;
                Ok(Value::Function(Function::with_keys(keys, all(function.values())?)))
            }
            Value::Symbolic(symbolic) => symbolic.table()?.explicit(),
            _ => Ok(self.clone()),
        }
    }

    /// The explicit form if there is one, and otherwise the value as it is.
    #[inline]
    pub fn normalised(self) -> Value {
        if self.is_explicit() { self } else { self.tabulated().unwrap_or(self) }
    }

    /// Its kind and a brief print of it, for messages.
    pub(crate) fn described(&self) -> String {
        let kind = match self {
            Value::Model(symbol) if symbol.type_letter().is_some() => "typed model value",
            Value::Model(_) => "model value",
            Value::String(_) => "string",
            Value::Bool(_) => "Boolean",
            Value::Int(_) => "integer",
            Value::Function(function) if function.is_sequence() => "sequence",
            Value::Function(function) if function.is_record() => "record",
            _ if self.is_set() => "set",
            _ => "function",
        };
        format!("the {kind} {}", self.brief())
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        Value::Bool(truth)
    }
}

impl From<i32> for Value {
    #[inline]
    fn from(number: i32) -> Self {
        Value::Int(number)
    }
}

impl From<Set> for Value {
    #[inline]
    fn from(set: Set) -> Self {
        Value::Set(set)
    }
}

impl From<Function> for Value {
    #[inline]
    fn from(function: Function) -> Self {
        Value::Function(function)
    }
}
