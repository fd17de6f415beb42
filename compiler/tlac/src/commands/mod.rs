//! The command line. Each subcommand is a file with an `Args` and a `run`.

mod build;
mod check;
mod completions;
mod diagram;
mod eval;
mod explain;
mod induct;
mod monitor;
mod parse;
mod theorems;
mod tlc;
mod translate;
mod validate;

use std::path::Path;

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
#[allow(clippy::large_enum_variant, reason = "there is only ever one")]
enum Command {
    /// Check a model
    Check(check::Args),
    /// Compile a model to a standalone checker
    Build(build::Args),
    /// Print the value of a constant expression, or start a REPL
    Eval(eval::Args),
    /// Show how each variable is stored
    Explain(explain::Args),
    /// Check a model with TLC's command line and output
    Tlc(tlc::Args),
    /// Check that a program's log is a behaviour of a spec
    Validate(validate::Args),
    /// Generate a crate that checks logs, or the steps of a running program
    Monitor(monitor::Args),
    /// Check that an invariant is inductive, from every state that satisfies it
    Induct(induct::Args),
    /// Check theorems and each step of their proofs on a finite model
    Theorems(theorems::Args),
    /// Check a module's syntax, names and levels
    Parse(parse::Args),
    /// Write the translation of a PlusCal algorithm into its file
    Translate(translate::Args),
    /// Draw a spec as a predicate-action diagram, or check a drawn one
    Diagram(diagram::Args),
    /// Print a script that completes tlac's commands in a shell
    Completions(completions::Args),
}

impl Cli {
    /// Reads the process's command line, or exits with help or an error. Under the name `tlc` it is TLC's.
    pub fn from_environment() -> Self {
        let mut words: Vec<_> = std::env::args_os().collect();
        if words.first().is_some_and(|program| Path::new(program).file_stem().is_some_and(|name| name == "tlc")) {
            words.insert(1, "tlc".into());
        }
        Self::parse_from(words)
    }

    /// Does what the command line asks.
    pub fn run(self) -> Status {
        match self.command {
            Command::Check(args) => check::run(args),
            Command::Build(args) => build::run(args),
            Command::Explain(args) => explain::run(args),
            Command::Eval(args) => eval::run(args),
            Command::Tlc(args) => tlc::run(args),
            Command::Validate(args) => validate::run(args),
            Command::Monitor(args) => monitor::run(args),
            Command::Induct(args) => induct::run(args),
            Command::Theorems(args) => theorems::run(args),
            Command::Parse(args) => parse::run(args),
            Command::Translate(args) => translate::run(args),
            Command::Diagram(args) => diagram::run(args),
            Command::Completions(args) => completions::run(args),
        }
    }
}
