//! Files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// A file being written beside its destination. Unless it is committed, it is removed.
#[derive(Debug)]
pub struct Draft {
    file: BufWriter<File>,
    destination: PathBuf,
    /// `None` for a pipe or a device, which is written in place, and once it is committed.
    temporary: Option<PathBuf>,
}

impl Draft {
    pub fn create(path: &Path) -> io::Result<Self> {
        static DRAFTS: AtomicU64 = AtomicU64::new(0);
        let (destination, temporary, file) = if path.is_dir() || is_stream(path) {
            (path.to_owned(), None, File::options().write(true).open(path))
        } else {
            // A link keeps pointing at the file.
            let destination = if path.is_symlink() { fs::canonicalize(path).ok() } else { None };
            let destination = destination.unwrap_or_else(|| path.to_owned());
            let name = format!(".tlac-{}-{}.part", std::process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed));
            let temporary = destination.with_file_name(name);
            let file = File::create_new(&temporary);
            (destination, Some(temporary), file)
        };
        Ok(Self { file: BufWriter::new(file.map_err(|error| explain(path, error))?), destination, temporary })
    }

    /// Replaces a file with this text.
    pub fn write_whole(path: &Path, text: &str) -> io::Result<()> {
        let mut draft = Self::create(path)?;
        draft.write(text)?;
        draft.commit()
    }

    /// Fails if [`Self::create`] would. A pipe is not tried, since its reader would take that for the end.
    pub fn probe(path: &Path) -> io::Result<()> {
        if is_stream(path) { Ok(()) } else { Self::create(path).map(drop) }
    }

    pub fn write(&mut self, text: &str) -> io::Result<()> {
        self.file.write_all(text.as_bytes()).map_err(|error| explain(&self.destination, error))
    }

    pub fn commit(mut self) -> io::Result<()> {
        let rename = |temporary| fs::rename(temporary, &self.destination);
        let done = self.file.flush().and_then(|()| self.temporary.as_ref().map_or(Ok(()), rename));
        done.map_err(|error| explain(&self.destination, error))?;
        self.temporary = None;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            let _ = fs::remove_file(temporary);
        }
    }
}

fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

fn explain(path: &Path, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
}
