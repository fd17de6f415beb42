//! What a model consists of, as plain data that a generated checker embeds.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tlac_value::{Symbols, Value};

use super::{Fault, Formula};

/// What a model consists of. Indices in [`Formula`] and [`Transition`](super::Transition) refer to
/// these lists.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Description {
    /// The root module's name.
    pub name: String,
    /// A digest of the spec, configuration and inputs, the same for every engine and layout. Checkpoints and the
    /// processes of a cluster are tied to it.
    pub identity: String,
    /// Every string and model value.
    #[serde(skip)]
    pub symbols: Arc<Symbols>,
    /// The variables, in the order of [`Worker::decode`](super::Worker::decode).
    pub variables: Vec<Named>,
    /// The named actions.
    pub steps: Vec<Step>,
    /// State predicates that hold in every state.
    pub invariants: Vec<Named>,
    /// State predicates that hold in every initial state.
    pub initial_properties: Vec<Named>,
    /// Actions that hold on every transition.
    pub action_properties: Vec<Named>,
    /// The labels of a state.
    pub state_atoms: Vec<Named>,
    /// The labels of a transition.
    pub action_atoms: Vec<Named>,
    /// The temporal properties and what they may assume, over those labels.
    pub temporal: tlac_liveness::Problem,
    /// Formulas evaluated when the search ends.
    pub postconditions: Vec<Named>,
    /// The state constraints.
    pub constraints: Vec<Named>,
    /// The action constraints.
    pub action_constraints: Vec<Named>,
    /// The initial predicate; absent when the configuration asks only for assumptions.
    pub init: Option<Named>,
    /// Whether a state without successors is an error.
    pub check_deadlock: bool,
    /// Whether [`Formula::View`](super::Formula::View) exists.
    pub has_view: bool,
    /// Whether [`Formula::Alias`](super::Formula::Alias) exists.
    pub has_alias: bool,
    /// The permutations that generate the symmetry group; empty for none.
    #[serde(skip)]
    pub symmetry: Vec<Value>,
    /// Whether the search can observe its own order: outside assumptions, postconditions and the alias, the model
    /// uses `TLCSet`, `Trace`, a file that it writes, or `TLCGet` of anything but `"level"`. It is then searched one
    /// state at a time. Printing and randomness do not count.
    pub run_dependent: bool,
    /// The registers that assumptions have set, as keys and values.
    #[serde(skip)]
    pub registers: Vec<(Value, Value)>,
    /// What constants and assumptions printed when they were evaluated; every run shows it first.
    pub printed: Vec<String>,
    /// What the compiler has to say on every run.
    pub warnings: Vec<Warning>,
    /// Places that generated code refers to by index when it raises a fault.
    pub sites: Vec<Location>,
}

impl Description {
    /// A model with nothing in it, to be filled in.
    pub fn new(name: impl Into<String>, symbols: Arc<Symbols>) -> Self {
        Self {
            name: name.into(),
            identity: String::new(),
            symbols,
            variables: Vec::new(),
            steps: Vec::new(),
            invariants: Vec::new(),
            initial_properties: Vec::new(),
            action_properties: Vec::new(),
            state_atoms: Vec::new(),
            action_atoms: Vec::new(),
            temporal: tlac_liveness::Problem::default(),
            postconditions: Vec::new(),
            constraints: Vec::new(),
            action_constraints: Vec::new(),
            init: None,
            check_deadlock: true,
            has_view: false,
            has_alias: false,
            symmetry: Vec::new(),
            run_dependent: false,
            registers: Vec::new(),
            printed: Vec::new(),
            warnings: Vec::new(),
            sites: Vec::new(),
        }
    }

    /// The name and place of a formula; the view and the alias have none.
    pub fn formula(&self, formula: Formula) -> Option<&Named> {
        match formula {
            Formula::Invariant(index) => self.invariants.get(index),
            Formula::InitialProperty(index) => self.initial_properties.get(index),
            Formula::ActionProperty(index) => self.action_properties.get(index),
            Formula::StateAtom(index) => self.state_atoms.get(index),
            Formula::ActionAtom(index) => self.action_atoms.get(index),
            Formula::Postcondition(index) => self.postconditions.get(index),
            Formula::View | Formula::Alias => None,
        }
    }

    /// The value of a formula that must be Boolean.
    pub fn truth(&self, formula: Formula, value: Result<Value, Fault>) -> Result<bool, Fault> {
        let location = || self.formula(formula).map(|named| named.location.clone()).unwrap_or_default();
        value?.as_bool().map_err(|error| Fault::new(error, location()))
    }
}

/// A variable or formula.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Named {
    /// What reports call it.
    pub name: String,
    /// Where it is written.
    pub location: Location,
}

/// A named action.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    /// The last definition entered on the way to it.
    pub name: String,
    /// The names of that definition's parameters.
    pub parameters: Vec<String>,
    /// Where traces locate it.
    pub location: Location,
    /// Its text.
    pub source: String,
    /// What it translates, if it comes from PlusCal.
    pub algorithm: Option<AlgorithmStep>,
}

/// A step of a PlusCal algorithm. It displays as `process Worker, label a`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct AlgorithmStep {
    /// The label at which it starts.
    pub label: String,
    /// The process that it is in.
    pub process: Option<String>,
    /// The procedure that it is in.
    pub procedure: Option<String>,
}

impl fmt::Display for AlgorithmStep {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.process.iter().try_for_each(|name| write!(f, "process {name}, "))?;
        self.procedure.iter().try_for_each(|name| write!(f, "procedure {name}, "))?;
        write!(f, "label {}", self.label)
    }
}

/// Something that does not stop the run but may make its result mean less than it seems to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Warning {
    /// What is the matter.
    pub message: String,
    /// Where, if it is in one place.
    pub location: Option<Location>,
}

impl Warning {
    /// A warning about the model as a whole.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), location: None }
    }
}

/// A stretch of a user's file. It displays as TLC's `line 6, col 11 to line 6, col 44 of module B`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location {
    /// The file's path as the user would write it.
    pub file: String,
    /// The innermost module around it.
    pub module: String,
    /// The first character.
    pub start: Position,
    /// The last character, inclusive.
    pub end: Position,
    /// The whole source lines from `start.line` on, at most a few; may be empty where no fault is ever shown.
    pub excerpt: String,
}

/// A place in a file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    /// Counted from 1.
    pub line: u32,
    /// In characters, counted from 1.
    pub column: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { module, start, end, .. } = self;
        write!(
            f,
            "line {}, col {} to line {}, col {} of module {module}",
            start.line, start.column, end.line, end.column
        )
    }
}
