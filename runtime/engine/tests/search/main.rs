//! The search, on toy models.

mod checkpoints;
mod order;
mod reports;
mod toy;

use std::num::NonZeroUsize;

use tlac_engine::Options;

/// The least budget that the command line takes, under which a few thousand states spill.
const TINY_MEMORY: u64 = 64 << 10;

fn on_workers(workers: usize) -> Options {
    let mut options = Options::default();
    options.workers = NonZeroUsize::new(workers);
    options.dir = Some(env!("CARGO_TARGET_TMPDIR").into());
    options
}
