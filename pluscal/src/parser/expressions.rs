//! Finds where a TLA+ expression ends, without parsing it.

use super::{Parser, RESERVED};
use crate::expr::Expr;
use crate::lexer::{Kind, closes_bracket, opens_bracket};
use crate::problem::{Problem, Result};

/// The words of TLA+ that an operand may follow.
const OPERATOR_WORDS: &[&str] = &[
    "CASE",
    "CHOOSE",
    "DOMAIN",
    "ELSE",
    "ENABLED",
    "EXCEPT",
    "IF",
    "IN",
    "INSTANCE",
    "LAMBDA",
    "LET",
    "OTHER",
    "RECURSIVE",
    "SUBSET",
    "THEN",
    "UNCHANGED",
    "UNION",
    "WITH",
];

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Expr> {
        let first = self.next;
        // A comma belongs to the expression between a quantifier and its colon, and between LET and IN.
        let (mut quantifiers, mut lets) = (0usize, 0usize);
        while !self.at_last() {
            let token = self.peek();
            let started = self.next > first;
            let is_field = started && self.previous().is(".");
            let after_operand = started && lets == 0 && self.follows_operand();
            match token.ascii() {
                ";" | ":=" | "||" => break,
                "," if quantifiers + lets == 0 => break,
                "{" if after_operand => break,
                word if RESERVED.contains(&word) && !is_field => break,
                bracket if closes_bracket(bracket) => break,
                bracket if opens_bracket(bracket) => {
                    self.skip_brackets()?;
                    continue;
                }
                "LET" => lets += 1,
                "IN" => lets = lets.saturating_sub(1),
                "\\A" | "\\E" | "\\AA" | "\\EE" => quantifiers += 1,
                ":" => quantifiers = quantifiers.saturating_sub(1),
                _ if after_operand && self.starts_operand() => break,
                _ => {}
            }
            self.bump();
        }
        if self.next == first {
            return Err(self.unexpected("an expression"));
        }
        Ok(Expr::from_tokens(&self.tokens[first..self.next]))
    }

    fn follows_operand(&self) -> bool {
        let token = self.previous();
        let before = self.tokens[self.next.saturating_sub(2)];
        match token.kind {
            Kind::Word => !OPERATOR_WORDS.contains(&token.text),
            Kind::Literal => true,
            // `[]` and `(+)` are operators.
            _ if token.is("]") || token.is(")") => before.kind != Kind::Symbol || closes_bracket(before.text),
            _ => closes_bracket(token.text),
        }
    }

    /// Whether the next word cannot continue an expression that is complete, so that a `;` must be missing.
    fn starts_operand(&self) -> bool {
        let token = self.peek();
        let touches = self.previous().span.end == token.span.start;
        token.kind == Kind::Word && !OPERATOR_WORDS.contains(&token.text) && !touches
    }

    /// Any number of `[i]` and `.f`.
    pub(super) fn selectors(&mut self) -> Result<Option<Expr>> {
        let first = self.next;
        loop {
            if self.at("[") {
                self.skip_brackets()?;
            } else if !self.eat(".") {
                return Ok((self.next > first).then(|| Expr::from_tokens(&self.tokens[first..self.next])));
            } else if self.peek().kind == Kind::Word {
                self.bump();
            } else {
                return Err(self.unexpected("a field's name"));
            }
        }
    }

    /// The contents of the `define` section, if there is one and it is not empty.
    pub(super) fn definitions(&mut self) -> Result<Option<Expr>> {
        if !self.eat("define") {
            return Ok(None);
        }
        let tokens = if self.braces {
            if !self.at("{") {
                return Err(self.unexpected("`{`"));
            }
            let first = self.next + 1;
            self.skip_brackets()?;
            first..self.next - 1
        } else {
            let first = self.next;
            while !(self.at_last() || self.at(";") || self.at("end") && self.ahead(1).is("define")) {
                self.bump();
            }
            let tokens = first..self.next;
            self.expect_end("define")?;
            tokens
        };
        self.eat(";");
        Ok((!tokens.is_empty()).then(|| Expr::from_tokens(&self.tokens[tokens])))
    }

    /// Moves past the opening bracket that comes next, and its match.
    fn skip_brackets(&mut self) -> Result<()> {
        let mut open = vec![self.bump()];
        while let Some(&innermost) = open.last() {
            let token = self.peek();
            let closer = match innermost.ascii() {
                "(" => ")",
                "[" => "]",
                "{" => "}",
                _ => ">>",
            };
            if token.is(closer) {
                open.pop();
            } else if opens_bracket(token.text) {
                open.push(token);
            } else if token.kind == Kind::Unclosed {
                return Err(self.unexpected(closer));
            } else if self.at_last() || token.is(";") || closes_bracket(token.text) {
                return Err(Problem::new(innermost.span, format!("this `{}` is never closed", innermost.text))
                    .related(token.span, format!("expected `{closer}` before this")));
            }
            self.bump();
        }
        Ok(())
    }
}
