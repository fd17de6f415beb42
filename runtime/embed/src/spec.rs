//! What generated code says of a spec.

use std::fmt::Debug;
use std::hash::Hash;
use std::process::ExitCode;

use tlac_engine::{Description, Model, Worker};
use tlac_monitor::{Error, ErrorKind, Schema};
use tlac_typed::Checker;
use tlac_value::{Symbols, Value as Raw};

/// How much of the caller's stack a recursive operator may use. Rust gives a new thread twice as much.
pub(crate) const STACK_BYTES: usize = 1 << 20;

/// A spec with its configuration. Only generated code implements it.
pub trait Spec: 'static {
    /// The values of its variables.
    type State: Clone + Debug + Ord + Hash;
    /// The values of some of them.
    type PartialState: Clone + Debug + Default + From<Self::State>;
    /// Its named actions, with their arguments.
    type Action: Clone + Debug + Ord + Hash;

    #[doc(hidden)]
    fn compiled() -> &'static Compiled;
    #[doc(hidden)]
    fn state(values: &[Raw]) -> Option<Self::State>;
    #[doc(hidden)]
    fn values(state: &Self::State, symbols: &Symbols) -> Vec<Raw>;
    #[doc(hidden)]
    fn known_values(state: &Self::PartialState, symbols: &Symbols, values: &mut [Option<Raw>]);
    #[doc(hidden)]
    fn action(index: usize, arguments: &[Option<Raw>]) -> Option<Self::Action>;
    /// Appends an action's arguments, and gives its index in the schema.
    #[doc(hidden)]
    fn call(action: &Self::Action, symbols: &Symbols, arguments: &mut Vec<Option<Raw>>) -> usize;
}

/// A monitor's model and schema.
pub struct Compiled {
    pub(crate) model: Checker,
    pub(crate) schema: Schema,
}

impl Compiled {
    /// From the generated model, and its schema as JSON.
    pub fn new(model: Checker, schema: &str) -> Self {
        Self { model, schema: Schema::from_json(schema) }
    }

    pub(crate) fn description(&self) -> &Description {
        self.model.description()
    }
}

/// The whole of a generated monitor's `main`.
pub fn main<S: Spec>() -> ExitCode {
    tlac_monitor::main(&S::compiled().model, &S::compiled().schema)
}

/// An evaluator that runs on the caller's own stack.
pub(crate) fn worker(model: &Checker) -> Box<dyn Worker + '_> {
    let mut worker = model.worker();
    worker.limit_stack(STACK_BYTES);
    worker
}

/// The typed form of a state that a model has generated.
pub(crate) fn typed_state<S: Spec>(values: &[Raw]) -> S::State {
    S::state(values).expect("the public types hold every value of the inferred shapes")
}

/// The typed form of an action. An error if an argument has no finite value.
pub(crate) fn typed_action<S: Spec>(action: &tlac_engine::Action) -> Result<S::Action, Error> {
    let compiled = S::compiled();
    S::action(compiled.schema.steps[action.step].action, &action.arguments).ok_or_else(|| {
        let label = action.label(compiled.description());
        Error::new(ErrorKind::Evaluation, format!("an argument of {label} has no finite value"))
    })
}
