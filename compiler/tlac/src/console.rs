//! Writing to the terminal. A closed pipe, as after `tlac explain | head`, is not an error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use tlac_source::{Diagnostic, Sources, Style};

/// Writes a result, and a newline, to standard output.
pub fn print(text: impl Display) {
    _ = writeln!(io::stdout(), "{text}");
}

/// Writes a remark, and a newline, to standard error.
pub fn remark(text: impl Display) {
    _ = writeln!(io::stderr(), "{text}");
}

/// Errors and warnings with their source lines, coloured if standard error is a terminal.
pub fn render(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    let coloured = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let style = if coloured { Style::Colour } else { Style::Plain };
    diagnostics.iter().map(|diagnostic| diagnostic.render(sources, style)).collect::<Vec<_>>().join("\n\n")
}
