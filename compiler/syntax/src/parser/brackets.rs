//! The expressions that start with a bracket. Each method is called with the opening bracket already read.

use tlac_source::Diagnostic;

use super::{Parse, Parser};
use crate::Name;
use crate::ast::{Binder, Bound, Expr, ExprKind, Key};
use crate::lexer::{Kind, Token};

impl Parser<'_> {
    pub(super) fn parentheses(&mut self, opener: Token) -> Parse<ExprKind> {
        let inner = self.expr()?;
        self.close(opener, ")")?;
        Ok(ExprKind::Parentheses(Box::new(inner)))
    }

    pub(super) fn braces(&mut self, opener: Token) -> Parse<ExprKind> {
        let mut elements = if self.at("}") { Vec::new() } else { self.comma_list(Self::expr)? };
        let kind = if elements.len() == 1 && self.eat(":") {
            match into_bound(elements.remove(0)) {
                Ok(bound) => ExprKind::Binder(Binder::Filter, vec![bound], Box::new(self.expr()?)),
                Err(element) => ExprKind::Binder(Binder::Map, self.comma_list(Self::bound)?, Box::new(element)),
            }
        } else {
            ExprKind::Set(elements)
        };
        self.close(opener, "}")?;
        Ok(kind)
    }

    pub(super) fn angle_brackets(&mut self, opener: Token) -> Parse<ExprKind> {
        let mut elements = if self.at(">>") { Vec::new() } else { self.comma_list(Self::expr)? };
        if elements.len() == 1 && self.eat(">>_") {
            return Ok(ExprKind::AngleAction(Box::new([elements.remove(0), self.subscript()?])));
        }
        self.close(opener, ">>")?;
        Ok(ExprKind::Tuple(elements))
    }

    pub(super) fn square_brackets(&mut self, opener: Token) -> Parse<ExprKind> {
        let kind = if self.at_word(0) && self.is_at(1, "|->") {
            ExprKind::Record(self.fields("|->")?)
        } else if self.at_word(0) && self.is_at(1, ":") {
            ExprKind::RecordSet(self.fields(":")?)
        } else if self.peek() == Kind::Identifier && self.is_at(1, ",") {
            let first = self.bound()?;
            self.function(first)?
        } else {
            let first = self.expr()?;
            if self.eat("]_") {
                return Ok(ExprKind::BoxAction(Box::new([first, self.subscript()?])));
            }
            self.after_first_in_square_brackets(opener, first)?
        };
        self.close(opener, "]")?;
        Ok(kind)
    }

    fn after_first_in_square_brackets(&mut self, opener: Token, first: Expr) -> Parse<ExprKind> {
        if self.eat("->") {
            return Ok(ExprKind::FunctionSet(Box::new([first, self.expr()?])));
        }
        if self.eat("EXCEPT") {
            return Ok(ExprKind::Except(Box::new(first), self.comma_list(Self::update)?));
        }
        match into_bound(first) {
            Ok(bound) if !self.at("]") => self.function(bound),
            Err(first) if self.at("|->") => {
                let error = Diagnostic::error(r"expected a field's name, or `x \in S`, before `|->`");
                self.fail(error.primary(first.span, ""))
            }
            _ => {
                let error = self.expectation("`|->`, `->`, `EXCEPT` or `]_`").secondary(opener.span, "inside this `[`");
                self.fail_here(error.help("a sequence is written `<<a, b>>`, and an action that may stutter `[A]_v`"))
            }
        }
    }

    fn function(&mut self, first: Bound) -> Parse<ExprKind> {
        let mut bounds = vec![first];
        while self.eat(",") {
            bounds.push(self.bound()?);
        }
        self.expect("|->")?;
        Ok(ExprKind::Binder(Binder::Function, bounds, Box::new(self.expr()?)))
    }

    fn fields(&mut self, separator: &str) -> Parse<Vec<(Name, Expr)>> {
        self.comma_list(|parser| {
            let name = if parser.at_word(0) { parser.bump_name() } else { parser.expected("the name of a field")? };
            parser.expect(separator)?;
            Ok((name, parser.expr()?))
        })
    }

    fn update(&mut self) -> Parse<(Vec<Key>, Expr)> {
        self.expect("!")?;
        let mut path = vec![self.key()?];
        while self.at("[") || self.at(".") {
            path.push(self.key()?);
        }
        self.expect("=")?;
        Ok((path, self.expr()?))
    }

    fn subscript(&mut self) -> Parse<Expr> {
        match self.peek() {
            Kind::Identifier => self.nested(Self::reference),
            Kind::Fixed("(" | "<<" | "{" | "[") => self.nested(|parser| parser.primary(None)),
            _ => self.expected("a subscript, such as `vars` or `<<x, y>>`"),
        }
    }

    pub(super) fn fairness(&mut self, keyword: Token) -> Parse<ExprKind> {
        let mut subscript = self.subscript()?;
        let action = match &mut subscript.kind {
            // `WF_vars(A)` has been read as an application of `vars`.
            ExprKind::Reference(selectors) if !self.at("(") => {
                let last = selectors.last_mut().filter(|last| last.arguments.len() == 1);
                last.and_then(|last| {
                    subscript.span.end = last.span.end;
                    last.arguments.pop()
                })
            }
            _ => None,
        };
        let action = match action {
            Some(action) => action,
            None if self.at("(") => self.primary(None)?,
            None => return self.expected("an action in parentheses, as in `WF_vars(Next)`"),
        };
        let operands = Box::new([subscript, action]);
        Ok(match keyword.kind {
            Kind::Fixed("WF_") => ExprKind::WeakFairness(operands),
            _ => ExprKind::StrongFairness(operands),
        })
    }
}

/// Rereads `x \in S` or `<<x, y>> \in S` as a bound.
fn into_bound(mut expr: Expr) -> Result<Bound, Expr> {
    let ExprKind::Operation(operator, operands) = &mut expr.kind else { return Err(expr) };
    let (names, tuple) = match &operands[0].kind {
        ExprKind::Tuple(elements) => (elements.iter().map(Expr::plain_name).collect::<Option<Vec<_>>>(), true),
        _ => (operands[0].plain_name().map(|name| vec![name]), false),
    };
    match names {
        Some(names) if operator.text == r"\in" && !names.is_empty() => Ok(Bound { names, tuple, set: operands.pop() }),
        _ => Err(expr),
    }
}
