//! Writing files so that a reader sees all of one or none of it.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;
use xxhash_rust::xxh3::Xxh3;

use crate::Error;

/// Replaces the file at `path`, or the one it links to, in one step. A file that exists keeps its permissions.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let write = || {
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fs::write(&path, bytes);
        }
        let mut file = temporary_beside(&path)?;
        file.write_all(bytes)?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        file.persist(&path).map(drop).map_err(io::Error::from)
    };
    write().map_err(Error::at(path))
}

/// Copies a built binary to where the user wants it, even if an older one is running there.
pub fn install(binary: &Path, destination: &Path) -> Result<(), Error> {
    let copy = || {
        if fs::metadata(destination).is_ok_and(|existing| !existing.is_file()) {
            return fs::write(destination, fs::read(binary)?);
        }
        let temporary = temporary_beside(destination)?.into_temp_path();
        fs::copy(binary, &temporary)?;
        temporary.persist(destination).map_err(io::Error::from)
    };
    copy().map_err(Error::at(destination))
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    fs::create_dir_all(folder)?;
    // Opened by us, to get the permissions of any other new file rather than a temporary file's private ones.
    tempfile::Builder::new().prefix(".tlac-").make_in(folder, |path| fs::File::create_new(path))
}

/// Leaves a file that already has this text untouched, so that cargo does not rebuild it.
pub(crate) fn write_if_changed(path: &Path, text: &str) -> Result<(), Error> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        Ok(())
    } else {
        write_atomically(path, text.as_bytes())
    }
}

/// A name for a list of texts.
pub(crate) fn digest(parts: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let mut hasher = Xxh3::new();
    for part in parts {
        hasher.update(&(part.as_ref().len() as u64).to_le_bytes());
        hasher.update(part.as_ref());
    }
    format!("{:032x}", hasher.digest128())
}
