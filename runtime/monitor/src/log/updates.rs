//! The update format: a variable's new value as changes to its old one, `[{"op": .., "path": [..], "args": [..]}]`.

use std::sync::Arc;

use tlac_value::{Error, Function, Set, Value};

use super::json::Json;
use super::values::{Misfit, Reader, integer};
use crate::Outline;

const NAMES: &str = "Update, Init, InitRec, AddElement, AddElements, RemoveElement, Clear, AddElementToBag, \
    RemoveElementFromBag, ClearBag, AppendElement, SetKey, UpdateRec, Add, Sub, Unchanged";

/// A change to the part of a value at an `EXCEPT` path.
#[derive(Debug)]
pub(crate) struct Update {
    path: Vec<Value>,
    change: Change,
}

#[derive(Debug)]
enum Change {
    Keep,
    Replace(Value),
    Reset,
    Insert(Vec<Value>),
    Remove(Value),
    /// Changes an element's count in a bag.
    Count(Value, i32),
    Append(Value),
    /// Gives a key a value, whether or not it is in the domain.
    Put(Value, Value),
    /// Gives new values to those of these keys that are in the domain.
    Merge(Value),
    Add(i64),
}

/// Why updates give no value.
pub(crate) enum Failure {
    /// The old value is not of the kind that an update needs.
    DoesNotApply(Error),
    /// The initial states do not agree on the value to go back to, or have none there.
    NoInitialValue,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::DoesNotApply(error)
    }
}

/// Whether an array is a list of updates. It is not if the variable itself holds records with those fields.
pub(super) fn are_updates(items: &[Json], outline: &Outline) -> bool {
    let Some(first) = items.first().filter(|first| first.get("op").is_some()) else { return false };
    let has_field = |item: &Outline, name: &str| {
        item.functions.as_ref().is_some_and(|records| records.keys.strings.iter().any(|known| known == name))
    };
    let logged = || ["op", "path", "args"].into_iter().filter(|name| first.get(name).is_some());
    let sequences = outline.functions.iter().filter(|functions| functions.first_index.is_some());
    let cells = sequences.flat_map(|functions| functions.fields.iter().map(|field| &field.1).chain([&functions.cells]));
    let mut held = outline.elements.as_deref().into_iter().chain(cells);
    // Of dynamic values nothing is known, so only an update that is spelled in full counts as one.
    let may_be_held = |item: &Outline| match item.is_dynamic {
        true => logged().count() < 3,
        false => logged().all(|name| has_field(item, name)),
    };
    !(held.any(may_be_held) || outline.is_dynamic && may_be_held(outline))
}

pub(super) fn read_updates(items: &[Json], outline: &Outline, reader: Reader) -> Result<Arc<[Update]>, Misfit> {
    items.iter().map(|item| read_update(item, outline, reader)).collect()
}

fn read_update(json: &Json, mut outline: &Outline, reader: Reader) -> Result<Update, Misfit> {
    let list = |key| match json.get(key) {
        None | Some(Json::Null) => Ok(&[][..]),
        Some(Json::Array(items)) => Ok(&items[..]),
        Some(other) => Err(Misfit::new(format!("an update's `{key}` must be an array, but is {}", other.describe()))),
    };
    let Some(Json::Text(op)) = json.get("op") else { return Err(Misfit::new("an update needs a string as its `op`")) };
    let (keys, arguments) = (list("path")?, list("args")?);
    let within = |path: &[Value], misfit| path.iter().rfold(misfit, Misfit::within);
    let mut path = Vec::new();
    for key in keys {
        let too_long = || Misfit::new(format!("the `path` goes on, but this is {}", outline.kinds()));
        let functions = outline.as_function().ok_or_else(|| within(&path, too_long()))?;
        let key = reader.read(key, &functions.keys).map_err(|misfit| within(&path, misfit.within("the key")))?;
        outline = functions.at_key(&key);
        path.push(key);
    }
    let change = read_change(op, arguments, outline, reader).map_err(|misfit| within(&path, misfit))?;
    Ok(Update { path, change })
}

