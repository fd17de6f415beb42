//! Checkpoints: a journal that only grows, and a small manifest that says how much of it counts.
//!
//! The journal holds every state as TLA+ values, so any engine and any layout can go on from it. Saving syncs the
//! journal and then replaces the manifest; a run that dies at any moment leaves the last checkpoint whole.

mod journal;
mod manifest;
mod records;

use std::io;
use std::path::{Path, PathBuf};
use std::time::Instant;

use rayon::prelude::*;

pub use journal::JournalReader;
use journal::{Journal, Kind};
pub use manifest::Progress;
use manifest::{Manifest, Run};
pub use records::{Arrival, Record, Segment};

use crate::search::{Batch, Explored};
use crate::store::{Link, States};
use crate::{Checkpoints, Event, Reporter};

const SEGMENT_STATES: usize = 2048;

/// How much may wait in memory before it goes to the journal.
const BACKLOG_BYTES: usize = 1 << 20;

/// Keeps the checkpoint of one search.
#[derive(Debug)]
pub struct Checkpointer {
    wish: Checkpoints,
    run: Run,
    /// What is in the folder.
    manifest: Option<Manifest>,
    journal: Journal,
    states: States,
    arrivals: Vec<Arrival>,
    edges: Vec<u8>,
    /// The record of the symbols, until it is written before this run's first.
    symbols: Option<Vec<u8>>,
    last_saved: Instant,
}

impl Checkpointer {
    /// Takes charge of a folder. It refuses one in use, and a checkpoint that it is not to resume or cannot.
    /// In a cluster, `seat` is the index of the process and the number of them.
    pub fn open(wish: &Checkpoints, explored: &Explored, seat: Option<(usize, usize)>) -> io::Result<Self> {
        if explored.options.keep_going {
            return Err(io::Error::other("a search that goes on past violations cannot keep checkpoints"));
        }
        let (dir, run) = (&wish.dir, Run::of(explored, seat));
        let journal = Journal::lock(dir).map_err(|error| explain(dir, error))?;
        let resumed = Manifest::read(dir)?;
        if let Some(manifest) = &resumed {
            if !wish.resume {
                let advice = "pass --resume to go on from it, or remove it to start afresh";
                return Err(io::Error::other(format!("{} holds a checkpoint; {advice}", dir.display())));
            }
            manifest.run.admit(&run).map_err(|reason| {
                io::Error::other(format!("cannot resume from the checkpoint in {}: {reason}", dir.display()))
            })?;
        }
        Ok(Self {
            wish: wish.clone(),
            run,
            manifest: resumed,
            journal,
            states: States::default(),
            arrivals: Vec::new(),
            edges: Vec::new(),
            symbols: Some(records::write_symbols(&explored.description.symbols)?),
            last_saved: Instant::now(),
        })
    }

    /// The folder.
    pub fn dir(&self) -> &Path {
        &self.wish.dir
    }

    /// The checkpoints in the folder, the latest first, by how many states had been expanded.
    pub fn positions(&self) -> Vec<u64> {
        self.manifest.iter().flat_map(Manifest::checkpoints).map(|(progress, _)| progress.expanded).collect()
    }

    /// Drops all that came after one of those, or everything, and gives what is left. It comes before any writing.
    pub fn go_back_to(
        &mut self,
        position: Option<u64>,
        reporter: &dyn Reporter,
    ) -> io::Result<Option<(Progress, JournalReader)>> {
        let dir = &self.wish.dir;
        let mut checkpoints = self.manifest.iter().flat_map(Manifest::checkpoints);
        let chosen = checkpoints.find(|(progress, _)| Some(progress.expanded) == position);
        match (&mut self.manifest, &chosen) {
            (Some(manifest), Some((progress, journal))) if manifest.progress.expanded != progress.expanded => {
                (manifest.progress, manifest.journal) = (progress.clone(), *journal);
                manifest.write(dir)
            }
            (manifest, None) => manifest.take().map_or(Ok(()), |_| Manifest::remove(dir)),
            _ => Ok(()),
        }
        .map_err(|error| explain(dir, error))?;
        self.journal.rewind(chosen.as_ref().map(|(_, journal)| *journal).unwrap_or_default())?;
        if self.wish.resume {
            reporter.report(Event::Note(&match &chosen {
                Some((progress, _)) => format!("Resuming from {} states in {}", progress.distinct, dir.display()),
                None => format!("There is no checkpoint in {} yet; starting afresh", dir.display()),
            }));
        }
        chosen.map(|(progress, journal)| Ok((progress, self.journal.reader(journal)?))).transpose()
    }

