//! Evaluation errors with their place in the spec.

use std::fmt;

use tlac_source::Span;
use tlac_value::Error;

/// How many enclosing calls a failure remembers.
const MAX_SPANS: usize = 32;

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

/// An evaluation error and where it happened.
#[derive(Clone, Debug)]
pub struct Failure(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    error: Error,
    spans: Vec<Span>,
}

impl Failure {
    /// What went wrong.
    pub fn error(&self) -> &Error {
        &self.0.error
    }

    /// The expression that failed.
    pub fn span(&self) -> Span {
        self.0.spans.first().copied().unwrap_or_default()
    }

    /// The expression that failed, then the calls that led to it, innermost first. The first of them that is not in a
    /// built-in module is the one to show.
    pub fn spans(&self) -> &[Span] {
        &self.0.spans
    }

    #[cold]
    pub(crate) fn via(mut self, span: Span) -> Self {
        if self.0.spans.len() < MAX_SPANS && !self.0.spans.contains(&span) {
            self.0.spans.push(span);
        }
        self
    }

    #[cold]
    pub(crate) fn or_at(self, span: Span) -> Self {
        if self.0.spans.is_empty() { self.via(span) } else { self }
    }
}

/// The failure gets its place from the innermost expression that it leaves.
impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        Self(Box::new(Details { error, spans: Vec::new() }))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.error().fmt(out)
    }
}

impl std::error::Error for Failure {}
