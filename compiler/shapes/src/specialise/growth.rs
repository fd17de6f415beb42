//! Shapes that grow from pass to pass, and are made to stop.

use tlac_source::Span;

use crate::Shape;
use crate::shape::Thresholds;

/// How many thresholds a range tries one by one, before the outermost and then none.
const STEPS: u32 = 4;

/// The shape of a variable, parameter or accumulator.
#[derive(Clone)]
pub struct Growing {
    pub shape: Shape,
    /// In how many passes its ranges may grow before they are widened.
    patience: u32,
    growths: u32,
    last_growth: u32,
}

impl Growing {
    pub fn new(shape: Shape, patience: u32) -> Self {
        Self { shape, patience, growths: 0, last_growth: 0 }
    }

    /// Makes room for more values, and says whether that took any.
    pub fn absorb(&mut self, more: &Shape, pass: u32, thresholds: &Thresholds, cause: Span) -> bool {
        let joined = self.shape.join(more);
        if joined == self.shape {
            return false;
        }
        let unbounded = joined.widened(&self.shape, &Thresholds::new());
        if unbounded != joined && std::mem::replace(&mut self.last_growth, pass) != pass {
            self.growths += 1;
        }
        let outermost = || thresholds.first().into_iter().chain(thresholds.last()).copied().collect();
        let widened = match self.growths.saturating_sub(self.patience) {
            0 => joined,
            1..=STEPS => joined.widened(&self.shape, thresholds),
            late if late == STEPS + 1 => joined.widened(&self.shape, &outermost()),
            _ => unbounded,
        };
        self.shape = widened.bounded(cause);
        true
    }
}
