//! Parsers for TLA+ modules and model configurations.
//!
//! The parser knows nothing of names or levels: it turns text into an [`ast`], or says why it cannot.

pub mod ast;
pub mod config;
mod lexer;
mod operators;
mod parser;

use tlac_source::{Diagnostic, FileId, Sources, Span};

use crate::parser::Parser;

/// How deep expressions, proofs and modules may nest. Each operator of a chain such as `a + b + c` counts as a level.
pub const MAX_NESTING: usize = 2000;

/// A name as written, with its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// The name. Operator symbols are in their canonical spelling.
    pub text: String,
    /// Where it is written.
    pub span: Span,
}

/// The outcome of parsing one module or expression.
#[derive(Clone, Debug)]
pub struct Parsed<T = ast::Module> {
    /// The tree. Present exactly if there is no error.
    pub tree: Option<T>,
    /// The modules that it extends, then those that it instantiates, apart from those nested in it.
    pub imports: Vec<Name>,
    /// The text of each token other than a string, at its first occurrence. TLC's order of strings depends on it.
    pub words: Vec<String>,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses the first module of a file. Text before and after it is ignored.
pub fn parse_file(sources: &Sources, file: FileId) -> Parsed {
    let text = sources.text(file);
    match lexer::module_headers(text, 0).next() {
        Some((start, _)) => parse_module_at(text, file, start),
        None => Parsed { tree: None, imports: Vec::new(), words: Vec::new(), diagnostics: vec![no_header(text, file)] },
    }
}

/// Parses the module `name` if it follows the module `after` in the same file.
pub fn parse_later_module(sources: &Sources, after: Span, name: &str) -> Option<Parsed> {
    let text = sources.text(after.file);
    let (start, _) = lexer::module_headers(text, after.end as usize).find(|(_, found)| *found == name)?;
    Some(parse_module_at(text, after.file, start))
}

/// Parses a whole file as one expression.
pub fn parse_expression(sources: &Sources, file: FileId) -> Parsed<ast::Expr> {
    let text = sources.text(file);
    Parser::new(text, lexer::tokenize(text, Span::new(file, 0..text.len()), lexer::Mode::Whole))
        .run(Parser::lone_expression)
}

/// Runs one level of a recursion over a tree, on a new piece of stack if the current one is nearly used up.
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}

fn parse_module_at(text: &str, file: FileId, start: usize) -> Parsed {
    Parser::new(text, lexer::tokenize(text, Span::new(file, start..text.len()), lexer::Mode::Module))
        .run(Parser::module)
}

fn no_header(text: &str, file: FileId) -> Diagnostic {
    let error = Diagnostic::error("this file holds no module").help(
        "a module starts with a line `---- MODULE Name ----`, with four or more plain dashes and spaces on each side",
    );
    match text.find("MODULE") {
        Some(at) => error.primary(Span::new(file, at..at + "MODULE".len()), "this is not a module header"),
        None => error.primary(Span::new(file, 0..0), "no module header found"),
    }
}
