//! The reporter of the command line.

use std::io::{self, IsTerminal, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::{Style, text, to_json};
use crate::tlc::{Format, Transcript};
use crate::{Description, Event, Outcome, Reporter, Statistics};

/// A run shorter than this shows no progress on a terminal.
const FIRST_LIVE_PROGRESS: Duration = Duration::from_millis(500);
const FIRST_LOGGED_PROGRESS: Duration = Duration::from_secs(3);
const LOGGED_PROGRESS_INTERVAL: Duration = Duration::from_secs(60);

/// Where a [`Console`] writes.
pub struct Output {
    /// The report.
    pub report: Box<dyn Write + Send>,
    /// What accompanies a JSON report, and the progress line of a terminal.
    pub aside: Box<dyn Write + Send>,
    /// Whether the report is coloured.
    pub style: Style,
    /// Whether progress is one line that is redrawn, or a line now and then.
    pub live: bool,
}

impl Output {
    /// Standard output and standard error, decorated if they are a terminal and `NO_COLOR` does not forbid it.
    pub fn standard() -> Self {
        let terminal = io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        let colour = terminal && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        Self {
            report: Box::new(io::stdout()),
            aside: Box::new(io::stderr()),
            style: if colour { Style::Colour } else { Style::Plain },
            live: terminal && io::stderr().is_terminal(),
        }
    }
}

/// Writes a run's events as they come, and then its result.
pub struct Console<'a> {
    description: &'a Description,
    json: bool,
    coverage: bool,
    screen: Mutex<Screen>,
    /// Present if the report is to be in TLC's words.
    tlc: Option<Mutex<Transcript<'a>>>,
}

struct Screen {
    output: Output,
    /// Whether the progress line is showing.
    drawn: bool,
    next_logged: Duration,
    /// The counts from which the rate is measured.
    earlier: Statistics,
    printed: Vec<String>,
}

impl<'a> Console<'a> {
    /// With `json`, the report is one JSON object; with `coverage`, text includes the counts of each action.
    pub fn new(description: &'a Description, output: Output, json: bool, coverage: bool) -> Self {
        let screen = Screen {
            output,
            drawn: false,
            next_logged: FIRST_LOGGED_PROGRESS,
            earlier: Statistics::default(),
            printed: Vec::new(),
        };
        Self { description, json, coverage, screen: Mutex::new(screen), tlc: None }
    }

    /// Writes as TLC does, if `format` asks for that. `simulation` is the seed of one.
    pub(crate) fn like_tlc(self, format: &Format, simulation: Option<u64>) -> Self {
        let transcript = || Mutex::new(Transcript::new(self.description, format.clone(), simulation));
        Self { tlc: format.framing.is_some().then(transcript), ..self }
    }

    fn transcript(&self) -> Option<MutexGuard<'_, Transcript<'a>>> {
        Some(self.tlc.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Writes the result.
    pub fn finish(&self, outcome: &Outcome) {
        let mut screen = self.screen();
        if let Some(transcript) = self.transcript() {
            return screen.write(&transcript.finish(outcome, self.coverage), false);
        }
        let text = match self.json {
            true => format!("{}\n", to_json(self.description, outcome, &screen.printed)),
            false => text::summary(self.description, outcome, self.coverage, screen.output.style),
        };
        screen.write(&text, false);
    }

    fn screen(&self) -> MutexGuard<'_, Screen> {
        self.screen.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reporter for Console<'_> {
    fn report(&self, event: Event) {
        let mut screen = self.screen();
        if let Some(mut transcript) = self.transcript() {
            return screen.write(&transcript.event(event), false);
        }
        let style = screen.output.style;
        match event {
            Event::Progress(statistics) => screen.progress(statistics, self.json),
            Event::Note(note) => screen.write(&format!("{note}\n"), self.json),
            Event::Printed(text) if self.json => screen.printed.push(text.to_owned()),
            _ if self.json => {}
            Event::Started { .. } | Event::Initialized(_) => {}
            Event::Printed(text) => screen.write(&format!("{text}\n"), false),
            Event::Warning(warning) => screen.write(&text::warning(warning, style), false),
            Event::Found(finding) => screen.write(&text::describe(self.description, finding, style), false),
        }
    }
}

impl Screen {
    /// A reader that has gone away does not stop the search: its exit code still counts.
    fn write(&mut self, text: &str, aside: bool) {
        if std::mem::take(&mut self.drawn) {
            let _ = self.output.aside.write_all(b"\r\x1b[K").and_then(|()| self.output.aside.flush());
        }
        let out = if aside { &mut self.output.aside } else { &mut self.output.report };
        let _ = out.write_all(text.as_bytes()).and_then(|()| out.flush());
    }

    fn progress(&mut self, statistics: &Statistics, aside: bool) {
        let line = text::progress(statistics, &self.earlier);
        if self.output.live && statistics.elapsed >= FIRST_LIVE_PROGRESS {
            self.drawn = false;
            self.write(&format!("\r{line}\x1b[K"), true);
            self.drawn = true;
        } else if !self.output.live && statistics.elapsed >= self.next_logged {
            self.write(&format!("{line}\n"), aside);
        }
        if statistics.elapsed >= self.next_logged {
            (self.next_logged, self.earlier) = (statistics.elapsed + LOGGED_PROGRESS_INTERVAL, *statistics);
        }
    }
}
