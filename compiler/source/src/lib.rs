//! Source files, spans and diagnostics.
//!
//! Nothing here does I/O: callers read bytes, [`decode`] them and add the text to [`Sources`].

mod decode;
mod diagnostic;
mod render;
mod sources;
mod span;
mod suggest;

pub use decode::{DecodeError, Decoded, Encoding, MAX_FILE_BYTES, decode};
pub use diagnostic::{Diagnostic, Label, Severity};
pub use render::Style;
pub use sources::{Location, Origin, Position, Sources, TAB_STOP};
pub use span::{FileId, Span};
pub use suggest::nearest;
