//! Modules and their statements.

use tlac_source::Diagnostic;

use super::{Parse, Parser, Reported};
use crate::Name;
use crate::ast::{Fact, Instance, Item, Module, Proof, Signature, Unit, UnitKind};
use crate::lexer::{self, Kind, MAX_ERRORS};
use crate::operators::{Fixity, Operator};

impl Parser<'_> {
    pub fn module(&mut self) -> Parse<Module> {
        let start = self.token(0).span;
        self.expect("----")?;
        self.expect("MODULE")?;
        let name = self.identifier()?;
        self.expect("----")?;
        while self.at("----") && !self.is_at(1, "MODULE") {
            self.bump();
        }
        let extends = if self.eat("EXTENDS") { self.comma_list(Self::identifier)? } else { Vec::new() };
        self.extended.extend(extends.iter().filter(|name| !self.nested_modules.contains(&name.text)).cloned());
        let mut units = Vec::new();
        while !self.eat("====") {
            let (first, position) = (self.token(0), self.next);
            if self.diagnostics.len() >= MAX_ERRORS {
                return Err(Reported);
            } else if first.kind == Kind::End {
                return self.unclosed_module(&name);
            } else if self.at("----") && !self.is_at(1, "MODULE") {
                self.bump();
            } else if let Ok(kind) = self.unit() {
                units.push(Unit { kind, start: first.span });
            } else {
                let column = units.last().map_or(first.columns[0], |last| self.column_of(last).min(first.columns[0]));
                self.skip_to_statement(position, column);
            }
        }
        Ok(Module { name, span: self.since(start), extends, units })
    }

    fn column_of(&self, unit: &Unit) -> u32 {
        self.tokens[self.tokens.partition_point(|token| token.span.start < unit.start.start)].columns[0]
    }

    fn unclosed_module<T>(&mut self, name: &Name) -> Parse<T> {
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Reported);
        }
        let error = Diagnostic::error(format!("module `{}` is never closed", name.text))
            .primary(self.token(0).span, "the text ends here")
            .help("end the module with a line of four or more equals signs: `====`");
        self.fail(error)
    }

    /// Moves past the statement that starts at `broken` to the next one that is indented no further than `column`.
    fn skip_to_statement(&mut self, broken: usize, column: u32) {
        self.next = self.next.max(broken + 1).min(self.tokens.len() - 1);
        loop {
            let starts_statement = || match self.peek() {
                Kind::Fixed(word) => {
                    word == "----" || word != "DEF" && lexer::statement_keywords().any(|known| known == word)
                }
                _ => self.at_definition(),
            };
            if self.peek() == Kind::End || self.at("====") || self.token(0).columns[0] <= column && starts_statement() {
                return;
            }
            self.next += 1;
        }
    }

    fn unit(&mut self) -> Parse<UnitKind> {
        Ok(if self.at("----") {
            self.nested_modules.insert(self.text_of(self.token(2)).to_owned());
            UnitKind::Module(self.nested(Self::module)?)
        } else if self.eat("CONSTANT") {
            UnitKind::Constants(self.comma_list(Self::signature)?)
        } else if self.eat("VARIABLE") {
            UnitKind::Variables(self.comma_list(Self::identifier)?)
        } else if self.eat("ASSUME") || self.eat("ASSUMPTION") {
            UnitKind::Assumption(self.assumption()?)
        } else if self.eat("AXIOM") {
            UnitKind::Axiom(self.assumption()?)
        } else if self.eat("THEOREM") {
            UnitKind::Theorem(Fact { name: self.fact_name(), statement: self.statement()?, proof: self.proof(None)? })
        } else if self.at("USE") || self.at("HIDE") {
            UnitKind::Use(self.citation()?)
        } else if self.eat("LOCAL") {
            UnitKind::Local(if self.at("INSTANCE") { self.instance(None, Vec::new())? } else { self.definition()? })
        } else if self.at("INSTANCE") {
            UnitKind::Public(self.instance(None, Vec::new())?)
        } else if self.at("RECURSIVE") || self.at_definition() {
            UnitKind::Public(self.item()?)
        } else {
            return self.fail_here(self.not_a_statement());
        })
    }

    fn not_a_statement(&self) -> Diagnostic {
        let error = self.expectation("a definition, a declaration or an operator");
        let word = self.text_of(self.token(0));
        match self.peek() {
            Kind::Fixed("EXTENDS") => {
                Diagnostic::error("EXTENDS must come directly after the module's header, and only once")
                    .primary(self.token(0).span, "")
            }
            Kind::Identifier if self.is_at(self.after_brackets(1), "=") => {
                error.help(format!("to define `{word}`, write `==` rather than `=`"))
            }
            Kind::Identifier => error.suggest(word, lexer::statement_keywords()),
            _ => error,
        }
    }

    fn fact_name(&mut self) -> Option<Name> {
        let name = (self.peek() == Kind::Identifier && self.is_at(1, "==")).then(|| self.bump_name())?;
        self.bump();
        Some(name)
    }

    fn assumption(&mut self) -> Parse<Fact> {
        Ok(Fact { name: self.fact_name(), statement: self.expr()?, proof: Proof::Absent })
    }

    /// Where the brackets that open `ahead` places on end; `ahead` itself if none open there.
    pub(super) fn after_brackets(&self, mut ahead: usize) -> usize {
        let mut depth = 0;
        loop {
            match self.peek_at(ahead) {
                Kind::Fixed("(" | "[") => depth += 1,
                _ if depth == 0 => return ahead,
                Kind::End => return ahead,
                Kind::Fixed(")" | "]" | "]_") if depth == 1 => return ahead + 1,
                Kind::Fixed(")" | "]" | "]_") => depth -= 1,
                _ => {}
            }
            ahead += 1;
        }
    }

    pub(super) fn at_definition(&self) -> bool {
        self.is_definition_at(0)
    }

    pub(super) fn is_definition_at(&self, ahead: usize) -> bool {
        let left_side_end = match (self.peek_at(ahead), self.peek_at(ahead + 1)) {
            (Kind::Identifier, Kind::Operator(operator)) if operator.is_infix() => ahead + 3,
            (Kind::Identifier, Kind::Operator(operator)) if operator.fixity == Fixity::Postfix => ahead + 2,
            (Kind::Identifier, _) => self.after_brackets(ahead + 1),
            (Kind::Operator(operator), Kind::Identifier) if operator.fixity == Fixity::Prefix => ahead + 2,
            _ => return false,
        };
        self.is_at(left_side_end, "==")
    }

    /// A definition or a RECURSIVE declaration.
    pub(super) fn item(&mut self) -> Parse<Item> {
        if self.eat("RECURSIVE") { self.comma_list(Self::signature).map(Item::Recursive) } else { self.definition() }
    }

    fn definition(&mut self) -> Parse<Item> {
        let operand = |parser: &mut Self| Ok(Signature { name: parser.identifier()?, arity: 0 });
        let (name, parameters) = match (self.peek(), self.peek_at(1)) {
            (Kind::Operator(Operator { fixity: Fixity::Prefix, .. }), _) => (self.bump_name(), vec![operand(self)?]),
            (Kind::Identifier, Kind::Operator(operator))
                if operator.fixity != Fixity::Prefix && self.at_definition() =>
            {
                let mut operands = vec![operand(self)?];
                let name = self.bump_name();
                if operator.is_infix() {
                    operands.push(operand(self)?);
                }
                (name, operands)
            }
            (Kind::Identifier, Kind::Fixed("[")) => return self.function_definition(),
            (Kind::Identifier, _) => (self.bump_name(), self.parenthesised_list(Self::signature)?),
            _ => return self.expected("a definition"),
        };
        self.expect("==")?;
        if self.at("INSTANCE") {
            return self.instance(Some(name), parameters);
        }
        Ok(Item::Operator(name, parameters, self.expr()?))
    }

    fn function_definition(&mut self) -> Parse<Item> {
        let name = self.bump_name();
        let opener = self.bump();
        let bounds = self.comma_list(Self::bound)?;
        self.close(opener, "]")?;
        self.expect("==")?;
        Ok(Item::Function(name, bounds, self.expr()?))
    }

    pub(super) fn signature(&mut self) -> Parse<Signature> {
        let operand_before = self.eat("_");
        match self.peek() {
            Kind::Operator(operator) if operand_before != (operator.fixity == Fixity::Prefix) => {
                let name = self.bump_name();
                if operator.fixity != Fixity::Postfix {
                    self.expect("_")?;
                }
                Ok(Signature { name, arity: if operator.is_infix() { 2 } else { 1 } })
            }
            _ if operand_before => self.expected("an infix or postfix operator"),
            _ => {
                let name = self.identifier()?;
                Ok(Signature { name, arity: self.parenthesised_list(|parser| parser.expect("_"))?.len() })
            }
        }
    }

    pub(super) fn instance(&mut self, name: Option<Name>, parameters: Vec<Signature>) -> Parse<Item> {
        let keyword = self.bump().span;
        let module = self.identifier()?;
        if !self.nested_modules.contains(&module.text) {
            self.instantiated.push(module.clone());
        }
        let substitutions = if self.eat("WITH") { self.comma_list(Self::substitution)? } else { Vec::new() };
        let span = self.since(name.as_ref().map_or(keyword, |name| name.span));
        Ok(Item::Instance(Instance { name, parameters, module, substitutions, span }))
    }

    fn substitution(&mut self) -> Parse<(Name, crate::ast::Expr)> {
        let name = if matches!(self.peek(), Kind::Operator(_)) { self.bump_name() } else { self.identifier()? };
        self.expect("<-")?;
        Ok((name, self.argument()?))
    }
}
