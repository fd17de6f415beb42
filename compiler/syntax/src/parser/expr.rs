//! Operators, bulleted lists, and the expressions that start with a keyword.

use tlac_source::{Diagnostic, Span};

use super::{Parse, Parser};
use crate::ast::{Binder, Bound, Expr, ExprKind, Key};
use crate::lexer::{self, Kind};
use crate::operators::{Fixity, Operator};

/// The operator whose right operand is being read.
pub(super) type Context = Option<(&'static Operator, Span)>;

impl Parser<'_> {
    pub(super) fn expr(&mut self) -> Parse<Expr> {
        self.operand(None)
    }

    fn operand(&mut self, context: Context) -> Parse<Expr> {
        self.nested(|parser| {
            let first = parser.prefixed(context)?;
            parser.operators_after(first, context)
        })
    }

    fn operators_after(&mut self, mut left: Expr, context: Context) -> Parse<Expr> {
        loop {
            let start = left.span;
            let kind = match self.peek() {
                Kind::Fixed("[" | ".") => {
                    self.deepen()?;
                    ExprKind::Index(Box::new(left), self.key()?)
                }
                Kind::Operator(operator) if operator.fixity == Fixity::Postfix => {
                    self.deepen()?;
                    ExprKind::Operation(self.bump_name(), vec![left])
                }
                Kind::Operator(operator) if operator.is_infix() && self.binds_tighter(operator, context)? => {
                    self.deepen()?;
                    let name = self.bump_name();
                    let inner = Some((operator, name.span));
                    let mut operands = vec![left, self.operand(inner)?];
                    while name.text == r"\X" && self.eat(r"\X") {
                        operands.push(self.operand(inner)?);
                    }
                    ExprKind::Operation(name, operands)
                }
                _ => return Ok(left),
            };
            left = self.finish(start, kind);
        }
    }

    /// Whether the operand before `next` belongs to it rather than to the operator on the operand's left.
    fn binds_tighter(&mut self, next: &Operator, context: Context) -> Parse<bool> {
        let Some((previous, previous_span)) = context else { return Ok(true) };
        if next.low > previous.high {
            return Ok(true);
        }
        if next.high < previous.low || (next == previous && next.fixity == Fixity::LeftInfix) {
            return Ok(false);
        }
        let (first, second) = (&self.text[previous_span.range()], self.text_of(self.token(0)));
        let message = if next == previous {
            format!("`{first}` cannot be chained without parentheses")
        } else {
            format!("`{first}` and `{second}` cannot be mixed without parentheses")
        };
        let help = if next.is_junction() {
            "add parentheses, or, if this is meant as a bullet, align it exactly with the others of its list"
        } else {
            "add parentheses to say which applies first"
        };
        self.fail(Diagnostic::error(message).primary(self.token(0).span, "").secondary(previous_span, "").help(help))
    }

    pub(super) fn key(&mut self) -> Parse<Key> {
        if self.eat(".") {
            return if self.at_word(0) {
                Ok(Key::Field(self.bump_name()))
            } else {
                self.expected("the name of a field")
            };
        }
        let opener = self.token(0);
        self.expect("[")?;
        let arguments = self.comma_list(Self::expr)?;
        self.close(opener, "]")?;
        Ok(Key::Arguments(arguments))
    }

    fn prefixed(&mut self, context: Context) -> Parse<Expr> {
        let token = self.token(0);
        let Kind::Operator(operator) = self.peek() else { return self.primary(context) };
        let spelled_out = self.text_of(token).ends_with(|c: char| c.is_ascii_alphabetic());
        if operator.is_junction() && !(spelled_out && self.is_at(1, "(")) {
            return self.bulleted_list();
        }
        let prefix = if operator.name() == "-" { Operator::named("-.") } else { Some(operator) };
        let Some(prefix) = prefix.filter(|prefix| prefix.fixity == Fixity::Prefix) else {
            let is_nonfix = self.is_at(1, "(") || self.is_at(1, "!");
            return if is_nonfix { self.reference() } else { self.expected("an expression") };
        };
        let mut name = self.bump_name();
        let inner = Some((prefix, name.span));
        let operand = if operator.name() == "-" && self.at("(") {
            let opener = self.token(0).span;
            match <[Expr; 1]>::try_from(self.parenthesised_list(Self::expr)?) {
                Ok([only]) => {
                    self.operators_after(self.finish(opener, ExprKind::Parentheses(Box::new(only))), inner)?
                }
                Err(operands) => return Ok(self.finish(token.span, ExprKind::Operation(name, operands))),
            }
        } else {
            self.operand(inner)?
        };
        prefix.name().clone_into(&mut name.text);
        Ok(self.finish(token.span, ExprKind::Operation(name, vec![operand])))
    }

    fn bulleted_list(&mut self) -> Parse<Expr> {
        let first = self.token(0);
        let name = self.bump_name();
        let mut items = Vec::new();
        loop {
            let outer = self.fence.replace(first);
            let item = self.expr();
            self.fence = outer;
            items.push(item?);
            let next = self.token(0);
            if matches!(next.kind, Kind::Operator(_)) {
                self.check_tabs(first, next);
            }
            if next.kind != first.kind || next.columns[0] != first.columns[0] {
                return Ok(self.finish(first.span, ExprKind::List(name, items)));
            }
            self.bump();
        }
    }

    pub(super) fn primary(&mut self, context: Context) -> Parse<Expr> {
        let token = self.token(0);
        let text = self.text_of(token);
        let rest: fn(&mut Self, lexer::Token) -> Parse<ExprKind> = match self.peek() {
            Kind::Identifier => return self.reference_or_label(context),
            Kind::Step if !text.ends_with('.') => return self.reference(),
            Kind::Number => |parser, token| {
                let text = parser.text_of(token);
                Ok(lexer::integer(text).map_or_else(|| ExprKind::Numeral(text.to_owned()), ExprKind::Number))
            },
            Kind::String => |parser, token| Ok(ExprKind::String(lexer::unescape(parser.text_of(token)))),
            Kind::Quantifier(_) | Kind::Fixed("CHOOSE") => Self::quantified,
            Kind::Fixed("@") => |_, _| Ok(ExprKind::At),
            Kind::Fixed("(") => Self::parentheses,
            Kind::Fixed("{") => Self::braces,
            Kind::Fixed("[") => Self::square_brackets,
            Kind::Fixed("<<") => Self::angle_brackets,
            Kind::Fixed("WF_" | "SF_") => Self::fairness,
            Kind::Fixed("IF") => Self::conditional,
            Kind::Fixed("CASE") => Self::case,
            Kind::Fixed("LET") => Self::let_in,
            Kind::Fixed("LAMBDA") => Self::lambda,
            _ => return self.expected("an expression"),
        };
        self.bump();
        let kind = rest(self, token)?;
        Ok(self.finish(token.span, kind))
    }

    fn conditional(&mut self, keyword: lexer::Token) -> Parse<ExprKind> {
        let condition = self.expr()?;
        self.close(keyword, "THEN")?;
        let then = self.expr()?;
        self.close(keyword, "ELSE")?;
        Ok(ExprKind::If(Box::new([condition, then, self.expr()?])))
    }

    fn case(&mut self, _: lexer::Token) -> Parse<ExprKind> {
        let mut arms = Vec::new();
        loop {
            let guard = self.expr()?;
            self.expect("->")?;
            arms.push((guard, self.expr()?));
            if !self.eat("[]") {
                return Ok(ExprKind::Case(arms, None));
            }
            if self.eat("OTHER") {
                self.expect("->")?;
                return Ok(ExprKind::Case(arms, Some(Box::new(self.expr()?))));
            }
        }
    }

    fn let_in(&mut self, keyword: lexer::Token) -> Parse<ExprKind> {
        let mut items = vec![self.item()?];
        while self.at("RECURSIVE") || self.at_definition() {
            items.push(self.item()?);
        }
        self.close(keyword, "IN")?;
        Ok(ExprKind::Let(items, Box::new(self.expr()?)))
    }

    fn lambda(&mut self, keyword: lexer::Token) -> Parse<ExprKind> {
        let parameters = self.comma_list(Self::identifier)?;
        self.close(keyword, ":")?;
        Ok(ExprKind::Lambda(parameters, Box::new(self.expr()?)))
    }

    fn quantified(&mut self, keyword: lexer::Token) -> Parse<ExprKind> {
        let (binder, bounds) = match keyword.kind {
            Kind::Quantifier(binder @ (Binder::Forall | Binder::Exists)) => (binder, self.optional_bounds()?),
            Kind::Quantifier(binder) => {
                (binder, vec![Bound { names: self.comma_list(Self::identifier)?, tuple: false, set: None }])
            }
            _ => {
                let mut bound = self.pattern()?;
                if let (false, [_, second, ..]) = (bound.tuple, &bound.names[..]) {
                    let error = Diagnostic::error("CHOOSE binds one name").primary(second.span, "");
                    return self.fail(error.help(r"choose a tuple: `CHOOSE <<x, y>> \in S \X T : ...`"));
                }
                bound.set = self.eat(r"\in").then(|| self.expr()).transpose()?;
                (Binder::Choose, vec![bound])
            }
        };
        self.close(keyword, ":")?;
        Ok(ExprKind::Binder(binder, bounds, Box::new(self.expr()?)))
    }

    /// `x, y` or `<<x, y>>`.
    fn pattern(&mut self) -> Parse<Bound> {
        let opener = self.token(0);
        let tuple = self.eat("<<");
        let names = self.comma_list(Self::identifier)?;
        if tuple {
            self.close(opener, ">>")?;
        }
        Ok(Bound { names, tuple, set: None })
    }

    /// `x, y \in S` or `<<x, y>> \in S`.
    pub(super) fn bound(&mut self) -> Parse<Bound> {
        let pattern = self.pattern()?;
        self.expect(r"\in")?;
        Ok(Bound { set: Some(self.expr()?), ..pattern })
    }

    /// Bounds that all have a set, or plain names.
    pub(super) fn optional_bounds(&mut self) -> Parse<Vec<Bound>> {
        let start = self.next;
        let pattern = self.pattern()?;
        if !pattern.tuple && !self.at(r"\in") {
            return Ok(vec![pattern]);
        }
        self.next = start;
        self.comma_list(Self::bound)
    }
}
