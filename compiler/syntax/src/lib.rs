//! Parsers for TLA+ modules and model configurations.

pub mod config;

use tlac_source::Span;

/// A name as written, with its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The name. Operator symbols are in their canonical spelling.
    pub text: String,
    /// Where it is written.
    pub span: Span,
}
