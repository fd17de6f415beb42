//! Names with their arguments and selectors, operators given as arguments, and labels.

use tlac_source::Diagnostic;

use super::expr::Context;
use super::{Parse, Parser};
use crate::Name;
use crate::ast::{Expr, ExprKind, Selector, SelectorKind};
use crate::lexer::{self, Kind};
use crate::operators::{Fixity, Operator};

impl Expr {
    /// The identifier, if the expression is nothing more.
    pub(super) fn plain_name(&self) -> Option<Name> {
        self.application().filter(|(_, arguments)| arguments.is_empty()).map(|(name, _)| name)
    }

    fn application(&self) -> Option<(Name, &[Expr])> {
        let ExprKind::Reference(selectors) = &self.kind else { return None };
        let [Selector { kind: SelectorKind::Name(text), arguments, span }] = &selectors[..] else { return None };
        let is_identifier = text.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '_');
        is_identifier.then(|| (Name { text: text.clone(), span: *span }, &arguments[..]))
    }
}

impl Parser<'_> {
    pub(super) fn reference(&mut self) -> Parse<Expr> {
        let start = self.token(0).span;
        let mut selectors = vec![match self.peek() {
            Kind::Step => {
                let name = self.step_reference();
                Selector { kind: SelectorKind::Name(name), arguments: Vec::new(), span: start }
            }
            _ => self.selector()?,
        }];
        while self.at("!") && (!self.is_at(1, "=") || self.is_at(2, "(") && self.has_two_arguments(2)) {
            self.bump();
            selectors.push(self.selector()?);
        }
        Ok(self.finish(start, ExprKind::Reference(selectors)))
    }

    /// Tells the selector in `I!=(a, b)` from the mistaken `x != (y)`.
    fn has_two_arguments(&self, opener: usize) -> bool {
        (opener..self.after_brackets(opener)).any(|ahead| self.is_at(ahead, ","))
    }

    fn selector(&mut self) -> Parse<Selector> {
        let token = self.token(0);
        let kind = match self.peek() {
            Kind::Identifier | Kind::Operator(_) => SelectorKind::Name(self.bump_name().text),
            Kind::Fixed("(") => SelectorKind::Bind,
            _ => {
                let position = lexer::integer(self.text_of(token)).and_then(|number| usize::try_from(number).ok());
                let kind = match (self.peek(), position) {
                    (Kind::Number, Some(position)) => SelectorKind::Position(position),
                    (Kind::Fixed("<<"), _) => SelectorKind::Position(1),
                    (Kind::Fixed(">>"), _) => SelectorKind::Right,
                    (Kind::Fixed(":"), _) => SelectorKind::Body,
                    (Kind::Fixed("@"), _) => SelectorKind::Bind,
                    _ => return self.expected("a name or a subexpression selector after `!`"),
                };
                return Ok(Selector { kind, arguments: Vec::new(), span: self.bump().span });
            }
        };
        Ok(Selector { kind, arguments: self.parenthesised_list(Self::argument)?, span: token.span })
    }

    /// An expression, or an operator symbol on its own.
    pub(super) fn argument(&mut self) -> Parse<Expr> {
        let Kind::Operator(operator) = self.peek() else { return self.expr() };
        let may_start_expression =
            operator.fixity == Fixity::Prefix || operator.name() == "-" || operator.is_junction();
        let stands_alone = match self.peek_at(1) {
            Kind::Fixed("(" | "!") => false,
            _ if !may_start_expression => true,
            Kind::Fixed("@" | "{" | "[" | "<<" | "WF_" | "SF_" | "IF" | "CASE" | "LET" | "CHOOSE") => false,
            Kind::Fixed(_) | Kind::End => true,
            _ => self.is_definition_at(1),
        };
        if stands_alone { self.reference() } else { self.expr() }
    }

    pub(super) fn reference_or_label(&mut self, context: Context) -> Parse<Expr> {
        let head = self.reference()?;
        if !self.eat("::") {
            return Ok(head);
        }
        let label = head.application().and_then(|(name, arguments)| {
            Some((name, arguments.iter().map(Expr::plain_name).collect::<Option<Vec<_>>>()?))
        });
        let Some((name, parameters)) = label else {
            let error = Diagnostic::error("a label is a name, with the bound names in scope as its parameters");
            return self.fail(error.primary(head.span, "this is not a label"));
        };
        let body = self.expr()?;
        if let (Some((outer, outer_span)), ExprKind::Operation(inner, _)) = (context, &body.kind)
            && Operator::named(&inner.text).is_some_and(|inner| inner.is_infix() && inner.low <= outer.high)
        {
            let error = Diagnostic::error("this label changes how the expression around it is grouped")
                .primary(name.span, "a label extends as far as it can")
                .secondary(outer_span, "without it, this operator would apply first")
                .help("put the labelled expression in parentheses");
            return self.fail(error);
        }
        Ok(self.finish(head.span, ExprKind::Label(name, parameters, Box::new(body))))
    }
}
