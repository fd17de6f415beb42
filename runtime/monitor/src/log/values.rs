//! Reads JSON as the kind of value that a shape has: an array may be a set, and a string a model value.
//!
//! A value of the right kind is read even if the spec can never have it, so that the log is rejected with both
//! values shown. One of the wrong kind is an error.

use std::borrow::Cow;

use tlac_value::{Function, Set, Symbols, Value};

use super::json::Json;
use crate::{Mapping, Outline};

/// What is expected where the spec has no value at all: anything will do, since it cannot fit.
static NOTHING: Outline = outline(false);
static ANYTHING: Outline = outline(true);
static NO_MAPPING: Mapping = mapping(false);
static ANY_MAPPING: Mapping = mapping(true);

const fn outline(is_dynamic: bool) -> Outline {
    let (booleans, integers) = (false, false);
    Outline { is_dynamic, strings: vec![], model_values: vec![], booleans, integers, elements: None, functions: None }
}

const fn mapping(is_dynamic: bool) -> Mapping {
    let (first_index, may_be_empty) = (Some(1), true);
    Mapping { keys: outline(is_dynamic), fields: vec![], cells: outline(is_dynamic), first_index, may_be_empty }
}

impl Outline {
    /// Whether it rules out no kind of value.
    fn is_open(&self) -> bool {
        let has_scalars = self.booleans || self.integers || self.has_atoms();
        !has_scalars && self.elements.is_none() && self.functions.is_none()
    }

    fn has_atoms(&self) -> bool {
        !self.strings.is_empty() || !self.model_values.is_empty()
    }

    /// The elements of its sets, if it may be one.
    pub(super) fn as_set(&self) -> Option<&Outline> {
        self.elements
            .as_deref()
            .or_else(|| self.is_open().then_some(if self.is_dynamic { &ANYTHING } else { &NOTHING }))
    }

    /// Its functions, if it may be one.
    pub(super) fn as_function(&self) -> Option<&Mapping> {
        let open = if self.is_dynamic { &ANY_MAPPING } else { &NO_MAPPING };
        self.functions.as_deref().or_else(|| self.is_open().then_some(open))
    }

    /// Its kinds in words.
    pub(super) fn kinds(&self) -> String {
        let functions = self.functions.as_ref().map(|functions| match functions.first_index {
            Some(_) => "a sequence or function",
            None => "a record or function",
        });
        let kinds = [
            self.booleans.then_some("a Boolean"),
            self.integers.then_some("an integer"),
            (!self.strings.is_empty()).then_some("a string"),
            (!self.model_values.is_empty()).then_some("the name of a model value"),
            self.elements.as_ref().map(|_| "a set"),
            functions,
        ];
        if self.is_open() { "a value".to_owned() } else { Vec::from_iter(kinds.into_iter().flatten()).join(" or ") }
    }
}

impl Mapping {
    pub(super) fn at_key(&self, key: &Value) -> &Outline {
        if self.fields.is_empty() { &self.cells } else { self.at(&key_text(key)) }
    }
}

/// Why JSON is not one value of a shape.
#[derive(Debug)]
pub(super) struct Misfit {
    /// From the whole value to the part that is at fault, such as `[s1].votes`.
    path: String,
    complaint: String,
    is_ambiguity: bool,
}

impl Misfit {
    #[cold]
    pub fn new(complaint: impl Into<String>) -> Self {
        Self { path: String::new(), complaint: complaint.into(), is_ambiguity: false }
    }

    fn ambiguity(complaint: impl Into<String>) -> Self {
        Self { is_ambiguity: true, ..Self::new(complaint) }
    }

    fn expected(outline: &Outline, found: &Json) -> Self {
        Self::new(format!("expected {}, but found {}", outline.kinds(), found.describe()))
    }

    /// The same fault, seen from the value around it.
    #[cold]
    pub fn within(mut self, key: impl std::fmt::Display) -> Self {
        self.path = format!("[{key}]{}", self.path);
        self
    }

    /// Whether the JSON is the form of several values.
    pub fn is_ambiguity(&self) -> bool {
        self.is_ambiguity
    }

