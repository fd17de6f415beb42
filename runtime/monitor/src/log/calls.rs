//! The `event` and `event_args` of a line.

use tlac_value::{Symbols, Value};

use super::json::Json;
use super::memo::Memo;
use super::values::Reader;
use crate::{ActionSchema, Call, Observation, Schema};

/// The event of a line that gives the initial state, unless an action has this name.
const INITIAL: &str = "Init";

/// Reads events and their arguments.
pub(super) struct Calls<'m> {
    schema: &'m Schema,
    reader: Reader<'m>,
    /// By the first action of the event's name, or past the last for a line with no event.
    known: Memo<Vec<Call>>,
}

impl<'m> Calls<'m> {
    pub fn new(schema: &'m Schema, symbols: &'m Symbols) -> Self {
        Self { schema, reader: Reader(symbols), known: Memo::new(schema.actions.len() + 1) }
    }

    /// Says which actions a step may be, given the JSON texts of its event and arguments.
    #[inline]
    pub fn read(&mut self, event: Option<&str>, arguments: Option<&str>, into: &mut Observation) -> Result<(), String> {
        let actions = &self.schema.actions;
        (into.is_initial, into.may_stutter) = (false, event.is_none());
        // A name without escapes needs no parser.
        let plain = |text: &str| {
            let name = text.strip_prefix('"')?.strip_suffix('"')?;
            actions.iter().position(|action| action.name == name)
        };
        let known = event.and_then(plain);
        let named = match event.filter(|_| known.is_none()).map(Json::parse).transpose()? {
            None => known,
            Some(Json::Text(name)) => match actions.iter().position(|action| action.name == name) {
                None if name == INITIAL => {
                    into.is_initial = true;
                    return Ok(());
                }
                None => return Err(unknown_action(&name, actions)),
                found => found,
            },
            Some(other) => return Err(format!("`event` must be the name of an action, but is {}", other.describe())),
        };
        let text = arguments.unwrap_or("[]");
        let read = || calls(actions, named, &Json::parse(text)?, self.reader);
        into.calls.clone_from(self.known.get(named.unwrap_or(actions.len()), text, read)?);
        Ok(())
    }
}

/// The actions that take these arguments, among those that share the name of one, or among all.
fn calls(
    actions: &[ActionSchema],
    named: Option<usize>,
    arguments: &Json,
    reader: Reader,
) -> Result<Vec<Call>, String> {
    let count = match arguments {
        Json::Array(items) => items.len(),
        Json::Object(fields) => fields.len(),
        other => return Err(format!("`event_args` must be an array or an object, but is {}", other.describe())),
    };
    if named.is_none() && count == 0 {
        return Ok(vec![Call::default()]);
    }
    let (mut calls, mut objection) = (Vec::new(), None);
    for (index, action) in actions.iter().enumerate() {
        if named.is_none_or(|named| actions[named].name == action.name) {
            match read_arguments(action, arguments, reader) {
                Ok(arguments) => calls.push(Call { action: Some(index), arguments }),
                // Leaving this action out might reject a log that is right.
                Err(Objection::Ambiguous(message)) => return Err(message),
                Err(Objection::Unfit(message)) => objection = objection.or(named.map(|_| message)),
            }
        }
    }
    match calls.is_empty() {
        true => Err(objection.unwrap_or_else(|| "no action takes these `event_args`".to_owned())),
        false => Ok(calls),
    }
}

enum Objection {
    Unfit(String),
    Ambiguous(String),
}

fn read_arguments(action: &ActionSchema, given: &Json, reader: Reader) -> Result<Vec<Option<Value>>, Objection> {
    let ActionSchema { name, parameters, .. } = action;
    let unfit = |complaint: String| Err(Objection::Unfit(format!("{} {complaint}", signature(action))));
    let by_position: Vec<_> = match given {
        Json::Array(items) if items.len() <= parameters.len() => items.iter().map(Some).collect(),
        Json::Array(items) => return unfit(format!("is given too many arguments: {}", items.len())),
        Json::Object(fields) => {
            if let Some((key, _)) = fields.iter().find(|(key, _)| parameters.iter().all(|(known, _)| known != key)) {
                return unfit(format!("has no parameter {key:?}"));
            }
            let found: Vec<_> = parameters.iter().map(|(parameter, _)| given.get(parameter)).collect();
            if found.iter().flatten().count() < fields.len() {
                return unfit("is given an argument twice".to_owned());
            }
            found
        }
        _ => Vec::new(),
    };
    let arguments = by_position.into_iter().zip(parameters).map(|(json, (parameter, outline))| {
        let known = json.filter(|json| !matches!(json, Json::Null));
        known.map(|json| reader.read(json, outline)).transpose().map_err(|misfit| {
            let message = format!("in the arguments of {name}, {}", misfit.message(parameter));
            if misfit.is_ambiguity() { Objection::Ambiguous(message) } else { Objection::Unfit(message) }
        })
    });
    arguments.collect()
}

fn signature(ActionSchema { name, parameters, .. }: &ActionSchema) -> String {
    let names: Vec<_> = parameters.iter().map(|(name, _)| name.as_str()).collect();
    if names.is_empty() { name.clone() } else { format!("{name}({})", names.join(", ")) }
}

#[cold]
fn unknown_action(name: &str, actions: &[ActionSchema]) -> String {
    let known: Vec<_> = actions.iter().map(signature).collect();
    format!("the spec has no action {name:?}; its actions are {}", known.join(", "))
}
