//! What the compiler tells a monitor about its model, as plain data that a generated one embeds.
//!
//! A monitor's model has two steps for each step of the spec, and one more. Step `i` of `n` is the spec's own. Step
//! `n + i` is its *probe*, which changes nothing and has one more argument: the number of the first conjunct that is
//! false, given that the action is not enabled. Step `2n` encloses all probes.

use std::collections::BTreeSet;
use std::ops::Range;

use serde::{Deserialize, Serialize};
use tlac_engine::Location;
use tlac_value::Value;

/// While this register is true, the model tries only the start of a wide range of integers.
pub const SAMPLING_REGISTER: Value = Value::Int(i32::MAX);

/// If this register is set, the argument at a position takes only its value from a wide range of integers.
pub fn argument_register(position: usize) -> Value {
    Value::Int(i32::MAX - 1 - position as i32)
}

/// What a model's logs may say.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Schema {
    /// What each variable may hold.
    pub variables: Vec<Outline>,
    /// What a line can name.
    pub actions: Vec<ActionSchema>,
    /// The steps of the spec.
    pub steps: Vec<StepSchema>,
    /// Why no log can be judged, if so.
    pub refusal: Option<String>,
}

/// The steps that have one name and number of parameters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ActionSchema {
    /// That name.
    pub name: String,
    /// The name of each parameter, and what it may be.
    pub parameters: Vec<(String, Outline)>,
    /// The positions of the arguments that the model reads from an [`argument_register`].
    pub picks: BTreeSet<usize>,
}

/// One place in the next-state relation that names an action.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StepSchema {
    /// Its index in [`Schema::actions`].
    pub action: usize,
    /// For each argument that is a quantified name, the set over which it ranges.
    pub ranges: Vec<Option<Location>>,
    /// The conjuncts that can be false.
    pub conjuncts: Vec<Location>,
}

/// As much of a shape as it takes to read JSON: which kinds of value it has, but not their ranges.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Outline {
    /// Whether nothing is known of it.
    pub is_dynamic: bool,
    /// Its strings, sorted.
    pub strings: Vec<String>,
    /// The names of its model values, sorted.
    pub model_values: Vec<String>,
    /// Whether it has Booleans.
    pub booleans: bool,
    /// Whether it has integers.
    pub integers: bool,
    /// The elements of its sets.
    pub elements: Option<Box<Outline>>,
    /// Its records, sequences and other functions.
    pub functions: Option<Box<Mapping>>,
}

/// The functions of an [`Outline`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mapping {
    /// Their keys.
    pub keys: Outline,
    /// The values at certain keys, by the text of the key and sorted by it.
    pub fields: Vec<(String, Outline)>,
    /// The values at other keys.
    pub cells: Outline,
    /// The key of the first item of an array, if an array with items can be one of them.
    pub first_index: Option<i32>,
    /// Whether the empty function is among them.
    pub may_be_empty: bool,
}

impl Schema {
    /// The schema as JSON, for this version of tlac only.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("a schema is plain data")
    }

    /// Reads what [`to_json`](Self::to_json) wrote.
    pub fn from_json(text: &str) -> Self {
        serde_json::from_str(text).expect("the compiler wrote the schema")
    }

    /// The numbers of the probes.
    pub fn probes(&self) -> Range<usize> {
        self.steps.len()..2 * self.steps.len()
    }

    /// Which of the spec's steps are those of an action; all of them for `None`.
    pub(crate) fn steps_of(&self, action: Option<usize>) -> Vec<bool> {
        self.steps.iter().map(|step| action.is_none_or(|action| action == step.action)).collect()
    }
}

impl Mapping {
    /// The values at the key with this text.
    pub(crate) fn at(&self, key: &str) -> &Outline {
        match self.fields.binary_search_by(|(name, _)| name.as_str().cmp(key)) {
            Ok(position) => &self.fields[position].1,
            Err(_) => &self.cells,
        }
    }
}
