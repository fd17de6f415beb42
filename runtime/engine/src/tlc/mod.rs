//! TLC's own output, for the scripts and editors that read it.

mod clock;
mod finding;
mod message;

use std::time::Duration;

pub(crate) use finding::variables;
pub use message::{Class, Format, Framing};

use crate::export::Draft;
use crate::{Description, Ending, Event, Outcome, Statistics};

const FIRST_PROGRESS: Duration = Duration::from_secs(3);
const PROGRESS_INTERVAL: Duration = Duration::from_secs(60);

/// Turns the events of a run into TLC's messages.
pub(crate) struct Transcript<'a> {
    description: &'a Description,
    format: Format,
    /// The seed, if the run is a simulation.
    simulation: Option<u64>,
    next_progress: Duration,
    /// What is held back for the user's file.
    printed: String,
}

impl<'a> Transcript<'a> {
    pub fn new(description: &'a Description, format: Format, simulation: Option<u64>) -> Self {
        Self { description, format, simulation, next_progress: FIRST_PROGRESS, printed: String::new() }
    }

    /// The text for an event, which may be empty.
    pub fn event(&mut self, event: Event) -> String {
        match event {
            Event::Started { workers } => self.start(workers),
            Event::Initialized(statistics) => self.initialized(statistics),
            Event::Progress(statistics) if statistics.elapsed >= self.next_progress => {
                self.next_progress = statistics.elapsed + PROGRESS_INTERVAL;
                self.progress(statistics)
            }
            Event::Progress(_) => String::new(),
            Event::Printed(text) if self.format.user_file.is_some() => {
                self.printed.extend([text, "\n"]);
                String::new()
            }
            Event::Printed(text) => format!("{text}\n"),
            Event::Note(note) => self.say(1000, note),
            Event::Warning(warning) => {
                let place = warning.location.as_ref().map(|location| format!(" ({location})")).unwrap_or_default();
                self.format.message(1000, Class::Warning, &format!("{}{place}", warning.message))
            }
            Event::Found(found) => finding::describe(self.description, found, &self.format),
        }
    }

    fn say(&self, code: u32, text: &str) -> String {
        self.format.message(code, Class::Information, text)
    }

    fn start(&self, workers: usize) -> String {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        let team = format!("with {workers} worker{} on {cores} cores", plural(workers as u64));
        let mode = match self.simulation {
            Some(seed) => self.say(2188, &format!("Running Random Simulation with seed {seed} {team}.")),
            None => {
                self.say(2187, &format!("Running breadth-first search Model-Checking with fp 0 and seed 0 {team}."))
            }
        };
        mode + &self.say(2185, &format!("Starting... ({})", clock::now()))
            + &self.say(2189, "Computing initial states...")
    }

    /// The search does not count repeats among the initial states apart from the other states.
    fn initialized(&self, statistics: &Statistics) -> String {
        let (count, start) = (statistics.initial, "Finished computing initial states:");
        self.say(2190, &format!("{start} {count} distinct state{} generated at {}.", plural(count), clock::now()))
    }

    fn progress(&self, statistics: &Statistics) -> String {
        if self.simulation.is_some() {
            return self.say(2209, &format!("Progress: {} states checked.", statistics.generated));
        }
        let per_minute = |count: u64| (count as f64 * 60.0 / statistics.elapsed.as_secs_f64().max(1e-3)) as u64;
        let Statistics { generated, distinct, queued, depth, .. } = *statistics;
        let [generated, generating, distinct, finding, queued] =
            [generated, per_minute(generated), distinct, per_minute(distinct), queued].map(crate::report::grouped);
        self.say(
            2200,
            &format!(
                "Progress({depth}) at {}: {generated} states generated ({generating} s/min), \
                 {distinct} distinct states found ({finding} ds/min), {queued} states left on queue.",
                clock::now()
            ),
        )
    }

    /// Writes the user's file, and gives the closing messages.
    pub fn finish(&self, outcome: &Outcome, coverage: bool) -> String {
        let mut out = self.write_user_file().unwrap_or_default() + &self.verdict(outcome);
        if coverage {
            out += &self.coverage(outcome);
        }
        let Statistics { generated, distinct, queued, depth, elapsed, .. } = outcome.statistics;
        let is_tool = self.format.framing == Some(Framing::Tool);
        if let Some(seed) = self.simulation {
            let text = format!("The number of states generated: {generated}\nSimulation using seed {seed} and aril 0");
            out += &self.say(2210, &text);
        } else {
            if is_tool {
                out += &self.progress(&outcome.statistics);
            }
            let found = format!("{distinct} distinct states found");
            out += &self.say(2199, &format!("{generated} states generated, {found}, {queued} states left on queue."));
            out += &self.say(2194, &format!("The depth of the complete state graph search is {depth}."));
        }
        out + &self.format.finished(elapsed)
    }

    fn verdict(&self, outcome: &Outcome) -> String {
        match &outcome.ending {
            Ending::Complete if outcome.finding_count == 0 && self.simulation.is_none() => self.say(
                2193,
                &format!(
                    "Model checking completed. No error has been found.\n  \
                     Estimates of the probability that TLC did not check all reachable states\n  \
                     because two distinct states had the same fingerprint:\n  \
                     calculated (optimistic):  val = {:.1E}",
                    outcome.collision_odds
                ),
            ),
            Ending::Failed(reason) => self.format.message(1000, Class::Error, reason),
            Ending::Crashed(reason) => self.format.message(1000, Class::Bug, &format!("a bug in tlac: {reason}")),
            Ending::Suspended => self.say(2196, &format!("Checkpointing completed at ({})", clock::now())),
            _ => String::new(),
        }
    }

    fn coverage(&self, outcome: &Outcome) -> String {
        let mut out = self.say(2201, &format!("The coverage statistics at {}", clock::now()));
        if let Some(init) = &self.description.init {
            let count = outcome.statistics.initial;
            out += &self.say(2773, &format!("<{} {}>: {count}:{count}", init.name, init.location));
        }
        for (step, counts) in self.description.steps.iter().zip(&outcome.coverage) {
            out += &self
                .say(2772, &format!("<{} {}>: {}:{}", step.name, step.location, counts.distinct, counts.generated));
        }
        out + &self.say(2202, "End of statistics.")
    }

    /// If the file cannot be written, gives a message that says so and holds the output.
    fn write_user_file(&self) -> Option<String> {
        let path = self.format.user_file.as_ref()?;
        let cause = Draft::write_whole(path, &self.printed).err()?;
        Some(self.format.message(1000, Class::Error, &cause.to_string()) + &self.printed)
    }
}

fn plural(count: u64) -> &'static str {
    if count == 1 { "" } else { "s" }
}
