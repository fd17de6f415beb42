//! The tokens of DOT.

use tlac_source::{Diagnostic, FileId, Span};

/// The TLA+ operators that begin like one of DOT's line breaks, `\n`, `\l` and `\r`.
const NOT_LINE_BREAKS: [&str; 7] = ["notin", "neg", "land", "lor", "lnot", "leq", "ll"];

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    /// Of a quoted string, what it means.
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Word,
    Quoted,
    Punctuation,
    End,
}

/// The tokens of `text`, the last of kind [`Kind::End`].
pub(super) fn tokens(file: FileId, text: &str) -> Result<Vec<Token>, Diagnostic> {
    let mut tokens = Vec::new();
    let mut at = 0;
    loop {
        at = text.len() - text[at..].trim_start().len();
        let rest = &text[at..];
        let error = |message: &str| Diagnostic::error(message).primary(Span::new(file, at..at + 1), "");
        let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '.';
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, 0),
            _ if rest.starts_with("//") || rest.starts_with('#') => {
                at += rest.find('\n').unwrap_or(rest.len());
                continue;
            }
            _ if rest.starts_with("/*") => {
                at += rest[2..].find("*/").ok_or_else(|| error("this comment is never closed"))? + "/**/".len();
                continue;
            }
            _ if rest.starts_with("->") || rest.starts_with("--") => (Kind::Punctuation, 2),
            Some('"') => (Kind::Quoted, string_length(rest).ok_or_else(|| error("this string is never closed"))?),
            Some('<') => return Err(error("an HTML label cannot be read as TLA+").help("write it in double quotes")),
            Some(c) if is_word(c) || c == '-' => {
                let after = &rest[c.len_utf8()..];
                (Kind::Word, rest.len() - after.trim_start_matches(is_word).len())
            }
            Some(c) => (Kind::Punctuation, c.len_utf8()),
        };
        let meaning = if kind == Kind::Quoted { unescape(&rest[1..length - 1]) } else { rest[..length].to_owned() };
        tokens.push(Token { kind, text: meaning, span: Span::new(file, at..at + length) });
        at += length;
        if kind == Kind::End {
            return Ok(tokens);
        }
    }
}

fn string_length(text: &str) -> Option<usize> {
    let mut escaped = false;
    let closes = |c: char| {
        let was_escaped = escaped;
        escaped = c == '\\' && !was_escaped;
        c == '"' && !was_escaped
    };
    Some(text[1..].find(closes)? + 2)
}

/// A backslash may be doubled, as Graphviz needs to show it, or single, as TLA+ is typed.
fn unescape(mut text: &str) -> String {
    let mut meaning = String::new();
    while let Some((before, after)) = text.split_once('\\') {
        let word = &after[..after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len())];
        let (replacement, skipped) = match after.chars().next() {
            Some('\\') => ("\\", 1),
            Some('"') => ("\"", 1),
            Some('n' | 'l' | 'r') if !NOT_LINE_BREAKS.contains(&word) => (" ", 1),
            _ => ("\\", 0),
        };
        meaning.extend([before, replacement]);
        text = &after[skipped..];
    }
    meaning + text
}
