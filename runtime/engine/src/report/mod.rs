//! Reports for people and for programs.

mod console;
mod json;
mod text;

pub use console::{Console, Output};
pub use json::to_json;
pub(crate) use text::grouped;
pub use text::{Style, describe, excerpt, headline, step_heading};
