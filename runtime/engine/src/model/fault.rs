//! Evaluation errors.

use std::ops::Deref;

use tlac_value::{Error, Value};

use super::Location;

/// An evaluation error. It is one pointer wide, so that results stay small.
#[derive(Debug)]
pub struct Fault(Box<FaultDetails>);

/// What is known of a [`Fault`].
#[derive(Debug)]
pub struct FaultDetails {
    /// What went wrong.
    pub error: Error,
    /// The expression that failed.
    pub location: Location,
    /// What was being evaluated, such as `constraint Small`, where the search cannot know: it does know of Init, the
    /// named action, and whatever it asked for by [`Formula`](super::Formula).
    pub context: Option<String>,
    /// The state being built or examined, with `None` for each variable that has no value. It ends the trace.
    pub successor: Option<Vec<Option<Value>>>,
}

impl Fault {
    /// An error at an expression.
    #[cold]
    pub fn new(error: Error, location: Location) -> Self {
        Self(Box::new(FaultDetails { error, location, context: None, successor: None }))
    }

    /// Says what was being evaluated, unless that is known already.
    #[cold]
    pub fn within(mut self, context: impl Into<String>) -> Self {
        self.0.context.get_or_insert_with(|| context.into());
        self
    }

    /// Adds the incomplete or offending successor.
    #[cold]
    pub fn with_successor(mut self, values: Vec<Option<Value>>) -> Self {
        self.0.successor = Some(values);
        self
    }

    /// Its parts.
    pub fn into_details(self) -> FaultDetails {
        *self.0
    }
}

impl Deref for Fault {
    type Target = FaultDetails;

    fn deref(&self) -> &FaultDetails {
        &self.0
    }
}
