//! Changes some lines of a file and keeps the bytes of the others, even if its line ends or encodings are mixed.

use std::path::Path;

use tlac_driver::Stage;
use tlac_source::{Decoded, Encoding, Sources};

use crate::error::Error;

/// A file as it is on disk.
pub struct Saved {
    bytes: Vec<u8>,
    decoded: Decoded,
}

impl Saved {
    pub fn read(path: &Path, stage: Stage) -> Result<Saved, Error> {
        let decoded =
            tlac_driver::read_text(path).map_err(|error| Error::new(stage.exit_code(), &[error], &Sources::new()))?;
        let bytes = std::fs::read(path).ok().filter(|bytes| tlac_source::decode(bytes).as_ref() == Ok(&decoded));
        let bytes = bytes.ok_or_else(|| Error::other(format!("`{}` changed while it was read", path.display())))?;
        Ok(Saved { bytes, decoded })
    }

    /// A new file with the line ends of `other`.
    pub fn empty_like(other: &Saved) -> Saved {
        let line_end = other.decoded.line_end;
        let decoded = Decoded { text: String::new(), encoding: Encoding::Utf8, byte_order_mark: false, line_end };
        Saved { bytes: Vec::new(), decoded }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn text(&self) -> &str {
        &self.decoded.text
    }

    /// The bytes of the file with `text` for its text.
    pub fn with_text(&self, text: &str, unix_line_ends: bool) -> Vec<u8> {
        let form =
            |line_end, byte_order_mark| Decoded { text: String::new(), line_end, byte_order_mark, ..self.decoded };
        if unix_line_ends {
            return form("\n", self.decoded.byte_order_mark).encode(text);
        }
        let old: Vec<_> = self.text().split_inclusive('\n').collect();
        let new: Vec<_> = text.split_inclusive('\n').collect();
        let kept_before = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
        let ends = old[kept_before..].iter().rev().zip(new[kept_before..].iter().rev());
        let kept_after = ends.take_while(|(old, new)| old == new).count();

        let starts = self.line_starts(form("\n", self.decoded.byte_order_mark).encode("").len());
        let start = |line: usize| starts.get(line).map_or(self.bytes.len(), |&(offset, _)| offset);
        let line_end = starts.get(kept_before).map_or(self.decoded.line_end, |&(_, line_end)| line_end);
        let changed = form(line_end, false).encode(&new[kept_before..new.len() - kept_after].concat());
        [&self.bytes[..start(kept_before)], &changed, &self.bytes[start(old.len() - kept_after)..]].concat()
    }

    /// The offset of each line, and the line end before it.
    fn line_starts(&self, mut offset: usize) -> Vec<(usize, &'static str)> {
        let form = Decoded { text: String::new(), byte_order_mark: false, line_end: "\n", ..self.decoded };
        let line_ends = ["\r\n", "\r", "\n"].map(|line_end| (line_end, form.encode(line_end)));
        let unit = form.encode(" ").len();
        let mut starts = vec![(offset, self.decoded.line_end)];
        while offset < self.bytes.len() {
            match line_ends.iter().find(|(_, bytes)| self.bytes[offset..].starts_with(bytes)) {
                Some((line_end, bytes)) => {
                    offset += bytes.len();
                    starts.push((offset, line_end));
                }
                None => offset += unit,
            }
        }
        starts
    }
}
