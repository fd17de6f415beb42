//! Module loading, name resolution and level checking for TLA+.
//!
//! [`analyze`] turns a root module into a [`Spec`]: arenas of expressions and definitions in which every name is
//! resolved. It does no I/O of its own; files come from a [`Loader`].

mod levels;
mod library;
mod load;
mod resolve;
mod tree;

use std::collections::HashSet;

pub use library::built_in_modules;
pub use load::{Loader, NoFiles, Place};
use tlac_source::{Diagnostic, FileId, Sources};
pub use tree::*;

/// The outcome of [`analyze`].
#[derive(Clone, Debug)]
pub struct Analysis {
    /// Present exactly if there is no error.
    pub spec: Option<Spec>,
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// Parses the first module of `root` and all that it imports, resolves names, and checks arities and levels.
///
/// If the name of `root` ends in `.tla`, the module must be named after it.
pub fn analyze(sources: &mut Sources, root: FileId, loader: &mut dyn Loader) -> Analysis {
    let mut diagnostics = Vec::new();
    let spec = load::load(sources, root, loader, &mut diagnostics).map(|loaded| {
        let mut spec = Spec::default();
        let strings = resolve::modules(&mut spec, &loaded, &mut diagnostics);
        spec.add_texts(library::words_in_tlc_order(&loaded.files).chain(strings.iter().map(String::as_str)));
        spec
    });
    tidy(&mut diagnostics);
    Analysis { spec: spec.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)), diagnostics }
}

impl Spec {
    /// Resolves the expression `text` at the end of the root module, as a definition without parameters.
    ///
    /// `name` is what messages call it; it enters no scope. New strings are appended to [`Spec::texts`].
    pub fn define(&mut self, sources: &mut Sources, name: &str, text: &str) -> Result<DefId, Vec<Diagnostic>> {
        let parsed = {
            let file = sources.add(name, text);
            tlac_syntax::parse_expression(sources, file)
        };
        let mut diagnostics = parsed.diagnostics;
        let Some(expr) = parsed.tree else { return Err(diagnostics) };
        let (definition, strings) = resolve::expression(self, name, &expr, &mut diagnostics);
        if diagnostics.iter().any(Diagnostic::is_error) {
            tidy(&mut diagnostics);
            return Err(diagnostics);
        }
        self.add_texts(parsed.words.iter().chain(&strings).map(String::as_str));
        Ok(definition)
    }

    fn add_texts<'a>(&mut self, texts: impl Iterator<Item = &'a str>) {
        let mut seen: HashSet<String> = self.texts.iter().cloned().collect();
        self.texts.extend(texts.map(String::from).filter(|text| seen.insert(text.clone())));
    }
}

/// Drops repeats, and whatever is past the number that anyone would read.
fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = HashSet::new();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
    if diagnostics.len() > resolve::MAX_DIAGNOSTICS {
        diagnostics.sort_by_key(|diagnostic| !diagnostic.is_error());
        diagnostics.truncate(resolve::MAX_DIAGNOSTICS);
    }
}
