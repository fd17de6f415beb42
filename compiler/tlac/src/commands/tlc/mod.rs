//! `tlac tlc`: TLC's command line and output.

mod options;

use std::ffi::OsString;
use std::time::Instant;

use tlac_driver::{Failure, Prepared, Session, Stage};
use tlac_engine::tlc::{Class, Format, Framing};
use tlac_source::{Diagnostic, Sources, Style};

use self::options::{Options, Refusal};
use crate::check::{Afterwards, CheckArgs, CheckerFlags, Engine};
use crate::compile::Profile;
use crate::console;
use crate::error::Status;
use crate::input::ModelArgs;

const HELP: &str = "\
Checks a model with TLC's command line, output and exit codes.

Usage: tlc [FLAGS] SPEC[.tla]

  -config FILE           the configuration; SPEC.cfg by default
  -workers N|auto        the number of threads; all cores by default
  -deadlock              do not check for deadlock
  -continue              go on after a violation
  -inv EXPR              a further invariant
  -invlevel N            stop with a trace on reaching this level
  -simulate [num=N]      check random behaviours; also -depth N and -seed N
  -coverage MINUTES      show the counts of each action, at the end
  -dump [dot] FILE       write every state, or the state graph
  -dumpTrace json FILE   write the counterexample
  -checkpoint MINUTES    save the search under -metadir DIR; -recover DIR goes on from there
  -allowExec             let the spec run programs, through IOExec
  -tool                  frame messages for an editor
  -difftrace, -nowarning, -suppressMessages CODES, -userFile FILE, -DTLA-Library=PATH

Flags that only tune TLC or Java are accepted and have no effect.";

/// TLC's exit code for a bad command line.
const BAD_COMMAND_LINE: u8 = 1;

#[derive(clap::Args)]
#[command(disable_help_flag = true)]
pub struct Args {
    /// TLC's flags, and the spec
    #[arg(value_name = "ARGS", trailing_var_arg = true, allow_hyphen_values = true)]
    words: Vec<OsString>,
}

pub fn run(Args { words }: Args) -> Status {
    if words.iter().any(|word| word == "-h" || word == "-help" || word == "--help") {
        console::print(HELP);
        return Ok(0);
    }
    let started = Instant::now();
    let (Options { model, last_level, .. }, checker) = match parse(words) {
        Ok(parsed) => parsed,
        Err(Refusal { message, is_tool }) => {
            let format = Format { framing: is_tool.then_some(Framing::Tool), ..Format::default() };
            say(&format, 1101, Class::Error, &message);
            return Ok(BAD_COMMAND_LINE);
        }
    };
    let format = checker.args.tlc.clone();
    say(&format, 2262, Class::Information, concat!("TLC2 Version 2 (tlac ", env!("CARGO_PKG_VERSION"), ")"));
    let mut session = model.modules.session();
    match load(&mut session, &model, &format) {
        Ok(prepared) => {
            let prepared = match last_level {
                Some(level) => prepared.stopping_at(level),
                None => prepared,
            };
            CheckArgs { engine: Engine::Auto, profile: Profile::Release, checker }.run(prepared, Afterwards::Exit)
        }
        Err(failure) => {
            report(&failure, &session.sources, &format);
            console::print(format.finished(started.elapsed()).trim_end());
            Ok(failure.stage.exit_code())
        }
    }
}

fn parse(words: Vec<OsString>) -> Result<(Options, CheckerFlags), Refusal> {
    let is_tool = words.iter().any(|word| word == "-tool");
    let options = Options::parse(words)?;
    let checker = CheckerFlags::parse(options.checker.clone()).map_err(|error| {
        let message = error.to_string().lines().next().unwrap_or_default().replace("error: ", "");
        Refusal { message, is_tool }
    })?;
    Ok((options, checker))
}

fn load(session: &mut Session, model: &ModelArgs, format: &Format) -> Result<Prepared, Failure> {
    let frame = |code, text| {
        if format.framing == Some(Framing::Tool) {
            say(format, code, Class::Information, text);
        }
    };
    frame(2220, "Starting SANY...");
    let loaded = session.load_spec(&model.spec);
    for path in session.files_read.iter().filter(|path| path.is_file()) {
        console::print(format!("Parsing file {}", std::path::absolute(path).as_ref().unwrap_or(path).display()));
    }
    match &loaded {
        Ok(loaded) => {
            for (_, module) in loaded.spec.modules().filter(|(_, module)| !module.built_in) {
                console::print(format!("Semantic processing of module {}", module.name));
            }
        }
        Err(failure) => print_as_parser_errors(&failure.diagnostics, &session.sources),
    }
    frame(2219, "SANY finished.");
    let prepared = loaded.and_then(|mut loaded| {
        let config = model.configure(session, &mut loaded)?;
        session.prepare(&loaded, &config)
    });
    for warning in std::mem::take(&mut session.warnings) {
        say(format, 1000, Class::Warning, &without_severity(&warning, &session.sources));
    }
    prepared
}

/// The form in which editors look for the places of errors.
fn print_as_parser_errors(diagnostics: &[Diagnostic], sources: &Sources) {
    let errors: Vec<_> = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).collect();
    console::print(format!("Semantic errors:\n\n*** Errors: {}\n", errors.len()));
    for error in errors {
        let place = error.span().map_or("Unknown location".to_owned(), |span| sources.location(span).to_string());
        let help = error.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
        console::print(format!("{place}\n\n{}{help}\n", error.message));
    }
}

fn report(failure: &Failure, sources: &Sources, format: &Format) {
    if failure.stage == Stage::Module {
        return say(format, 3002, Class::Error, "Parsing or semantic analysis failed.");
    }
    for error in failure.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()) {
        say(format, 1000, Class::Error, &without_severity(error, sources));
    }
}

fn without_severity(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let rendered = diagnostic.render(sources, Style::Plain);
    rendered.split_once(": ").map_or(&*rendered, |(_, rest)| rest).to_owned()
}

fn say(format: &Format, code: u32, class: Class, text: &str) {
    if let Some(message) = format.message(code, class, text).strip_suffix('\n') {
        console::print(message);
    }
}
