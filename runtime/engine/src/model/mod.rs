//! The one interface between a model, compiled or interpreted, and the search.
//!
//! A state is a string of bytes, and equal states have equal bytes. Successors come in a repeatable order, which
//! is what lets a trace be rebuilt by replay.

mod description;
mod fault;
mod stored;
mod successors;

use tlac_value::{Error, Host, Value};

pub use description::{AlgorithmStep, Description, Location, Named, Position, Step, Warning};
pub use fault::{Fault, FaultDetails};
pub(crate) use stored::{decode_values, encode_values};
pub(crate) use successors::Unwanted;
pub use successors::{Entered, Generated, Selection, Settings, Successors, Transition, Word};

/// A model that can be searched.
pub trait Model: Sync {
    /// What the model consists of.
    fn description(&self) -> &Description;

    /// How its states are stored.
    fn packing(&self) -> Packing {
        Packing::Bytes
    }

    /// Makes the evaluator for one thread, which needs a stack of [`STACK_BYTES`].
    fn worker(&self) -> Box<dyn Worker + '_>;
}

/// What the search may assume about the bytes of a model's states and keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    /// Every state is added by [`Successors::push_word`] or its like, and comes back as eight
    /// little-endian bytes. The seen set then holds keys themselves, and no collision is possible.
    Word,
    /// The bytes depend on the state alone.
    Bytes,
}

/// The stack that evaluation may use; deeper recursion is an evaluation error.
pub const STACK_BYTES: usize = 512 << 20;

/// Evaluates a model's formulas on one thread.
pub trait Worker: Send {
    /// Adds the initial states, marking those outside the state constraints. The buffer may be emptied after any of
    /// them, and once no more are wanted, adding one unwinds.
    fn initial(&mut self, host: &mut dyn Host, out: &mut Successors) -> Result<(), Fault>;

    /// Adds the successors of one state, with constraints, action properties and labels evaluated on each.
    /// Successors added before a fault still count, and are checked before the fault is reported.
    fn expand(&mut self, host: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault>;

    /// Adds `state` itself, with the key that it would have as a successor. Constraints and labels are not evaluated.
    /// It is called for states that were stored by another process.
    fn identify(&mut self, host: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault>;

    /// The first invariant that is false in a state. `recheck` is its [`Transition::recheck`], or all ones.
    fn violated_invariant(&mut self, host: &mut dyn Host, state: &[u8], recheck: u32) -> Result<Option<usize>, Fault>;

    /// The value of one formula; `next` is ignored by those that have no primes.
    fn evaluate(&mut self, host: &mut dyn Host, formula: Formula, state: &[u8], next: &[u8]) -> Result<Value, Fault>;

    /// The values of a state's variables.
    fn decode(&mut self, state: &[u8]) -> Vec<Value>;

    /// The value of one of them.
    fn value_of(&mut self, state: &[u8], variable: usize) -> Value {
        self.decode(state).swap_remove(variable)
    }

    /// Whether each variable has the value given for it, if any. A monitor asks this for every line of a log.
    fn has_values(&mut self, state: &[u8], values: &[Option<Value>]) -> bool {
        agree(&self.decode(state), values)
    }

    /// Lets compiled code use only this much stack, on a thread that has less than [`STACK_BYTES`].
    fn limit_stack(&mut self, _bytes: usize) {}

    /// Appends bytes that [`Value::decode`] reads as those values. A checkpoint does so for every state.
    fn export(&mut self, state: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        self.decode(state).iter().try_for_each(|value| value.encode(out))
    }

    /// The state with these values, or `None` if its layout cannot hold them, which proves it unreachable.
    fn encode(&mut self, values: &[Value]) -> Option<Vec<u8>>;
}

/// Whether each value is the one wanted in its position, if any is.
pub fn agree(values: &[Value], wanted: &[Option<Value>]) -> bool {
    values.iter().zip(wanted).all(|(value, wanted)| wanted.as_ref().is_none_or(|wanted| wanted == value))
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
