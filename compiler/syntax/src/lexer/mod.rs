//! Splits text into tokens. Modules and configurations share this lexer.

mod lookalikes;
mod token;

use tlac_source::{Diagnostic, Span};
pub(crate) use token::{Kind, NUMBER_SETS, Token, statement_keywords};
use token::{TAB_WIDTHS, longest_spelling};

/// After this many errors the rest of the text is probably not TLA+.
pub(crate) const MAX_ERRORS: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Stop after the line that closes the first module.
    Module,
    /// Read the whole region.
    Whole,
}

pub(crate) struct Lexed {
    /// The last one is [`Kind::End`].
    pub tokens: Vec<Token>,
    pub diagnostics: Vec<Diagnostic>,
}

pub(crate) fn tokenize(text: &str, region: Span, mode: Mode) -> Lexed {
    let at = region.start as usize;
    let line_start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
    let text = &text[..region.end as usize];
    let lexed = Lexed { tokens: Vec::new(), diagnostics: Vec::new() };
    Lexer { text, region, mode, at, measured: line_start, columns: [0; 3], lexed }.run()
}

/// The offset and name of each `---- MODULE name` from `from` on.
pub(crate) fn module_headers(text: &str, from: usize) -> impl Iterator<Item = (usize, &str)> {
    headers(text, from, "MODULE")
}

/// The offset and name of each `---- keyword name` from `from` on.
pub(crate) fn headers<'a>(text: &'a str, from: usize, keyword: &'a str) -> impl Iterator<Item = (usize, &'a str)> {
    text[from..].match_indices(keyword).filter_map(move |(offset, _)| {
        let before = text[from..from + offset].trim_end_matches([' ', '\t', '\u{A0}']);
        let name = text[from + offset + keyword.len()..].trim_start();
        before.ends_with("----").then(|| (from + before.trim_end_matches('-').len(), &name[..word_length(name)]))
    })
}

/// The value of a string token. A backslash that starts no escape stands for itself.
pub(crate) fn unescape(token: &str) -> String {
    let mut value = String::new();
    let mut chars = token.chars();
    chars.next();
    chars.next_back();
    while let Some(c) = chars.next() {
        let escape = chars.clone().next().filter(|_| c == '\\').and_then(escaped);
        value.push(escape.inspect(|_| _ = chars.next()).unwrap_or(c));
    }
    value
}

fn escaped(c: char) -> Option<char> {
    match c {
        '"' | '\\' => Some(c),
        'n' => Some('\n'),
        't' => Some('\t'),
        'r' => Some('\r'),
        'f' => Some('\u{C}'),
        _ => None,
    }
}

/// The value of a number token, unless it is a fraction or too large.
pub(crate) fn integer(token: &str) -> Option<i64> {
    match radix(token) {
        Some(radix) => i64::from_str_radix(&token[2..], radix).ok(),
        None => token.parse().ok(),
    }
}

fn radix(text: &str) -> Option<u32> {
    match text.as_bytes() {
        [b'\\', b'b' | b'B', ..] => Some(2),
        [b'\\', b'o' | b'O', ..] => Some(8),
        [b'\\', b'h' | b'H', ..] => Some(16),
        _ => None,
    }
}

fn run_length(text: &str, accept: impl Fn(u8) -> bool) -> usize {
    text.bytes().take_while(|&byte| accept(byte)).count()
}