    pub fn message(&self, name: &str) -> String {
        format!("`{name}{}`: {}", self.path, self.complaint)
    }
}

/// Makes the values of one model.
#[derive(Clone, Copy)]
pub(super) struct Reader<'m>(pub &'m Symbols);

impl Reader<'_> {
    pub fn read(self, json: &Json, outline: &Outline) -> Result<Value, Misfit> {
        let unexpected = || Misfit::expected(outline, json);
        let functions = || outline.as_function().ok_or_else(unexpected);
        match json {
            Json::Bool(truth) if outline.booleans || outline.is_open() => Ok(Value::Bool(*truth)),
            Json::Number(number) if outline.integers || outline.is_open() => integer(*number).map(Value::Int),
            Json::Text(text) if outline.has_atoms() || outline.is_open() => self.atom(text, outline),
            Json::Array(items) => self.array(items, outline).unwrap_or_else(|| Err(unexpected())),
            Json::Set(elements) => self.set(elements, outline.as_set().ok_or_else(unexpected)?),
            Json::Tuple(items) => self.indexed(items, 1, functions()?),
            Json::Object(fields) => {
                let functions = functions()?;
                self.function(fields.iter().map(|(key, cell)| (self.key(key, &functions.keys), cell)), functions)
            }
            Json::Map(pairs) => {
                let functions = functions()?;
                self.function(pairs.iter().map(|[key, cell]| (self.read(key, &functions.keys), cell)), functions)
            }
            _ => Err(unexpected()),
        }
    }

    fn atom(self, text: &str, outline: &Outline) -> Result<Value, Misfit> {
        let among = |texts: &[String]| texts.binary_search_by(|known| known.as_str().cmp(text)).is_ok();
        let (is_string, is_model_value) = match outline.is_dynamic {
            true => (matches!(self.0.string(text), Value::String(known) if known.rank().is_some()), true),
            false => (among(&outline.strings), outline.strings.is_empty() || among(&outline.model_values)),
        };
        match (is_string, is_model_value && self.0.has_model_value(text)) {
            (true, true) => Err(Misfit::ambiguity(format!("{text:?} is both a string and a model value here"))),
            (false, true) => Ok(self.0.model_value(text)),
            (_, false) => Ok(self.0.string(text)),
        }
    }

    /// The key of an object, which JSON makes a string whatever it was.
    fn key(self, text: &str, outline: &Outline) -> Result<Value, Misfit> {
        let scalar = match text {
            "true" | "TRUE" | "false" | "FALSE" if outline.booleans => Some(Value::Bool(text.len() == "true".len())),
            _ if outline.integers || outline.is_dynamic => text.parse().ok().map(Value::Int),
            _ => None,
        };
        match scalar {
            Some(_) if outline.is_dynamic || outline.strings.iter().any(|known| known == text) => {
                Err(Misfit::ambiguity(format!("the key {text:?} may or may not be a string; write a `#map`")))
            }
            Some(scalar) => Ok(scalar),
            None if outline.has_atoms() || outline.is_open() => self.atom(text, outline),
            None => Err(Misfit::new(format!(
                "a key must be {}, which {text:?} is not; any key can be written as {{\"#map\": [[key, value]]}}",
                outline.kinds()
            ))),
        }
    }

    /// `None` if no value of the shape is written as an array.
    fn array(self, items: &[Json], outline: &Outline) -> Option<Result<Value, Misfit>> {
        let as_set = outline.as_set().map(|elements| self.set(items, elements));
        let as_function = outline.as_function().and_then(|functions| {
            let first = functions.first_index.or((items.is_empty() && functions.may_be_empty).then_some(1))?;
            Some(self.indexed(items, first, functions))
        });
        let is_possible = |reading: &Result<Value, Misfit>| reading.as_ref().err().is_none_or(Misfit::is_ambiguity);
        match (as_set, as_function) {
            (Some(_), Some(sequence)) if outline.is_open() && !outline.is_dynamic => Some(sequence),
            (Some(set), Some(function)) if is_possible(&set) && is_possible(&function) => Some(Err(Misfit::ambiguity(
                "an array may be a set or a sequence here; write {\"#set\": [..]} or {\"#tup\": [..]}",
            ))),
            (Some(set), Some(function)) => Some(if is_possible(&function) { function } else { set }),
            (set, function) => set.or(function),
        }
    }

    fn set(self, elements: &[Json], outline: &Outline) -> Result<Value, Misfit> {
        let mut values = Vec::with_capacity(elements.len());
        for element in elements {
            values.push(self.read(element, outline).map_err(|misfit| misfit.within("an element"))?);
        }
        Ok(Set::new(values).into())
    }

    fn indexed(self, items: &[Json], first: i32, functions: &Mapping) -> Result<Value, Misfit> {
        self.function((first..).zip(items).map(|(index, item)| (Ok(Value::Int(index)), item)), functions)
    }

    fn function<'j>(
        self,
        entries: impl Iterator<Item = (Result<Value, Misfit>, &'j Json<'j>)>,
        functions: &Mapping,
    ) -> Result<Value, Misfit> {
        let mut pairs = Vec::with_capacity(entries.size_hint().0);
        for (key, cell) in entries {
            let key = key?;
            let cell = self.read(cell, functions.at_key(&key)).map_err(|misfit| misfit.within(&key))?;
            pairs.push((key, cell));
        }
        let count = pairs.len();
        match Function::from_pairs(pairs) {
            function if function.len() == count => Ok(function.into()),
            _ => Err(Misfit::new("a key is repeated")),
        }
    }
}

