//! How a search is to run.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// How a search is to run. Start from the default, and set what should differ.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// How many threads search; `None` for one on each core. No result depends on it.
    pub workers: Option<NonZeroUsize>,
    /// Whether to report deadlock, if the model asks for it.
    pub deadlock: bool,
    /// Whether to use the model's symmetry.
    pub symmetry: bool,
    /// Whether to go on past violations of invariants and action properties.
    pub keep_going: bool,
    /// How states are told apart.
    pub fingerprints: Fingerprints,
    /// The seed of `RandomElement` and its like.
    pub seed: u64,
    /// Whether the spec may run programs.
    pub allow_exec: bool,
    /// The bytes of memory past which the search spills to disk; `None` for most of what there is.
    pub memory: Option<u64>,
    /// Where it spills; `None` for the current folder.
    pub dir: Option<PathBuf>,
    /// Whether and where to save the search as it goes.
    pub checkpoints: Option<Checkpoints>,
    /// Abandons the search.
    pub cancel: Signal,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            workers: None,
            deadlock: true,
            symmetry: true,
            keep_going: false,
            fingerprints: Fingerprints::default(),
            seed: 0,
            allow_exec: false,
            memory: None,
            dir: None,
            checkpoints: None,
            cancel: Signal::default(),
        }
    }
}

impl Options {
    /// How many threads search.
    pub fn worker_count(&self) -> usize {
        self.workers.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }
}

/// How the seen set tells states apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Fingerprints {
    /// By a 64-bit hash
    #[default]
    #[value(name = "64")]
    Bits64,
    /// By a 128-bit hash
    #[value(name = "128")]
    Bits128,
    /// By comparing whole states
    Exact,
}

/// Where and when a search is saved.
#[derive(Clone, Debug)]
pub struct Checkpoints {
    /// The folder.
    pub dir: PathBuf,
    /// The time between two checkpoints.
    pub interval: Duration,
    /// Whether to go on from the checkpoint in the folder. Without this, a folder that holds one is refused.
    pub resume: bool,
    /// Makes the search save itself and stop.
    pub suspend: Signal,
}

/// A request to a running search, from any thread. Its clones are the same signal.
#[derive(Clone, Debug, Default)]
pub struct Signal(pub(crate) Arc<AtomicBool>);

impl Signal {
    /// Makes the request.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been made.
    #[inline]
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
