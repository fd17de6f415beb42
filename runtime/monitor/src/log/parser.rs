//! From the text of one line to an observation.

use std::fmt;
use std::ops::Range;

use serde::de::{Deserializer, Error as _, MapAccess, Visitor};
use serde_json::value::RawValue;
use tlac_engine::Description;
use tlac_value::{Set, Value};

use super::Clock;
use super::brackets::nested_items;
use super::calls::Calls;
use super::json::{Json, Key, range_in, syntax_error};
use super::memo::Memo;
use super::pattern::Pattern;
use super::updates::{are_updates, read_updates};
use super::values::{Misfit, Reader};
use crate::observation::Indirect;
use crate::{Error, Observation, Outline, Schema};

/// The keys that are no variables. If the spec has a variable of such a name, a `#` before it gives this meaning.
const SPECIAL_KEYS: [&str; 3] = ["event", "event_args", "clock"];
/// How many different unknown keys are remembered.
const IGNORED_KEYS: usize = 8;

/// Reads the lines of one model's logs.
pub struct Parser<'m> {
    description: &'m Description,
    schema: &'m Schema,
    /// Where in the last line the value of each variable lies, and then that of each special key.
    fields: Vec<Option<Range<usize>>>,
    pattern: Pattern,
    ignored: Vec<String>,
    calls: Calls<'m>,
    readings: Memo<Reading>,
    /// The elements of variables that are sets.
    elements: Memo<Value>,
}

/// What a line says of a variable.
enum Reading {
    Nothing,
    Value(Value),
    Indirect(Indirect),
}

impl<'m> Parser<'m> {
    /// For a monitor's model and its schema.
    pub fn new(description: &'m Description, schema: &'m Schema) -> Self {
        let (count, calls) = (schema.variables.len(), Calls::new(schema, &description.symbols));
        let fields = vec![None; count + SPECIAL_KEYS.len()];
        Self {
            description,
            schema,
            fields,
            pattern: Pattern::new(count),
            ignored: Vec::new(),
            calls,
            readings: Memo::new(count),
            elements: Memo::new(count),
        }
    }

    /// Room for [`parse`](Self::parse) to fill.
    pub fn empty_observation(&self) -> Observation {
        Observation::new(self.schema.variables.len())
    }

    /// Reads one line of NDJSON.
    #[inline]
    pub fn parse(&mut self, line: &str, into: &mut Observation) -> Result<(), Error> {
        self.split(line)?;
        let [event, arguments, _] = self.special_fields(line);
        self.calls.read(event, arguments, into).map_err(Error::bad_input)?;
        self.read_variables(line, into)
    }

    /// Reads one state of an ITF trace.
    pub(super) fn parse_state(&mut self, text: &str, is_first: bool, into: &mut Observation) -> Result<(), Error> {
        self.parse(text, into)?;
        into.is_initial |= is_first;
        Ok(())
    }

    /// The clock of the line last read.
    pub(super) fn clock(&self, line: &str) -> Result<Clock, Error> {
        let variable = self.variable("clock").and_then(|variable| self.fields[variable].clone());
        let text = self.special_fields(line)[2].or(variable.map(|range| &line[range])).unwrap_or_default();
        let fractional = || text.parse().ok().map(|clock: f64| (clock.floor() as i128, clock - clock.floor()));
        let clock = text.parse().ok().map(|whole| (whole, 0.0)).or_else(fractional);
        clock.ok_or_else(|| Error::bad_input("logs are merged by their `clock`, and this line has no such number"))
    }

    pub(super) fn has_variable(&self, name: &str) -> bool {
        self.variable(name).is_some()
    }

    pub(super) fn ignored_keys(&self) -> &[String] {
        &self.ignored
    }

    #[inline]
    fn variable(&self, name: &str) -> Option<usize> {
        self.description.variables.iter().position(|variable| variable.name == name)
    }

