//! The search in depth for one behaviour that fits a stretch of a log.

use std::collections::HashSet;

use xxhash_rust::xxh3::xxh3_128;

use crate::log::{Line, Log};
use crate::{Error, States, Stepper};

/// The most lines that are held to go back to.
const WINDOW: usize = 16 << 10;
/// How many successors of a state are held at first. The others are generated again if all of these fail.
const FIRST_BATCH: usize = 8;

/// How the search ended.
pub(super) enum Dive {
    /// A behaviour fits all the rest of the log.
    EndOfLog,
    /// One fits the whole window, and ends in this state.
    EndOfWindow(States),
    /// None fits the line at this position of the window. The state is one that fits those before it.
    Exhausted { states: States, line: usize },
    /// More states were ruled out than may be remembered.
    TooManyDeadEnds,
}

/// The choice of a state for one line.
struct Choice {
    parents: States,
    batch: States,
    tried: usize,
    /// Whether successors remain beyond the batch.
    has_more: bool,
}

impl Choice {
    fn after(parents: States) -> Self {
        Self { parents, batch: States::default(), tried: 0, has_more: true }
    }
}

/// Searches from states that fit the log up to the window, which grows as lines are read.
pub(super) fn dive(stepper: &mut Stepper, log: &mut Log, from: &States, window: &mut Vec<Line>) -> Result<Dive, Error> {
    let mut path = vec![Choice::after(from.clone())];
    let (mut dead_ends, mut furthest) = (HashSet::new(), from.clone());
    // Not the line as a seed: short states collide across seeds.
    let key = |state: &[u8], line: usize| (xxh3_128(state), line);
    while let Some(depth) = path.len().checked_sub(1) {
        let choice = &mut path[depth];
        if choice.tried < choice.batch.len() {
            let chosen = States::of(choice.batch.get(choice.tried));
            choice.tried += 1;
            if depth + 1 == window.len() {
                if window.len() == WINDOW {
                    return Ok(Dive::EndOfWindow(chosen));
                }
                let mut line = log.empty_line();
                if !log.read(&mut line)? {
                    return Ok(Dive::EndOfLog);
                }
                window.push(line);
                furthest = chosen.clone();
            }
            path.push(Choice::after(chosen));
        } else if choice.has_more {
            let (line, size) = (&window[depth], (8 * choice.batch.len()).max(FIRST_BATCH));
            let is_open = |state: &[u8]| !dead_ends.contains(&key(state, depth + 1));
            let complete = stepper.advance(&choice.parents, &line.observation, &mut choice.batch, size, is_open);
            choice.has_more = !complete.map_err(|error| error.at(log.name(line.place)))?;
            choice.tried = 0;
        } else {
            dead_ends.extend(choice.parents.iter().map(|state| key(state, depth)));
            path.pop();
            if dead_ends.len() > stepper.limits.max_states && !path.is_empty() {
                return Ok(Dive::TooManyDeadEnds);
            }
        }
    }
    Ok(Dive::Exhausted { states: furthest, line: window.len() - 1 })
}
