//! One numbered message, plain or in a `-tool` frame.

use std::path::PathBuf;
use std::time::Duration;

use super::clock;

/// The flags by which `tlac tlc` asks a checker for TLC's output.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "tlc")]
pub struct Format {
    /// Absent for tlac's own output.
    #[arg(long = "tlc-output", hide = true)]
    pub framing: Option<Framing>,
    /// `-difftrace`
    #[arg(long = "tlc-difftrace", hide = true)]
    pub only_changes: bool,
    /// `-nowarning`
    #[arg(long = "tlc-nowarning", hide = true)]
    pub no_warnings: bool,
    /// `-suppressMessages`
    #[arg(long = "tlc-suppress", hide = true, value_delimiter = ',')]
    pub suppressed: Vec<u32>,
    /// `-userFile`
    #[arg(long = "tlc-user-file", hide = true)]
    pub user_file: Option<PathBuf>,
}

/// How messages are set apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Framing {
    /// By a word at the start
    Plain,
    /// By lines that give the code and class
    Tool,
}

/// The kind of a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Progress and results.
    Information = 0,
    /// Something wrong with the spec.
    Error = 1,
    /// Something wrong with the checker.
    Bug = 2,
    /// A warning.
    Warning = 3,
    /// A state of a trace.
    State = 4,
}

impl Format {
    /// The message with this code, ending in a newline; empty if it is suppressed.
    pub fn message(&self, code: u32, class: Class, text: &str) -> String {
        let is_suppressed = match class {
            Class::Warning => self.no_warnings || self.suppressed.contains(&code),
            Class::Information => self.suppressed.contains(&code),
            Class::Error | Class::Bug | Class::State => false,
        };
        match class {
            _ if is_suppressed => String::new(),
            _ if self.framing == Some(Framing::Tool) => {
                format!("@!@!@STARTMSG {code}:{} @!@!@\n{text}\n@!@!@ENDMSG {code} @!@!@\n", class as u8)
            }
            Class::Information => format!("{text}\n"),
            Class::Error | Class::Bug => format!("Error: {text}\n"),
            Class::Warning => format!("Warning: {text}\n"),
            Class::State => format!("State {text}\n"),
        }
    }

    /// The last message of a run.
    pub fn finished(&self, elapsed: Duration) -> String {
        let time = match self.framing {
            Some(Framing::Tool) => format!("{}ms", elapsed.as_millis()),
            _ => clock::duration(elapsed),
        };
        self.message(2186, Class::Information, &format!("Finished in {time} at ({})", clock::now()))
    }
}
