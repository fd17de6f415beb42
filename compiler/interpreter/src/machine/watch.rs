//! Stops an evaluation that keeps taking memory, such as a recursion whose argument grows, before the machine is full.

use std::time::{Duration, Instant};

use tlac_value::Error;

/// How much the process may grow during one evaluation.
const MAX_GROWTH_GIB: usize = 2;

/// The memory is read this often, so a short evaluation never pays for it.
const INTERVAL: Duration = Duration::from_millis(20);

/// Follows the memory of the process from the time that an evaluation proves long.
#[derive(Default)]
pub(super) struct Watch {
    last_look: Option<Instant>,
    least_bytes: Option<usize>,
}

impl Watch {
    /// To be called every so often during the evaluation.
    #[cold]
    pub fn check(&mut self) -> Result<(), Error> {
        let now = Instant::now();
        if now - *self.last_look.get_or_insert(now) < INTERVAL {
            return Ok(());
        }
        self.last_look = Some(now);
        memory_stats::memory_stats().map_or(Ok(()), |memory| self.note(memory.physical_mem))
    }

    fn note(&mut self, bytes: usize) -> Result<(), Error> {
        let least = self.least_bytes.map_or(bytes, |least| least.min(bytes));
        self.least_bytes = Some(least);
        if (bytes - least) >> 30 < MAX_GROWTH_GIB {
            return Ok(());
        }
        Err(Error::limit(format!("the evaluation takes more than {MAX_GROWTH_GIB} GiB of memory; it may have no end")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_growth_counts() {
        let mut watch = Watch::default();
        assert_eq!([9, 10, 5, 6, 7].map(|gib| watch.note(gib << 30).is_ok()), [true, true, true, true, false]);
    }
}
