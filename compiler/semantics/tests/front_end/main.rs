//! Text in, resolved tree or messages out.

mod configuration;
mod diagnostics;
mod grouping;
mod levels;
mod limits;
mod mutation;
mod names;
mod print;
mod saved_forms;

use tlac_semantics::{Analysis, Loader, Place, Spec, Symbol, analyze};
use tlac_source::{Diagnostic, FileId, Sources, Style};

/// A module that uses most of the language, and a configuration for it.
const SAMPLE: &str = include_str!("Sample.tla");
const SAMPLE_CONFIG: &str = include_str!("Sample.cfg");

/// Files beside the spec, as names and texts.
struct Folder<'a>(&'a [(&'a str, &'a str)]);

impl Loader for Folder<'_> {
    fn load(&mut self, module: &str, place: Place, sources: &mut Sources) -> Result<Option<FileId>, Vec<Diagnostic>> {
        let found = self.0.iter().find(|(name, _)| *name == module && place == Place::BesideSpec);
        Ok(found.map(|(name, body)| sources.add(format!("{name}.tla"), module_text(name, body))))
    }
}

fn module_text(name: &str, body: &str) -> String {
    format!("---- MODULE {name} ----\n{}\n====\n", body.trim_start_matches('\n'))
}

fn analyze_text(text: &str, others: &[(&str, &str)]) -> (Analysis, Sources) {
    let mut sources = Sources::new();
    let root = sources.add("M", text);
    (analyze(&mut sources, root, &mut Folder(others)), sources)
}

fn render(diagnostics: &[Diagnostic], sources: &Sources) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.render(sources, Style::Plain) + "\n").collect()
}

/// The spec of a module without faults, given its body.
#[track_caller]
fn resolved(body: &str, others: &[(&str, &str)]) -> Spec {
    let (analysis, sources) = analyze_text(&module_text("M", body), others);
    assert_eq!(render(&analysis.diagnostics, &sources), "");
    analysis.spec.unwrap()
}

/// The first line of each message about a module, given its body.
fn messages(body: &str, others: &[(&str, &str)]) -> Vec<String> {
    let (analysis, _) = analyze_text(&module_text("M", body), others);
    analysis.diagnostics.into_iter().map(|diagnostic| diagnostic.message).collect()
}

/// Requires that each body gets exactly one message, which contains the text beside it.
#[track_caller]
fn assert_each_refused(prelude: &str, cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        let messages = messages(&format!("{prelude}\n{body}"), &[]);
        assert!(matches!(&messages[..], [only] if only.contains(expected)), "{body}: {messages:?}");
    }
}

#[track_caller]
fn body_of(spec: &Spec, name: &str) -> tlac_semantics::ExprId {
    let Some(Symbol::Definition { definition, .. }) = spec.lookup(spec.root, name) else { panic!("no `{name}`") };
    spec[definition].body
}