fn word_length(text: &str) -> usize {
    run_length(text, |byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn number_length(text: &str) -> Option<usize> {
    if let Some(radix) = radix(text) {
        let digits = run_length(&text[2..], |byte| char::from(byte).is_digit(radix));
        return (digits > 0).then_some(2 + digits);
    }
    let digits = |text| run_length(text, |byte| byte.is_ascii_digit());
    let whole = digits(text);
    match text[whole..].strip_prefix('.').map(digits) {
        Some(fraction @ 1..) => Some(whole + 1 + fraction),
        _ => (whole > 0 && whole == word_length(text)).then_some(whole),
    }
}

fn step_length(text: &str) -> Option<usize> {
    let level = text.strip_prefix('<')?;
    let digits = if level.starts_with(['+', '*']) { 1 } else { run_length(level, |byte| byte.is_ascii_digit()) };
    let label = level[digits..].strip_prefix('>').filter(|label| digits > 0 && !label.starts_with('>'))?;
    let dots = &label[if label.starts_with(['*', '-']) { 1 } else { word_length(label) }..];
    Some(text.len() - dots.trim_start_matches('.').len())
}

/// The token at the start of `text`, other than a string, and its length.
fn plain_token(text: &str) -> Option<(Kind, usize)> {
    if let Some(length) = number_length(text) {
        return Some((Kind::Number, length));
    }
    if let Some(length) = step_length(text) {
        return Some((Kind::Step, length));
    }
    for line in ["----", "===="] {
        if text.starts_with(line) {
            return Some((Kind::Fixed(line), run_length(text, |byte| byte == line.as_bytes()[0])));
        }
    }
    if let Some(fairness) = ["WF_", "SF_"].into_iter().find(|prefix| text.starts_with(prefix)) {
        return Some((Kind::Fixed(fairness), fairness.len()));
    }
    // The longest match would be wrong in `I!!!(a, b)` and `s=<<1>>`.
    if text.starts_with("!!!") || text.starts_with("=<<") {
        return longest_spelling(&text[..1]);
    }
    match word_length(text) {
        0 => longest_spelling(text),
        length => longest_spelling(text).filter(|(_, found)| *found == length).or(Some((Kind::Identifier, length))),
    }
}

struct Lexer<'a> {
    text: &'a str,
    region: Span,
    mode: Mode,
    at: usize,
    /// The offset that `columns` describes.
    measured: usize,
    columns: [u32; 3],
    lexed: Lexed,
}

impl Lexer<'_> {
    fn run(mut self) -> Lexed {
        let mut open_modules = 0;
        while let Some(c) = self.text[self.at..].chars().next() {
            let rest = &self.text[self.at..];
            if self.lexed.diagnostics.len() >= MAX_ERRORS {
                self.push(Kind::Invalid, rest.len());
            } else if c.is_ascii_whitespace() || rest == "\u{1A}" {
                self.at += 1;
            } else if rest.starts_with("\\*") {
                self.at += rest.find('\n').unwrap_or(rest.len());
            } else if rest.starts_with("(*") {
                self.block_comment();
            } else if c == '"' {
                self.string();
            } else if let Some((kind, length)) = plain_token(rest) {
                let after_dashes = self.lexed.tokens.last().is_some_and(|last| last.kind == Kind::Fixed("----"));
                self.push(kind, length);
                match kind {
                    Kind::Fixed("MODULE") if after_dashes => open_modules += 1,
                    Kind::Fixed("====") if self.mode == Mode::Module && open_modules <= 1 => break,
                    Kind::Fixed("====") => open_modules -= 1,
                    _ => {}
                }
            } else {
                self.stray(c);
            }
        }
        self.at = self.lexed.tokens.last().map_or(self.region.start, |last| last.span.end) as usize;
        self.push(Kind::End, 0);
        self.lexed
    }

    fn span(&self, offset: usize, length: usize) -> Span {
        Span::new(self.region.file, self.at + offset..self.at + offset + length)
    }

    fn push(&mut self, kind: Kind, length: usize) {
        for c in self.text[self.measured..self.at].chars() {
            for (column, width) in self.columns.iter_mut().zip(TAB_WIDTHS) {
                *column = match c {
                    '\n' => 0,
                    '\t' => *column + width - *column % width,
                    _ => *column + 1,
                };
            }
        }
        self.lexed.tokens.push(Token { kind, span: self.span(0, length), columns: self.columns });
        self.measured = self.at;
        self.at += length;
    }

    fn block_comment(&mut self) {
        let bytes = &self.text.as_bytes()[self.at..];
        let (mut depth, mut length) = (0, 0);
        while let Some(pair) = bytes.get(length..length + 2) {
            let change = i32::from(pair == b"(*") - i32::from(pair == b"*)");
            depth += change;
            length += if change == 0 { 1 } else { 2 };
            if depth == 0 {
                self.at += length;
                return;
            }
        }
        let error = Diagnostic::error("this comment is never closed")
            .primary(self.span(0, 2), "opened here")
            .help("comments nest, so each `(*` inside it needs a `*)` of its own");
        self.lexed.diagnostics.push(error);
        self.push(Kind::Invalid, bytes.len());
    }

    fn string(&mut self) {
        let rest = &self.text[self.at..];
        let mut chars = rest.char_indices().skip(1).take_while(|(_, c)| *c != '\n');
        while let Some((offset, c)) = chars.next() {
            match c {
                '"' => return self.push(Kind::String, offset + 1),
                '\\' => _ = chars.next(),
                _ => {}
            }
        }
        let line = rest.lines().next().unwrap_or(rest);
        let error = match line.char_indices().find(|(_, c)| lookalikes::is_curly_quote(*c)) {
            Some((offset, quote)) => lookalikes::refuse(quote, self.span(offset, quote.len_utf8())),
            None => Diagnostic::error("this string is not closed on its line").primary(self.span(0, line.len()), ""),
        };
        self.lexed.diagnostics.push(error);
        self.push(Kind::Invalid, line.len());
    }

    fn stray(&mut self, c: char) {
        self.lexed.diagnostics.push(lookalikes::refuse(c, self.span(0, c.len_utf8())));
        let rest = &self.text[self.at..];
        if lookalikes::is_blank(c) {
            self.at += rest.len() - rest.trim_start_matches(lookalikes::is_blank).len();
        } else if lookalikes::is_curly_quote(c) {
            let mut later = rest.char_indices().skip(1).take_while(|(_, c)| *c != '\n');
            let closing = later.find(|(_, c)| *c == '"' || lookalikes::is_curly_quote(*c));
            self.push(Kind::Invalid, closing.map_or(c.len_utf8(), |(offset, quote)| offset + quote.len_utf8()));
        } else {
            self.push(Kind::Invalid, rest.len() - rest.trim_start_matches(c).len());
        }
    }
}
