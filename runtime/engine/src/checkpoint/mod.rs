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

use crate::Checkpoints;
use crate::search::{Batch, Explored};
use crate::store::{Link, States};

const SEGMENT_STATES: usize = 2048;

/// How much may wait in memory before it goes to the journal.
const BACKLOG_BYTES: usize = 1 << 20;

/// Keeps the checkpoint of one search.
#[derive(Debug)]
pub struct Checkpointer {
    wish: Checkpoints,
    run: Run,
    /// What was in the folder at the start.
    resumed: Option<Manifest>,
    journal: Journal,
    states: States,
    arrivals: Vec<Arrival>,
    edges: Vec<u8>,
    last_saved: Instant,
}

impl Checkpointer {
    /// Takes charge of a folder. It refuses one in use, and a checkpoint that it is not to resume or cannot.
    pub fn open(wish: &Checkpoints, explored: &Explored) -> io::Result<Self> {
        if explored.options.keep_going {
            return Err(io::Error::other("a search that goes on past violations cannot keep checkpoints"));
        }
        let (dir, run) = (&wish.dir, Run::of(explored));
        let mut journal = Journal::lock(dir).map_err(|error| explain(dir, error))?;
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
        journal.rewind(resumed.as_ref().map(|manifest| manifest.journal).unwrap_or_default())?;
        Ok(Self {
            wish: wish.clone(),
            run,
            resumed,
            journal,
            states: States::default(),
            arrivals: Vec::new(),
            edges: Vec::new(),
            last_saved: Instant::now(),
        })
    }

    /// The folder.
    pub fn dir(&self) -> &Path {
        &self.wish.dir
    }

    /// The checkpoint to resume.
    pub fn saved(&self) -> io::Result<Option<(Progress, JournalReader)>> {
        let Some(manifest) = &self.resumed else { return Ok(None) };
        Ok(Some((manifest.progress.clone(), self.journal.reader(manifest.journal)?)))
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
    pub fn save(&mut self, explored: &Explored, progress: Progress) -> io::Result<()> {
        self.write_backlog(explored)?;
        let saved = self
            .journal
            .sync()
            .and_then(|journal| Manifest { run: self.run.clone(), progress, journal }.write(&self.wish.dir));
        self.last_saved = Instant::now();
        saved.map_err(|error| explain(self.dir(), error))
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
        for (kind, payload) in segments.into_iter().map(|segment| (Kind::States, segment)).chain(edges) {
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
