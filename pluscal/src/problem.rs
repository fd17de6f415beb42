//! Errors and warnings, located in the text that was given.

use std::ops::Range;

/// A range of bytes of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        Span { start: range.start, end: range.end }
    }
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// What is wrong.
    pub message: String,
    /// The bytes of the input that are at fault.
    pub range: Range<usize>,
    /// Another place that explains it, and what is there.
    pub related: Option<(Range<usize>, String)>,
    /// What to do about it.
    pub help: Option<String>,
}

impl Problem {
    pub(crate) fn new(span: impl Into<Span>, message: impl Into<String>) -> Problem {
        Problem { message: message.into(), range: span.into().range(), related: None, help: None }
    }

    pub(crate) fn related(self, span: Span, what: impl Into<String>) -> Problem {
        Problem { related: Some((span.range(), what.into())), ..self }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Problem {
        Problem { help: Some(help.into()), ..self }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Problem>;
