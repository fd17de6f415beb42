//! Splits text into tokens.
//!
//! Expressions are copied with their spacing, never parsed, so an operator needs a token of its own only if taking
//! it apart would show a delimiter: `|->` is one token, `<=` is two.

use crate::problem::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    /// A number or a string.
    Literal,
    Symbol,
    /// A string or a comment that is never closed.
    Unclosed,
    End,
}

/// A line and a column, counted from 1, with tabs expanded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub position: Position,
}

impl<'a> Token<'a> {
    /// The token's ASCII spelling.
    pub fn ascii(&self) -> &'a str {
        ascii(self.text)
    }

    pub fn is(&self, text: &str) -> bool {
        self.ascii() == text
    }
}

/// The ASCII spelling of the Unicode symbols that give an algorithm or an expression its structure.
pub(crate) fn ascii(text: &str) -> &str {
    match text {
        "≔" => ":=",
        "‖" => "||",
        "∈" => "\\in",
        "⟨" | "〈" => "<<",
        "⟩" | "〉" => ">>",
        "∧" => "/\\",
        "∨" => "\\/",
        "∀" | "\\forall" => "\\A",
        "∃" | "\\exists" => "\\E",
        "↦" => "|->",
        "≜" => "==",
        _ => text,
    }
}

pub(crate) fn is_bullet(text: &str) -> bool {
    matches!(ascii(text), "/\\" | "\\/")
}

pub(crate) fn opens_bracket(text: &str) -> bool {
    matches!(ascii(text), "(" | "[" | "{" | "<<")
}

pub(crate) fn closes_bracket(text: &str) -> bool {
    matches!(ascii(text), ")" | "]" | "}" | ">>")
}

const TAB_STOP: usize = 8;

const SYMBOLS: &[&str] =
    &["::=", "|->", "...", "*)", ":=", "::", ":>", "<:", "||", "<<", ">>", "/\\", "\\/", "..", "==", "->", "!!"];

const BACKSLASH_WORDS: &str = "A AA E EE X approx asymp bigcirc bullet cap cdot circ cong cup div doteq equiv exists \
    forall geq gg in intersect land leq ll lnot lor neg notin o odot ominus oplus oslash otimes prec preceq propto sim \
    simeq sqcap sqcup sqsubset sqsubseteq sqsupset sqsupseteq star subset subseteq succ succeq supset supseteq times \
    union uplus wr";

/// The tokens of a text from some offset on. After the last it yields one of kind [`Kind::End`].
#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    offset: usize,
    position: Position,
    finished: bool,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, offset: usize) -> Lexer<'a> {
        let mut lexer = Lexer { text, offset: 0, position: Position { line: 1, column: 1 }, finished: false };
        lexer.advance(offset);
        lexer
    }

    fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    fn advance(&mut self, bytes: usize) {
        for c in self.rest()[..bytes].chars() {
            let Position { line, column } = self.position;
            self.position = match c {
                '\n' => Position { line: line + 1, column: 1 },
                '\t' => Position { line, column: column + TAB_STOP - (column - 1) % TAB_STOP },
                _ => Position { line, column: column + 1 },
            };
        }
        self.offset += bytes;
    }

    fn skip_space_and_comments(&mut self) {
        loop {
            let rest = self.rest();
            let length = if rest.starts_with("\\*") {
                rest.find('\n').unwrap_or(rest.len())
            } else if rest.starts_with("(*") {
                comment_length(rest).unwrap_or(0)
            } else {
                rest.len() - rest.trim_start().len()
            };
            if length == 0 {
                return;
            }
            self.advance(length);
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        if self.finished {
            return None;
        }
        self.skip_space_and_comments();
        let (kind, length) = scan(self.rest());
        let span = Span { start: self.offset, end: self.offset + length };
        let token = Token { kind, text: &self.rest()[..length], span, position: self.position };
        self.finished = kind == Kind::End;
        // An unclosed comment takes the rest of the text with it.
        self.advance(if token.text == "(*" { self.rest().len() } else { length });
        Some(token)
    }
}

/// The length of the comment that `text` starts with, unless it is never closed.
pub(crate) fn comment_length(text: &str) -> Option<usize> {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0);
    loop {
        match bytes.get(at..at + 2)? {
            b"(*" => (at, depth) = (at + 2, depth + 1),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
}

pub(crate) fn is_word_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn scan(rest: &str) -> (Kind, usize) {
    let Some(first) = rest.chars().next() else { return (Kind::End, 0) };
    if is_word_character(first) {
        let word = &rest[..rest.find(|c| !is_word_character(c)).unwrap_or(rest.len())];
        return (if word.bytes().all(|b| b.is_ascii_digit()) { Kind::Literal } else { Kind::Word }, word.len());
    }
    if first == '"' {
        return scan_string(rest);
    }
    if rest.starts_with("(*") {
        return (Kind::Unclosed, 2);
    }
    if let Some(symbol) = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)) {
        return (Kind::Symbol, symbol.len());
    }
    let name = rest.strip_prefix('\\').and_then(|after| {
        BACKSLASH_WORDS.split_whitespace().filter(|word| after.starts_with(word)).map(str::len).max()
    });
    (Kind::Symbol, first.len_utf8() + name.unwrap_or(0))
}

fn scan_string(rest: &str) -> (Kind, usize) {
    let mut escaped = false;
    for (at, c) in rest.char_indices().skip(1) {
        match c {
            '\n' | '\r' => return (Kind::Unclosed, at),
            '"' if !escaped => return (Kind::Literal, at + 1),
            _ => escaped = c == '\\' && !escaped,
        }
    }
    (Kind::Unclosed, rest.len())
}
