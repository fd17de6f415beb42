//! Checks a model with the interpreter, a compiled checker, or whichever answers first.

mod flags;
mod race;

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::sync::Arc;

pub use flags::CheckerFlags;
use tlac_build::Kind;
use tlac_driver::Prepared;
use tlac_engine::{Ending, Finding, Outcome, Trace, report};
use tlac_source::Diagnostic;

use crate::compile::{CompileArgs, Profile};
use crate::console;
use crate::error::{Error, Status};

/// How to check a model, shared by the subcommands that do.
#[derive(clap::Args, Clone, Debug)]
pub struct CheckArgs {
    /// What runs the model
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,

    /// How hard to optimise, if the model is compiled
    #[arg(long, value_enum, default_value_t)]
    pub profile: Profile,

    #[command(flatten)]
    pub checker: CheckerFlags,
}

/// What runs a model.
#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    /// Interpret at once, and compile meanwhile if the model proves large
    #[default]
    Auto,
    /// Compile first
    Native,
    /// Never compile
    Interpret,
}

/// What is left to do once a check has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Afterwards {
    /// Nothing, so a compiled checker may take the place of this process, and with it its signals and memory.
    Exit,
    /// The caller needs the exit code.
    Continue,
}

impl CheckArgs {
    /// Checks the assumptions and then the behaviours, prints the report, and gives its exit code.
    pub fn run(&self, mut model: Prepared, afterwards: Afterwards) -> Status {
        let args = &self.checker.args;
        if let Err(violation) = model.check_assumptions_before(args.simulation.wanted(), &args.options()) {
            return Ok(report_assumption(&model, args, violation));
        }
        let compile = CompileArgs { profile: self.profile, portable: false };
        let interpret = |model: &Prepared| Ok(tlac_engine::run(&model.interpreter(), args));
        let binary = match self.engine {
            Engine::Native => compile.build(&model, Kind::Checker)?,
            Engine::Interpret => return interpret(&model),
            Engine::Auto if model.model.behaviour.is_none() => return interpret(&model),
            Engine::Auto if args.writes_during_search() => match compile.build(&model, Kind::Checker) {
                Ok(binary) => binary,
                Err(error) => {
                    note_interpreting(&error);
                    return interpret(&model);
                }
            },
            Engine::Auto => match race::run(Arc::new(model), compile, args) {
                race::Winner::Interpreter(exit_code) => return Ok(exit_code),
                race::Winner::Compiler(binary) => binary,
            },
        };
        launch(&binary, &self.checker.words, afterwards)
    }
}

/// Reports a failed assumption as any other finding, and gives the exit code.
pub fn report_assumption(model: &Prepared, args: &tlac_engine::Args, violation: tlac_engine::Violation) -> u8 {
    let interpreter = model.interpreter();
    let console = args.console(&interpreter, report::Output::standard());
    let mut outcome = Outcome::begin(&model.description, &console);
    outcome.ending = Ending::Stopped;
    outcome.record(Finding::new(violation, Trace::default()), &console);
    console.finish(&outcome);
    outcome.exit_code()
}

/// Says why a large model is left to the interpreter.
pub fn note_interpreting(cause: &Error) {
    let warning = Diagnostic::warning("the model is interpreted, which is much slower, since it could not be built");
    console::remark(console::render(&[warning], &Default::default()));
    console::remark(format!("{}\n", cause.text().replacen("error", "cause", 1)));
}

/// Runs a built program with these arguments.
pub fn launch(binary: &Path, words: &[OsString], afterwards: Afterwards) -> Status {
    let cannot_run = |cause| Error::other(format!("cannot run the checker `{}`: {cause}", binary.display()));
    let mut command = Command::new(binary);
    command.args(words);
    if afterwards == Afterwards::Exit {
        #[cfg(unix)]
        return Err(cannot_run(std::os::unix::process::CommandExt::exec(&mut command)));
    }
    let status = command.status().map_err(cannot_run)?;
    let code = status.code().and_then(|code| u8::try_from(code).ok());
    code.ok_or_else(|| Error::other(format!("the checker ended with {status}")))
}
