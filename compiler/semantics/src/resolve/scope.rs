//! The names in scope. TLA+ has no shadowing, so one table with an undo log serves all nested scopes.

use std::collections::HashMap;

use tlac_source::{Diagnostic, Span};
use tlac_syntax::Name;

use super::{MAX_DIAGNOSTICS, Resolver};
use crate::{Builtin, DefId, LocalId, Symbol, library};

const FROM_OTHER_LANGUAGES: [(&str, &str); 4] =
    [("&&", r"a /\ b"), ("||", r"a \/ b"), (":=", "x' = e"), ("/", r"a \div b")];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    Builtin(Builtin, usize),
    Symbol(Symbol),
    Local(LocalId),
    Step(StepName),
}

/// What the name of a proof step stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct StepName {
    /// What selectors pick from.
    pub definition: DefId,
    /// Whether the step is a formula, which expressions may use.
    pub is_formula: bool,
}

#[derive(Clone, Default)]
pub(super) struct Scope {
    pub bindings: HashMap<String, Binding>,
    added: Vec<String>,
}

impl Scope {
    pub fn get(&self, name: &str) -> Option<Binding> {
        self.bindings
            .get(name)
            .cloned()
            .or_else(|| builtin(name).map(|(builtin, arity)| Binding::Builtin(builtin, arity)))
    }

    pub fn insert(&mut self, name: &str, binding: Binding) {
        self.bindings.insert(name.to_owned(), binding);
        self.added.push(name.to_owned());
    }

    pub fn mark(&self) -> usize {
        self.added.len()
    }

    /// Removes the names added since `mark`, and returns them.
    pub fn unwind(&mut self, mark: usize) -> Vec<(String, Binding)> {
        self.added.drain(mark..).filter_map(|name| self.bindings.remove_entry(&name)).collect()
    }
}

fn builtin(name: &str) -> Option<(Builtin, usize)> {
    Some(match name {
        "TRUE" => (Builtin::True, 0),
        "FALSE" => (Builtin::False, 0),
        "BOOLEAN" => (Builtin::Boolean, 0),
        "STRING" => (Builtin::Strings, 0),
        "~" => (Builtin::Not, 1),
        "SUBSET" => (Builtin::PowerSet, 1),
        "UNION" => (Builtin::BigUnion, 1),
        "DOMAIN" => (Builtin::Domain, 1),
        "'" => (Builtin::Prime, 1),
        "UNCHANGED" => (Builtin::Unchanged, 1),
        "ENABLED" => (Builtin::Enabled, 1),
        "[]" => (Builtin::Always, 1),
        "<>" => (Builtin::Eventually, 1),
        r"/\" => (Builtin::And, 2),
        r"\/" => (Builtin::Or, 2),
        "=>" => (Builtin::Implies, 2),
        "<=>" => (Builtin::Equivalent, 2),
        "=" => (Builtin::Equal, 2),
        "#" => (Builtin::NotEqual, 2),
        r"\in" => (Builtin::In, 2),
        r"\notin" => (Builtin::NotIn, 2),
        r"\subseteq" => (Builtin::SubsetEq, 2),
        r"\cup" => (Builtin::Union, 2),
        r"\cap" => (Builtin::Intersection, 2),
        r"\" => (Builtin::Difference, 2),
        r"\X" => (Builtin::Product, 2),
        r"\cdot" => (Builtin::Compose, 2),
        "~>" => (Builtin::LeadsTo, 2),
        "-+->" => (Builtin::Guarantees, 2),
        _ => return None,
    })
}

impl Resolver<'_> {
    /// Runs `resolve` and then forgets the names that it introduced.
    pub(super) fn scoped<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.module.scope.mark();
        let result = resolve(self);
        self.module.scope.unwind(mark);
        result
    }

    /// Introduces `name`, unless it is taken.
    pub(super) fn bind(&mut self, name: &Name, binding: Binding) {
        let Some(earlier) = self.module.scope.get(&name.text) else {
            return self.module.scope.insert(&name.text, binding);
        };
        let error = match self.origin(&earlier) {
            Some(span) => Diagnostic::error(format!("`{}` is already defined", name.text))
                .primary(name.span, "defined again here")
                .secondary(span, "first defined here")
                .help("TLA+ lets no name hide another; choose a different one"),
            None => Diagnostic::error(format!("`{}` is built into TLA+ and cannot be redefined", name.text))
                .primary(name.span, ""),
        };
        self.report(error);
    }

    /// Where a name was introduced.
    pub(super) fn origin(&self, binding: &Binding) -> Option<Span> {
        Some(match *binding {
            Binding::Builtin(..) => return None,
            Binding::Symbol(Symbol::Declaration(declaration)) => self.spec[declaration].span,
            Binding::Symbol(Symbol::Instance { instance, .. }) => self.spec[instance].span,
            Binding::Symbol(Symbol::Definition { definition, .. }) | Binding::Step(StepName { definition, .. }) => {
                self.spec[definition].name_span
            }
            Binding::Local(local) => self.spec[local].span,
        })
    }

    /// Whether a name that is not found could come from a module that we do not have.
    pub(super) fn excuses_unknown_names(&self) -> bool {
        self.module.incomplete || self.in_theorem && self.has_proof_library || self.diagnostics.len() > MAX_DIAGNOSTICS
    }

    pub(super) fn report_undefined(&mut self, name: &str, span: Span) {
        if self.excuses_unknown_names() {
            return;
        }
        let shown = if name == "-." { "unary `-`".to_owned() } else { format!("`{name}`") };
        let error = Diagnostic::error(format!("{shown} is not defined")).primary(span, "");
        let later = self.module.written.get(name).filter(|later| later.file == span.file);
        let error = if let Some(&later) = later.filter(|later| later.start > span.start) {
            error.secondary(later, "it is defined only here").help("move that definition above this use")
        } else if let Some(&own) = later {
            error.secondary(own, "").help(format!("an operator that uses itself needs `RECURSIVE {name}(_)` before it"))
        } else if let Some((_, spelling)) = FROM_OTHER_LANGUAGES.iter().find(|(foreign, _)| *foreign == name) {
            error.help(format!("in TLA+ this is written `{spelling}`"))
        } else if let Some(module) = library::home_of(name) {
            error.help(format!("add `{module}` to the module's EXTENDS"))
        } else {
            let names = self.module.scope.bindings.keys().map(String::as_str);
            error.suggest(name, names.chain(["TRUE", "FALSE", "BOOLEAN", "STRING"]))
        };
        self.report(error);
    }
}
