//! Lays out generated text in aligned columns, remembering what each part stands for.

use crate::Origin;
use crate::problem::Span;

#[derive(Clone, Debug)]
pub(crate) enum Doc {
    /// Part of one line.
    Text(String),
    /// Each part starts where the one before it ends.
    Row(Vec<Doc>),
    /// Each part starts a line, all in one column.
    Lines(Vec<Doc>),
    /// Words with spaces between them, on as many lines as they need.
    Fill(Vec<String>),
    /// The text inside stands for this span, unless it names a span of its own.
    From(Span, Box<Doc>),
    /// The same, and so does any range of it whose ends have different origins.
    Whole(Span, Box<Doc>),
}

/// A [`Doc::Row`] of strings and docs.
macro_rules! row {
    ($($part:expr),* $(,)?) => { $crate::layout::Doc::Row(vec![$($crate::layout::Doc::from($part)),*]) };
}

/// A [`Doc::Lines`] of strings and docs.
macro_rules! lines {
    ($($part:expr),* $(,)?) => { $crate::layout::Doc::Lines(vec![$($crate::layout::Doc::from($part)),*]) };
}

pub(crate) use {lines, row};

impl From<&str> for Doc {
    fn from(text: &str) -> Doc {
        Doc::Text(text.to_owned())
    }
}

impl From<String> for Doc {
    fn from(text: String) -> Doc {
        Doc::Text(text)
    }
}

impl Doc {
    pub fn standing_for(self, span: Span) -> Doc {
        Doc::From(span, Box::new(self))
    }

    /// A bulleted list.
    pub fn list(bullet: &str, items: impl IntoIterator<Item = Doc>) -> Doc {
        Doc::Lines(items.into_iter().map(|item| item.bulleted(bullet)).collect())
    }

    /// An item of a list. The bullet stands for what the item does.
    pub fn bulleted(self, bullet: &str) -> Doc {
        match self {
            Doc::From(span, inner) => inner.bulleted(bullet).standing_for(span),
            Doc::Whole(span, inner) => Doc::Whole(span, Box::new(inner.bulleted(bullet))),
            item => row![format!("{bullet} "), item],
        }
    }

    /// A conjunction, with bullets only if it has several conjuncts.
    pub fn conjunction(mut conjuncts: Vec<Doc>) -> Doc {
        if conjuncts.len() == 1 { conjuncts.remove(0) } else { Doc::list("/\\", conjuncts) }
    }

    /// Names with commas between them.
    pub fn commas(names: &[&str]) -> Doc {
        let comma = |index| if index + 1 < names.len() { "," } else { "" };
        Doc::Fill(names.iter().enumerate().map(|(index, name)| format!("{name}{}", comma(index))).collect())
    }

    /// The parts, one to a line, with `separator` ending all but the last.
    pub fn separated_lines(parts: Vec<Doc>, separator: &str) -> Doc {
        let last = parts.len().saturating_sub(1);
        let line = |(index, part)| if index < last { row![part, separator] } else { part };
        Doc::Lines(parts.into_iter().enumerate().map(line).collect())
    }

    /// The text alone, as it would be from the first column.
    pub fn plain(&self) -> String {
        Writer::new("", usize::MAX, "\n").finish(self, Span::default()).0
    }
}

pub(crate) struct Writer<'a> {
    source: &'a str,
    width: usize,
    line_end: &'a str,
    text: String,
    column: usize,
    /// Spaces to write if more text follows on this line.
    owed: usize,
    origins: Vec<Origin>,
}

impl<'a> Writer<'a> {
    pub fn new(source: &'a str, width: usize, line_end: &'a str) -> Writer<'a> {
        Writer { source, width, line_end, text: String::new(), column: 0, owed: 0, origins: Vec::new() }
    }

    pub fn finish(mut self, doc: &Doc, span: Span) -> (String, Vec<Origin>) {
        self.write(doc, span);
        (self.text, self.origins)
    }

    fn write(&mut self, doc: &Doc, span: Span) {
        let margin = self.column;
        match doc {
            Doc::Text(text) => self.put(text, span),
            Doc::Row(parts) => parts.iter().for_each(|part| self.write(part, span)),
            Doc::Lines(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    if index > 0 {
                        self.new_line(margin);
                    }
                    self.write(part, span);
                }
            }
            Doc::Fill(words) => {
                for (index, word) in words.iter().enumerate() {
                    if index > 0 && self.column + word.len() >= self.width.max(margin + self.width / 3) {
                        self.new_line(margin);
                    } else if index > 0 {
                        self.put(" ", span);
                    }
                    self.put(word, span);
                }
            }
            Doc::From(span, inner) => self.write(inner, *span),
            Doc::Whole(span, inner) => {
                let start = self.text.len();
                self.write(inner, *span);
                self.origins.push(Origin { output: start..self.text.len(), input: span.range(), verbatim: false });
            }
        }
    }

    fn new_line(&mut self, margin: usize) {
        self.text.push_str(self.line_end);
        (self.column, self.owed) = (margin, margin);
    }

    fn put(&mut self, text: &str, span: Span) {
        let visible = text.trim_end_matches(' ');
        if !visible.is_empty() {
            self.text.extend(std::iter::repeat_n(' ', std::mem::take(&mut self.owed)));
            let output = self.text.len()..self.text.len() + visible.len();
            let verbatim = self.source.get(span.range()) == Some(visible);
            self.origins.push(Origin { output, input: span.range(), verbatim });
            self.text.push_str(visible);
        }
        self.owed += text.len() - visible.len();
        self.column += text.chars().count();
    }
}
