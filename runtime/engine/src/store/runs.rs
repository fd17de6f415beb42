//! The keys that a shard has spilled: sorted runs in one file, written and read in order.

use std::io;
use std::ops::Range;

use super::scratch::ScratchFile;
use super::shard::Format;
use super::wire::{self, Reader};
use super::{Key, Scratch, UNNUMBERED};

const PAGE_BYTES: usize = 64 << 10;

/// A key that is sought on disk.
pub trait Wanted {
    /// Its fingerprint, which may be quicker to get than all of it.
    fn fingerprint(&self) -> u64 {
        self.key().fingerprint
    }

    /// The key.
    fn key(&self) -> Key<'_>;
}

impl Wanted for Key<'_> {
    fn key(&self) -> Key<'_> {
        *self
    }
}

#[derive(Debug)]
pub(super) struct Runs {
    format: Format,
    file: Option<ScratchFile>,
    /// The pages of every run, one run after another.
    pages: Vec<Page>,
}

#[derive(Debug)]
struct Page {
    first: u64,
    last: u64,
    place: Range<u64>,
}

pub(super) struct Record<'a> {
    pub tag: u64,
    pub residue: &'a [u8],
    pub number: u64,
}

pub(super) struct RunWriter<'a> {
    format: Format,
    file: &'a ScratchFile,
    pages: &'a mut Vec<Page>,
    bytes: Vec<u8>,
    first: u64,
    last: u64,
}

impl Runs {
    pub fn new(format: Format) -> Self {
        Self { format, file: None, pages: Vec::new() }
    }

    pub fn begin(&mut self, scratch: &Scratch) -> io::Result<RunWriter<'_>> {
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(scratch.file()?),
        };
        Ok(RunWriter { format: self.format, file, pages: &mut self.pages, bytes: Vec::new(), first: 0, last: 0 })
    }

    /// Merges sorted keys with each page that could hold one of them.
    pub fn find<W: Wanted>(&self, wanted: &[W], mut found: impl FnMut(usize, u64)) -> io::Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let tag = |wanted: &W| self.format.tag(wanted.fingerprint());
        let mut bytes = Vec::new();
        for page in &self.pages {
            let start = wanted.partition_point(|wanted| tag(wanted) < page.first);
            let end = wanted.partition_point(|wanted| tag(wanted) <= page.last);
            if start == end {
                continue;
            }
            file.read(page.place.clone(), &mut bytes)?;
            let mut reader = Reader(&bytes);
            for (index, sought) in (start..end).zip(&wanted[start..end]) {
                let sought_tag = tag(sought);
                self.skip_below(sought_tag, &mut reader)?;
                let mut equal = reader;
                while equal.0.starts_with(&sought_tag.to_le_bytes()) {
                    let record = self.read(&mut equal)?;
                    if !self.format.has_residue() || record.residue == sought.key().residue {
                        found(index, record.number);
                    }
                }
            }
        }
        Ok(())
    }

    /// Stops at the first record whose tag is at least `tag`; the page has one.
    #[inline]
    fn skip_below(&self, tag: u64, reader: &mut Reader) -> io::Result<()> {
        if !self.format.has_residue() && !self.format.numbered {
            // Counting without a branch beats stopping at the right record, which is never predicted.
            while let Some(group) = reader.0.first_chunk::<64>() {
                let below = group.as_chunks().0.iter().filter(|held| u64::from_le_bytes(**held) < tag).count();
                reader.0 = &reader.0[below * 8..];
                if below < 8 {
                    return Ok(());
                }
            }
        }
        loop {
            let mut ahead = *reader;
            if self.read(&mut ahead)?.tag >= tag {
                return Ok(());
            }
            *reader = ahead;
        }
    }

    #[inline]
    fn read<'a>(&self, reader: &mut Reader<'a>) -> io::Result<Record<'a>> {
        Ok(Record {
            tag: reader.word()?,
            residue: if self.format.has_residue() { reader.bytes()? } else { &[] },
            number: if self.format.numbered { reader.number()? } else { UNNUMBERED },
        })
    }
}

impl RunWriter<'_> {
    /// Adds a record, whose tag is no less than the last.
    pub fn push(&mut self, record: Record) -> io::Result<()> {
        if self.bytes.is_empty() {
            self.first = record.tag;
        }
        self.last = record.tag;
        self.bytes.extend_from_slice(&record.tag.to_le_bytes());
        if self.format.has_residue() {
            wire::put_bytes(&mut self.bytes, record.residue);
        }
        if self.format.numbered {
            wire::put(&mut self.bytes, record.number);
        }
        if self.bytes.len() >= PAGE_BYTES { self.finish() } else { Ok(()) }
    }

    /// Writes out what is left.
    pub fn finish(&mut self) -> io::Result<()> {
        if !self.bytes.is_empty() {
            self.pages.push(Page { first: self.first, last: self.last, place: self.file.append(&self.bytes)? });
            self.bytes.clear();
        }
        Ok(())
    }
}
