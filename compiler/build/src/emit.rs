//! Writes a project into a user's folder without losing anything that is there.
//!
//! A record of what was written lets a later run tell its own files, which it may replace, from the user's.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path};

use crate::files::{digest, write_if_changed};
use crate::project::LOCK_FILE;
use crate::{Cpu, Error, File, Project};

const RECORD: &str = ".tlac-emitted";
const RECORD_HEADER: &str = "tlac emitted files, version 1";

impl Project {
    /// Writes a cargo project that builds without tlac. If that would lose a user's work, nothing is written.
    pub fn emit(&self, folder: &Path, cpu: Cpu) -> Result<(), Error> {
        let files = self.standalone(cpu);
        let recorded = read_record(folder);
        let on_disk = |path: &str| fs::read(folder.join(path)).ok().map(|bytes| digest([bytes]));
        let is_ours = |path: &str| recorded.get(path).is_some_and(|written| on_disk(path).as_ref() == Some(written));
        let would_lose = |file: &&File| {
            folder.join(&file.path).exists()
                && !is_ours(&file.path)
                && on_disk(&file.path) != Some(digest([&file.text]))
        };
        if let Some(file) = files.iter().find(would_lose) {
            return Err(Error::WouldOverwrite(folder.join(&file.path)));
        }
        for stale in recorded.keys().filter(|&path| files.iter().all(|file| file.path != *path) && is_ours(path)) {
            fs::remove_file(folder.join(stale)).map_err(Error::at(&folder.join(stale)))?;
        }
        let mut record = format!("{RECORD_HEADER}\n");
        for file in &files {
            write_if_changed(&folder.join(&file.path), &file.text)?;
            record += &format!("{} {}\n", digest([&file.text]), file.path);
        }
        // From the first build on, the lock file is cargo's.
        if !folder.join("Cargo.lock").exists() {
            write_if_changed(&folder.join("Cargo.lock"), LOCK_FILE)?;
        }
        write_if_changed(&folder.join(RECORD), &record)
    }
}

/// The digest of each file that an earlier run wrote, by path.
fn read_record(folder: &Path) -> BTreeMap<String, String> {
    let text = fs::read_to_string(folder.join(RECORD)).unwrap_or_default();
    let entries = text.strip_prefix(RECORD_HEADER).unwrap_or_default().lines().filter_map(|line| line.split_once(' '));
    let inside = |path: &str| Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
    entries.filter(|(_, path)| inside(path)).map(|(digest, path)| (path.to_owned(), digest.to_owned())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn emit(folder: &Path, files: &[(&str, &str)]) -> Result<(), Error> {
        let files = files.iter().map(|&(path, text)| File::new(path, text)).collect();
        Project::checker("Spec", files, crate::Kind::Checker).emit(folder, Cpu::Host)
    }

    #[test]
    fn emitting_again_replaces_only_what_tlac_wrote() {
        let folder = tempfile::tempdir().unwrap();
        let read = |path| fs::read_to_string(folder.path().join(path)).ok();
        emit(folder.path(), &[("src/model.rs", "one"), ("src/model/old.rs", "old")]).unwrap();
        fs::write(folder.path().join("notes.txt"), "mine").unwrap();
        emit(folder.path(), &[("src/model.rs", "two")]).unwrap();
        assert_eq!(read("src/model.rs").as_deref(), Some("two"));
        assert_eq!(read("src/model/old.rs"), None);
        assert_eq!(read("notes.txt").as_deref(), Some("mine"));
    }

    #[test]
    fn an_edited_file_stops_everything() {
        let folder = tempfile::tempdir().unwrap();
        emit(folder.path(), &[("src/a.rs", "one"), ("src/model.rs", "one")]).unwrap();
        fs::write(folder.path().join("src/model.rs"), "edited").unwrap();
        let refusal = emit(folder.path(), &[("src/a.rs", "two"), ("src/model.rs", "two")]);
        assert!(matches!(refusal, Err(Error::WouldOverwrite(path)) if path.ends_with("src/model.rs")));
        assert_eq!(fs::read_to_string(folder.path().join("src/a.rs")).unwrap(), "one");
    }

    #[test]
    fn another_project_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("Cargo.toml"), "[package]").unwrap();
        assert!(matches!(emit(folder.path(), &[]), Err(Error::WouldOverwrite(_))));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
