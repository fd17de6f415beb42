//! The command line of a checker.

use std::hash::{BuildHasher, RandomState};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::LazyLock;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::export::Exports;
use crate::report::{Console, Output};
use crate::search::check_with;
use crate::{
    Checkpoints, Ending, Event, Fingerprints, Model, Options, Outcome, Reporter, Signal, SimulationArgs, simulate,
};

const LARGE: &str = "Large models";

/// The whole of a built checker's `main`.
pub fn main(model: &dyn Model) -> ExitCode {
    ExitCode::from(run(model, &parse(model)))
}

/// Reads a built checker's command line, or ends the process with its help or an error.
pub fn parse<T: clap::Args>(model: &dyn Model) -> T {
    let about = format!("Checks the TLA+ model {}", model.description().name);
    let command = T::augment_args(clap::Command::new("checker")).about(about).long_about(None);
    T::from_arg_matches(&command.version(env!("CARGO_PKG_VERSION")).get_matches()).unwrap_or_else(|error| error.exit())
}

/// Checks a model as the arguments say, reports on standard output, and returns the exit code.
pub fn run(model: &dyn Model, args: &Args) -> u8 {
    let options = args.options();
    if let Some(checkpoints) = &options.checkpoints {
        suspend_on_signals(&checkpoints.suspend);
    } else if args.simulation.simulate || args.exports.wants_graph() {
        suspend_on_signals(&options.cancel);
    }
    let console = args.console(model, Output::standard());
    let outcome = args.search(model, &options, &console);
    args.finish(model, &outcome, &console)
}

/// The first Ctrl-C or SIGTERM raises `suspend`, and a second ends the process.
pub fn suspend_on_signals(suspend: &Signal) {
    for signal in [SIGINT, SIGTERM] {
        // Without a handler the signal ends the process, and the last checkpoint still stands.
        let _ = signal_hook::flag::register_conditional_shutdown(signal, 130, suspend.0.clone());
        let _ = signal_hook::flag::register(signal, suspend.0.clone());
    }
}

/// The flags of a checker.
#[derive(Clone, Debug, clap::Args)]
#[group(id = "checker")]
#[non_exhaustive]
pub struct Args {
    /// Search on this many threads [default: one on each core]
    #[arg(long, value_name = "N", value_parser = workers)]
    pub workers: Option<NonZeroUsize>,
    /// Do not report a state without successors
    #[arg(long)]
    pub no_deadlock: bool,
    /// Ignore the configuration's SYMMETRY
    #[arg(long)]
    pub no_symmetry: bool,
    /// Report every violation of an invariant or action property, not just the first
    #[arg(long = "continue", conflicts_with = "checkpoint")]
    pub keep_going: bool,
    /// Show how many states each action generated and found
    #[arg(long)]
    pub coverage: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
    /// The seed of all random choices [default: 0, or in simulation a new one]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Let the spec run programs, through IOExec
    #[arg(long)]
    pub allow_exec: bool,

    #[doc(hidden)]
    #[command(flatten)]
    pub simulation: SimulationArgs,
    #[doc(hidden)]
    #[command(flatten)]
    pub exports: Exports,

    /// How states are told apart
    #[arg(long, value_name = "KIND", default_value = "64", help_heading = LARGE)]
    pub fingerprints: Fingerprints,
    /// Spill to disk past this much memory, such as 512M or 4G [default: four fifths of what there is]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = LARGE)]
    pub memory: Option<u64>,
    /// The folder to spill to [default: the current one]
    #[arg(long, value_name = "DIR", help_heading = LARGE)]
    pub dir: Option<PathBuf>,
    /// Save the search in this folder at intervals, and on Ctrl-C or SIGTERM
    #[arg(long, value_name = "DIR", help_heading = LARGE)]
    pub checkpoint: Option<PathBuf>,
    /// The time between checkpoints, such as 30s, 5m or 1h
    #[arg(long, value_name = "TIME", default_value = "5m", value_parser = time, requires = "checkpoint", help_heading = LARGE)]
    pub checkpoint_every: Duration,
    /// Go on from the checkpoint, if the folder holds one
    #[arg(long, requires = "checkpoint", help_heading = LARGE)]
    pub resume: bool,

    #[doc(hidden)]
    #[command(flatten)]
    pub tlc: crate::tlc::Format,
}

