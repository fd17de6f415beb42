//! The interpreter against the compiler.
//!
//! The interpreter starts at once with its report held back. If it is still searching after a moment, compilation
//! starts beside it. A checker that is ready first starts again from the initial states: it is so much faster that
//! little is lost. It runs only after the interpreter has stopped, so one report is shown and files have one writer.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use tlac_build::{Builder, Event, Kind};
use tlac_driver::Prepared;
use tlac_engine::report::Output;
use tlac_engine::{Args, Signal};

use crate::compile::{CompileArgs, announce, checker, project};
use crate::console;

/// How long the interpreter has the machine to itself.
const HEAD_START: Duration = Duration::from_millis(200);

/// Past this much output the interpreter is declared the winner, rather than hold back more.
const MOST_HELD_BYTES: usize = 64 << 20;

/// Who finished first.
pub enum Winner {
    /// It has printed its report, and this is the exit code.
    Interpreter(u8),
    /// Nothing has been printed, and this checker is ready.
    Compiler(PathBuf),
}

#[derive(Default)]
struct Race {
    report: Mutex<Report>,
    /// Set when compiling has become pointless.
    give_up: AtomicBool,
    /// Held while the compiler's thread may have child processes.
    building: Mutex<()>,
}

/// What happens to the interpreter's report.
enum Report {
    Held(Vec<u8>),
    Shown,
    /// Dropped, in favour of this checker's.
    Superseded(PathBuf),
}

impl Default for Report {
    fn default() -> Self {
        Report::Held(Vec::new())
    }
}

pub fn run(model: Arc<Prepared>, compile: CompileArgs, args: &Args) -> Winner {
    let (race, options) = (Arc::new(Race::default()), args.options());
    let contender = (race.clone(), model.clone(), options.cancel.clone());
    // Never joined: generating code cannot be interrupted, and an answer must not wait for it.
    let spawned = tlac_driver::large_stack_thread().spawn(move || {
        let (race, model, stop_interpreter) = contender;
        race.compile(&model, compile, &stop_interpreter);
    });
    if spawned.is_err() {
        race.show_report();
    }

    let interpreter = model.interpreter();
    let output = Output { report: Box::new(ReportWriter(race.clone())), ..Output::standard() };
    let is_live = output.live;
    let console = args.console(&interpreter, output);
    let outcome = args.search(&interpreter, &options, &console);
    race.show_report();
    drop(lock(&race.building));
    if let Report::Superseded(binary) = &*lock(&race.report) {
        if is_live {
            _ = io::stderr().write_all(b"\r\x1b[K");
        }
        return Winner::Compiler(binary.clone());
    }
    Winner::Interpreter(args.finish(&interpreter, &outcome, &console))
}

impl Race {
    fn compile(&self, model: &Prepared, compile: CompileArgs, stop_interpreter: &Signal) {
        if model.has_side_effects() {
            self.show_report();
            thread::sleep(25 * HEAD_START);
            return console::remark(
                "note: this spec writes files or runs programs, so it is run only once, by the interpreter; \
                 `--engine native` is faster",
            );
        }
        thread::sleep(HEAD_START);
        let is_wanted = || !self.give_up.load(Ordering::Relaxed);
        // The user is not waiting for this build, so only a long one is mentioned.
        let notify = |event| _ = (event == Event::CompilingRuntime && is_wanted()).then(|| announce(event));
        let builder = Builder { cancel: Some(&self.give_up), notify: &notify, ..compile.builder() };
        let mut building = None;
        let generate = || {
            let project = project(model, Kind::Checker);
            building = Some(lock(&self.building));
            if is_wanted() { project } else { Err(tlac_build::Error::Cancelled.into()) }
        };
        match is_wanted().then(|| checker(&builder, model, Kind::Checker, generate)).filter(|_| is_wanted()) {
            None => {}
            Some(Ok(binary)) => {
                let mut report = lock(&self.report);
                if matches!(*report, Report::Held(_)) {
                    *report = Report::Superseded(binary);
                    stop_interpreter.raise();
                }
            }
            Some(Err(error)) => {
                super::note_interpreting(&error);
                self.show_report();
            }
        }
    }

    /// Declares the interpreter the winner, unless it has lost already.
    fn show_report(&self) {
        let mut report = lock(&self.report);
        if let Report::Held(held) = &*report {
            _ = io::stdout().write_all(held).and_then(|()| io::stdout().flush());
            *report = Report::Shown;
        }
        self.give_up.store(true, Ordering::Relaxed);
    }
}

struct ReportWriter(Arc<Race>);

impl Write for ReportWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let held_bytes = match &mut *lock(&self.0.report) {
            Report::Shown => return io::stdout().write(bytes),
            Report::Superseded(_) => 0,
            Report::Held(held) => {
                held.extend_from_slice(bytes);
                held.len()
            }
        };
        if held_bytes > MOST_HELD_BYTES {
            self.0.show_report();
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
