//! Lets a module that holds a PlusCal algorithm be loaded like any other.

use std::ops::Range;
use std::path::Path;

use tlac_engine::AlgorithmStep;
use tlac_pluscal::{Contents, Difference, Options, Owner, Problem, Translation};
use tlac_source::{Diagnostic, FileId, Origin, Severity, Sources, Span};

/// How many differing definitions a message points at.
const SHOWN_DIFFERENCES: usize = 3;

/// The algorithms of the modules loaded so far.
#[derive(Clone, Debug, Default)]
pub struct Algorithms {
    /// Check each algorithm itself, even if its file holds a translation.
    pub ignore_translations: bool,
    loaded: Vec<Loaded>,
}

#[derive(Clone, Debug)]
struct Loaded {
    /// The text that was parsed.
    file: FileId,
    translation: Translation,
    in_memory: bool,
}

impl Algorithms {
    /// Adds a module's file to `sources`, and returns the text to parse, whose spans lead back to any algorithm.
    ///
    /// # Errors
    /// The mistakes of an algorithm that had to be translated.
    pub fn add_file(
        &mut self,
        sources: &mut Sources,
        name: &str,
        text: &str,
        warnings: &mut Vec<Diagnostic>,
    ) -> Result<FileId, Vec<Diagnostic>> {
        let written = sources.add(name, text);
        let in_memory = match tlac_pluscal::contents(text) {
            Contents::NoAlgorithm | Contents::Illustrated => return Ok(written),
            Contents::Untranslated => true,
            Contents::Translated => self.ignore_translations,
        };
        let translation = match tlac_pluscal::translate(text, &Options::default()) {
            Ok(translation) => translation,
            Err(errors) if in_memory => return Err(diagnostics(Severity::Error, written, &errors)),
            Err(errors) => {
                let note = "so the translation in the file, which is what is checked, may not be this algorithm's";
                let first = diagnostics(Severity::Warning, written, &errors).into_iter().take(1);
                warnings.extend(first.map(|warning| warning.note(note)));
                return Ok(written);
            }
        };
        let file = if in_memory {
            warnings.extend(diagnostics(Severity::Warning, written, &translation.warnings));
            sources.add_generated(name, translation.text.as_str(), origins(written, &translation.origins))
        } else {
            let comparison = translation.compare(text);
            warnings.extend(staleness(Severity::Warning, written, &translation, &comparison.differences).map(
                |stale| {
                    stale
                        .note("the translation in the file is what is checked")
                        .help("`tlac translate` brings it up to date; `--algorithm` checks the algorithm instead")
                },
            ));
            sources.add_generated(name, text, origins(written, &comparison.origins))
        };
        self.loaded.push(Loaded { file, translation, in_memory });
        Ok(file)
    }

    /// Whether the root module, parsed from `root`, can be checked with no configuration file.
    pub fn implies_config(&self, root: FileId) -> bool {
        self.translated_in_memory().any(|loaded| loaded.file == root)
    }

    /// The configuration to parse in place of `config`: with the statements that translating would have added to it.
    pub fn complete_config(&self, sources: &mut Sources, root: FileId, config: FileId) -> FileId {
        // The translator would ask for `Termination` in the spec's own configuration file, and in no other.
        let (spec_path, config_path) = (Path::new(sources.name(root)), Path::new(sources.name(config)));
        let is_default = config_path.extension().is_none() || config_path.file_stem() == spec_path.file_stem();
        let mut added = String::new();
        for loaded in self.translated_in_memory() {
            let missing = loaded.translation.missing_statements(&[&added, sources.text(config)].concat());
            // Only the constant concerns a module that imports the algorithm.
            let wanted = |line: &&str| match line.split(' ').next() {
                Some("CONSTANT") => true,
                Some("PROPERTY") => loaded.file == root && is_default,
                _ => loaded.file == root,
            };
            added.extend(missing.split_inclusive('\n').filter(wanted));
        }
        if added.is_empty() {
            return config;
        }
        let (name, text) = (sources.name(config).to_owned(), sources.text(config));
        let range = added.len() as u32..(added.len() + text.len()) as u32;
        let origin = Origin { range, source: Span::new(config, 0..text.len()), verbatim: true };
        sources.add_generated(name, added + text, vec![origin])
    }

