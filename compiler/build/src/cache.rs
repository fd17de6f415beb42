//! The folder in which builds are kept. Entries appear by renaming, so one that exists is complete.

use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use std::{env, fs};

use tempfile::TempDir;

use crate::Error;

/// The version of the folder's layout.
const LAYOUT: &str = "v1";

/// An entry used this recently may be in use by another build, and is never removed.
const IN_USE: Duration = Duration::from_secs(15 * 60);

/// A file in a folder entry, whose time of change is the entry's last use.
const LAST_USE: &str = "last-use";

/// A part of the cache.
#[derive(Clone, Copy)]
pub(crate) enum Shelf {
    /// A cargo project and its target folder, for each toolchain.
    Workspaces,
    /// The libraries of each version of the runtime.
    Runtimes,
    /// Finished binaries.
    Binaries,
    /// The name of the binary that each recipe gave.
    Recipes,
    /// Builds under way, and what killed ones left.
    Scratch,
}

impl Shelf {
    fn name(self) -> &'static str {
        match self {
            Shelf::Workspaces => "workspaces",
            Shelf::Runtimes => "runtimes",
            Shelf::Binaries => "binaries",
            Shelf::Recipes => "recipes",
            Shelf::Scratch => "scratch",
        }
    }

    /// How many entries it keeps, and for how long at least.
    fn limits(self) -> (usize, Duration) {
        match self {
            Shelf::Workspaces => (2, 96 * IN_USE),
            Shelf::Runtimes => (6, 4 * IN_USE),
            Shelf::Binaries | Shelf::Recipes => (200, IN_USE),
            Shelf::Scratch => (0, 96 * IN_USE),
        }
    }
}

pub(crate) struct Cache {
    root: PathBuf,
}

impl Cache {
    /// `$TLAC_CACHE`, or else `tlac` in the platform's folder for caches.
    pub fn open() -> Result<Self, Error> {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
        let caches = variable(if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_CACHE_HOME" })
            .or_else(|| Some(env::home_dir()?.join(in_home)));
        let folder = variable("TLAC_CACHE").or_else(|| Some(caches?.join("tlac"))).ok_or(Error::NoCacheFolder)?;
        Self::at(&folder)
    }

    fn at(folder: &Path) -> Result<Self, Error> {
        let root = std::path::absolute(folder.join(LAYOUT)).map_err(Error::at(folder))?;
        for shelf in [Shelf::Workspaces, Shelf::Runtimes, Shelf::Binaries, Shelf::Recipes, Shelf::Scratch] {
            fs::create_dir_all(root.join(shelf.name())).map_err(Error::at(folder))?;
        }
        Ok(Self { root })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Where an entry is or will be. If it exists, it now counts as used.
    pub fn entry(&self, shelf: Shelf, key: &str) -> PathBuf {
        let path = self.root.join(shelf.name()).join(key);
        let file = if path.is_dir() { fs::File::create(path.join(LAST_USE)) } else { fs::File::open(&path) };
        _ = file.and_then(|file| file.set_modified(SystemTime::now()));
        path
    }

    /// A folder on the same file system as the entries, removed when dropped.
    pub fn scratch(&self) -> Result<TempDir, Error> {
        let folder = self.root.join(Shelf::Scratch.name());
        TempDir::with_prefix_in("build-", &folder).map_err(Error::at(&folder))
    }

    /// Removes the least recently used entries beyond a shelf's limit. Failing to is harmless.
    pub fn trim(&self, shelf: Shelf) {
        let (kept, least_age) = shelf.limits();
        let paths =
            fs::read_dir(self.root.join(shelf.name())).into_iter().flatten().flatten().map(|entry| entry.path());
        let mut entries: Vec<_> = paths.filter_map(|path| Some((idle_time(&path)?, path))).collect();
        entries.sort();
        for (_, path) in entries.into_iter().skip(kept).filter(|(idle, _)| *idle > least_age) {
            // Moved first, so that nobody finds half an entry.
            if let Ok(bin) = self.scratch() {
                _ = fs::rename(path, bin.path().join("entry"));
            }
        }
    }
}

fn idle_time(entry: &Path) -> Option<Duration> {
    let metadata = fs::metadata(entry.join(LAST_USE)).or_else(|_| fs::metadata(entry)).ok()?;
    Some(metadata.modified().ok()?.elapsed().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn trimming_keeps_the_entries_used_last() {
        let folder = tempfile::tempdir().unwrap();
        let cache = Cache::at(folder.path()).unwrap();
        let (kept, least_age) = Shelf::Binaries.limits();
        let mut paths = Vec::new();
        for age in 0..kept as u32 + 2 {
            paths.push(cache.entry(Shelf::Binaries, &age.to_string()));
            let file = fs::File::create(&paths[age as usize]).unwrap();
            file.set_modified(SystemTime::now() - least_age * (age + 2)).unwrap();
        }
        cache.entry(Shelf::Binaries, &(kept + 1).to_string());
        cache.trim(Shelf::Binaries);
        let removed: Vec<usize> = (0..paths.len()).filter(|&age| !paths[age].exists()).collect();
        assert_eq!(removed, [kept - 1, kept]);
    }
}
