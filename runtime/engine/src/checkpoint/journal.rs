//! The file of a checkpoint's records.
//!
//! A record is a kind (one byte), a length (eight), the payload, and a checksum (eight). Each checksum is seeded with
//! the one before, and the manifest holds the last, so no record can be changed, lost or moved unnoticed.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use tlac_value::Symbols;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::records::{self, Record, Segment};

const FILE_NAME: &str = "checkpoint.journal";
const HEADER_BYTES: usize = 9;
const CHECKSUM_BYTES: usize = 8;

/// What a record holds.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    States = 1,
    Edges = 2,
    /// The strings and model values that later states mention by rank.
    Symbols = 3,
}

/// The end of a record.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark {
    bytes: u64,
    checksum: u64,
}

/// A journal that this process alone may write.
#[derive(Debug)]
pub struct Journal {
    path: PathBuf,
    file: File,
    end: Mark,
}

impl Journal {
    pub fn lock(dir: &Path) -> io::Result<Self> {
        fs::create_dir_all(dir)?;
        let path = dir.join(FILE_NAME);
        let file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(&path)?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => Err(io::Error::other("another run is using the folder")),
            // Some network file systems have no locks, and are the very place for a long run.
            Ok(()) | Err(TryLockError::Error(_)) => Ok(Self { path, file, end: Mark::default() }),
        }
    }

    /// Drops what a run wrote after its last checkpoint.
    pub fn rewind(&mut self, mark: Mark) -> io::Result<()> {
        if self.file.metadata()?.len() < mark.bytes {
            return Err(io::Error::other(format!("{} is damaged: it has been cut short", self.path.display())));
        }
        self.end = mark;
        self.file.set_len(mark.bytes)?;
        self.file.seek(SeekFrom::Start(mark.bytes)).map(drop)
    }

    pub fn append(&mut self, kind: Kind, payload: &[u8]) -> io::Result<()> {
        let mut record = [&[kind as u8], &(payload.len() as u64).to_le_bytes()[..], payload].concat();
        let checksum = xxh3_64_with_seed(&record, self.end.checksum);
        record.extend(checksum.to_le_bytes());
        self.file.write_all(&record)?;
        self.end = Mark { bytes: self.end.bytes + record.len() as u64, checksum };
        Ok(())
    }

    /// Makes all that was appended durable, and says where it ends.
    pub fn sync(&mut self) -> io::Result<Mark> {
        self.file.sync_data().map(|()| self.end)
    }

    pub fn reader(&self, end: Mark) -> io::Result<JournalReader> {
        Ok(JournalReader { file: BufReader::new(File::open(&self.path)?), at: Mark::default(), end, symbols: None })
    }

    pub fn remove(self) -> io::Result<()> {
        fs::remove_file(self.path)
    }
}

/// Reads the records of a checkpoint.
#[derive(Debug)]
pub struct JournalReader {
    file: BufReader<File>,
    at: Mark,
    end: Mark,
    symbols: Option<Arc<Symbols>>,
}

impl JournalReader {
    /// The symbols of the run that wrote the records last read.
    pub fn symbols(&self) -> Option<&Symbols> {
        self.symbols.as_deref()
    }

    /// The next record. Damage is an error of kind `InvalidData`.
    pub fn next_record(&mut self) -> io::Result<Option<Record>> {
        if self.at == self.end {
            return Ok(None);
        }
        let start = self.at.bytes;
        let damaged =
            || io::Error::new(io::ErrorKind::InvalidData, format!("{FILE_NAME} fails its checksum at byte {start}"));
        let room = (self.end.bytes - start).checked_sub((HEADER_BYTES + CHECKSUM_BYTES) as u64).ok_or_else(damaged)?;
        let mut header = [0; HEADER_BYTES];
        self.file.read_exact(&mut header)?;
        let [kind, length @ ..] = header;
        let length = Some(u64::from_le_bytes(length)).filter(|&length| length <= room).ok_or_else(damaged)?;
        let (mut record, mut checksum) = (header.to_vec(), [0; CHECKSUM_BYTES]);
        self.file.by_ref().take(length).read_to_end(&mut record)?;
        self.file.read_exact(&mut checksum)?;
        let checksum = u64::from_le_bytes(checksum);
        if checksum != xxh3_64_with_seed(&record, self.at.checksum) {
            return Err(damaged());
        }
        self.at = Mark { bytes: start + (record.len() + CHECKSUM_BYTES) as u64, checksum };
        let payload = record.split_off(HEADER_BYTES);
        match kind {
            _ if kind == Kind::States as u8 => {
                Ok(Some(Record::States(Segment { bytes: payload, symbols: self.symbols.clone().ok_or_else(damaged)? })))
            }
            _ if kind == Kind::Symbols as u8 => {
                self.symbols = Some(Arc::new(records::read_symbols(&payload)?));
                self.next_record()
            }
            _ if kind == Kind::Edges as u8 => Ok(Some(Record::Edges(records::read_batches(&payload)?))),
            _ => Err(damaged()),
        }
    }
}
