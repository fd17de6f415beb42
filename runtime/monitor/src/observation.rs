//! What is known of one step of a run.

use std::sync::Arc;

use tlac_value::Value;

use crate::Error;
use crate::log::Update;

/// What is known of one step. It is filled in again for each line, so that a line costs no allocation.
#[derive(Clone, Debug)]
pub struct Observation {
    /// Whether it describes an initial state, and no step at all.
    pub is_initial: bool,
    /// Whether the step may be no action, and leave the state as it is.
    pub may_stutter: bool,
    /// The actions of which the step is one.
    pub calls: Vec<Call>,
    /// For each variable, its value after the step.
    pub values: Vec<Option<Value>>,
    /// Variables of which something else than a value is known.
    pub(crate) indirect: Vec<(usize, Indirect)>,
}

/// An action with what is known of its arguments.
#[derive(Debug, Default)]
pub struct Call {
    /// Its index in [`Schema::actions`](crate::Schema::actions); `None` for any.
    pub action: Option<usize>,
    /// By position; those past the end are unknown too.
    pub arguments: Vec<Option<Value>>,
}

/// What a line says of a variable without giving one value.
#[derive(Clone, Debug)]
pub(crate) enum Indirect {
    /// How to get its value from the one before the step.
    Updates(Arc<[Update]>),
    /// JSON that is the form of several of the variable's values, such as both `{}` and `<<>>`.
    Resembling(Arc<str>),
}

impl Observation {
    /// A step of some action, of which nothing else is known.
    pub fn new(variables: usize) -> Self {
        let (calls, values) = (vec![Call::default()], vec![None; variables]);
        Self { is_initial: false, may_stutter: false, calls, values, indirect: Vec::new() }
    }

    /// An error if it cannot come after this many others.
    #[inline]
    pub fn check_position(&self, earlier: u64) -> Result<(), Error> {
        match self.is_initial && earlier > 0 {
            true => Err(Error::bad_input("only the first line can be the initial state")),
            false => Ok(()),
        }
    }
}

impl Clone for Call {
    fn clone(&self) -> Self {
        Self { action: self.action, arguments: self.arguments.clone() }
    }

    /// Unlike the derived one, it reuses the room of the arguments.
    fn clone_from(&mut self, source: &Self) {
        self.action = source.action;
        self.arguments.clone_from(&source.arguments);
    }
}
