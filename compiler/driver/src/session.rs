//! Finds, reads and analyses a spec's modules.

use std::env;
use std::path::{Path, PathBuf};

use tlac_semantics::{Loader, Place, Spec};
use tlac_source::{Diagnostic, FileId, Sources};

use crate::pluscal::Algorithms;
use crate::{Failure, Stage, read_text};

/// The modules that an expression can use when there is no spec, if they are built in.
const SCRATCH_MODULES: [&str; 13] = [
    "Integers",
    "Sequences",
    "FiniteSets",
    "Bags",
    "TLC",
    "Randomization",
    "Json",
    "Bitwise",
    "Functions",
    "Folds",
    "FiniteSetsExt",
    "SequencesExt",
    "BagsExt",
];

/// One compilation: the files read so far, and what there is to say about them.
#[derive(Clone, Debug, Default)]
pub struct Session {
    /// Every text, against which diagnostics are rendered.
    pub sources: Sources,
    /// Warnings that the caller has yet to show.
    pub warnings: Vec<Diagnostic>,
    /// The PlusCal algorithms among the modules.
    pub algorithms: Algorithms,
    /// Every file read; if one changes, the compilation is stale.
    pub files_read: Vec<PathBuf>,
    search_path: Vec<PathBuf>,
}

/// An analysed spec, and where it came from.
#[derive(Clone, Debug)]
pub struct LoadedSpec {
    /// Its modules, resolved.
    pub spec: Spec,
    /// The text of the root module.
    pub root: FileId,
    /// The root module's file, or where it would be.
    pub path: PathBuf,
}

impl Session {
    /// Modules that are neither beside the spec nor built in are sought in `include`, and then in `$TLA_PATH`.
    pub fn new(include: &[PathBuf]) -> Self {
        let from_environment = env::var_os("TLA_PATH").unwrap_or_default();
        let folders = include.iter().cloned().chain(env::split_paths(&from_environment));
        Self { search_path: folders.filter(|folder| !folder.as_os_str().is_empty()).collect(), ..Self::default() }
    }

    /// Checks the grammar of one file, without looking at what it imports.
    pub fn check_syntax(&mut self, path: &Path) -> Result<(), Failure> {
        let root = self.add_module(&with_extension(path, "tla")).map_err(|errors| Stage::Module.fail(errors))?;
        let diagnostics = tlac_syntax::parse_file(&self.sources, root).diagnostics;
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Err(Stage::Module.fail(diagnostics));
        }
        self.warnings.extend(diagnostics);
        Ok(())
    }

    /// Loads the module at `path`, from which `.tla` may be left out, with all that it imports.
    pub fn load_spec(&mut self, path: &Path) -> Result<LoadedSpec, Failure> {
        let path = with_extension(path, "tla");
        let root = self.add_module(&path).map_err(|errors| Stage::Module.fail(errors))?;
        self.analyze(root, path)
    }

    /// Loads a module that has no file. Messages call it `name`, and its imports are first sought in `folder`.
    pub fn load_text(&mut self, name: &str, text: &str, folder: &Path) -> Result<LoadedSpec, Failure> {
        let added = self.algorithms.add_file(&mut self.sources, name, text, &mut self.warnings);
        let path = folder.join(Path::new(name).file_name().unwrap_or(name.as_ref()));
        self.analyze(added.map_err(|errors| Stage::Module.fail(errors))?, path)
    }

    /// Loads a module that only extends the commonly used ones, as a scope for expressions.
    pub fn load_scratch(&mut self) -> Result<LoadedSpec, Failure> {
        let extended = tlac_semantics::built_in_modules().filter(|module| SCRATCH_MODULES.contains(module));
        let text = format!("---- MODULE Eval ----\nEXTENDS {}\n====\n", extended.collect::<Vec<_>>().join(", "));
        let root = self.sources.add("Eval", text);
        let analysis = tlac_semantics::analyze(&mut self.sources, root, &mut tlac_semantics::NoFiles);
        let spec = analysis.spec.ok_or_else(|| Stage::Module.fail(analysis.diagnostics))?;
        Ok(LoadedSpec { spec, root, path: PathBuf::from("Eval") })
    }

    fn analyze(&mut self, root: FileId, path: PathBuf) -> Result<LoadedSpec, Failure> {
        let mut sources = std::mem::take(&mut self.sources);
        let mut imports = Imports { beside: path.parent().unwrap_or(Path::new("")), session: self };
        let analysis = tlac_semantics::analyze(&mut sources, root, &mut imports);
        self.sources = sources;
        let Some(spec) = analysis.spec else { return Err(Stage::Module.fail(analysis.diagnostics)) };
        self.warnings.extend(analysis.diagnostics);
        Ok(LoadedSpec { spec, root, path })
    }

    fn add_module(&mut self, path: &Path) -> Result<FileId, Vec<Diagnostic>> {
        let text = self.read(path).map_err(|error| vec![error])?;
        self.algorithms.add_file(&mut self.sources, &path.to_string_lossy(), &text, &mut self.warnings)
    }

    pub(crate) fn read(&mut self, path: &Path) -> Result<String, Diagnostic> {
        self.files_read.push(path.to_owned());
        Ok(read_text(path)?.text)
    }
}

/// The loader of imported modules. While it works, the analysis holds the session's sources.
struct Imports<'a> {
    session: &'a mut Session,
    beside: &'a Path,
}

impl Loader for Imports<'_> {
    fn load(&mut self, module: &str, place: Place, sources: &mut Sources) -> Result<Option<FileId>, Vec<Diagnostic>> {
        let folders = match place {
            Place::BesideSpec => &[self.beside.to_owned()][..],
            Place::SearchPath => &self.session.search_path,
        };
        let mut paths = folders.iter().map(|folder| folder.join(format!("{module}.tla")));
        let Some(path) = paths.find(|path| path.is_file()) else { return Ok(None) };
        let text = self.session.read(&path).map_err(|error| vec![error])?;
        let Session { algorithms, warnings, .. } = self.session;
        algorithms.add_file(sources, &path.to_string_lossy(), &text, warnings).map(Some)
    }
}

/// `Spec` means `Spec.tla`, unless only the first is a file.
pub(crate) fn with_extension(path: &Path, extension: &str) -> PathBuf {
    let completed = path.with_added_extension(extension);
    let is_complete = path.extension().is_some_and(|found| found == extension || found == "tla");
    if is_complete || (path.is_file() && !completed.is_file()) { path.to_owned() } else { completed }
}
