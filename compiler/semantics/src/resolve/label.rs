//! The rules for labels, which make sure that a label picks out one expression and binds all of its free names.

use std::collections::HashSet;

use tlac_source::Diagnostic;
use tlac_syntax::{Name, ast};

use super::Resolver;
use crate::{ExprKind, LocalId};

/// What has been passed since the enclosing definition or label.
#[derive(Default)]
pub(super) struct Labels {
    /// The place that we are in, if it allows no labels.
    pub forbidden: Option<&'static str>,
    pub bound: Vec<LocalId>,
    seen: HashSet<String>,
}

impl Labels {
    pub fn outside_definitions() -> Labels {
        Labels { forbidden: Some("outside a definition, a named theorem or a proof step"), ..Labels::default() }
    }
}

impl Resolver<'_> {
    /// Resolves the body of something that can be named, and so can hold labels.
    pub(super) fn with_labels<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::take(&mut self.labels);
        let result = resolve(self);
        self.labels = outer;
        result
    }

    pub(super) fn label(&mut self, name: &Name, parameters: &[Name], body: &ast::Expr) -> ExprKind {
        let bound = &self.labels.bound;
        let find = |parameter: &Name| bound.iter().copied().find(|&local| self.spec[local].name == parameter.text);
        let locals: Vec<_> = parameters.iter().filter_map(find).collect();
        let error = if let Some(place) = self.labels.forbidden {
            Some(Diagnostic::error(format!("a label cannot stand {place}")))
        } else if parameters.len() != bound.len() || !bound.iter().all(|local| locals.contains(local)) {
            let names: Vec<_> = bound.iter().map(|&local| self.spec[local].name.as_str()).collect();
            let list = if names.is_empty() { String::new() } else { format!("({})", names.join(", ")) };
            let error = Diagnostic::error("a label's parameters must be the names bound around it");
            Some(error.help(format!("write `{}{list} ::`", name.text)))
        } else if !self.labels.seen.insert(name.text.clone()) {
            Some(Diagnostic::error(format!("there is already a label `{}` here", name.text)))
        } else {
            None
        };
        self.diagnostics.extend(error.map(|error| error.primary(name.span, "")));
        ExprKind::Label(name.text.clone(), locals, self.with_labels(|resolver| resolver.expr(body)))
    }
}
