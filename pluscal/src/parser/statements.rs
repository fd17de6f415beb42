//! Statements and their labels.

use super::Parser;
use crate::ast::{AfterCall, Assignment, Call, Kind, Label, MAX_DEPTH, Modifier, Statement};
use crate::expr::Expr;
use crate::problem::{Problem, Result, Span};

impl Parser<'_> {
    /// The body of a compound statement: in the C syntax one statement or a `{ }`, in the P syntax a sequence.
    pub(super) fn block(&mut self) -> Result<Vec<Statement>> {
        self.nested(|parser| if parser.braces { parser.labelled() } else { parser.sequence() })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_DEPTH {
            return Err(Problem::new(self.peek().span, format!("statements are nested more than {MAX_DEPTH} deep")));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn sequence(&mut self) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        loop {
            let is_bare_block =
                self.at("{") || self.ahead(1).is(":") && (self.ahead(2).is("{") || self.ahead(3).is("{"));
            for statement in if is_bare_block { self.nested(Self::labelled)? } else { self.labelled()? } {
                append(&mut statements, statement);
            }
            let separated = self.eat(";") || self.block_end == Some(self.next);
            let closers: &[&str] = if self.braces { &["}"] } else { &["end", "else", "elsif", "or"] };
            if closers.contains(&self.peek().text) {
                return Ok(statements);
            }
            if self.at_last() {
                return Err(self.unexpected(if self.braces { "`}`" } else { "`end`" }));
            }
            if !separated {
                return Err(self.missing("`;`"));
            }
        }
    }

    /// One statement, or the contents of a `{ }`, with its label.
    fn labelled(&mut self) -> Result<Vec<Statement>> {
        let label = self.label()?;
        let mut statements =
            if self.braces && self.eat("{") { self.rest_of_braces()? } else { vec![self.statement()?] };
        if let Some(label) = label {
            if let Some(second) = &statements[0].label {
                return Err(Problem::new(second.name.span, "this statement has two labels")
                    .related(label.name.span, "the other label"));
            }
            statements[0].label = Some(label);
        }
        Ok(statements)
    }

    fn rest_of_braces(&mut self) -> Result<Vec<Statement>> {
        let statements = self.sequence()?;
        self.expect("}")?;
        self.block_end = Some(self.next);
        Ok(statements)
    }

    fn label(&mut self) -> Result<Option<Label>> {
        if !(self.at_name() && self.ahead(1).is(":")) {
            return Ok(None);
        }
        let name = self.name("a label")?;
        self.bump();
        let modifier = if self.eat("+") { Some(Modifier::Plus) } else { self.eat("-").then_some(Modifier::Minus) };
        Ok(Some(Label { name, modifier }))
    }

    fn statement(&mut self) -> Result<Statement> {
        let first = self.peek();
        let (kind, span) = match first.text {
            "if" => self.conditional()?,
            "while" => self.while_loop()?,
            "either" => self.either()?,
            "with" => self.with()?,
            _ => (self.simple_statement()?, first.span.to(self.previous().span)),
        };
        if matches!(first.text, "if" | "while" | "either" | "with") {
            self.expect_end(first.text).map_err(|problem| problem.related(first.span, "to close this"))?;
        }
        Ok(Statement { label: None, kind, span, position: first.position, expanded_from: None })
    }

    fn simple_statement(&mut self) -> Result<Kind> {
        Ok(if self.eat("await") || self.eat("when") {
            Kind::Await(self.expression()?)
        } else if self.eat("print") {
            Kind::Print(self.expression()?)
        } else if self.eat("assert") {
            Kind::Assert(self.expression()?)
        } else if self.eat("skip") {
            Kind::Skip
        } else if self.eat("return") {
            Kind::Return
        } else if self.eat("goto") {
            Kind::Goto(self.name("a label")?)
        } else if self.eat("call") {
            let procedure = self.name("a procedure's name")?;
            Kind::Call(Call { procedure, arguments: self.arguments()?, after: AfterCall::Continue })
        } else if !self.at_name() {
            return Err(self.unexpected("a statement"));
        } else if self.ahead(1).is("(") {
            Kind::Macro { name: self.name("a macro's name")?, arguments: self.arguments()? }
        } else {
            let mut assignments = vec![self.assignment()?];
            while self.eat("||") {
                assignments.push(self.assignment()?);
            }
            Kind::Assign(assignments)
        })
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.parenthesised_list(Self::expression)
    }

    fn assignment(&mut self) -> Result<Assignment> {
        let variable = self.name("a variable")?;
        let selectors = self.selectors()?.into_iter().collect();
        self.expect(":=")?;
        Ok(Assignment { variable, selectors, value: self.expression()? })
    }

    /// A keyword and its test, up to the `then` or `do` of the P syntax.
    fn test(&mut self, closer: &str) -> Result<(Expr, Span)> {
        let keyword = self.bump().span;
        if self.braces {
            self.expect("(")?;
        }
        let test = self.expression()?;
        self.expect(if self.braces { ")" } else { closer })?;
        Ok((test, keyword.to(self.previous().span)))
    }

    fn conditional(&mut self) -> Result<(Kind, Span)> {
        let (test, span) = self.test("then")?;
        let then = self.block()?;
        let otherwise = if self.eat_continuation("else") {
            self.block()?
        } else if !self.braces && self.at("elsif") {
            let position = self.peek().position;
            let (kind, span) = self.nested(Self::conditional)?;
            vec![Statement { label: None, kind, span, position, expanded_from: None }]
        } else {
            Vec::new()
        };
        Ok((Kind::If { test, then, otherwise }, span))
    }

    /// An `else` or an `or`, which a `;` may precede.
    fn eat_continuation(&mut self, keyword: &str) -> bool {
        if self.at(";") && self.ahead(1).is(keyword) {
            self.bump();
        }
        self.eat(keyword)
    }

    fn while_loop(&mut self) -> Result<(Kind, Span)> {
        let (test, span) = self.test("do")?;
        Ok((Kind::While { test, body: self.block()? }, span))
    }

    fn either(&mut self) -> Result<(Kind, Span)> {
        let span = self.bump().span;
        let mut branches = vec![self.block()?];
        while self.eat_continuation("or") {
            branches.push(self.block()?);
        }
        if branches.len() == 1 {
            return Err(Problem::new(span, "this `either` has no `or`"));
        }
        Ok((Kind::Either(branches), span))
    }

    fn with(&mut self) -> Result<(Kind, Span)> {
        let keyword = self.bump().span;
        let parenthesised = self.opening_parenthesis()?;
        let mut bindings = vec![self.valued_binding("a name")?];
        while (self.eat(",") || self.eat(";")) && self.at_name() {
            bindings.push(self.valued_binding("a name")?);
        }
        if parenthesised {
            self.expect(")")?;
        }
        let span = keyword.to(self.previous().span);
        if !self.braces {
            self.expect("do")?;
        }
        Ok((Kind::With { bindings, body: self.block()? }, span))
    }
}

/// Adds a statement to a sequence, merging an unlabelled `return` or `goto` into the call before it.
fn append(statements: &mut Vec<Statement>, statement: Statement) {
    if let Some(Statement { kind: Kind::Call(Call { after: after @ AfterCall::Continue, .. }), .. }) =
        statements.last_mut()
        && statement.label.is_none()
    {
        match statement.kind {
            Kind::Return => return *after = AfterCall::Return,
            Kind::Goto(label) => return *after = AfterCall::Goto(label),
            _ => {}
        }
    }
    statements.push(statement);
}
