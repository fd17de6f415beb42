//! The command line. Each subcommand is a file with an `Args` and a `run`.

mod completions;
mod parse;
mod translate;

use clap::{Parser, Subcommand};

use crate::error::Status;

/// Compiles TLA+ and PlusCal to native model checkers.
#[derive(Parser)]
#[command(name = "tlac", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Check a module's syntax, names and levels
    Parse(parse::Args),
    /// Write the translation of a PlusCal algorithm into its file
    Translate(translate::Args),
    /// Print a script that completes tlac's commands in a shell
    Completions(completions::Args),
}

impl Cli {
    /// Does what the command line asks.
    pub fn run(self) -> Status {
        match self.command {
            Command::Parse(args) => parse::run(args),
            Command::Translate(args) => translate::run(args),
            Command::Completions(args) => completions::run(args),
        }
    }
}
