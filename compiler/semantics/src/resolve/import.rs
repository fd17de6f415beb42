//! EXTENDS and INSTANCE.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use tlac_source::Diagnostic;
use tlac_syntax::Name;
use tlac_syntax::ast::{self, Selector, SelectorKind};

use super::Resolver;
use super::scope::Binding;
use crate::{DeclId, ExprId, Instance, InstanceId, ModuleId, Stored, Symbol, library};

impl Resolver<'_> {
    fn imported(&mut self, name: &Name) -> Option<ModuleId> {
        let found = self.module.imports.get(&name.text).copied();
        if found.is_none() {
            let error = Diagnostic::error(format!("cannot find module `{}`", name.text))
                .primary(name.span, "")
                .note(format!("{}.tla is neither beside the spec, nor built in, nor on the search path", name.text))
                .help("name the folder that holds it with `-I DIR`, or in TLA_PATH")
                .suggest(&name.text, library::built_in_modules());
            self.report(error);
        }
        found
    }

    pub(super) fn extend(&mut self, name: &Name) {
        let Some(id) = self.imported(name) else {
            self.module.incomplete = true;
            return;
        };
        let extended = self.spec[id].clone();
        self.module.incomplete |= extended.incomplete;
        for export in &extended.exports {
            if let Some(symbol) = extended.scope.get(export) {
                self.import(export, symbol.clone(), name);
            }
        }
        for &nested in &extended.nested_modules {
            self.module.imports.insert(self.spec[nested].name.clone(), nested);
        }
        self.spec.levels.inherit(self.module.id, id);
        let current = self.current();
        current.extends.push(id);
        current.exports.extend(extended.exports);
        append_new(&mut current.declarations, extended.declarations);
        append_new(&mut current.facts, extended.facts);
        append_new(&mut current.nested_modules, extended.nested_modules);
    }

    /// Brings in a name of the module `from`. As in TLC, the first of two definitions of the same shape stays.
    fn import(&mut self, name: &str, symbol: Symbol, from: &Name) {
        let new = Binding::Symbol(symbol);
        let Some(old) = self.module.scope.get(name) else { return self.module.scope.insert(name, new) };
        if self.origin(&old) == self.origin(&new) || self.are_copies(&old, &new) {
            return;
        }
        let shape = |binding: &Binding| match *binding {
            Binding::Symbol(Symbol::Declaration(id)) => (Some(self.spec[id].kind), self.spec[id].arity),
            Binding::Symbol(Symbol::Definition { definition, .. }) => (None, self.spec[definition].parameters.len()),
            Binding::Symbol(Symbol::Instance { instance, .. }) => (None, self.spec[instance].parameters.len()),
            _ => (None, usize::MAX),
        };
        let message = format!("module `{}` brings in `{name}`, which is already defined", from.text);
        let mut diagnostic = if shape(&old) == shape(&new) {
            Diagnostic::warning(message).note("the first definition is used")
        } else {
            Diagnostic::error(message)
        }
        .primary(from.span, "");
        for (binding, label) in [(old, "first defined here"), (new, "defined again here")] {
            if let Some(span) = self.origin(&binding) {
                diagnostic = diagnostic.secondary(span, label);
            }
        }
        self.report(diagnostic);
    }

    /// Whether these come from a built-in module and from the user's own copy of it.
    fn are_copies(&self, one: &Binding, other: &Binding) -> bool {
        let module = |binding: &Binding| match *binding {
            Binding::Symbol(Symbol::Definition { definition, .. }) => Some(&self.spec[self.spec[definition].module]),
            _ => None,
        };
        module(one)
            .zip(module(other))
            .is_some_and(|(one, other)| one.name == other.name && one.built_in != other.built_in)
    }

    pub(super) fn instance(&mut self, syntax: &ast::Instance) -> Option<InstanceId> {
        let Some(module) = self.imported(&syntax.module) else {
            self.module.incomplete = true;
            return None;
        };
        self.module.incomplete |= self.spec[module].incomplete;
        let (parameters, substitutions) = self.scoped(|resolver| {
            (
                resolver.bind_parameters(&syntax.parameters),
                resolver.with_labels(|resolver| resolver.substitutions(syntax, module)),
            )
        });
        let name = syntax.name.as_ref().map(|name| name.text.clone());
        let instance = Instance { name, span: syntax.span, parameters, module, substitutions, nested: self.nested };
        let instance = instance.store(self.spec);
        match &syntax.name {
            Some(name) => self.bind(name, Binding::Symbol(Symbol::Instance { path: Vec::new(), instance })),
            None => {
                for (name, symbol) in self.symbols_through(instance) {
                    self.import(&name, symbol, &syntax.module);
                }
            }
        }
        Some(instance)
    }

    /// What an INSTANCE without a name brings in.
    fn symbols_through(&self, instance: InstanceId) -> Vec<(String, Symbol)> {
        let module = &self.spec[self.spec[instance].module];
        let is_unaffected = |symbol: &Symbol| {
            let Symbol::Definition { path, definition } = symbol else { return false };
            let home = &self.spec[self.spec[*definition].module];
            path.is_empty() && home.declarations.is_empty() && !home.nested
        };
        let symbols = module.exports.iter().filter_map(|name| {
            let symbol = module.scope.get(name)?.clone();
            Some((name.clone(), if is_unaffected(&symbol) { symbol } else { symbol.through(&[instance])? }))
        });
        symbols.collect()
    }

    pub(super) fn names_introduced_by(&self, instance: InstanceId) -> Vec<String> {
        match &self.spec[instance].name {
            Some(name) => vec![name.clone()],
            None => self.symbols_through(instance).into_iter().map(|(name, _)| name).collect(),
        }
    }

    fn substitutions(&mut self, syntax: &ast::Instance, module: ModuleId) -> Vec<(DeclId, ExprId)> {
        let declarations = self.spec[module].declarations.clone();
        let by_name: HashMap<_, _> = declarations.iter().map(|&id| (self.spec[id].name.clone(), id)).collect();
        let mut written = HashMap::new();
        for (name, value) in &syntax.substitutions {
            let Some(&declaration) = by_name.get(&name.text) else {
                let message =
                    format!("`{}` is not a constant or variable of module `{}`", name.text, syntax.module.text);
                let error = Diagnostic::error(message).primary(name.span, "");
                self.report(error.suggest(&name.text, by_name.keys().map(String::as_str)));
                continue;
            };
            let value = self.argument(value, self.spec[declaration].arity);
            if let Some(first) = written.insert(name.text.clone(), value) {
                let error = Diagnostic::error(format!("`{}` is substituted twice", name.text)).primary(name.span, "");
                self.report(error.secondary(self.spec[first].span, "the first substitute"));
            }
        }
        let substitute = |declaration: DeclId| {
            let explicit = written.get(&self.spec[declaration].name).copied();
            (declaration, explicit.unwrap_or_else(|| self.implicit_substitute(declaration, &syntax.module)))
        };
        declarations.into_iter().map(substitute).collect()
    }

    fn implicit_substitute(&mut self, declaration: DeclId, module: &Name) -> ExprId {
        let (declared, span) = (self.spec[declaration].clone(), module.span);
        if self.module.scope.get(&declared.name).is_some() || self.module.incomplete {
            let selector = Selector { kind: SelectorKind::Name(declared.name), arguments: Vec::new(), span };
            return self.argument(&ast::Expr { kind: ast::ExprKind::Reference(vec![selector]), span }, declared.arity);
        }
        let error =
            Diagnostic::error(format!("nothing is substituted for `{}` of module `{}`", declared.name, module.text))
                .primary(span, "")
                .secondary(declared.span, "declared here")
                .help(format!("add `WITH {0} <- ...`, or declare or define `{0}` above", declared.name));
        self.report(error);
        self.placeholder(span)
    }
}

fn append_new<T: Copy + Eq + Hash>(list: &mut Vec<T>, more: Vec<T>) {
    let present: HashSet<T> = list.iter().copied().collect();
    list.extend(more.into_iter().filter(|element| !present.contains(element)));
}
