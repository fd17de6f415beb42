//! Reads an algorithm in either syntax.

mod expressions;
mod statements;

use crate::ast::{Algorithm, Binding, Identity, Macro, Name, Relation, Role, Statement, Strength, Unit};
use crate::expr::Expr;
use crate::lexer::{Kind, Lexer, Token};
use crate::problem::{Problem, Result, Span};

/// The words that end an expression and cannot be names.
const RESERVED: &[&str] = &[
    "assert",
    "await",
    "begin",
    "call",
    "define",
    "do",
    "either",
    "else",
    "elsif",
    "end",
    "fair",
    "goto",
    "if",
    "macro",
    "or",
    "print",
    "procedure",
    "process",
    "return",
    "skip",
    "then",
    "variable",
    "variables",
    "when",
    "while",
    "with",
];

/// Parses the algorithm whose `--` is at `start`.
pub(crate) fn parse(text: &str, start: usize) -> Result<Algorithm> {
    let mut tokens = Vec::new();
    for token in Lexer::new(text, start + "--".len()) {
        let last = token.is("*)") || token.kind == Kind::Unclosed;
        tokens.push(token);
        if last {
            break;
        }
    }
    Parser { tokens, next: 0, braces: false, depth: 0, block_end: None }.algorithm(start)
}

struct Parser<'a> {
    /// Never empty. The parser does not move past the last.
    tokens: Vec<Token<'a>>,
    next: usize,
    /// Whether this is the C syntax.
    braces: bool,
    depth: usize,
    /// The token after the latest `{ }` of statements, where a `;` may be left out.
    block_end: Option<usize>,
}

impl<'a> Parser<'a> {
    fn algorithm(&mut self, start: usize) -> Result<Algorithm> {
        let mut fair = self.eat("fair");
        self.expect("algorithm")?;
        let name = self.name("the algorithm's name")?;
        self.braces = self.eat("{");
        let globals = self.variables()?;
        let definitions = self.definitions()?;
        let mut macros = Vec::new();
        while self.eat("macro") {
            macros.push(self.macro_definition()?);
        }
        let mut units = Vec::new();
        while self.eat("procedure") {
            units.push(self.procedure()?);
        }
        if self.at_process() {
            while self.at_process() {
                units.push(self.process()?);
            }
        } else {
            self.refuse_misplaced_section()?;
            if self.eat("fair") {
                fair = true;
                self.eat("+");
            }
            let body = self.body()?;
            let name = Name { text: String::new(), span: name.span };
            units.push(Unit { name, role: Role::Main, parameters: Vec::new(), locals: Vec::new(), body });
            self.eat(";");
        }
        self.refuse_misplaced_section()?;
        if self.braces {
            self.expect("}")?;
        } else {
            self.expect_end("algorithm")?;
        }
        let span = Span { start, end: self.previous().span.end };
        Ok(Algorithm { name, span, fair, globals, definitions, macros, units })
    }

    fn refuse_misplaced_section(&self) -> Result<()> {
        let token = self.peek();
        if ["variable", "variables", "define", "macro", "procedure"].contains(&token.text) {
            return Err(Problem::new(token.span, format!("`{}` is out of place", token.text))
                .help("the order is variables, `define`, macros, procedures, then the processes or the body"));
        }
        Ok(())
    }

    fn at_process(&self) -> bool {
        let skipped = if self.at("fair") { 1 + usize::from(self.ahead(1).is("+")) } else { 0 };
        self.ahead(skipped).is("process")
    }

    fn variables(&mut self) -> Result<Vec<Binding>> {
        let mut bindings = Vec::new();
        if !(self.eat("variable") || self.eat("variables")) {
            return Ok(bindings);
        }
        loop {
            bindings.push(self.binding("a variable's name")?);
            let separated = self.eat(",") || self.eat(";");
            if !self.at_name() {
                return Ok(bindings);
            }
            if !separated {
                return Err(self.missing("`,` or `;`"));
            }
        }
    }

    fn binding(&mut self, what: &str) -> Result<Binding> {
        let name = self.name(what)?;
        let (relation, value) = if self.eat("=") {
            (Relation::Equals, self.expression()?)
        } else if self.eat("\\in") {
            (Relation::In, self.expression()?)
        } else if self.at(":=") {
            return Err(self.unexpected("`=` or `\\in`"));
        } else {
            (Relation::Default, Expr::word("defaultInitValue", name.span))
        };
        Ok(Binding { span: name.span.to(self.previous().span), name, relation, value })
    }

    /// A binding that must have a value.
    fn valued_binding(&mut self, what: &str) -> Result<Binding> {
        let binding = self.binding(what)?;
        if binding.relation == Relation::Default {
            return Err(self.unexpected("`=` or `\\in`"));
        }
        Ok(binding)
    }

