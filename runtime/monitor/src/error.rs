//! Everything but acceptance.

use std::fmt;

use tlac_engine::Fault;
use tlac_engine::report::{Style, excerpt};

/// Why a spec gave no answer, or a monitor did not accept. `Debug` prints the same report as `Display`, so that a
/// test which unwraps one shows it in full.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<(ErrorKind, String)>);

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No behaviour of the spec that keeps the invariants fits what was observed.
    Rejected,
    /// A limit was reached, or the spec is one that cannot be monitored. This is no verdict.
    Inconclusive,
    /// The input is at fault: a line that cannot be read, an unknown action, a value of the wrong shape.
    BadInput,
    /// An expression of the spec has no value, or an `Assert` failed.
    Evaluation,
}

impl Error {
    #[doc(hidden)]
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new((kind, message.into())))
    }

    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// Says where it arose.
    #[doc(hidden)]
    #[cold]
    pub fn at(self, place: impl fmt::Display) -> Self {
        Self::new(self.kind(), format!("{place}: {self}"))
    }

    /// An evaluation error, with its lines of the spec.
    #[doc(hidden)]
    #[cold]
    pub fn evaluating(subject: &str, fault: &Fault) -> Self {
        let subject = fault.context.as_deref().unwrap_or(subject);
        let text = format!("evaluating {subject} failed: {}\n{}", fault.error, excerpt(&fault.location, Style::Plain));
        Self::new(ErrorKind::Evaluation, text.trim_end())
    }

    pub(crate) fn bad_input(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::BadInput, message)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0.1)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

impl std::error::Error for Error {}
