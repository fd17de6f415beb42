//! The command line that `tlac validate` and generated monitors share.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args as _, FromArgMatches};
use tlac_engine::{Model, STACK_BYTES};

use crate::log::Log;
use crate::search::validate;
use crate::{Error, ErrorKind, Limits, Schema, Stepper};

/// The logs to validate, and how.
#[derive(clap::Args, Clone, Debug)]
#[group(id = "monitor")]
pub struct Args {
    /// NDJSON or ITF; several are merged by their `clock` [default: standard input, also named by -]
    #[arg(value_name = "LOG")]
    pub logs: Vec<PathBuf>,

    /// Allow up to this many steps that the log does not show before each line
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.unlogged_steps)]
    pub unlogged: usize,

    /// Give up as inconclusive when more states than this are possible
    #[arg(long, value_name = "N", default_value_t = Limits::DEFAULT.max_states)]
    pub max_states: usize,
}

impl Args {
    /// The same arguments, for a generated monitor.
    pub fn words(&self) -> Vec<OsString> {
        let flags = [format!("--unlogged={}", self.unlogged), format!("--max-states={}", self.max_states), "--".into()];
        flags.into_iter().map(OsString::from).chain(self.logs.iter().map(OsString::from)).collect()
    }
}

/// The whole of a generated monitor's `main`.
pub fn main(model: &dyn Model, schema: &Schema) -> ExitCode {
    let about = format!("Checks that a log is a behaviour of the TLA+ spec {}", model.description().name);
    let command = Args::augment_args(clap::Command::new("monitor")).about(about).version(env!("CARGO_PKG_VERSION"));
    let args = Args::from_arg_matches(&command.get_matches()).unwrap_or_else(|error| error.exit());
    ExitCode::from(run(model, schema, &args))
}

/// Validates the logs, reports, and gives the exit code. Verdicts go to standard output, and errors to standard error.
pub fn run(model: &dyn Model, schema: &Schema, args: &Args) -> u8 {
    let finished = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        thread.spawn_scoped(scope, || summary(model, schema, args)).map(|thread| thread.join())
    });
    let (code, text) = match finished {
        Ok(Ok(Ok(summary))) => (0, summary),
        Ok(Ok(Err(error))) => (exit_code(error.kind()), format!("Error: {error}")),
        Ok(Err(_)) => (101, "Error: the monitor failed through a bug in tlac; please report it with the spec".into()),
        Err(cause) => (1, format!("Error: cannot start the monitor's thread: {cause}")),
    };
    // A closed pipe changes nothing about the verdict.
    _ = if matches!(code, 0 | 12) { writeln!(io::stdout(), "{text}") } else { writeln!(io::stderr(), "{text}") };
    code
}

fn summary(model: &dyn Model, schema: &Schema, args: &Args) -> Result<String, Error> {
    let limits = Limits { unlogged_steps: args.unlogged, max_states: args.max_states };
    let mut stepper = Stepper::new(model, schema, limits)?;
    let mut log = Log::open(&args.logs, model.description(), schema)?;
    let lines = validate(&mut stepper, &mut log)?;
    let plural = if lines == 1 { "" } else { "s" };
    let mut summary = format!("The log is a behaviour of {}: {lines} line{plural}.", model.description().name);
    if let keys @ [_, ..] = log.ignored_keys() {
        summary += &format!("\nIgnored, since the spec has no such variables: {keys:?}.");
    }
    Ok(summary)
}

fn exit_code(kind: ErrorKind) -> u8 {
    match kind {
        ErrorKind::Rejected => 12,
        ErrorKind::BadInput => 65,
        ErrorKind::Evaluation => 75,
        ErrorKind::Inconclusive => 152,
    }
}