impl Args {
    /// The options that they stand for.
    pub fn options(&self) -> Options {
        Options {
            workers: self.workers,
            deadlock: !self.no_deadlock,
            symmetry: !self.no_symmetry,
            keep_going: self.keep_going,
            fingerprints: self.fingerprints,
            seed: self.seed(),
            allow_exec: self.allow_exec,
            memory: self.memory,
            dir: self.dir.clone(),
            checkpoints: self.checkpoint.clone().map(|dir| Checkpoints {
                dir,
                interval: self.checkpoint_every,
                resume: self.resume,
                suspend: Signal::default(),
            }),
            cancel: Signal::default(),
        }
    }

    /// Whether [`search`](Self::search) writes files that outlast it, so that two must not run side by side.
    pub fn writes_during_search(&self) -> bool {
        self.checkpoint.is_some() || self.exports.wants_graph()
    }

    /// Simulations that are given no seed differ, so that each covers new ground.
    fn seed(&self) -> u64 {
        static FRESH: LazyLock<u64> = LazyLock::new(|| RandomState::new().hash_one(()) >> 32);
        self.seed.unwrap_or_else(|| if self.simulation.simulate { *FRESH } else { 0 })
    }

    /// The reporter that they ask for.
    pub fn console<'a>(&self, model: &'a dyn Model, output: Output) -> Console<'a> {
        Console::new(model.description(), output, self.json, self.coverage)
            .like_tlc(&self.tlc, self.simulation.simulate.then(|| self.seed()))
    }

    /// Runs the kind of search that they ask for.
    pub fn search(&self, model: &dyn Model, options: &Options, reporter: &dyn Reporter) -> Outcome {
        match (self.exports.begin(model.description()), self.simulation.wanted()) {
            (Err(error), _) => Outcome::new(Ending::Failed(error.to_string())),
            (Ok(_), Some(simulation)) => simulate(model, options, simulation, reporter),
            (Ok(mut writers), None) => {
                check_with(model, options, reporter, writers.iter_mut().map(|writer| writer as _).collect())
            }
        }
    }

    /// Writes the result, and returns the exit code.
    pub fn finish(&self, model: &dyn Model, outcome: &Outcome, console: &Console) -> u8 {
        let mut code = outcome.exit_code();
        for written in self.exports.write(model.description(), outcome) {
            let note = written.map(|path| format!("Wrote {}", path.display())).unwrap_or_else(|error| {
                code = code.max(1);
                format!("Error: {error}")
            });
            console.report(Event::Note(&note));
        }
        console.finish(outcome);
        code
    }
}

fn workers(text: &str) -> Result<NonZeroUsize, String> {
    const MOST: usize = 4096;
    match text {
        "auto" => Ok(std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN)),
        _ => (text.parse().ok().filter(|count: &NonZeroUsize| count.get() <= MOST))
            .ok_or_else(|| format!("expected a number from 1 to {MOST}, or `auto`")),
    }
}

/// A number that is followed by one of some units, in the least of them.
fn quantity(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
    let (_, factor) = units.iter().find(|(name, _)| unit.eq_ignore_ascii_case(name))?;
    Some(number.trim().parse::<f64>().ok()? * factor)
}

fn size(text: &str) -> Result<u64, String> {
    const K: f64 = 1024.0;
    let bare = text.trim_end_matches(['B', 'b']).trim_end_matches('i');
    match quantity(bare, &[("k", K), ("m", K * K), ("g", K * K * K), ("t", K * K * K * K)]) {
        Some(bytes) if bytes >= 64.0 * K => Ok(bytes as u64),
        _ => Err("expected a size of at least 64K with its unit, such as 512M or 4G".to_owned()),
    }
}

fn time(text: &str) -> Result<Duration, String> {
    let seconds = quantity(text, &[("ms", 1e-3), ("s", 1.0), ("m", 60.0), ("min", 60.0), ("h", 3600.0)]);
    (seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()))
        .ok_or_else(|| "expected a time with its unit, such as 30s, 5m or 1h".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_and_times_need_their_units() {
        assert_eq!(["256M", "1.5g", "2GiB", "64 KB"].map(size), [256 << 20, 3 << 29, 2 << 30, 64 << 10].map(Ok));
        assert!(["4", "", "G", "-1G", "1K", "4X"].map(size).iter().all(Result::is_err));
        assert_eq!(["20ms", "1.5m", "1h"].map(time), [20, 90_000, 3_600_000].map(Duration::from_millis).map(Ok));
        assert!(["5", "-1s", "soon"].map(time).iter().all(Result::is_err));
    }
}