pub(super) fn integer(number: f64) -> Result<i32, Misfit> {
    let whole = number as i32;
    if f64::from(whole) == number { Ok(whole) } else { Err(Misfit::new(format!("{number} is no 32-bit integer"))) }
}

/// A key as an object spells it.
pub fn key_text(key: &Value) -> Cow<'_, str> {
    match key {
        Value::String(text) => text.as_str().into(),
        Value::Model(name) => name.as_str().into(),
        _ => key.to_string().into(),
    }
}

/// Whether a JSON text is one of the ways to write a value.
pub(crate) fn resembles(text: &str, value: &Value) -> bool {
    Json::parse(text).is_ok_and(|json| is_form_of(&json, value))
}

fn is_form_of(json: &Json, value: &Value) -> bool {
    match (json, value) {
        (Json::Bool(logged), Value::Bool(truth)) => logged == truth,
        (Json::Number(logged), Value::Int(number)) => *logged == f64::from(*number),
        (Json::Text(text), Value::String(_) | Value::Model(_)) => *text == key_text(value),
        (Json::Array(items) | Json::Set(items), Value::Set(set)) => cover(items, set, is_form_of),
        (Json::Array(items) | Json::Tuple(items), Value::Function(function)) => {
            let from_zero = || function.pairs().zip(0..).all(|((key, _), index)| key == Value::Int(index));
            (function.is_sequence() || matches!(json, Json::Array(_)) && from_zero())
                && items.len() == function.len()
                && items.iter().zip(function.values()).all(|(item, cell)| is_form_of(item, cell))
        }
        (Json::Object(fields), Value::Function(function)) => {
            let is_alike = |(name, logged): &(Cow<str>, Json), (key, cell): &(Value, &Value)| {
                *name == key_text(key) && is_form_of(logged, cell)
            };
            cover(fields, &Vec::from_iter(function.pairs()), is_alike)
        }
        (Json::Map(pairs), Value::Function(function)) => {
            let is_alike = |[name, logged]: &[Json; 2], (key, cell): &(Value, &Value)| {
                is_form_of(name, key) && is_form_of(logged, cell)
            };
            cover(pairs, &Vec::from_iter(function.pairs()), is_alike)
        }
        _ => false,
    }
}

/// Whether everything on each side is like something on the other.
fn cover<A, B>(logged: &[A], actual: &[B], is_alike: impl Fn(&A, &B) -> bool) -> bool {
    logged.len() >= actual.len()
        && logged.iter().all(|item| actual.iter().any(|value| is_alike(item, value)))
        && actual.iter().all(|value| logged.iter().any(|item| is_alike(item, value)))
}