fn read_change(op: &str, arguments: &[Json], outline: &Outline, reader: Reader) -> Result<Change, Misfit> {
    let needs = |kind: &str| Misfit::new(format!("{op} applies to {kind}, but this is {}", outline.kinds()));
    let elements = || outline.as_set().ok_or_else(|| needs("a set"));
    let functions = || outline.as_function().ok_or_else(|| needs("a function"));
    Ok(match (op, arguments) {
        ("Unchanged", _) => Change::Keep,
        ("Init" | "InitRec", _) => Change::Reset,
        ("Clear", _) => Change::Replace(elements().map(|_| Set::empty().into())?),
        ("ClearBag", _) => Change::Replace(functions().map(|_| Value::tuple(Vec::new()))?),
        ("Update", [value]) => Change::Replace(reader.read(value, outline)?),
        ("AddElement", [element]) => Change::Insert(vec![reader.read(element, elements()?)?]),
        ("AddElements", [Json::Array(all) | Json::Set(all)]) => {
            Change::Insert(all.iter().map(|element| reader.read(element, elements()?)).collect::<Result<_, _>>()?)
        }
        ("RemoveElement", [element]) => Change::Remove(reader.read(element, elements()?)?),
        ("AddElementToBag", [element]) => Change::Count(reader.read(element, &functions()?.keys)?, 1),
        ("RemoveElementFromBag", [element]) => Change::Count(reader.read(element, &functions()?.keys)?, -1),
        ("AppendElement", [item]) => Change::Append(reader.read(item, &functions()?.cells)?),
        ("SetKey", [key, value]) => {
            let key = reader.read(key, &functions()?.keys)?;
            let value = reader.read(value, functions()?.at_key(&key))?;
            Change::Put(key, value)
        }
        ("UpdateRec", [fields @ (Json::Object(_) | Json::Map(_))]) => Change::Merge(reader.read(fields, outline)?),
        ("Add" | "Sub", [Json::Number(_)]) if !outline.integers && !outline.is_dynamic => {
            return Err(needs("an integer"));
        }
        ("Add", [Json::Number(number)]) => Change::Add(integer(*number)?.into()),
        ("Sub", [Json::Number(number)]) => Change::Add(-i64::from(integer(*number)?)),
        _ => return Err(Misfit::new(misuse(op))),
    })
}

#[cold]
fn misuse(op: &str) -> String {
    let wanted = match op {
        "AddElements" => "one array of elements",
        "SetKey" => "a key and a value",
        "UpdateRec" => "one object",
        "Add" | "Sub" => "one number",
        _ if NAMES.split(", ").any(|name| name == op) => "one value",
        _ => return format!("there is no `op` {op:?}; there are {NAMES}"),
    };
    format!("the `args` of {op} must hold {wanted}")
}

/// The value after the updates, in order. If one [resets](Update::resets), `initial` has the variable's initial values.
pub(crate) fn apply(updates: &[Update], old: Value, initial: &[Value]) -> Result<Value, Failure> {
    updates.iter().try_fold(old, |value, update| value.except(&update.path, |part| update.changed(part, initial)))
}

impl Update {
    /// Whether it goes back to the initial value.
    pub fn resets(&self) -> bool {
        matches!(self.change, Change::Reset)
    }

    fn changed(&self, old: Value, initial: &[Value]) -> Result<Value, Failure> {
        Ok(match &self.change {
            Change::Keep => old,
            Change::Replace(value) => value.clone(),
            Change::Reset => self.initial_value(initial).ok_or(Failure::NoInitialValue)?,
            Change::Insert(elements) => Set::new([&old.as_set()?[..], elements].concat()).into(),
            Change::Remove(element) => old.as_set()?.filter(|other| Ok::<_, Error>(other != element))?.into(),
            Change::Count(element, change) => {
                let bag = old.as_function()?;
                let count = bag.get(element).map_or(Ok(0), Value::as_int)?.saturating_add(*change);
                with_key(bag, element, (count > 0).then_some(Value::Int(count)))
            }
            Change::Append(item) => Value::tuple([old.as_sequence()?, std::slice::from_ref(item)].concat()),
            Change::Put(key, value) => with_key(old.as_function()?, key, Some(value.clone())),
            Change::Merge(fields) => {
                let (record, fields) = (old.as_function()?, fields.as_function()?);
                let values = record.pairs().map(|(key, value)| fields.get(&key).unwrap_or(value).clone());
                record.with_values(values.collect()).into()
            }
            Change::Add(amount) => {
                let sum = i32::try_from(i64::from(old.as_int()?) + amount);
                Value::Int(sum.map_err(|_| Error::new("the result is no 32-bit integer"))?)
            }
        })
    }

    fn initial_value(&self, initial: &[Value]) -> Option<Value> {
        let mut parts =
            initial.iter().map(|whole| self.path.iter().try_fold(whole.clone(), |at, key| at.apply(key).ok()));
        let first = parts.next()??;
        parts.all(|other| other.as_ref() == Some(&first)).then_some(first)
    }
}

/// A function with a key set to a value, or taken out of its domain.
fn with_key(function: &Function, key: &Value, value: Option<Value>) -> Value {
    let others = function.pairs().filter(|(other, _)| other != key).map(|(other, cell)| (other, cell.clone()));
    Function::from_pairs(others.chain(value.map(|value| (key.clone(), value))).collect()).into()
}
