//! Evaluation errors.

use std::fmt;

use crate::Value;

/// The outcome of an evaluation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why an operator has no value. Its text shows the offending values.
#[derive(Clone, Debug)]
pub struct Error(Box<(ErrorKind, String)>);

/// The errors that callers tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The expression has no value, or none that can be computed.
    Evaluation,
    /// The condition of an `Assert` is false.
    Assertion,
    /// tlac will not go on, though there may be a value: a set is too large, recursion too deep, a program not allowed.
    Limit,
}

impl Error {
    /// An evaluation error.
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new((ErrorKind::Evaluation, message.into())))
    }

    /// An evaluation error whose message is followed by values.
    #[cold]
    pub fn showing(message: &str, values: &[Value]) -> Self {
        let shown: Vec<String> = values.iter().map(Value::brief).collect();
        Self::new(if shown.is_empty() { message.to_owned() } else { format!("{message} {}", shown.join(", ")) })
    }

    /// A failed `Assert`, with its second argument.
    #[cold]
    pub fn assertion(message: &Value) -> Self {
        let opening = "The first argument of Assert evaluated to FALSE; the second argument was:";
        Self(Box::new((ErrorKind::Assertion, format!("{opening}\n{}", message.pretty()))))
    }

    /// A limit of tlac was passed.
    #[cold]
    pub fn limit(message: impl Into<String>) -> Self {
        Self(Box::new((ErrorKind::Limit, message.into())))
    }

    /// A value is of the wrong kind; `wanted` reads like "a set".
    #[cold]
    pub fn expected(wanted: &str, found: &Value) -> Self {
        Self::new(format!("expected {wanted}, but found {}", found.described()))
    }

    /// Two values are of kinds that TLA+ does not say are different.
    #[cold]
    pub fn incomparable(left: &Value, right: &Value) -> Self {
        Self::new(format!("cannot compare {} with {}", left.described(), right.described()))
    }

    /// A function was applied outside its domain.
    #[cold]
    pub fn outside_domain(function: &Value, key: &Value) -> Self {
        Self::new(format!("{} is not in the domain of {}", key.brief(), function.described()))
    }

    /// No element satisfies the condition of a `CHOOSE`.
    #[cold]
    pub fn nothing_to_choose(set: &Value) -> Self {
        Self::new(format!("no element of {} satisfies the condition of this CHOOSE", set.brief()))
    }

    /// Which sort of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// Whether an `Assert` failed.
    pub fn is_assertion(&self) -> bool {
        self.kind() == ErrorKind::Assertion
    }

    /// The text for the user.
    pub fn message(&self) -> &str {
        &self.0.1
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.message())
    }
}

impl std::error::Error for Error {}