    #[inline]
    fn special_fields<'l>(&self, line: &'l str) -> [Option<&'l str>; 3] {
        let field = |index: usize| self.fields[self.schema.variables.len() + index].clone().map(|range| &line[range]);
        std::array::from_fn(|index: usize| field(index).filter(|text| *text != "null"))
    }

    /// Finds the value of each key, without building any.
    #[inline]
    fn split(&mut self, line: &str) -> Result<(), Error> {
        self.fields.fill(None);
        if self.pattern.follow(line) {
            self.pattern.fields().for_each(|(field, range)| self.fields[field] = Some(range));
            return Ok(());
        }
        let mut input = serde_json::Deserializer::from_str(line);
        let split = input.deserialize_map(Splitter { parser: self, line }).and_then(|()| input.end());
        split.map_err(|error| Error::bad_input(format!("this line is malformed: {}", syntax_error(&error))))?;
        self.pattern.learn(line);
        Ok(())
    }

    #[inline]
    fn read_variables(&mut self, line: &str, into: &mut Observation) -> Result<(), Error> {
        let (description, schema) = (self.description, self.schema);
        into.indirect.clear();
        for (variable, (value, field)) in into.values.iter_mut().zip(&self.fields).enumerate() {
            *value = None;
            let Some(text) = field.clone().map(|range| &line[range]) else { continue };
            let reading = self.readings.get(variable, text, || {
                match read_set(
                    text,
                    &schema.variables[variable],
                    Reader(&description.symbols),
                    &mut self.elements,
                    variable,
                ) {
                    Some(set) => Ok(Reading::Value(set)),
                    None => read_variable(description, schema, variable, text),
                }
            });
            match reading.map_err(Error::bad_input)? {
                Reading::Nothing => {}
                Reading::Value(read) => *value = Some(read.clone()),
                Reading::Indirect(indirect) => into.indirect.push((variable, indirect.clone())),
            }
        }
        Ok(())
    }
}

/// A set of records or other large values, such as messages, of which most have been seen before. `None` if the
/// variable is no such set or the text needs a closer look.
fn read_set(text: &str, outline: &Outline, reader: Reader, known: &mut Memo<Value>, variable: usize) -> Option<Value> {
    let element =
        outline.elements.as_deref().filter(|element| element.functions.is_some() && outline.functions.is_none())?;
    let read = |item| {
        let json = Json::parse(item).ok().filter(|json| !are_updates(std::slice::from_ref(json), outline));
        json.and_then(|json| reader.read(&json, element).ok()).ok_or(())
    };
    let elements = nested_items(text, |item| known.get(variable, item, || read(item)).ok().cloned())?;
    Some(Set::new(elements).into())
}

fn read_variable(description: &Description, schema: &Schema, variable: usize, text: &str) -> Result<Reading, String> {
    let (name, outline) = (&description.variables[variable].name, &schema.variables[variable]);
    let reader = Reader(&description.symbols);
    let json = Json::parse(text).map_err(|cause| format!("`{name}`: {cause}"))?;
    let updates = |items| read_updates(items, outline, reader).map(|all| Reading::Indirect(Indirect::Updates(all)));
    let reading = match &json {
        Json::Null => Ok(Reading::Nothing),
        Json::Array(items) if are_updates(items, outline) => updates(items),
        _ => match reader.read(&json, outline) {
            Ok(value) => Ok(Reading::Value(value)),
            Err(misfit) if misfit.is_ambiguity() => Ok(Reading::Indirect(Indirect::Resembling(text.into()))),
            Err(_) if matches!(&json, Json::Array(items) if items.is_empty()) => updates(&[]),
            Err(misfit) => Err(misfit),
        },
    };
    reading.map_err(|misfit: Misfit| misfit.message(name))
}

struct Splitter<'p, 'm, 'l> {
    parser: &'p mut Parser<'m>,
    line: &'l str,
}

impl<'l> Visitor<'l> for Splitter<'_, '_, 'l> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("one JSON object on each line")
    }

    #[inline]
    fn visit_map<A: MapAccess<'l>>(self, mut input: A) -> Result<(), A::Error> {
        let Self { parser, line } = self;
        while let Some((Key(key), value)) = input.next_entry::<Key, &RawValue>()? {
            let special = || SPECIAL_KEYS.iter().position(|special| *special == key.strip_prefix('#').unwrap_or(&key));
            let field = parser.variable(&key).or_else(|| Some(parser.schema.variables.len() + special()?));
            parser.pattern.learn_value(field, range_in(line, value.get()));
            match field {
                Some(field) if parser.fields[field].is_some() => {
                    return Err(A::Error::custom(format_args!("the key {key:?} is repeated")));
                }
                Some(field) => parser.fields[field] = Some(range_in(line, value.get())),
                None if key.starts_with('#') || parser.ignored.iter().any(|known| *known == key) => {}
                None => parser.ignored.extend((parser.ignored.len() < IGNORED_KEYS).then(|| key.into_owned())),
            }
        }
        Ok(())
    }
}
