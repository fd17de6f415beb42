//! TLA+ expressions, kept as the tokens that were written and where they stood.

use crate::lexer::{Kind, Position, Token, ascii, closes_bracket, opens_bracket};
use crate::problem::Span;

/// One or more tokens.
#[derive(Clone, Debug)]
pub(crate) struct Expr {
    pub items: Vec<Item>,
}

/// A token, or what was put in its place.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub piece: Piece,
    pub span: Span,
    pub position: Position,
    /// The columns that the token took up where it was written.
    pub width: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Piece {
    /// A name or a keyword.
    Word(String),
    Other(String),
    /// An expression with a layout of its own.
    Nested {
        expr: Expr,
        parenthesised: bool,
    },
}

impl Piece {
    pub fn other(text: &str) -> Piece {
        Piece::Other(text.to_owned())
    }

    pub fn bare(expr: Expr) -> Piece {
        Piece::Nested { expr, parenthesised: false }
    }
}

impl Item {
    /// The ASCII spelling of a token; empty for a nested expression.
    pub fn text(&self) -> &str {
        match &self.piece {
            Piece::Word(text) | Piece::Other(text) => ascii(text),
            Piece::Nested { .. } => "",
        }
    }
}

/// A name in an expression that may stand for a variable or a parameter.
pub(crate) struct Use<'a> {
    pub name: &'a str,
    pub span: Span,
    /// It is the whole of its expression.
    pub alone: bool,
    /// It is alone between brackets or commas.
    pub delimited: bool,
}

impl Expr {
    pub fn from_tokens(tokens: &[Token]) -> Expr {
        let item = |token: &Token| Item {
            piece: if token.kind == Kind::Word { Piece::Word(token.text.to_owned()) } else { Piece::other(token.text) },
            span: token.span,
            position: token.position,
            width: token.text.chars().count(),
        };
        Expr { items: tokens.iter().map(item).collect() }
    }

    /// Generated pieces, side by side, that stand for `span`.
    pub fn joined(pieces: impl IntoIterator<Item = Piece>, span: Span) -> Expr {
        let item = |(column, piece)| Item { piece, span, position: Position { line: 0, column }, width: 1 };
        Expr { items: pieces.into_iter().enumerate().map(item).collect() }
    }

    pub fn word(word: &str, span: Span) -> Expr {
        Expr::joined([Piece::Word(word.to_owned())], span)
    }

    pub fn is_one_token(&self) -> bool {
        matches!(&self.items[..], [item] if !item.text().is_empty())
    }

    /// Whether this is `TRUE`, as the test of an endless loop is.
    pub fn is_true(&self) -> bool {
        let tokens: Vec<_> = self.items.iter().map(Item::text).collect();
        matches!(tokens[..], ["TRUE"] | ["(", "TRUE", ")"])
    }

    /// The number of tokens.
    pub fn size(&self) -> usize {
        let size = |item: &Item| if let Piece::Nested { expr, .. } = &item.piece { 1 + expr.size() } else { 1 };
        self.items.iter().map(size).sum()
    }

    /// The same expression, attributed to `span`.
    pub fn standing_for(mut self, span: Span) -> Expr {
        for item in &mut self.items {
            item.span = span;
            if let Piece::Nested { expr, .. } = &mut item.piece {
                *expr = expr.clone().standing_for(span);
            }
        }
        self
    }

    pub fn mentions(&self, wanted: impl Fn(&str) -> bool) -> bool {
        let mut found = false;
        self.clone().replace(&mut |name| {
            found |= wanted(name.name);
            None
        });
        found
    }

    /// Replaces names, all at once. The names of record fields and of an instance's definitions are left alone.
    pub fn replace(&mut self, replacement: &mut dyn FnMut(Use) -> Option<Item>) {
        let mut brackets = Vec::new();
        let mut replaced = Vec::new();
        for (index, item) in self.items.iter().enumerate() {
            if opens_bracket(item.text()) {
                brackets.push(Bracket { square: item.text() == "[", record: self.starts_record(index) });
            } else if closes_bracket(item.text()) {
                brackets.pop();
            }
            let Piece::Word(name) = &item.piece else { continue };
            let (before, after) = (self.text_at(index.wrapping_sub(1)), self.text_at(index + 1));
            let in_record = brackets.last().is_some_and(|bracket| bracket.square && bracket.record);
            let is_field = in_record && matches!(before, "[" | ",") && matches!(after, ":" | "|->");
            if is_field || matches!(before, "." | "!") {
                continue;
            }
            let delimited = (opens_bracket(before) || before == ",") && (closes_bracket(after) || after == ",");
            if let Some(new) = replacement(Use { name, span: item.span, alone: self.items.len() == 1, delimited }) {
                replaced.push((index, new));
            }
        }
        for item in &mut self.items {
            if let Piece::Nested { expr, .. } = &mut item.piece {
                expr.replace(replacement);
            }
        }
        for (index, new) in replaced {
            match new.piece {
                Piece::Nested { expr, parenthesised: false } if self.items.len() == 1 => *self = expr,
                piece => (self.items[index].piece, self.items[index].span) = (piece, new.span),
            }
        }
    }

    /// This expression as the replacement of a name.
    pub fn into_replacement(mut self, parenthesised: bool) -> Item {
        if self.is_one_token() {
            return self.items.remove(0);
        }
        let span = self.items.first().map_or(Span::default(), |first| first.span);
        let span = self.items.last().map_or(span, |last| span.to(last.span));
        Item { piece: Piece::Nested { expr: self, parenthesised }, span, position: Position::default(), width: 0 }
    }

    fn text_at(&self, index: usize) -> &str {
        self.items.get(index).map_or("", Item::text)
    }

    fn starts_record(&self, bracket: usize) -> bool {
        matches!(self.text_at(bracket + 2), ":" | "|->")
    }
}

struct Bracket {
    square: bool,
    record: bool,
}
