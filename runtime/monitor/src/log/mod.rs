//! Logs as a sequence of observations, merged by their clocks if there are several.

mod brackets;
mod calls;
mod json;
mod memo;
mod parser;
mod pattern;
mod source;
mod updates;
mod values;

use std::path::{Path, PathBuf};

pub use parser::Parser;
use source::Source;
use tlac_engine::Description;
pub(crate) use updates::{Failure, Update, apply};
pub use values::key_text;
pub(crate) use values::resembles;

use crate::{Error, Observation, Schema};

/// Where a line is.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place {
    log: usize,
    line: u64,
    /// In ITF, where one line may hold them all, the number of the state.
    state: Option<usize>,
}

/// A line that has been read.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub observation: Observation,
    pub place: Place,
}

/// A whole number and a fraction, so that nanoseconds keep their precision.
type Clock = (i128, f64);

/// One log among several.
struct Lane {
    /// Its next line, if `is_waiting`, and otherwise room for it.
    line: Line,
    clock: Option<Clock>,
    is_waiting: bool,
    has_ended: bool,
}

/// One or more logs, read as one.
pub(crate) struct Log<'m> {
    parser: Parser<'m>,
    sources: Vec<Source>,
    /// Empty for a single log, which is read in its own order and without looking ahead.
    lanes: Vec<Lane>,
    lines: u64,
}

impl<'m> Log<'m> {
    /// Opens these files, or with none standard input.
    pub fn open(paths: &[PathBuf], description: &'m Description, schema: &'m Schema) -> Result<Self, Error> {
        if paths.iter().filter(|path| *path == source::STANDARD_INPUT).count() > 1 {
            return Err(Error::bad_input("standard input is named twice"));
        }
        let paths =
            paths.iter().map(PathBuf::as_path).chain(paths.is_empty().then_some(Path::new(source::STANDARD_INPUT)));
        let sources = paths.map(Source::open).collect::<Result<_, _>>()?;
        let mut log = Self { parser: Parser::new(description, schema), sources, lanes: Vec::new(), lines: 0 };
        if log.sources.len() > 1 {
            let lane = |_| Lane { line: log.empty_line(), clock: None, is_waiting: false, has_ended: false };
            log.lanes = log.sources.iter().map(lane).collect();
        }
        Ok(log)
    }

    /// Room for [`read`](Self::read) to fill.
    pub fn empty_line(&self) -> Line {
        Line { observation: self.parser.empty_observation(), place: Place::default() }
    }

    /// Reads the next line; false at the end.
    #[inline]
    pub fn read(&mut self, line: &mut Line) -> Result<bool, Error> {
        let found = match self.lanes.is_empty() {
            true => read_from(&mut self.sources[0], 0, &mut self.parser, line, None)?,
            false => self.read_earliest(line)?,
        };
        if found {
            line.observation.check_position(self.lines).map_err(|error| error.at(self.name(line.place)))?;
            self.lines += 1;
        }
        Ok(found)
    }

    /// Of lines with equal clocks, that of the log named first comes first.
    fn read_earliest(&mut self, line: &mut Line) -> Result<bool, Error> {
        for (index, (source, lane)) in self.sources.iter_mut().zip(&mut self.lanes).enumerate() {
            if !lane.is_waiting && !lane.has_ended {
                lane.is_waiting = read_from(source, index, &mut self.parser, &mut lane.line, Some(&mut lane.clock))?;
                lane.has_ended = !lane.is_waiting;
            }
        }
        let waiting = self.lanes.iter_mut().filter(|lane| lane.is_waiting);
        let Some(earliest) = waiting.reduce(|best, lane| if lane.clock < best.clock { lane } else { best }) else {
            return Ok(false);
        };
        earliest.is_waiting = false;
        std::mem::swap(line, &mut earliest.line);
        Ok(true)
    }

    /// How many lines have been read, blank ones aside.
    pub fn lines(&self) -> u64 {
        self.lines
    }

    /// The first few keys that meant nothing.
    pub fn ignored_keys(&self) -> &[String] {
        self.parser.ignored_keys()
    }

    /// `FILE:LINE`
    pub fn name(&self, place: Place) -> String {
        self.sources[place.log].name(place.line, place.state)
    }
}

/// Reads one log's next line. If there is a `clock` to set, the line must have one, and not an earlier one.
#[inline]
fn read_from(
    source: &mut Source,
    log: usize,
    parser: &mut Parser,
    line: &mut Line,
    clock: Option<&mut Option<Clock>>,
) -> Result<bool, Error> {
    let Some(entry) = source.next(parser)? else { return Ok(false) };
    line.place = Place { log, line: entry.line, state: entry.state };
    let mut parsed = match entry.state {
        None => parser.parse(entry.text, &mut line.observation),
        Some(number) => parser.parse_state(entry.text, number == 0, &mut line.observation),
    };
    if let Some(clock) = clock {
        parsed = parsed.and_then(|()| parser.clock(entry.text)).and_then(|now| match clock.replace(now) {
            Some(before) if now < before => {
                Err(Error::bad_input("its `clock` is earlier than that of the line before"))
            }
            _ => Ok(()),
        });
    }
    parsed.map(|()| true).map_err(|error| error.at(source.name(line.place.line, line.place.state)))
}
