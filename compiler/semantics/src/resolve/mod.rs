//! Name resolution: from syntax trees to a [`Spec`].
//!
//! A faulty expression becomes a placeholder and resolution goes on, so that one mistake costs one message.

mod definition;
mod expr;
mod import;
mod label;
mod module;
mod proof;
mod reference;
mod scope;
mod select;

use std::collections::HashMap;

use scope::{Binding, Scope};
use tlac_source::{Diagnostic, Span};
use tlac_syntax::{Name, ast};

use crate::levels::{self, Subject};
use crate::load::Loaded;
use crate::{DefId, DefinitionKind, Expr, ExprId, ExprKind, Level, Local, LocalId, ModuleId, Spec, Stored, library};

/// How many errors and warnings are reported at most.
pub(crate) const MAX_DIAGNOSTICS: usize = 100;

/// Resolves every module, and returns the string literals in TLC's order.
pub(crate) fn modules(spec: &mut Spec, loaded: &Loaded, diagnostics: &mut Vec<Diagnostic>) -> Vec<String> {
    let mut resolver = Resolver::new(spec, diagnostics);
    resolver.has_proof_library =
        loaded.files.iter().any(|file| file.built_in && library::is_proof_library(&file.module.name.text));
    let mut ids = vec![ModuleId::default(); loaded.files.len()];
    for &index in &loaded.dependency_order {
        let file = &loaded.files[index];
        let imports =
            file.imports.iter().filter_map(|(name, found)| Some((name.text.clone(), ids[(*found)?]))).collect();
        let strings_before = resolver.strings.len();
        ids[index] =
            resolver.module(&file.module, ModuleState { imports, built_in: file.built_in, ..ModuleState::default() });
        if file.built_in {
            resolver.strings.truncate(strings_before);
        }
    }
    resolver.spec.root = ids[0];
    resolver.strings
}

/// Resolves one more expression at the end of the root module.
pub(crate) fn expression(
    spec: &mut Spec,
    name: &str,
    expr: &ast::Expr,
    diagnostics: &mut Vec<Diagnostic>,
) -> (DefId, Vec<String>) {
    let mut module = ModuleState { id: spec.root, ..ModuleState::default() };
    module.imports = spec.modules().map(|(id, module)| (module.name.clone(), id)).collect();
    for (name, symbol) in &spec[spec.root].scope {
        module.scope.insert(name, Binding::Symbol(symbol.clone()));
    }
    let mut resolver = Resolver { module, ..Resolver::new(spec, diagnostics) };
    let body = resolver.with_labels(|resolver| resolver.expr(expr));
    let name = Name { text: name.to_owned(), span: expr.span };
    let definition = resolver.new_definition(&name, DefinitionKind::Operator, Vec::new(), body);
    resolver.unchecked.push(Subject::Definition(definition));
    resolver.check_levels();
    (definition, resolver.strings)
}

struct Resolver<'a> {
    spec: &'a mut Spec,
    diagnostics: &'a mut Vec<Diagnostic>,
    strings: Vec<String>,
    has_proof_library: bool,
    module: ModuleState,
    /// What still needs its levels checked, which waits until no RECURSIVE declaration is open.
    unchecked: Vec<Subject>,
    /// Whether definitions are now those of a LET or a proof.
    nested: bool,
    in_theorem: bool,
    /// What `@` means here.
    at: Option<ExprKind>,
    labels: label::Labels,
}

/// The module being resolved.
#[derive(Clone, Default)]
struct ModuleState {
    id: ModuleId,
    built_in: bool,
    nested: bool,
    incomplete: bool,
    scope: Scope,
    imports: HashMap<String, ModuleId>,
    /// Where each of its top-level operators is written, to explain a use that comes too early.
    written: HashMap<String, Span>,
}

impl<'a> Resolver<'a> {
    fn new(spec: &'a mut Spec, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Resolver {
            spec,
            diagnostics,
            strings: Vec::new(),
            has_proof_library: false,
            module: ModuleState::default(),
            unchecked: Vec::new(),
            nested: false,
            in_theorem: false,
            at: None,
            labels: label::Labels::outside_definitions(),
        }
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        Expr { kind, span, level: Level::Constant }.store(self.spec)
    }

    /// Stands for an expression that is faulty, or not yet resolved.
    fn placeholder(&mut self, span: Span) -> ExprId {
        self.add(ExprKind::Unresolved(String::new()), span)
    }

    /// A local that no name in the text refers to.
    fn hidden_local(&mut self, name: &str, span: Span) -> LocalId {
        Local { name: name.to_owned(), span, arity: 0, level: Level::Constant }.store(self.spec)
    }

    fn bind_local(&mut self, name: &Name, arity: usize) -> LocalId {
        let local = self.hidden_local(&name.text, name.span);
        self.spec[local].arity = arity;
        self.bind(name, Binding::Local(local));
        local
    }

    fn bind_parameters(&mut self, parameters: &[ast::Signature]) -> Vec<LocalId> {
        parameters.iter().map(|parameter| self.bind_local(&parameter.name, parameter.arity)).collect()
    }

    fn check_levels(&mut self) {
        let subjects = std::mem::take(&mut self.unchecked);
        self.diagnostics.extend(levels::check(self.spec, self.module.id, &subjects));
    }
}

/// "1 argument", "2 arguments", "no arguments".
fn count_arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}
