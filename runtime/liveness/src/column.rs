//! A growing array that can move to a file.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Write};
use std::ops::Deref;

use bytemuck::Pod;
use memmap2::Mmap;

/// An array that is only appended to. Once spilled it is written sequentially, so that a full disk is an error and not
/// a signal, and it is mapped only while it is read.
#[derive(Debug, Default)]
pub(crate) struct Column<T> {
    /// What is not in the file.
    tail: Vec<T>,
    file: Option<File>,
    written: usize,
}

/// The contents of a [`Column`].
pub(crate) enum Contents<'a, T> {
    Memory(&'a [T]),
    Mapped(Mmap),
}

impl<T: Pod> Column<T> {
    pub fn len(&self) -> usize {
        self.written + self.tail.len()
    }

    pub fn resident_bytes(&self) -> usize {
        size_of_val(self.tail.as_slice())
    }

    pub fn extend(&mut self, items: impl Iterator<Item = T>) -> io::Result<()> {
        self.tail.extend(items);
        self.flush()
    }

    /// Moves it to an empty file that nothing else can reach, unless it is in one already.
    pub fn spill(&mut self, create: impl FnOnce() -> io::Result<File>) -> io::Result<()> {
        if self.file.is_none() {
            self.file = Some(create()?);
            self.flush()?;
            self.tail = Vec::new();
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Some(file) = &mut self.file {
            file.write_all(bytemuck::cast_slice(&self.tail))?;
            self.written += self.tail.len();
            self.tail.clear();
        }
        Ok(())
    }

    pub fn contents(&self) -> io::Result<Contents<'_, T>> {
        match &self.file {
            // SAFETY: only this column can reach the file, and it cannot write while the contents borrow it.
            Some(file) if self.written > 0 => Ok(Contents::Mapped(unsafe { Mmap::map(file)? })),
            _ => Ok(Contents::Memory(&self.tail)),
        }
    }
}

impl<T: Pod> Deref for Contents<'_, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Memory(items) => items,
            Self::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}
