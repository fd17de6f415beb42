//! Validates a whole log.
//!
//! While few states fit, all of them are followed, line by line and in constant memory. Where many do, one behaviour
//! that fits is enough, so the search goes in depth through a window of lines.

mod depth;

use depth::{Dive, dive};

use crate::log::{Line, Log, Place};
use crate::{Error, States, Stepper};

/// The most states that are followed side by side before the search goes in depth.
const NARROW: usize = 8;
/// Once a behaviour fits a window, this many states a line are still worth finding, to keep a rejection possible.
const AFFORDABLE: usize = 512;

/// The number of lines of a log that is a behaviour of the model.
pub(crate) fn validate(stepper: &mut Stepper, log: &mut Log) -> Result<u64, Error> {
    let states = stepper.start()?;
    let mut line = log.empty_line();
    let mut search = Search { stepper, log, states, next: States::default(), last: None, is_exhaustive: true };
    while search.log.read(&mut line)? {
        if !search.follow(&line, NARROW.min(search.stepper.limits.max_states))? && search.dive(line.clone())? {
            break;
        }
    }
    Ok(log.lines())
}

struct Search<'s, 'm, 'l> {
    stepper: &'s mut Stepper<'m>,
    log: &'s mut Log<'l>,
    /// They fit the log up to `last`.
    states: States,
    next: States,
    last: Option<Place>,
    /// Whether no other states do. If some were given up, a line that fits none of these proves nothing.
    is_exhaustive: bool,
}

impl Search<'_, '_, '_> {
    /// Moves on to the states that fit one more line, unless there are more than `limit`.
    #[inline]
    fn follow(&mut self, line: &Line, limit: usize) -> Result<bool, Error> {
        let advanced = self.stepper.advance(&self.states, &line.observation, &mut self.next, limit, |_| true);
        if !advanced.map_err(|error| error.at(self.log.name(line.place)))? {
            return Ok(false);
        }
        if self.next.is_empty() {
            return Err(self.reject(line));
        }
        std::mem::swap(&mut self.states, &mut self.next);
        self.last = Some(line.place);
        Ok(true)
    }

    /// Gets past a window of lines that starts with this one, and says whether the log has ended.
    fn dive(&mut self, first: Line) -> Result<bool, Error> {
        let (mut window, limits) = (vec![first], self.stepper.limits);
        match dive(self.stepper, self.log, &self.states, &mut window)? {
            Dive::EndOfLog => return Ok(true),
            Dive::Exhausted { states, line } => {
                self.last = line.checked_sub(1).map(|previous| window[previous].place).or(self.last);
                self.states = states;
                return Err(self.reject(&window[line]));
            }
            Dive::EndOfWindow(state) => {
                let budget = limits.max_states.saturating_add(AFFORDABLE * window.len());
                if self.catch_up(&window, budget)?.is_some() {
                    (self.states, self.last) = (state, window.last().map(|line| line.place));
                    self.is_exhaustive = false;
                }
            }
            Dive::TooManyDeadEnds => {
                if let Some(place) = self.catch_up(&window, usize::MAX)? {
                    return Err(limits.exceeded().at(self.log.name(place)));
                }
            }
        }
        Ok(false)
    }

    /// Follows every state through a window. If the limit or the budget of states stops that, it says where.
    fn catch_up(&mut self, window: &[Line], mut budget: usize) -> Result<Option<Place>, Error> {
        for line in window {
            if !self.follow(line, budget.min(self.stepper.limits.max_states))? {
                return Ok(Some(line.place));
            }
            budget -= self.states.len();
        }
        Ok(None)
    }

    #[cold]
    fn reject(&mut self, line: &Line) -> Error {
        let after = self.last.map(|place| self.log.name(place));
        let error = match self.is_exhaustive {
            true => self.stepper.rejection(&self.states, &line.observation, after.as_deref()),
            false => self.stepper.limits.exceeded(),
        };
        error.at(self.log.name(line.place))
    }
}
