//! Temporary files.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

/// The folder that a run spills to.
#[derive(Clone, Debug)]
pub struct Scratch(Arc<Folder>);

#[derive(Debug)]
struct Folder {
    path: PathBuf,
    files: AtomicU64,
    written: AtomicU64,
}

/// A file that only grows. It has no name, so it goes away however the process ends.
#[derive(Debug)]
pub struct ScratchFile {
    file: Mutex<File>,
    scratch: Scratch,
}

impl Scratch {
    /// Nothing is made in `path` until something spills.
    pub fn new(path: PathBuf) -> Self {
        Self(Arc::new(Folder { path, files: AtomicU64::new(0), written: AtomicU64::new(0) }))
    }

    /// The folder.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// How many bytes have been spilled.
    pub fn written(&self) -> u64 {
        self.0.written.load(Ordering::Relaxed)
    }

    pub(super) fn file(&self) -> io::Result<ScratchFile> {
        Ok(ScratchFile { file: Mutex::new(self.unnamed_file()?), scratch: self.clone() })
    }

    /// An empty file for reading and writing, which goes away when it is closed.
    pub fn unnamed_file(&self) -> io::Result<File> {
        fs::create_dir_all(self.path()).map_err(|error| self.explain(error))?;
        loop {
            let number = self.0.files.fetch_add(1, Ordering::Relaxed);
            let path = self.path().join(format!(".tlac-{}-{number}", std::process::id()));
            match OpenOptions::new().read(true).write(true).create_new(true).open(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(self.explain(error)),
                Ok(file) => {
                    fs::remove_file(&path).map_err(|error| self.explain(error))?;
                    return Ok(file);
                }
            }
        }
    }

    fn explain(&self, error: io::Error) -> io::Error {
        let folder = self.path().display();
        io::Error::new(error.kind(), format!("cannot spill to {folder}: {error}; make room, or name another --dir"))
    }
}

impl ScratchFile {
    /// Adds bytes at the end and says where they are.
    pub fn append(&self, bytes: &[u8]) -> io::Result<Range<u64>> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let written = file.seek(SeekFrom::End(0)).and_then(|start| file.write_all(bytes).map(|()| start));
        let start = written.map_err(|error| self.scratch.explain(error))?;
        self.scratch.0.written.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        Ok(start..start + bytes.len() as u64)
    }

    /// Replaces `out` with what was appended at `place`.
    pub fn read(&self, place: Range<u64>, out: &mut Vec<u8>) -> io::Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        out.resize((place.end - place.start) as usize, 0);
        let read = file.seek(SeekFrom::Start(place.start)).and_then(|_| file.read_exact(out));
        read.map_err(|error| self.scratch.explain(error))
    }
}