    fn macro_definition(&mut self) -> Result<Macro> {
        let name = self.name("the macro's name")?;
        let parameters = self.parenthesised_list(|parser| parser.name("a parameter's name"))?;
        Ok(Macro { name, parameters, body: self.closed_body("macro")? })
    }

    fn procedure(&mut self) -> Result<Unit> {
        let name = self.name("the procedure's name")?;
        let parameters = self.parenthesised_list(|parser| parser.binding("a parameter's name"))?;
        let locals = self.variables()?;
        if let Some(binding) = parameters.iter().chain(&locals).find(|binding| binding.relation == Relation::In) {
            return Err(Problem::new(binding.span, "a procedure's variable cannot be initialised with `\\in`")
                .help("choose its value with a `with` statement in the body"));
        }
        Ok(Unit { name, role: Role::Procedure, parameters, locals, body: self.closed_body("procedure")? })
    }

    fn process(&mut self) -> Result<Unit> {
        let fairness = self.eat("fair").then(|| if self.eat("+") { Strength::Strong } else { Strength::Weak });
        self.expect("process")?;
        let parenthesised = self.opening_parenthesis()?;
        let Binding { name, relation, value, .. } = self.valued_binding("the process's name")?;
        if parenthesised {
            self.expect(")")?;
        }
        let role = Role::Process(Identity { is_set: relation == Relation::In, value, fairness });
        let locals = self.variables()?;
        Ok(Unit { name, role, parameters: Vec::new(), locals, body: self.closed_body("process")? })
    }

    /// The `(` that the C syntax requires and the P syntax allows.
    fn opening_parenthesis(&mut self) -> Result<bool> {
        if self.braces { self.expect("(").map(|()| true) } else { Ok(self.eat("(")) }
    }

    fn body(&mut self) -> Result<Vec<Statement>> {
        if !self.braces {
            self.expect("begin")?;
        } else if !self.at("{") {
            return Err(self.unexpected("`{`"));
        }
        self.block()
    }

    fn closed_body(&mut self, keyword: &str) -> Result<Vec<Statement>> {
        let body = self.body()?;
        self.expect_end(keyword)?;
        self.eat(";");
        Ok(body)
    }

    fn parenthesised_list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.expect("(")?;
        let mut items = Vec::new();
        while !self.eat(")") {
            if !items.is_empty() && !self.eat(",") {
                return Err(self.unexpected("`,` or `)`"));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    fn ahead(&self, count: usize) -> Token<'a> {
        self.tokens[(self.next + count).min(self.tokens.len() - 1)]
    }

    fn previous(&self) -> Token<'a> {
        self.tokens[self.next.saturating_sub(1)]
    }

    fn at(&self, text: &str) -> bool {
        self.peek().is(text)
    }

    fn at_last(&self) -> bool {
        self.next + 1 == self.tokens.len()
    }

    fn at_name(&self) -> bool {
        self.peek().kind == Kind::Word && !RESERVED.contains(&self.peek().text)
    }

    fn bump(&mut self) -> Token<'a> {
        let token = self.peek();
        self.next += usize::from(!self.at_last());
        token
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        if found {
            self.bump();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// The `end if` and the like of the P syntax.
    fn expect_end(&mut self, keyword: &str) -> Result<()> {
        if self.braces || self.eat("end") && self.eat(keyword) {
            return Ok(());
        }
        Err(self.unexpected(&format!("`end {keyword}`")))
    }

    fn name(&mut self, what: &str) -> Result<Name> {
        if !self.at_name() {
            return Err(self.unexpected(what));
        }
        let token = self.bump();
        Ok(Name { text: token.text.to_owned(), span: token.span })
    }

    fn unexpected(&self, wanted: &str) -> Problem {
        let token = self.peek();
        match token.kind {
            Kind::Unclosed if token.is("(*") => Problem::new(token.span, "this comment is never closed"),
            Kind::Unclosed => Problem::new(token.span, "this string is not closed on its line"),
            Kind::End => Problem::new(self.previous().span, format!("the file ends here, before {wanted}")),
            _ if token.is("*)") => {
                Problem::new(token.span, format!("the comment that holds the algorithm ends before {wanted}"))
            }
            _ => Problem::new(token.span, format!("expected {wanted}, found `{}`", token.text)),
        }
    }

    /// A separator belongs after the previous token, which may be many lines above the next.
    fn missing(&self, separator: &str) -> Problem {
        if self.at_last() {
            return self.unexpected(separator);
        }
        Problem::new(self.previous().span, format!("expected {separator} after `{}`", self.previous().text))
    }
}
