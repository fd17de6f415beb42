//! A recursive-descent parser.
//!
//! Bulleted lists work through a fence: while an item is being read, a token at or left of its bullet's column looks
//! like the end of the text. After an error the parser skips to the next statement of the module.

mod brackets;
mod expr;
mod proof;
mod reference;
mod unit;

use std::collections::HashSet;

use tlac_source::{Diagnostic, Span};

use crate::ast::{Expr, ExprKind};
use crate::lexer::{Kind, Lexed, NUMBER_SETS, Token};
use crate::{MAX_NESTING, Name, Parsed};

/// An error has been recorded.
pub(crate) struct Reported;

pub(crate) type Parse<T> = Result<T, Reported>;

pub(crate) struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token>,
    next: usize,
    /// The bullet of the innermost list item being read.
    fence: Option<Token>,
    depth: usize,
    /// How deep the deepest leaf of the current operand lies, given the operators wrapped around it so far.
    deepest: usize,
    warned_of_tabs: bool,
    extended: Vec<Name>,
    instantiated: Vec<Name>,
    nested_modules: HashSet<String>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, lexed: Lexed) -> Self {
        Parser {
            text,
            tokens: lexed.tokens,
            next: 0,
            fence: None,
            depth: 0,
            deepest: 0,
            warned_of_tabs: false,
            extended: Vec::new(),
            instantiated: Vec::new(),
            nested_modules: HashSet::new(),
            diagnostics: lexed.diagnostics,
        }
    }

    pub fn run<T>(mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parsed<T> {
        let tree = parse(&mut self).ok().filter(|_| !self.diagnostics.iter().any(Diagnostic::is_error));
        let mut seen = HashSet::new();
        let words = self.tokens.iter().filter(|token| !matches!(token.kind, Kind::String | Kind::End));
        let words =
            words.map(|token| self.text_of(*token)).filter(|word| seen.insert(*word)).map(String::from).collect();
        let imports = self.extended.into_iter().chain(self.instantiated).collect();
        self.diagnostics.sort_by_key(Diagnostic::span);
        Parsed { tree, imports, words, diagnostics: self.diagnostics }
    }

    pub fn lone_expression(&mut self) -> Parse<Expr> {
        let expr = self.expr()?;
        if self.peek() == Kind::End { Ok(expr) } else { self.expected("an operator, or the end of the expression") }
    }

    /// The token `ahead` places on, fenced off or not.
    pub fn token(&self, ahead: usize) -> Token {
        self.tokens[(self.next + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek_at(&self, ahead: usize) -> Kind {
        let token = self.token(ahead);
        if self.is_fenced_off(token) { Kind::End } else { token.kind }
    }

    pub fn peek(&self) -> Kind {
        self.peek_at(0)
    }

    fn is_fenced_off(&self, token: Token) -> bool {
        self.fence.is_some_and(|bullet| token.columns[0] <= bullet.columns[0])
    }

    pub fn text_of(&self, token: Token) -> &'a str {
        &self.text[token.span.range()]
    }

    pub fn bump(&mut self) -> Token {
        let token = self.token(0);
        if let Some(bullet) = self.fence {
            self.check_tabs(bullet, token);
        }
        self.next = (self.next + 1).min(self.tokens.len() - 1);
        token
    }

    /// Warns if `token` would stand differently to the list of `bullet` in an editor with narrower tabs.
    fn check_tabs(&mut self, bullet: Token, token: Token) {
        let side = |width: usize| match token.columns[width].cmp(&bullet.columns[width]) {
            std::cmp::Ordering::Equal if token.kind != bullet.kind => std::cmp::Ordering::Less,
            side => side,
        };
        if !self.warned_of_tabs && (1..token.columns.len()).any(|width| side(width) != side(0)) {
            self.warned_of_tabs = true;
            let warning = Diagnostic::warning("the width of a tab decides where this bulleted list ends")
                .primary(token.span, "whether this belongs to the list depends on the tab width")
                .secondary(bullet.span, "the list's column is that of this bullet")
                .note("like TLC, tlac puts tab stops every 8 columns")
                .help("indent with spaces");
            self.diagnostics.push(warning);
        }
    }

    /// Whether the token `ahead` places on is this keyword, punctuation or operator.
    pub fn is_at(&self, ahead: usize, text: &str) -> bool {
        match self.peek_at(ahead) {
            Kind::Fixed(fixed) => fixed == text,
            Kind::Operator(operator) => operator.name() == text,
            _ => false,
        }
    }

    pub fn at(&self, text: &str) -> bool {
        self.is_at(0, text)
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.bump();
        }
        found
    }

    pub fn expect(&mut self, text: &str) -> Parse<()> {
        if self.eat(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    /// Expects the token that goes with `opener`.
    pub fn close(&mut self, opener: Token, text: &str) -> Parse<()> {
        if self.eat(text) {
            return Ok(());
        }
        let label = format!("to go with this `{}`", self.text_of(opener));
        self.fail_here(self.expectation(&format!("`{text}`")).secondary(opener.span, label))
    }

    pub fn expected<T>(&mut self, what: &str) -> Parse<T> {
        self.fail_here(self.expectation(what))
    }

    pub fn expectation(&self, what: &str) -> Diagnostic {
        let token = self.token(0);
        let found = match token.kind {
            Kind::End => "the end of the text".to_owned(),
            Kind::Fixed("====") => "the end of the module".to_owned(),
            Kind::Fixed("----") => "a line of dashes".to_owned(),
            Kind::String => "a string".to_owned(),
            _ => format!("`{}`", self.text_of(token)),
        };
        let error = Diagnostic::error(format!("expected {what}, found {found}")).primary(token.span, "");
        match (self.fence, token.kind) {
            (_, Kind::End | Kind::Fixed("====" | "----")) => error,
            (Some(bullet), _) if self.is_fenced_off(token) => {
                Diagnostic::error(format!("expected {what} before the end of this list item"))
                    .primary(token.span, "the item ends here, because this is not right of its bullet")
                    .secondary(bullet.span, "the bullet")
            }
            (_, Kind::Fixed("==")) => error.help("`==` makes a definition; to compare values, write `=`"),
            (_, Kind::Fixed("!")) if self.is_at(1, "=") => error.help("inequality is written `#` or `/=`"),
            _ => error,
        }
    }

    /// Fails at the next token, silently if the lexer has already complained of it.
    pub fn fail_here<T>(&mut self, error: Diagnostic) -> Parse<T> {
        if self.token(0).kind == Kind::Invalid || self.token(1).kind == Kind::Invalid {
            Err(Reported)
        } else {
            self.fail(error)
        }
    }

    pub fn fail<T>(&mut self, error: Diagnostic) -> Parse<T> {
        self.diagnostics.push(error);
        Err(Reported)
    }

    /// From `start` to the last token read.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.next.saturating_sub(1)].span)
    }

    fn finish(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    /// Reads the next token as a name.
    pub fn bump_name(&mut self) -> Name {
        let token = self.bump();
        let text = match (token.kind, self.text_of(token)) {
            (Kind::Operator(operator), _) => operator.name(),
            (_, text) => NUMBER_SETS.iter().find(|(symbol, _)| *symbol == text).map_or(text, |(_, name)| name),
        };
        Name { text: text.to_owned(), span: token.span }
    }

    pub fn identifier(&mut self) -> Parse<Name> {
        match self.peek() {
            Kind::Identifier => Ok(self.bump_name()),
            _ if self.at_word(0) => self.fail(self.expectation("a name").note("this word is reserved")),
            _ => self.expected("a name"),
        }
    }

    /// Whether an identifier or a keyword lies `ahead` places on. Either may name a field.
    pub fn at_word(&self, ahead: usize) -> bool {
        self.peek_at(ahead) == Kind::Identifier
            || self.peek_at(ahead) != Kind::End
                && self.text_of(self.token(ahead)).starts_with(|c: char| c.is_ascii_alphabetic())
    }

    pub fn comma_list<T>(&mut self, mut element: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat(",") {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// `(a, b)`, or nothing.
    pub fn parenthesised_list<T>(&mut self, element: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        if !self.at("(") {
            return Ok(Vec::new());
        }
        let opener = self.bump();
        let elements = self.comma_list(element)?;
        self.close(opener, ")")?;
        Ok(elements)
    }

    /// Parses one level further down.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        self.depth += 1;
        let result = self.deepen().and_then(|()| crate::with_stack(|| parse(self)));
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        result
    }

    /// Notes that all of the current operand has moved one level down.
    fn deepen(&mut self) -> Parse<()> {
        self.deepest += 1;
        if self.deepest <= MAX_NESTING {
            return Ok(());
        }
        let error = Diagnostic::error(format!("this is nested more than {MAX_NESTING} levels deep"))
            .primary(self.token(0).span, "the limit is reached here")
            .help("split it into several definitions, or write a long chain of `/\\` or `\\/` as a bulleted list");
        self.fail(error)
    }
}