    /// The step of an algorithm that the definition `name`, which lies around `span`, translates.
    pub(crate) fn step(&self, name: &str, span: Span) -> Option<AlgorithmStep> {
        let loaded = self.loaded.iter().find(|loaded| loaded.file == span.file)?;
        let name = name.rsplit('!').next()?;
        let action = loaded.translation.actions.iter().find(|action| action.name == name)?;
        let (process, procedure) = match action.owner.clone() {
            Owner::Algorithm => (None, None),
            Owner::Process(name) => (Some(name), None),
            Owner::Procedure(name) => (None, Some(name)),
        };
        Some(AlgorithmStep { label: action.label.clone(), process, procedure })
    }

    fn translated_in_memory(&self) -> impl Iterator<Item = &Loaded> {
        self.loaded.iter().filter(|loaded| loaded.in_memory)
    }
}

/// The translator's errors or warnings about `file`.
pub fn diagnostics(severity: Severity, file: FileId, problems: &[Problem]) -> Vec<Diagnostic> {
    let diagnostic = |Problem { message, range, related, help }: &Problem| {
        let diagnostic = Diagnostic { severity, help: help.clone(), ..Diagnostic::error(message) };
        let diagnostic = diagnostic.primary(Span::new(file, range.clone()), "");
        match related {
            Some((range, what)) => diagnostic.secondary(Span::new(file, range.clone()), what),
            None => diagnostic,
        }
    };
    problems.iter().map(diagnostic).collect()
}

/// Says where the translation in `file` is not its algorithm's, if anywhere.
pub fn staleness(
    severity: Severity,
    file: FileId,
    translation: &Translation,
    differences: &[Difference],
) -> Option<Diagnostic> {
    let names: Vec<_> = differences.iter().map(|difference| format!("`{}`", difference.definition)).collect();
    let listed = match names.split_at_checked(SHOWN_DIFFERENCES) {
        _ if names.is_empty() => return None,
        Some((shown, rest)) if !rest.is_empty() => format!("{} and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    };
    let message = format!("the translation differs from what the algorithm gives, in {listed}");
    let mut diagnostic = Diagnostic { severity, ..Diagnostic::error(message) };
    let span = |range: &Range<usize>| Span::new(file, range.clone());
    for Difference { definition, found, wanted } in differences.iter().take(SHOWN_DIFFERENCES) {
        diagnostic = match (found, wanted) {
            (Some(found), Some((line, source))) => {
                let diagnostic = diagnostic.primary(span(found), format!("the algorithm gives `{line}`"));
                if *source == translation.algorithm {
                    diagnostic
                } else {
                    diagnostic.secondary(span(source), "from here")
                }
            }
            (Some(found), None) => diagnostic.primary(span(found), "the algorithm gives no such definition"),
            (None, Some((_, source))) => {
                diagnostic.primary(span(source), format!("the translation lacks `{definition}`"))
            }
            (None, None) => diagnostic,
        };
    }
    if names == ["`Spec`"] {
        diagnostic = diagnostic
            .note("if it was translated with an option like `-wf`, write `PlusCal options (wf)` in a comment");
    }
    Some(diagnostic)
}

fn origins(written: FileId, origins: &[tlac_pluscal::Origin]) -> Vec<Origin> {
    let convert = |origin: &tlac_pluscal::Origin| Origin {
        range: origin.output.start as u32..origin.output.end as u32,
        source: Span::new(written, origin.input.clone()),
        verbatim: origin.verbatim,
    };
    origins.iter().map(convert).collect()
}
