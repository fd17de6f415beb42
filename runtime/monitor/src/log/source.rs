//! One file or stream, cut into the JSON objects that are its lines or its ITF states.

use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::path::Path;

use serde_json::value::RawValue;

use super::Parser;
use super::json::{range_in, syntax_error};
use crate::Error;

pub(super) const STANDARD_INPUT: &str = "-";
const BYTE_ORDER_MARK: &str = "\u{feff}";
/// The longest line, and the largest ITF file.
const MOST_BYTES: u64 = 1 << 30;

/// One object of a log.
pub(super) struct Entry<'s> {
    pub text: &'s str,
    pub line: u64,
    /// Its index, if it is a state of an ITF trace.
    pub state: Option<usize>,
}

pub(super) struct Source {
    name: String,
    reader: BufReader<Box<dyn Read>>,
    /// The last line, or all of an ITF trace.
    buffer: Vec<u8>,
    line: u64,
    form: Form,
}

enum Form {
    Unknown,
    Lines,
    /// The states yet to be read, each with its index, line and place in the buffer.
    Trace(VecDeque<(usize, u64, Range<usize>)>),
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Error> {
        let (name, input): (_, Box<dyn Read>) = if path == STANDARD_INPUT {
            ("<stdin>".to_owned(), Box::new(io::stdin()))
        } else {
            let name = path.display().to_string();
            let file = File::open(path).map_err(|cause| cannot_read(&name, &cause))?;
            (name, Box::new(file))
        };
        let reader = BufReader::with_capacity(64 << 10, input);
        Ok(Self { name, reader, buffer: Vec::new(), line: 0, form: Form::Unknown })
    }

    pub fn name(&self, line: u64, state: Option<usize>) -> String {
        let state = state.map(|index| format!(" (state {index})"));
        format!("{}:{line}{}", self.name, state.unwrap_or_default())
    }

    #[inline]
    pub fn next(&mut self, parser: &Parser) -> Result<Option<Entry<'_>>, Error> {
        if !matches!(self.form, Form::Trace(_)) && !self.read_line()? {
            return Ok(None);
        }
        if matches!(self.form, Form::Unknown) {
            self.form = self.recognise(parser)?;
        }
        let (state, line, range) = match &mut self.form {
            Form::Trace(states) => match states.pop_front() {
                Some((index, line, range)) => (Some(index), line, range),
                None => return Ok(None),
            },
            _ => (None, self.line, 0..self.buffer.len()),
        };
        Ok(Some(Entry { text: self.text(range)?.trim_ascii_end(), line, state }))
    }

    /// Fills the buffer with the next line that is not blank.
    #[inline]
    fn read_line(&mut self) -> Result<bool, Error> {
        loop {
            self.buffer.clear();
            // The standard library's search is the slower, so it is left the lines that cross the reader's buffer.
            let read = match memchr::memchr(b'\n', self.reader.buffer()) {
                Some(end) => {
                    self.buffer.extend_from_slice(&self.reader.buffer()[..=end]);
                    self.reader.consume(end + 1);
                    Ok(end + 1)
                }
                None => (&mut self.reader).take(MOST_BYTES).read_until(b'\n', &mut self.buffer),
            };
            if read.map_err(|cause| cannot_read(&self.name, &cause))? == 0 {
                return Ok(false);
            }
            self.line += 1;
            self.check_size()?;
            // Files that have been joined have a mark in the middle too.
            if self.buffer.starts_with(BYTE_ORDER_MARK.as_bytes()) {
                self.buffer.drain(..BYTE_ORDER_MARK.len());
            }
            if !self.buffer.trim_ascii().is_empty() {
                return Ok(true);
            }
        }
    }

    fn check_size(&self) -> Result<(), Error> {
        if (self.buffer.len() as u64) < MOST_BYTES { Ok(()) } else { Err(self.error("this is longer than 1 GiB")) }
    }

    #[inline]
    fn text(&self, range: Range<usize>) -> Result<&str, Error> {
        str::from_utf8(&self.buffer[range]).map_err(|_| self.error("this is not UTF-8; save the log in that encoding"))
    }

    /// Tells the form from the first line. Only ITF may spread an object over several.
    fn recognise(&mut self, parser: &Parser) -> Result<Form, Error> {
        if self.buffer.iter().take(4).any(|&byte| byte == 0) {
            return Err(self.error("this looks like UTF-16 or UTF-32; save the log as UTF-8"));
        }
        let first = self.text(0..self.buffer.len())?;
        let is_trace = match serde_json::from_str::<BTreeMap<String, &RawValue>>(first) {
            Ok(keys) => ["states", "vars"].iter().all(|key| keys.contains_key(*key)) && !parser.has_variable("vars"),
            Err(error) => {
                let is_opening = ["\"#meta\"", "\"vars\"", "\"states\""].iter().any(|key| first.contains(key));
                error.is_eof() && (is_opening || first.trim() == "{")
            }
        };
        if is_trace { self.read_trace().map(Form::Trace) } else { Ok(Form::Lines) }
    }

    fn read_trace(&mut self) -> Result<VecDeque<(usize, u64, Range<usize>)>, Error> {
        #[derive(serde::Deserialize)]
        struct Trace<'t> {
            #[serde(borrow)]
            states: Vec<&'t RawValue>,
        }

        let read = (&mut self.reader).take(MOST_BYTES).read_to_end(&mut self.buffer);
        read.map_err(|cause| cannot_read(&self.name, &cause))?;
        self.check_size()?;
        let text = self.text(0..self.buffer.len())?;
        let trace: Trace = serde_json::from_str(text).map_err(|error| {
            let place = self.name(self.line + error.line().saturating_sub(1) as u64, None);
            let cause = syntax_error(&error);
            Error::bad_input(format!("this is neither an object on one line nor an ITF trace: {cause}")).at(place)
        })?;
        let (mut line, mut counted) = (self.line, 0);
        let states = trace.states.iter().enumerate().map(|(index, state)| {
            let range = range_in(text, state.get());
            line += text[counted..range.start].matches('\n').count() as u64;
            counted = range.start;
            (index, line, range)
        });
        Ok(states.collect())
    }

    #[cold]
    fn error(&self, message: &str) -> Error {
        Error::bad_input(message).at(self.name(self.line, None))
    }
}

fn cannot_read(name: &str, cause: &io::Error) -> Error {
    Error::bad_input(format!("cannot read `{name}`: {cause}"))
}
