//! The one interface between a model, compiled or interpreted, and the search.
//!
//! A state is a string of bytes, and equal states have equal bytes. Successors come in a repeatable order, which
//! is what lets a trace be rebuilt by replay.

use tlac_value::{Host, Value};

/// A model that can be searched.
pub trait Model: Sync {
    /// What the model consists of.
    fn description(&self) -> &Description;

    /// Makes the evaluator for one thread, which needs a stack of [`STACK_BYTES`].
    fn worker(&self) -> Box<dyn Worker + '_>;
}

/// The stack that evaluation may use; deeper recursion is an evaluation error.
pub const STACK_BYTES: usize = 512 << 20;

/// Evaluates a model's formulas on one thread.
pub trait Worker {
    /// Adds the initial states, marking those outside the state constraints.
    fn initial(&mut self, host: &mut dyn Host, out: &mut Successors) -> Result<(), Fault>;

    /// Adds the successors of one state, with constraints, action properties and labels evaluated on each.
    fn expand(&mut self, host: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault>;

    /// The first invariant that is false in a state. `recheck` is its [`Transition::recheck`], or all ones.
    fn violated_invariant(&mut self, host: &mut dyn Host, state: &[u8], recheck: u32) -> Result<Option<usize>, Fault>;

    /// The value of one formula; `next` is ignored by those that have no primes.
    fn evaluate(&mut self, host: &mut dyn Host, formula: Formula, state: &[u8], next: &[u8]) -> Result<Value, Fault>;

    /// The values of a state's variables.
    fn decode(&mut self, state: &[u8]) -> Vec<Value>;

    /// The state with these values, or `None` if its layout cannot hold them, which proves it unreachable.
    fn encode(&mut self, values: &[Value]) -> Option<Vec<u8>>;
}

/// A formula of the model, by its index in the [`Description`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Formula {
    /// An invariant.
    Invariant(usize),
    /// A property of the initial states.
    InitialProperty(usize),
    /// A property of every transition.
    ActionProperty(usize),
    /// A label of states.
    StateAtom(usize),
    /// A label of transitions.
    ActionAtom(usize),
    /// A postcondition; it ignores both states.
    Postcondition(usize),
    /// The view.
    View,
    /// The alias.
    Alias,
}

/// What a model consists of.
#[derive(Debug)]
pub struct Description {}

/// An evaluation error.
#[derive(Debug)]
pub struct Fault {}

/// Collects generated states.
#[derive(Debug)]
pub struct Successors {}

/// What a model says of one generated state, beside its bytes.
#[derive(Clone, Copy, Debug)]
pub struct Transition {
    /// The named action that generated it.
    pub step: u32,
    /// Which groups of the invariants' conjuncts may have changed since the parent; with none, they still hold.
    pub recheck: u32,
    /// Whether a constraint rejects it.
    pub excluded: bool,
    /// The first action property that the transition violates.
    pub violated_property: Option<u32>,
}
