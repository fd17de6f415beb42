//! Translates PlusCal algorithms to TLA+.
//!
//! [`translate`] takes the text of a file and gives its new text, with the same definitions as the Java translator
//! writes and a map from them back to the algorithm. Nothing here does I/O.
//!
//! ```
//! let file = "---- MODULE Count ----\n(* --algorithm Count { variable n = 0; { n := n + 1 } } *)\n====\n";
//! let translation = tlac_pluscal::translate(file, &Default::default()).unwrap();
//! assert!(translation.text.contains("n' = n + 1"));
//! ```

mod ast;
mod check;
mod compare;
mod config;
mod emit;
mod expr;
mod file;
mod labels;
mod layout;
mod lexer;
mod macros;
mod names;
mod options;
mod parser;
mod problem;
mod steps;

use std::ops::Range;

pub use compare::{Comparison, Difference};
pub use options::Options;
pub use problem::Problem;

use crate::ast::{Algorithm, Role, Unit};
use crate::emit::Emitter;
use crate::layout::Writer;

/// A file with its algorithm translated.
#[derive(Clone, Debug)]
pub struct Translation {
    /// The new text of the whole file.
    pub text: String,
    /// What each part of `text` stands for. Where ranges nest, the narrowest is the most exact.
    pub origins: Vec<Origin>,
    /// The action of each label.
    pub actions: Vec<Action>,
    /// The labels that the translator added, each with the bytes of the input that it was put before.
    pub added_labels: Vec<(String, Range<usize>)>,
    /// What was translated, but may surprise.
    pub warnings: Vec<Problem>,
    /// The options in force, those of the file included.
    pub options: Options,
    /// The bytes of the input that name the algorithm.
    pub algorithm: Range<usize>,
    /// Whether the translation declares the constant `defaultInitValue`.
    pub uses_default_value: bool,
    /// Whether the options ask for `Termination` to be checked, and it is defined.
    pub checks_termination: bool,
    /// The translation proper, in `text`.
    definitions: Range<usize>,
    /// The translation that the input had.
    previous: Option<Range<usize>>,
}

/// Says that some output stands for some input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Bytes of the output.
    pub output: Range<usize>,
    /// Bytes of the input.
    pub input: Range<usize>,
    /// Whether the output is an exact copy of the input.
    pub verbatim: bool,
}

impl Origin {
    fn copy(output_start: usize, input: Range<usize>) -> Origin {
        Origin { output: output_start..output_start + input.len(), input, verbatim: true }
    }
}

/// The definition that takes one step of the algorithm.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action {
    /// The name that is defined.
    pub name: String,
    /// The label as it was written, or added.
    pub label: String,
    /// Where the label is.
    pub owner: Owner,
}

/// The part of an algorithm that holds a label, by the name that was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Owner {
    /// The body of a uniprocess algorithm.
    Algorithm,
    /// A process, or a set of them.
    Process(String),
    /// A procedure.
    Procedure(String),
}

/// What a file has of PlusCal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    /// No algorithm.
    NoAlgorithm,
    /// An algorithm and nothing that stands for it.
    Untranslated,
    /// An algorithm, and definitions between `BEGIN TRANSLATION` and `END TRANSLATION`.
    Translated,
    /// An algorithm in a comment, no such lines, and a specification of its own that a translation would clash with.
    Illustrated,
}

/// Tells what a file has of PlusCal, quickly if it has nothing.
pub fn contents(text: &str) -> Contents {
    let algorithm = file::find_algorithm(text);
    match (algorithm, file::find_markers(text)) {
        (None, Ok(Some(markers)))
            if is_blank(&text[markers.between.clone()]) && file::headers(text).next().is_some() =>
        {
            Contents::Untranslated
        }
        (None, _) => Contents::NoAlgorithm,
        (Some(_), Ok(Some(markers))) if !is_blank(&text[markers.between.clone()]) => Contents::Translated,
        (Some(start), markers) => {
            let parsed = parser::parse(text, start).ok();
            let is_variable = |name: &str| {
                parsed.as_ref().is_none_or(|algorithm| algorithm.globals.iter().any(|global| global.name.text == name))
            };
            match (file::specifies_without_translation(text, is_variable), markers) {
                (true, Err(_)) => Contents::Translated,
                (true, Ok(None)) => Contents::Illustrated,
                _ => Contents::Untranslated,
            }
        }
    }
}

