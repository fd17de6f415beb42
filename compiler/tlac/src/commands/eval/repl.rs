//! Reads expressions and definitions until the input ends.

use std::io::{self, IsTerminal};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use tlac_source::Sources;

use super::Scope;
use crate::console;
use crate::error::{Error, Status};

const GREETING: &str = "Type a constant expression, or a definition such as `Double(n) == 2 * n`. Ctrl-D leaves.";

/// Piped input gives the exit code of its first error, so that a script can rely on it.
pub fn run(scope: &mut Scope) -> Status {
    let is_interactive = io::stdin().is_terminal();
    let cannot_read = |cause: ReadlineError| Error::other(format!("cannot read the input: {cause}"));
    let mut editor = DefaultEditor::new().map_err(cannot_read)?;
    if is_interactive {
        console::remark(GREETING);
    }
    let (mut definitions, mut entry, mut exit_code) = (Definitions::default(), String::new(), 0);
    loop {
        let prompt = match (is_interactive, entry.is_empty()) {
            (false, _) => "",
            (true, true) => "tla> ",
            (true, false) => "...> ",
        };
        let line = match editor.readline(prompt) {
            Ok(line) => Some(line),
            Err(ReadlineError::Eof) => None,
            Err(ReadlineError::Interrupted) => {
                entry.clear();
                continue;
            }
            Err(cause) => return Err(cannot_read(cause)),
        };
        if let Some(line) = line.as_ref().filter(|line| !line.trim().is_empty()) {
            entry = if entry.is_empty() { line.clone() } else { format!("{entry}\n{line}") };
            if read(&entry) == Reading::Unfinished {
                continue;
            }
        }
        let entry = std::mem::take(&mut entry);
        if !entry.is_empty() {
            _ = editor.add_history_entry(&entry);
            let failed = definitions.enter(scope, entry).err().map(Error::report);
            exit_code = failed.filter(|_| exit_code == 0 && !is_interactive).unwrap_or(exit_code);
        }
        if line.is_none() {
            return Ok(exit_code);
        }
    }
}

/// What has been defined, in order, as names and texts. It is put around each expression as a `LET`.
#[derive(Clone, Default)]
struct Definitions(Vec<(String, String)>);

impl Definitions {
    fn enter(&mut self, scope: &mut Scope, entry: String) -> Result<(), Error> {
        let Reading::Definition(name) = read(&entry) else { return scope.print_value(&self.around(&entry)) };
        // A new version takes the old one's place, so that its users follow it, unless it uses something later.
        let (mut in_place, mut last) = (self.clone(), self.clone());
        if let Some((_, text)) = in_place.0.iter_mut().find(|(old, _)| *old == name) {
            text.clone_from(&entry);
            if scope.resolve(&in_place.around("TRUE")).is_ok() {
                *self = in_place;
                return Ok(());
            }
        }
        last.0.retain(|(old, _)| *old != name);
        last.0.push((name, entry));
        scope.resolve(&last.around("TRUE"))?;
        *self = last;
        Ok(())
    }

    fn around(&self, expression: &str) -> String {
        let texts: Vec<&str> = self.0.iter().map(|(_, text)| text.as_str()).collect();
        if texts.is_empty() { expression.to_owned() } else { format!("LET\n{}\nIN\n{expression}", texts.join("\n")) }
    }
}

#[derive(Debug, PartialEq, Eq)]
enum Reading {
    /// An expression, or a mistake that more text cannot mend.
    Expression,
    /// The definition of this name.
    Definition(String),
    Unfinished,
}

fn read(entry: &str) -> Reading {
    let end = entry.trim_end().len();
    let as_definition = format!("LET\n{entry}\nIN TRUE");
    let definition_error = first_error(&as_definition).map(|offset| offset.saturating_sub("LET\n".len()));
    match (first_error(entry), definition_error, entry.split_once("==").or(entry.split_once('≜'))) {
        (None, ..) => Reading::Expression,
        (Some(offset), ..) if offset >= end => Reading::Unfinished,
        (_, Some(offset), Some(_)) if offset >= end => Reading::Unfinished,
        (_, _, None) if entry.trim_start().starts_with("RECURSIVE ") => Reading::Unfinished,
        (Some(offset), _, Some((head, _))) if offset <= head.len() => Reading::Definition(defined_name(head)),
        _ => Reading::Expression,
    }
}

/// The name in `F(a, b)`, `f[x \in S]`, `RECURSIVE F(_) F(n)` or `a ++ b`.
fn defined_name(head: &str) -> String {
    let head = head.trim().trim_start_matches("RECURSIVE ");
    match head.split_whitespace().collect::<Vec<_>>()[..] {
        [left, operator, _] if !left.contains(['(', '[']) && !operator.ends_with(',') => operator.to_owned(),
        _ => head.split(['(', '[']).next().unwrap_or(head).trim().to_owned(),
    }
}

/// Where `text` stops being an expression.
fn first_error(text: &str) -> Option<usize> {
    let mut sources = Sources::new();
    let file = sources.add("input", text);
    let diagnostics = tlac_syntax::parse_expression(&sources, file).diagnostics;
    let error = diagnostics.iter().find(|diagnostic| diagnostic.is_error())?;
    Some(error.span().map_or(0, |span| span.start as usize))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn entries_are_told_apart() {
        for entry in ["1 + 1", "LET a == 1 IN a", "1 + ) 2"] {
            assert_eq!(read(entry), Reading::Expression, "{entry}");
        }
        for entry in ["{1,", "1 +", "LET a == 1", "F(n) ==", "F(n) == IF n = 0 THEN 1", "RECURSIVE F(_)"] {
            assert_eq!(read(entry), Reading::Unfinished, "{entry}");
        }
        let definitions =
            [("N == 3", "N"), ("f[x \\in {1}] == x", "f"), ("a ++ b == a", "++"), ("G(a, b, c) == a", "G")];
        for (entry, name) in definitions.into_iter().chain([("RECURSIVE F(_)\nF(n) == F(n)", "F")]) {
            assert_eq!(read(entry), Reading::Definition(name.to_owned()), "{entry}");
        }
    }
}
