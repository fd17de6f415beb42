//! How a command ends when it has no result.

use tlac_driver::Failure;
use tlac_source::{Diagnostic, Sources};

use crate::console;

/// A command's exit code, or the error that stopped it.
pub type Status = Result<u8, Error>;

/// The exit code when the trouble is with the machine, not the spec: a file cannot be written, cargo is missing.
const ENVIRONMENT: u8 = 1;

/// The exit code of a bad command line.
const USAGE: u8 = 2;

/// The exit code of a bug in tlac, which is also that of a panic.
const BUG: u8 = 101;

/// A message for standard error, and an exit code.
#[derive(Debug)]
pub struct Error {
    exit_code: u8,
    rendered: String,
}

impl Error {
    /// Diagnostics, shown with their source lines.
    pub fn new(exit_code: u8, diagnostics: &[Diagnostic], sources: &Sources) -> Self {
        Self { exit_code, rendered: console::render(diagnostics, sources) }
    }

    /// A fault in the spec or its configuration.
    pub fn failure(failure: &Failure, sources: &Sources) -> Self {
        Self::new(failure.stage.exit_code(), &failure.diagnostics, sources)
    }

    /// Trouble that is not the spec's fault.
    pub fn other(message: impl Into<String>) -> Self {
        Self::new(ENVIRONMENT, &[Diagnostic::error(message)], &Sources::new())
    }

    /// A command line that parses but cannot be obeyed.
    pub fn usage(message: impl Into<String>) -> Self {
        Self { exit_code: USAGE, ..Self::other(message) }
    }

    /// The message.
    pub fn text(&self) -> &str {
        &self.rendered
    }

    /// Prints the message and gives the exit code.
    pub fn report(self) -> u8 {
        console::remark(&self.rendered);
        self.exit_code
    }
}

impl From<tlac_build::Error> for Error {
    fn from(error: tlac_build::Error) -> Self {
        let exit_code = if matches!(error, tlac_build::Error::GeneratedCode(_)) { BUG } else { ENVIRONMENT };
        Self::new(exit_code, &[error.diagnostic()], &Sources::new())
    }
}

impl From<clap::Error> for Error {
    fn from(error: clap::Error) -> Self {
        Self { exit_code: USAGE, rendered: error.to_string() }
    }
}

/// Replaces Rust's message for a panic with one that tells users it is not their fault. The exit code stays 101.
pub fn report_panics_as_bugs() {
    std::panic::set_hook(Box::new(|panic| {
        let mut bug = Diagnostic::error(format!("internal error: {}", panic.payload_as_str().unwrap_or("no message")));
        if let Some(location) = panic.location() {
            bug = bug.note(format!("tlac {} stopped at {location}", env!("CARGO_PKG_VERSION")));
        }
        let bug = bug.help("this is a bug in tlac; please report it with the spec and the command line");
        console::remark(console::render(&[bug], &Sources::new()));
        let backtrace = std::backtrace::Backtrace::capture();
        if backtrace.status() == std::backtrace::BacktraceStatus::Captured {
            console::remark(backtrace);
        }
    }));
}
