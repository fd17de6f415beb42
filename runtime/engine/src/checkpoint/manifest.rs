//! The file that makes a checkpoint: a line with the format's version and a checksum, then JSON.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::journal::Mark;
use crate::Outcome;
use crate::search::Explored;

const FILE_NAME: &str = "checkpoint";
const OPENING: &str = "tlac checkpoint ";
const VERSION: &str = "1";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Manifest {
    pub run: Run,
    pub progress: Progress,
    pub journal: Mark,
    /// In a cluster, the checkpoint before, which may be the last that another process has.
    #[serde(default)]
    pub earlier: Option<(Progress, Mark)>,
}

/// Everything on which the result of a search depends.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Run {
    spec: String,
    model: String,
    /// The journal mentions actions, variables and labels by position; this is a digest of their names.
    tables: String,
    deadlock: bool,
    symmetry: bool,
    graph: bool,
    seed: u64,
    /// In a cluster, the index of the process and the number of them.
    #[serde(default)]
    seat: Option<(usize, usize)>,
}

/// How far a search has come.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Progress {
    /// How many states have been found.
    pub distinct: u64,
    /// How many of them have been expanded.
    pub expanded: u64,
    /// Initial states and successors so far.
    pub generated: u64,
    /// The successors, by named action.
    pub generated_by_step: Vec<u64>,
    /// The keys and values of the registers, encoded in turn under the journal's last symbols.
    pub registers: Vec<u8>,
    /// In a cluster, the number of states and the size of blocks on each level.
    #[serde(default)]
    pub levels: Vec<(u64, u64)>,
}

impl Progress {
    /// Sets the counts that the stored states do not give.
    pub fn restore_counts(&self, outcome: &mut Outcome) {
        outcome.statistics.generated = self.generated;
        for (coverage, generated) in outcome.coverage.iter_mut().zip(&self.generated_by_step) {
            coverage.generated = *generated;
        }
    }
}

impl Run {
    pub fn of(explored: &Explored, seat: Option<(usize, usize)>) -> Self {
        let description = explored.description;
        let names =
            [&description.variables, &description.state_atoms, &description.action_atoms].map(|list| list.iter());
        let mut tables: Vec<&str> = description.steps.iter().map(|step| step.name.as_str()).collect();
        tables.extend(names.into_iter().flatten().map(|named| named.name.as_str()));
        Self {
            spec: description.name.clone(),
            model: description.identity.clone(),
            tables: format!("{:016x}", xxh3_64(tables.join("\0").as_bytes())),
            deadlock: explored.options.deadlock && description.check_deadlock,
            symmetry: explored.settings.symmetry,
            graph: explored.builds_graph,
            seed: explored.options.seed,
            seat,
        }
    }

    pub fn is_shared(&self) -> bool {
        self.seat.is_some()
    }

    /// Says why `new` cannot go on from this run.
    pub fn admit(&self, new: &Self) -> Result<(), String> {
        let with = |on: bool| if on { "with" } else { "without" };
        Err(if self.spec != new.spec {
            format!("it is of {}, not of {}", self.spec, new.spec)
        } else if self.model != new.model {
            format!("{}, its configuration or a file that it reads has changed since", self.spec)
        } else if self.tables != new.tables {
            format!("this tlac numbers the actions or formulas of {} differently", self.spec)
        } else if self.deadlock != new.deadlock {
            format!("it was made {} --no-deadlock", with(!self.deadlock))
        } else if self.symmetry != new.symmetry {
            format!("it was made {} --no-symmetry", with(!self.symmetry))
        } else if self.graph != new.graph {
            format!("it was made {} the state graph", with(self.graph))
        } else if self.seed != new.seed {
            format!("it was made with --seed {}", self.seed)
        } else if self.seat != new.seat {
            match self.seat {
                Some((index, count)) => format!("it was made by process {index} of a cluster of {count}"),
                None => "it was not made by a cluster".to_owned(),
            }
        } else {
            return Ok(());
        })
    }
}

impl Manifest {
    /// The latest first.
    pub fn checkpoints(&self) -> impl Iterator<Item = (Progress, Mark)> + use<> {
        [(self.progress.clone(), self.journal)].into_iter().chain(self.earlier.clone())
    }

    pub fn path(dir: &Path) -> PathBuf {
        dir.join(FILE_NAME)
    }

    pub fn read(dir: &Path) -> io::Result<Option<Self>> {
        let path = Self::path(dir);
        let refuse = |reason: &str| io::Error::other(format!("{} {reason}", path.display()));
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            read => read.map_err(|error| refuse(&format!("cannot be read: {error}")))?,
        };
        let text = String::from_utf8_lossy(&bytes);
        let parts = || {
            let (header, body) = text.strip_prefix(OPENING)?.split_once('\n')?;
            Some((header.split_once(' ')?, body))
        };
        let ((version, checksum), body) = parts().ok_or_else(|| refuse("is damaged, or is no checkpoint"))?;
        if version != VERSION {
            return Err(refuse(&format!(
                "has format {}, and this tlac reads format {VERSION}",
                version.escape_debug()
            )));
        }
        if checksum != digest(body) {
            return Err(refuse("is damaged: it fails its checksum"));
        }
        serde_json::from_str(body).map(Some).map_err(|error| refuse(&format!("is damaged: {error}")))
    }

    /// Replaces the folder's manifest in one step.
    pub fn write(&self, dir: &Path) -> io::Result<()> {
        let body = serde_json::to_string(self)? + "\n";
        let (path, draft) = (Self::path(dir), Self::path(dir).with_extension("new"));
        let mut file = File::create(&draft)?;
        file.write_all(format!("{OPENING}{VERSION} {}\n{body}", digest(&body)).as_bytes())?;
        file.sync_all()?;
        fs::rename(draft, path)?;
        // Not every system can sync a folder; there the rename is as durable as it can be made.
        let _ = File::open(dir).and_then(|folder| folder.sync_all());
        Ok(())
    }

    pub fn remove(dir: &Path) -> io::Result<()> {
        [Self::path(dir), Self::path(dir).with_extension("new")].iter().try_for_each(|path| {
            match fs::remove_file(path) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
                removed => removed,
            }
        })
    }
}

fn digest(body: &str) -> String {
    format!("{:016x}", xxh3_64(body.as_bytes()))
}
