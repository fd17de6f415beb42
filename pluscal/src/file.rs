//! Finds the algorithm and the place for its translation in a file.

use std::ops::Range;

use crate::lexer::{Kind, Lexer, Token, comment_length, is_word_character};
use crate::problem::{Problem, Result, Span};

const BEGIN: &str = "\\* BEGIN TRANSLATION";
const END: &str = "\\* END TRANSLATION";

/// The words that can follow an algorithm's name.
const SECTIONS: &[&str] = &["{", "variable", "variables", "define", "macro", "procedure", "process", "fair", "begin"];

/// The offsets of every `--algorithm` and `--fair algorithm`.
pub(crate) fn headers(text: &str) -> impl Iterator<Item = usize> {
    let starts_header = |rest: &str| {
        let rest = rest.strip_prefix("--fair").map(str::trim_start).or(rest.strip_prefix("--"));
        rest.and_then(|rest| rest.strip_prefix("algorithm")).is_some_and(|rest| !rest.starts_with(is_word_character))
    };
    text.match_indices('-').map(|(at, _)| at).filter(move |&at| starts_header(&text[at..]))
}

/// The first header that starts an algorithm, rather than a sentence about one.
pub(crate) fn find_algorithm(text: &str) -> Option<usize> {
    headers(text).find(|&at| {
        let before = text[..at].rsplit('\n').next().unwrap_or("");
        let commented_out = before.contains("\\*") && !before.contains("(*");
        let mut tokens = Lexer::new(&text[at + "--".len()..], 0).skip_while(|token| token.is("fair")).skip(1);
        let named = tokens.next().is_some_and(|name| name.kind == Kind::Word);
        !commented_out && named && tokens.next().is_some_and(|token| SECTIONS.contains(&token.text))
    })
}

/// The two lines that enclose a translation.
pub(crate) struct Markers {
    /// The first of them, with its line end.
    pub begin: Range<usize>,
    /// The lines between them.
    pub between: Range<usize>,
}

pub(crate) fn find_markers(text: &str) -> Result<Option<Markers>> {
    let mut offset = 0;
    let mut lines = text.split_inclusive('\n').map(|line| {
        offset += line.len();
        offset - line.len()..offset
    });
    let is_marker = |line: &Range<usize>, word: &str| {
        let line = text[line.clone()].trim_start();
        let Some(comment) = line.strip_prefix("\\*").or(line.strip_prefix("(*")) else { return false };
        let rest = comment.trim_start_matches(|c: char| !c.is_alphanumeric()).strip_prefix(word);
        rest.is_some_and(|rest| rest.trim_start().starts_with("TRANSLATION"))
    };
    let Some(begin) = lines.find(|line| is_marker(line, "BEGIN")) else { return Ok(None) };
    let Some(end) = lines.find(|line| is_marker(line, "END")) else {
        let line = begin.start..begin.start + text[begin].trim_end().len();
        return Err(Problem::new(line, "no `END TRANSLATION` line follows this one")
            .help(format!("add the line `{END}` where the translation ends")));
    };
    Ok(Some(Markers { between: begin.end..end.start, begin }))
}

/// The tokens from the first module's header on.
fn module_tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let header = text.match_indices("MODULE").map(|(at, _)| at).find(|&at| text[..at].trim_end().ends_with("----"));
    Lexer::new(text, header.unwrap_or(0))
}

/// Whether the module has a specification of its own, beside which the algorithm is only a comment.
pub(crate) fn specifies_without_translation(text: &str, is_variable: impl Fn(&str) -> bool) -> bool {
    let (mut previous, mut declaring) = ("", false);
    for token in module_tokens(text) {
        if token.is("==") && previous == "==" {
            break;
        }
        if declaring && is_variable(token.text) || token.is("==") && matches!(previous, "Init" | "Next" | "vars") {
            return true;
        }
        declaring = matches!(token.text, "VARIABLE" | "VARIABLES")
            || declaring && (token.is(",") || previous == "," || previous.starts_with("VARIABLE"));
        previous = token.ascii();
    }
    false
}

/// The end of the comment that holds the algorithm, and the rest of that line if it is blank.
fn after_comment(text: &str, algorithm: Span) -> Option<usize> {
    let mut offset =
        module_tokens(text).map(|token| token.span.end).take_while(|&end| end <= algorithm.start).last()?;
    while offset <= algorithm.start {
        let rest = text[offset..].trim_start();
        let length = match rest.get(..2)? {
            "(*" => comment_length(rest)?,
            "\\*" => rest.find('\n')?,
            _ => return None,
        };
        offset = text.len() - rest.len() + length;
    }
    let line = text[offset..].split_inclusive('\n').next().unwrap_or("");
    (offset >= algorithm.end).then_some(if line.trim().is_empty() { offset + line.len() } else { offset })
}

/// How a translation goes into the file: `replaced` gives way to `before`, the translation and `after`.
pub(crate) struct Splice {
    pub replaced: Range<usize>,
    pub before: String,
    pub after: String,
}

pub(crate) fn splice(
    text: &str,
    markers: Option<&Markers>,
    algorithm: Span,
    translation: &str,
    line_end: &str,
) -> Result<Splice> {
    let mut checksum = crc32fast::Hasher::new();
    translation.lines().for_each(|line| checksum.update(line.as_bytes()));
    // The algorithm's checksum is one of the Java translator's inner data, so we write the form that waives it.
    let checksums = format!("(chksum(pcal) \\in STRING /\\ chksum(tla) = \"{:x}\")", checksum.finalize());
    let header = algorithm.start..algorithm.start + "--".len();
    if let Some(Markers { begin, between }) = markers {
        if algorithm.start < between.end && begin.start < algorithm.end {
            return Err(Problem::new(header, "the algorithm lies between the lines that mark its translation"));
        }
        let line = &text[begin.clone()];
        let before = match (line.find("(chksum("), line.rfind("\")")) {
            (Some(start), Some(end)) if start < end => format!("{}{checksums}{}", &line[..start], &line[end + 2..]),
            _ => line.to_owned(),
        };
        return Ok(Splice { replaced: begin.start..between.end, before, after: String::new() });
    }
    let at = after_comment(text, algorithm).ok_or_else(|| {
        Problem::new(header, "the algorithm is not inside a closed comment of the module").help(format!(
            "put it between `(*` and `*)`, or mark the translation's place with the lines `{BEGIN}` and `{END}`"
        ))
    })?;
    let fresh_line = if text[..at].ends_with('\n') { "" } else { line_end };
    Ok(Splice {
        replaced: at..at,
        before: format!("{fresh_line}{BEGIN} {checksums}{line_end}"),
        after: format!("{END}{line_end}"),
    })
}

/// The line end that is in use at `offset`.
pub(crate) fn line_end(text: &str, offset: usize) -> &'static str {
    let newline = text[offset..].find('\n').map(|at| offset + at).or_else(|| text.rfind('\n'));
    if newline.is_some_and(|at| text[..at].ends_with('\r')) { "\r\n" } else { "\n" }
}
