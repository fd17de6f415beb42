//! The loaded files, and the way from a span to its line, column and module.

use std::fmt;
use std::ops::Range;

use crate::{FileId, Span};

/// A tab moves to the next multiple of this many columns, as in TLC.
pub const TAB_STOP: u32 = 8;

/// Every text of one run.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<u32>,
    modules: Vec<(Span, String)>,
    origins: Vec<Origin>,
}

/// Says that a range of generated text stands for a span of an earlier file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Bytes of the generated text.
    pub range: Range<u32>,
    /// What the user wrote.
    pub source: Span,
    /// Whether the range is an exact copy of `source`, so that its parts map to the same parts of `source`.
    pub verbatim: bool,
}

/// A line and a column, both counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column, in characters, with tabs expanded.
    pub column: u32,
}

/// A span as TLC reports it. Displays as `line 6, col 11 to line 6, col 44 of module B`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Location {
    /// The file that the user wrote.
    pub file: FileId,
    /// The innermost module around the span.
    pub module: String,
    /// The first character.
    pub start: Position,
    /// The last character, inclusive.
    pub end: Position,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Location { module, start, end, .. } = self;
        write!(
            f,
            "line {}, col {} to line {}, col {} of module {module}",
            start.line, start.column, end.line, end.column
        )
    }
}

impl Sources {
    /// No files.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds [decoded](crate::decode) text. `name` is what messages call it, usually its path.
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        self.add_generated(name, text, Vec::new())
    }

    /// Adds text generated from files added before. Origins may nest; the narrowest one that fits a span wins.
    pub fn add_generated(&mut self, name: impl Into<String>, text: impl Into<String>, origins: Vec<Origin>) -> FileId {
        let text = text.into();
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        self.files.push(File { name: name.into(), text, line_starts, modules: Vec::new(), origins });
        FileId(self.files.len() as u32 - 1)
    }

    /// Whether a file is that of a built-in module.
    pub fn is_built_in(&self, file: FileId) -> bool {
        self.name(file).starts_with("<built-in>")
    }

    /// Whether the user wrote a file, which is then neither built in nor generated.
    pub fn is_written(&self, file: FileId) -> bool {
        !self.is_built_in(file) && self.file(file).origins.is_empty()
    }

    /// Records that `span` holds the module `name`.
    pub fn add_module(&mut self, span: Span, name: impl Into<String>) {
        self.files[span.file.0 as usize].modules.push((span, name.into()));
    }

    /// Every file, in the order of adding.
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// What messages call the file.
    pub fn name(&self, file: FileId) -> &str {
        &self.file(file).name
    }

    /// The whole text of the file.
    pub fn text(&self, file: FileId) -> &str {
        &self.file(file).text
    }

    /// The text that `span` covers. For what the user wrote, pass the [original](Self::original) span.
    pub fn slice(&self, span: Span) -> &str {
        &self.text(span.file)[self.clamp(span)]
    }

    /// The text of a line, counted from 1, without its line end. Empty past the end of the file.
    pub fn line(&self, file: FileId, line: u32) -> &str {
        let file = self.file(file);
        let start = file.line_starts.get((line as usize).wrapping_sub(1));
        start.and_then(|&start| file.text[start as usize..].lines().next()).unwrap_or("")
    }

    /// The name of the innermost module around `span`, or else the file's name without folder and extension.
    pub fn module_name(&self, span: Span) -> &str {
        let file = self.file(span.file);
        let around = file.modules.iter().filter(|(module, _)| module.contains(span));
        match around.min_by_key(|(module, _)| module.end - module.start) {
            Some((_, name)) => name,
            None => std::path::Path::new(&file.name).file_stem().and_then(|stem| stem.to_str()).unwrap_or(&file.name),
        }
    }

    /// What the user wrote for `span`: the span itself unless it lies in generated text that has an origin.
    pub fn original(&self, span: Span) -> Span {
        let origins = &self.file(span.file).origins;
        let covering = |start: u32, end: u32| {
            let fitting = origins.iter().filter(|origin| origin.range.start <= start && end <= origin.range.end);
            let origin = fitting.min_by_key(|origin| origin.range.len())?;
            let shift = |offset| origin.source.start + (offset - origin.range.start);
            Some(if origin.verbatim {
                Span { start: shift(start), end: shift(end), ..origin.source }
            } else {
                origin.source
            })
        };
        let by_its_ends =
            || match (covering(span.start, span.start + 1), covering(span.end.saturating_sub(1), span.end)) {
                (Some(first), Some(last)) => Some(first.to(last)),
                (first, last) => first.or(last),
            };
        covering(span.start, span.end).or_else(by_its_ends).unwrap_or(span)
    }

    /// Where the user wrote `span`.
    pub fn location(&self, span: Span) -> Location {
        let module = self.module_name(span).to_owned();
        let span = self.original(span);
        let range = self.clamp(span);
        let last = self.text(span.file).floor_char_boundary(range.end.saturating_sub(1)).max(range.start);
        let (start, end) = (self.position(span.file, range.start as u32), self.position(span.file, last as u32));
        Location { file: span.file, module, start, end }
    }

    /// The line and column of a byte of `file`, taking no account of origins.
    pub fn position(&self, file: FileId, offset: u32) -> Position {
        let file = self.file(file);
        let line = file.line_starts.partition_point(|&start| start <= offset);
        let before = &file.text[file.line_starts[line - 1] as usize..file.text.floor_char_boundary(offset as usize)];
        let width = before.chars().fold(0, |width, c| width + if c == '\t' { TAB_STOP - width % TAB_STOP } else { 1 });
        Position { line: line as u32, column: width + 1 }
    }

    /// The span as a range that can index its file's text.
    pub(crate) fn clamp(&self, span: Span) -> Range<usize> {
        let text = self.text(span.file);
        let start = text.floor_char_boundary(span.start as usize);
        start..text.ceil_char_boundary((span.end as usize).min(text.len())).max(start)
    }

    fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn locations_count_characters_and_include_their_end() {
        let mut sources = Sources::new();
        let file = sources.add("specs/B.tla", "one\n\tx ∈ S\n");
        assert_eq!(sources.location(Span::new(file, 5..10)).to_string(), "line 2, col 9 to line 2, col 11 of module B");
    }

    #[test]
    fn generated_text_is_located_at_its_origin() {
        let mut sources = Sources::new();
        let written = sources.add("A.tla", "\nx := y + 1;");
        let origins = vec![
            Origin { range: 0..10, source: Span::new(written, 1..11), verbatim: false },
            Origin { range: 5..10, source: Span::new(written, 6..11), verbatim: true },
        ];
        let generated = sources.add_generated("A.tla", "x' = y + 1", origins);
        assert_eq!(sources.slice(sources.original(Span::new(generated, 0..2))), "x := y + 1");
        assert_eq!(sources.slice(sources.original(Span::new(generated, 9..10))), "1");
        assert_eq!(sources.location(Span::new(generated, 5..6)).start, Position { line: 2, column: 6 });
    }
}
