//! Shows a diagnostic beside the source it is about.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::{Diagnostic, FileId, Severity, Sources};

/// Whether to use terminal colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// For logs and tests.
    Plain,
    /// With ANSI escapes.
    Colour,
}

impl Diagnostic {
    /// The message with its source lines, without a final newline. Generated text is shown at its origin.
    pub fn render(&self, sources: &Sources, style: Style) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut labels: Vec<_> = self.labels.iter().map(|label| (sources.original(label.span), label)).collect();
        labels.sort_by_key(|(_, label)| !label.primary);
        let mut files: Vec<FileId> = Vec::new();
        for (span, _) in &labels {
            if !files.contains(&span.file) {
                files.push(span.file);
            }
        }
        let snippets = files.into_iter().map(|file| {
            let annotations = labels.iter().filter(|(span, _)| span.file == file).map(|(span, label)| {
                let kind = if label.primary { AnnotationKind::Primary } else { AnnotationKind::Context };
                kind.span(sources.clamp(*span)).label((!label.message.is_empty()).then_some(label.message.as_str()))
            });
            Snippet::source(sources.text(file)).path(sources.name(file)).annotations(annotations)
        });
        let group = Group::with_title(level.primary_title(self.message.as_str()))
            .elements(snippets)
            .elements(self.notes.iter().map(|note| Level::NOTE.message(note.as_str())))
            .elements(self.help.iter().map(|help| Level::HELP.message(help.as_str())));
        match style {
            Style::Plain => Renderer::plain(),
            Style::Colour => Renderer::styled(),
        }
        .render(&[group])
    }
}
