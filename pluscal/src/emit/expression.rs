//! Writes a user's expression so that it means what it meant.
//!
//! Names grow and shrink on their way into the translation, which moves the tokens after them. A bulleted list depends
//! on columns, so each line is placed left of, under or right of every open bullet just as it was in the algorithm.

use crate::expr::{Expr, Piece};
use crate::layout::{Doc, row};
use crate::lexer::{ascii, closes_bracket, is_bullet, opens_bracket};
use crate::problem::Span;

/// The words after which an expression extends as far as it can.
const OPEN_ENDED: &[&str] = &["IF", "LET", "CASE", "CHOOSE", "\\A", "\\E"];

/// The backslash operators that bind more tightly than `=`.
const TIGHT: &[&str] = &["\\", "\\o", "\\X", "\\cup", "\\cap", "\\union", "\\intersect", "\\div", "\\times", "\\circ"];

struct Placed<'a> {
    column: isize,
    text: &'a str,
    span: Span,
}

impl Placed<'_> {
    fn end(&self) -> isize {
        self.column + self.text.chars().count() as isize
    }
}

/// Lines of tokens, the leftmost in column 0.
pub(super) struct Laid<'a>(Vec<Vec<Placed<'a>>>);

/// A token that nothing after it stands left of or under.
struct Anchor {
    written: usize,
    placed: isize,
    bullet: bool,
}

pub(super) fn lay_out(expr: &Expr) -> Laid<'_> {
    let mut lines = vec![Vec::new()];
    let mut anchors = Vec::new();
    let mut column = 0;
    for (index, item) in expr.items.iter().enumerate() {
        let written = item.position.column;
        match index.checked_sub(1).map(|before| &expr.items[before]) {
            Some(before) if before.position.line != item.position.line => {
                // Blank lines set definitions apart.
                let blank = item.position.line > before.position.line + 1 && written <= expr.items[0].position.column;
                lines.extend((0..1 + usize::from(blank)).map(|_| Vec::new()));
                column = line_start(&mut anchors, written);
            }
            Some(before) => column += written.saturating_sub(before.position.column + before.width) as isize,
            None => {}
        }
        anchors.push(Anchor { written, placed: column, bullet: is_bullet(item.text()) });
        match &item.piece {
            Piece::Word(text) | Piece::Other(text) => put(&mut lines, &mut column, text, item.span),
            Piece::Nested { expr, parenthesised } => {
                if *parenthesised {
                    put(&mut lines, &mut column, "(", item.span);
                }
                let margin = column;
                for (index, line) in lay_out(expr).0.into_iter().enumerate() {
                    lines.extend((index > 0).then(Vec::new));
                    for token in line {
                        column = margin + token.column;
                        put(&mut lines, &mut column, token.text, token.span);
                    }
                }
                if *parenthesised {
                    put(&mut lines, &mut column, ")", item.span);
                }
            }
        }
    }
    let leftmost = lines.iter().flatten().map(|token| token.column).min().unwrap_or(0);
    lines.iter_mut().flatten().for_each(|token| token.column -= leftmost);
    Laid(lines)
}

fn put<'a>(lines: &mut [Vec<Placed<'a>>], column: &mut isize, text: &'a str, span: Span) {
    let token = Placed { column: *column, text, span };
    *column = token.end();
    if let Some(line) = lines.last_mut() {
        line.push(token);
    }
}

/// The column for a line that was written from column `written`.
fn line_start(anchors: &mut Vec<Anchor>, written: usize) -> isize {
    let kept = anchors.partition_point(|anchor| anchor.written <= written);
    let closed_bullet = anchors[kept..].iter().find(|anchor| anchor.bullet).map(|bullet| bullet.placed);
    let column = match anchors[..kept].last() {
        Some(anchor) => anchor.placed + (written - anchor.written) as isize,
        None => anchors.first().map_or(0, |first| first.placed),
    };
    anchors.truncate(kept);
    closed_bullet.map_or(column, |bullet| column.min(bullet - 1))
}

impl Laid<'_> {
    pub fn doc(&self) -> Doc {
        let line = |tokens: &Vec<Placed>| {
            let mut column = 0;
            let mut parts = Vec::new();
            for token in tokens {
                parts.push(Doc::Text(" ".repeat((token.column - column).max(0) as usize)));
                parts.push(Doc::from(token.text).standing_for(token.span));
                column = token.end();
            }
            Doc::Row(parts)
        };
        Doc::Lines(self.0.iter().map(line).collect())
    }

    /// As the right side of `=` or `\in`.
    pub fn operand(&self) -> Doc {
        if self.needs_parentheses(1) { row!["(", self.doc(), ")"] } else { self.doc() }
    }

    /// The same, in a place where the Java translator never adds parentheses.
    pub fn lean_operand(&self) -> Doc {
        if self.needs_parentheses(0) { row!["(", self.doc(), ")"] } else { self.doc() }
    }

    /// The first `cautious_lines` follow the Java translator's rule, which looks at one line at most. The others
    /// get only the parentheses that the meaning depends on.
    fn needs_parentheses(&self, cautious_lines: usize) -> bool {
        let (mut depth, mut open_ended) = (0usize, false);
        for (number, line) in self.0.iter().enumerate() {
            for (index, token) in line.iter().enumerate() {
                let text = ascii(token.text);
                let next = line.get(index + 1).filter(|next| next.column == token.end()).map_or("", |next| next.text);
                if opens_bracket(text) {
                    depth += 1;
                } else if closes_bracket(text) {
                    depth = depth.saturating_sub(1);
                } else if depth == 0 && !text.starts_with('"') {
                    let comparison = text.contains(['=', '#', '<', '>']) || is_bullet(text) || !text.is_ascii();
                    let turnstile = matches!((text, next), ("|", "-") | ("-", "|"));
                    let loose = if number < cautious_lines {
                        let spaced = text == "\\" && next.is_empty();
                        comparison || text.starts_with('\\') && !spaced && !text[1..].starts_with(['o', 'X'])
                    } else {
                        let operator = comparison && text != ":>" || text.starts_with('\\') && !TIGHT.contains(&text);
                        operator && !open_ended && !OPEN_ENDED.contains(&text)
                    };
                    if loose || turnstile {
                        return true;
                    }
                    open_ended |= OPEN_ENDED.contains(&text);
                }
            }
        }
        false
    }
}
