//! Reads a user's text file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use tlac_source::{Decoded, Diagnostic, MAX_FILE_BYTES, decode};

/// Reads a module or a configuration, in whichever encoding it was saved.
pub fn read_text(path: &Path) -> Result<Decoded, Diagnostic> {
    let cannot_read = |cause: String| Diagnostic::error(format!("cannot read `{}`: {cause}", path.display()));
    match read_bounded(path) {
        Ok(bytes) => decode(&bytes).map_err(|error| cannot_read(error.to_string())),
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let neighbours = neighbours(path);
            Err(cannot_read("there is no such file".to_owned()).suggest(&name, neighbours.iter().map(String::as_str)))
        }
        Err(_) if path.is_dir() => Err(cannot_read("it is a folder".to_owned())),
        Err(error) => Err(cannot_read(error.to_string())),
    }
}

/// One byte past the limit is enough for decoding to refuse the file.
fn read_bounded(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The names of the files beside `path` that have its extension.
fn neighbours(path: &Path) -> Vec<String> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let alike = entries.filter(|entry| entry.path().extension() == path.extension());
    let mut names: Vec<String> = alike.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    names.sort();
    names
}
