//! Finds and parses the modules that a root module imports.

use std::collections::HashMap;

use tlac_source::{Diagnostic, FileId, Sources};
use tlac_syntax::{Name, Parsed, ast, with_stack};

use crate::library;

/// Where a [`Loader`] is asked to look. The built-in modules come between the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// The folder of the root module.
    BesideSpec,
    /// Wherever else the user keeps modules.
    SearchPath,
}

/// Supplies the files of imported modules.
pub trait Loader {
    /// Adds the text of `module` to `sources`, decoded and with any PlusCal translated, if `place` has such a file.
    fn load(&mut self, module: &str, place: Place, sources: &mut Sources) -> Result<Option<FileId>, Vec<Diagnostic>>;
}

/// A [`Loader`] for specs that import only built-in modules and modules of their own file.
#[derive(Clone, Copy, Debug, Default)]
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, _: &str, _: Place, _: &mut Sources) -> Result<Option<FileId>, Vec<Diagnostic>> {
        Ok(None)
    }
}

/// A module that is not nested in another.
pub(crate) struct File {
    pub module: ast::Module,
    pub built_in: bool,
    pub words: Vec<String>,
    /// Each import with its place in [`Loaded::files`]. One that is missing may yet be a nested module of an extended
    /// one, so reporting it is left to name resolution.
    pub imports: Vec<(Name, Option<usize>)>,
}

pub(crate) struct Loaded {
    /// In the order in which TLC parses them, the root first.
    pub files: Vec<File>,
    /// Indexes of `files`, each after all that it imports.
    pub dependency_order: Vec<usize>,
}

/// `None` if some module cannot be read or parsed, or imports itself.
pub(crate) fn load(
    sources: &mut Sources,
    root: FileId,
    loader: &mut dyn Loader,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Loaded> {
    let parsed = tlac_syntax::parse_file(sources, root);
    let stem =
        sources.name(root).rsplit(['/', '\\']).next().and_then(|name| name.strip_suffix(".tla")).map(String::from);
    let loaded = Loaded { files: Vec::new(), dependency_order: Vec::new() };
    let mut walk =
        Walk { sources, loader, diagnostics, loaded, known: HashMap::new(), visited: Vec::new(), path: Vec::new() };
    let root = walk.add(parsed, stem.as_deref(), false)?;
    walk.known.insert((walk.loaded.files[root].module.name.text.clone(), Importer::User), Some(root));
    walk.visit(root);
    let loaded = walk.loaded;
    (!diagnostics.iter().any(Diagnostic::is_error)).then_some(loaded)
}

/// Built-in modules keep to each other, so that a user's module of the same name cannot break them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Importer {
    User,
    Library,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    Open,
    Done,
}

struct Walk<'a> {
    sources: &'a mut Sources,
    loader: &'a mut dyn Loader,
    diagnostics: &'a mut Vec<Diagnostic>,
    loaded: Loaded,
    known: HashMap<(String, Importer), Option<usize>>,
    visited: Vec<Visit>,
    path: Vec<usize>,
}

impl Walk<'_> {
    fn visit(&mut self, file: usize) {
        self.visited[file] = Visit::Open;
        self.path.push(file);
        let importer = if self.loaded.files[file].built_in { Importer::Library } else { Importer::User };
        let mut imports = std::mem::take(&mut self.loaded.files[file].imports);
        for (name, found) in &mut imports {
            *found = self.find(&name.text, importer);
        }
        for (name, found) in &imports {
            match found.map(|import| (import, self.visited[import])) {
                Some((import, Visit::NotYet)) => with_stack(|| self.visit(import)),
                Some((import, Visit::Open)) => self.report_cycle(import, name),
                _ => {}
            }
        }
        self.loaded.files[file].imports = imports;
        self.path.pop();
        self.visited[file] = Visit::Done;
        self.loaded.dependency_order.push(file);
    }

    fn report_cycle(&mut self, start: usize, import: &Name) {
        let cycle = self.path.iter().skip_while(|&&file| file != start).chain([&start]);
        let names: Vec<_> = cycle.map(|&file| self.loaded.files[file].module.name.text.as_str()).collect();
        let error = Diagnostic::error(format!("module `{}` imports itself", import.text))
            .primary(import.span, "")
            .note(format!("the cycle is {}", names.join(" -> ")))
            .help("move what these modules share into a module of its own");
        self.diagnostics.push(error);
    }

    fn find(&mut self, name: &str, importer: Importer) -> Option<usize> {
        let key = (name.to_owned(), importer);
        if let Some(&found) = self.known.get(&key) {
            return found;
        }
        let found = match (importer, library::text(name)) {
            (Importer::Library, Some(text)) => {
                let file = self.sources.add(format!("<built-in>/{name}.tla"), text);
                self.add(tlac_syntax::parse_file(self.sources, file), Some(name), true)
            }
            (Importer::Library, None) => self.find(name, Importer::User),
            (Importer::User, text) => self.find_for_user(name, text.is_some()),
        };
        self.known.insert(key, found);
        found
    }

    fn find_for_user(&mut self, name: &str, is_built_in: bool) -> Option<usize> {
        let root = self.loaded.files[0].module.span;
        if let Some(parsed) = tlac_syntax::parse_later_module(self.sources, root, name) {
            return self.add(parsed, None, false);
        }
        for place in [Place::BesideSpec, Place::SearchPath] {
            if place == Place::SearchPath && is_built_in {
                return self.find(name, Importer::Library);
            }
            match self.loader.load(name, place, self.sources) {
                Ok(Some(file)) => return self.add(tlac_syntax::parse_file(self.sources, file), Some(name), false),
                Ok(None) => {}
                Err(errors) => {
                    self.diagnostics.extend(errors);
                    break;
                }
            }
        }
        None
    }

    fn add(&mut self, parsed: Parsed, file_stem: Option<&str>, built_in: bool) -> Option<usize> {
        self.diagnostics.extend(parsed.diagnostics);
        let module = parsed.tree?;
        if let Some(stem) = file_stem.filter(|stem| *stem != module.name.text) {
            let error = Diagnostic::error(format!("the file {stem}.tla holds a module named `{}`", module.name.text));
            self.diagnostics
                .push(error.primary(module.name.span, "").help("a module and its file must have the same name"));
        }
        register(self.sources, &module);
        let imports = parsed.imports.into_iter().map(|name| (name, None)).collect();
        self.loaded.files.push(File { module, built_in, words: parsed.words, imports });
        self.visited.push(Visit::NotYet);
        Some(self.loaded.files.len() - 1)
    }
}

fn register(sources: &mut Sources, outermost: &ast::Module) {
    let mut pending = vec![outermost];
    while let Some(module) = pending.pop() {
        sources.add_module(module.span, &module.name.text);
        pending.extend(module.units.iter().filter_map(|unit| match &unit.kind {
            ast::UnitKind::Module(nested) => Some(nested),
            _ => None,
        }));
    }
}