fn is_blank(text: &str) -> bool {
    lexer::Lexer::new(text, 0).all(|token| token.kind == lexer::Kind::End)
}

/// Translates the algorithm in `text`, replacing the translation that is there. The rest of the text is kept.
///
/// # Errors
/// The first mistake of syntax, or else every broken rule.
pub fn translate(text: &str, options: &Options) -> Result<Translation, Vec<Problem>> {
    let one = |problem| vec![problem];
    let start = file::find_algorithm(text).or_else(|| file::headers(text).next()).ok_or_else(|| {
        one(Problem::new(0..0, "this file has no PlusCal algorithm")
            .help("one starts with `--algorithm`, in a comment"))
    })?;
    let options = options.with_those_in(text).map_err(one)?;
    let markers = file::find_markers(text).map_err(one)?;
    let mut algorithm = parser::parse(text, start).map_err(one)?;
    macros::expand(&mut algorithm).map_err(one)?;
    let mut warnings = Vec::new();
    let mut errors = check::check(&algorithm, &mut warnings);
    let added = labels::place(&mut algorithm, &options).map_err(|more| errors.extend(more)).unwrap_or_default();
    if !errors.is_empty() {
        errors.sort_by_key(|error| error.range.start);
        errors.dedup();
        return Err(errors);
    }
    let mut actions = written_actions(&algorithm);
    let notes = names::disambiguate(&mut algorithm);
    let emitter = Emitter::new(&algorithm, &options).map_err(one)?;
    let labels = algorithm.units.iter().flat_map(|unit| unit.labels().into_iter().map(move |label| (unit, label)));
    for (action, (unit, label)) in actions.iter_mut().zip(labels) {
        action.name = emitter.action_name(unit, &label.name).to_owned();
    }
    if options.termination && !emitter.can_finish {
        warnings.push(Problem::new(algorithm.name.span, "termination is not checked: a process is one endless loop"));
    }

    let place = markers.as_ref().map_or(algorithm.span.end, |markers| markers.begin.start);
    let line_end = file::line_end(text, place);
    let doc = emitter.translation(&notes).map_err(one)?;
    let (definitions, mut origins) = Writer::new(text, options.line_width, line_end).finish(&doc, algorithm.name.span);
    let file::Splice { replaced, before, after } =
        file::splice(text, markers.as_ref(), algorithm.span, &definitions, line_end).map_err(one)?;
    let shift = replaced.start + before.len();
    for origin in &mut origins {
        origin.output = origin.output.start + shift..origin.output.end + shift;
    }
    origins.push(Origin::copy(0, 0..replaced.start));
    origins.push(Origin::copy(shift + definitions.len() + after.len(), replaced.end..text.len()));
    Ok(Translation {
        text: [&text[..replaced.start], &before, &definitions, &after, &text[replaced.end..]].concat(),
        origins,
        actions,
        added_labels: added.into_iter().map(|label| (label.text, label.span.range())).collect(),
        warnings,
        algorithm: algorithm.name.span.range(),
        uses_default_value: emitter.uses_default_value(),
        checks_termination: options.termination && emitter.can_finish,
        definitions: shift..shift + definitions.len(),
        previous: markers.map(|markers| markers.between),
        options,
    })
}

/// An action for each label, under the names that were written.
fn written_actions(algorithm: &Algorithm) -> Vec<Action> {
    let of_unit = |unit: &Unit| {
        let owner = match unit.role {
            Role::Main => Owner::Algorithm,
            Role::Procedure => Owner::Procedure(unit.name.text.clone()),
            Role::Process(_) => Owner::Process(unit.name.text.clone()),
        };
        let action =
            |label: &ast::Label| Action { name: String::new(), label: label.name.text.clone(), owner: owner.clone() };
        unit.labels().into_iter().map(action).collect::<Vec<_>>()
    };
    algorithm.units.iter().flat_map(of_unit).collect()
}