    /// Whether the search is to save itself and stop.
    pub fn must_suspend(&self) -> bool {
        self.wish.suspend.is_raised()
    }

    /// Whether it is time for a checkpoint.
    pub fn is_due(&self, now: Instant) -> bool {
        now - self.last_saved >= self.wish.interval
    }

    /// Notes new states: the first of `states`, one for each link.
    pub fn add_states(&mut self, level: u64, links: &[Link], states: &States) {
        self.arrivals.extend(links.iter().map(|&link| Arrival { level, link }));
        self.states.extend(states, 0..links.len());
    }

    /// Notes expanded nodes, whose targets have been noted.
    pub fn add_batches(&mut self, batches: &[&Batch]) {
        batches.iter().for_each(|batch| records::write_batch(batch, &mut self.edges));
    }

    /// Writes what has been noted, if there is enough of it.
    pub fn keep_up(&mut self, explored: &Explored) -> io::Result<()> {
        let backlog = self.states.size() + size_of_val(self.arrivals.as_slice()) + self.edges.len();
        if backlog < BACKLOG_BYTES { Ok(()) } else { self.write_backlog(explored) }
    }

    /// Makes a checkpoint of all that has been noted.
    pub fn save(&mut self, explored: &Explored, progress: Progress, reporter: &dyn Reporter) -> io::Result<()> {
        self.write_backlog(explored)?;
        let dir = &self.wish.dir;
        let note = format!("Saved a checkpoint of {} states in {}", progress.distinct, dir.display());
        let earlier = self.manifest.take().filter(|_| self.run.is_shared()).map(|last| (last.progress, last.journal));
        let journal = self.journal.sync().map_err(|error| explain(dir, error))?;
        let manifest = self.manifest.insert(Manifest { run: self.run.clone(), progress, journal, earlier });
        manifest.write(dir).map_err(|error| explain(dir, error))?;
        self.last_saved = Instant::now();
        reporter.report(Event::Note(&note));
        Ok(())
    }

    /// Removes the checkpoint of a search that has reached its verdict.
    pub fn discard(self) -> io::Result<()> {
        let dir: PathBuf = self.wish.dir;
        Manifest::remove(&dir).and_then(|()| self.journal.remove()).map_err(|error| explain(&dir, error))?;
        // It stays if the user keeps something else there.
        let _ = std::fs::remove_dir(dir);
        Ok(())
    }

    fn write_backlog(&mut self, explored: &Explored) -> io::Result<()> {
        let encode = |(index, arrivals): (usize, &[Arrival])| {
            let states = (index * SEGMENT_STATES..).map(|state| self.states.get(state));
            explored.crew.with(|hand| records::write_segment(&mut *hand.worker, arrivals.iter().zip(states)))
        };
        let segments =
            self.arrivals.par_chunks(SEGMENT_STATES).enumerate().map(encode).collect::<io::Result<Vec<_>>>()?;
        let edges = (!self.edges.is_empty()).then(|| (Kind::Edges, records::compress(&self.edges)));
        let states = segments.into_iter().map(|segment| (Kind::States, segment));
        let symbols = self.symbols.take().map(|symbols| (Kind::Symbols, symbols));
        for (kind, payload) in symbols.into_iter().chain(states).chain(edges) {
            self.journal.append(kind, &payload).map_err(|error| explain(&self.wish.dir, error))?;
        }
        self.states.clear();
        self.arrivals.clear();
        self.edges.clear();
        Ok(())
    }
}

fn explain(dir: &Path, error: io::Error) -> io::Error {
    let intact = if Manifest::path(dir).exists() { "; the last checkpoint is intact" } else { "" };
    io::Error::new(error.kind(), format!("cannot write a checkpoint in {}: {error}{intact}", dir.display()))
}
