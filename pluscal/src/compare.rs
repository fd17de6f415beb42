//! Compares the translation in a file with the one that its algorithm gives.
//!
//! Comments and spacing do not count, nor do the few ways in which versions of the Java translator spell one thing.
//! The structure of bulleted lists does.

use std::collections::HashMap;
use std::ops::Range;

use crate::lexer::{Kind, Lexer, Token, closes_bracket, is_bullet, opens_bracket};
use crate::{Origin, Translation};

const ASSERTION: &str = "\"Failure of assertion at ";

/// How the translation in a file relates to its algorithm.
#[derive(Clone, Debug, Default)]
pub struct Comparison {
    /// One for each definition that differs, in the order of the file.
    pub differences: Vec<Difference>,
    /// The first assertion whose message has a line or column that is out of date, in a definition that agrees.
    pub moved_assertion: Option<Range<usize>>,
    /// From the input to itself: takes the definitions that agree back to the algorithm.
    pub origins: Vec<Origin>,
}

/// A definition of the file's translation that is not what the algorithm gives.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// The name that is defined, or `VARIABLES` or `CONSTANT`.
    pub definition: String,
    /// The first bytes of the input's translation that differ, unless it lacks the definition.
    pub found: Option<Range<usize>>,
    /// The line that the algorithm gives there, and the bytes of the input that it comes from, unless the algorithm
    /// gives no such definition.
    pub wanted: Option<(String, Range<usize>)>,
}

/// A token, or a few that have several spellings.
struct Atom {
    text: String,
    range: Range<usize>,
}

impl Atom {
    fn agrees(&self, other: &Atom) -> bool {
        self.text == other.text || self.text.starts_with(ASSERTION) && other.text.starts_with(ASSERTION)
    }
}

struct Definition {
    name: String,
    atoms: Vec<Atom>,
}

impl Translation {
    /// Compares this translation with the one in `input`, the text that it was made from.
    pub fn compare(&self, input: &str) -> Comparison {
        let mut wanted = definitions(&self.text, self.definitions.clone());
        let present = self.previous.clone().unwrap_or_default();
        let found = definitions(input, present.clone());
        if !found.iter().any(|definition| definition.name == "Terminating") {
            inline_terminating(&mut wanted);
        }
        let mut unmatched: HashMap<_, _> = wanted.iter().map(|definition| (&definition.name, definition)).collect();
        let mut comparison = Comparison::default();
        let mut pairs = Vec::new();
        let mut copied = Vec::new();
        let mut copied_from = 0;
        for Definition { name, atoms } in &found {
            let ours = unmatched.remove(name).map_or(&[][..], |definition| &definition.atoms);
            let agreeing = atoms.iter().zip(ours).take_while(|(a, b)| a.agrees(b)).count();
            if agreeing < atoms.len().max(ours.len()) {
                let found = atoms.get(agreeing).or(atoms.last()).map(|atom| atom.range.clone());
                let wanted = ours.get(agreeing).or(ours.last()).map(|atom| self.line_and_source(atom));
                comparison.differences.push(Difference { definition: name.clone(), found, wanted });
                continue;
            }
            let moved = atoms.iter().zip(ours).find(|(a, b)| a.text != b.text).map(|(atom, _)| atom.range.clone());
            comparison.moved_assertion = comparison.moved_assertion.or(moved);
            pairs.extend(ours.iter().zip(atoms).map(|(ours, theirs)| (ours.range.clone(), theirs.range.clone())));
            copied.push(copied_from..atoms[0].range.start);
            copied_from = atoms.iter().map(|atom| atom.range.end).fold(0, usize::max);
        }
        for missing in wanted.iter().filter(|definition| unmatched.contains_key(&definition.name)) {
            let wanted = Some(self.line_and_source(&missing.atoms[0]));
            comparison.differences.push(Difference { definition: missing.name.clone(), found: None, wanted });
        }
        copied.push(copied_from..input.len());
        comparison.origins = self.carry_origins(pairs);
        comparison.origins.extend(copied.into_iter().map(|range| Origin::copy(range.start, range)));
        comparison
    }

    fn line_and_source(&self, atom: &Atom) -> (String, Range<usize>) {
        let start = self.text[..atom.range.start].rfind('\n').map_or(0, |at| at + 1);
        let line = self.text[start..].lines().next().unwrap_or("").trim();
        let origins = self.origins.iter().filter(|origin| origin.output.contains(&atom.range.start));
        let source = origins.min_by_key(|origin| origin.output.len()).map(|origin| origin.input.clone());
        (line.to_owned(), source.unwrap_or(self.algorithm.clone()))
    }

    /// Moves our origins to the file's text, given which of its atoms is which of ours.
    fn carry_origins(&self, mut pairs: Vec<(Range<usize>, Range<usize>)>) -> Vec<Origin> {
        pairs.sort_by_key(|(ours, _)| ours.start);
        let carry = |origin: &Origin| {
            let first = pairs.partition_point(|(ours, _)| ours.end <= origin.output.start);
            let after = pairs.partition_point(|(ours, _)| ours.start < origin.output.end);
            let touched = pairs.get(first..after)?;
            let output = touched.first()?.1.start..touched.last()?.1.end;
            let verbatim = origin.verbatim && output.len() == origin.input.len();
            (output.start < output.end).then(|| Origin { output, input: origin.input.clone(), verbatim })
        };
        self.origins.iter().filter_map(carry).collect()
    }
}

/// Older translations have the body of `Terminating` in `Next`.
fn inline_terminating(definitions: &mut Vec<Definition>) {
    let Some(place) = definitions.iter().position(|definition| definition.name == "Terminating") else { return };
    let terminating = definitions.remove(place);
    let body = match terminating.atoms.iter().any(|atom| atom.text == "ProcSet") {
        true => "( ( \\A self \\in ProcSet : pc [ self ] = \"Done\" ) /\\ UNCHANGED~vars )",
        false => "( pc = \"Done\" /\\ UNCHANGED~vars )",
    };
    if let Some(next) = definitions.iter_mut().find(|definition| definition.name == "Next")
        && let Some(name) = next.atoms.pop()
    {
        next.atoms.extend(body.split(' ').map(|text| Atom { text: text.replace('~', " "), range: name.range.clone() }));
    }
}

/// Splits a translation at each declaration and each definition outside a `LET`.
fn definitions(text: &str, range: Range<usize>) -> Vec<Definition> {
    let tokens: Vec<_> = Lexer::new(&text[..range.end], range.start).filter(|token| token.kind != Kind::End).collect();
    let mut starts = vec![0];
    let mut lets = 0usize;
    for (index, token) in tokens.iter().enumerate() {
        match token.ascii() {
            "LET" => lets += 1,
            "IN" => lets = lets.saturating_sub(1),
            "VARIABLE" | "VARIABLES" | "CONSTANT" => starts.push(index),
            "==" if lets == 0 => {
                let line = tokens[..index].last().map_or(0, |last| last.position.line);
                let before = tokens[..index].iter().rev().take_while(|earlier| earlier.position.line == line).count();
                starts.push((index - before).max(starts[starts.len() - 1]));
            }
            _ => {}
        }
    }
    starts.push(tokens.len());
    starts.dedup();
    let mut seen = HashMap::<String, usize>::new();
    let definition = |bounds: &[usize]| {
        let tokens = &tokens[bounds[0]..bounds[1]];
        let name = if tokens[0].is("VARIABLE") { "VARIABLES" } else { tokens[0].text };
        let count = seen.entry(name.to_owned()).and_modify(|count| *count += 1).or_insert(1);
        let name = if *count == 1 { name.to_owned() } else { format!("{name} ({count})") };
        Definition { name, atoms: atoms(tokens) }
    };
    starts.windows(2).map(definition).collect()
}

fn atoms(tokens: &[Token]) -> Vec<Atom> {
    let is_name_list = matches!(tokens[0].text, "VARIABLE" | "VARIABLES" | "vars");
    // Versions differ in where they put `pc`.
    if is_name_list {
        let mut names: Vec<_> = tokens[1..].iter().filter(|token| token.kind == Kind::Word).map(|t| t.text).collect();
        names.sort_unstable();
        return vec![Atom { text: names.join(" "), range: tokens[0].span.to(tokens[tokens.len() - 1].span).range() }];
    }
    let mut lists = Lists::default();
    let mut atoms = Vec::new();
    let mut index = 0;
    while let Some(token) = tokens.get(index) {
        let depth = lists.depth_at(token, index.checked_sub(1).map(|before| &tokens[before]));
        let (text, length) = match (unchanged_variable(&tokens[index..]), depth) {
            (Some((variable, length)), _) => (format!("UNCHANGED {variable}"), length),
            (None, Some(depth)) => (format!("{} {depth}", token.ascii()), 1),
            (None, None) => (token.ascii().to_owned(), 1),
        };
        atoms.push(Atom { text, range: token.span.to(tokens[index + length - 1].span).range() });
        index += length;
    }
    atoms
}

/// The `x` of `UNCHANGED x`, or of a whole `x' = x`, and how many tokens that is.
fn unchanged_variable<'a>(tokens: &[Token<'a>]) -> Option<(&'a str, usize)> {
    match tokens {
        [keyword, name, ..] if keyword.is("UNCHANGED") && name.kind == Kind::Word => Some((name.text, 2)),
        [name, prime, equals, same, rest @ ..] if prime.is("'") && equals.is("=") && name.text == same.text => {
            rest.first().is_none_or(|next| is_bullet(next.text) || next.is("ELSE")).then_some((name.text, 4))
        }
        _ => None,
    }
}

/// Follows the bulleted lists of one definition.
#[derive(Default)]
struct Lists {
    /// The column of each open list, or `None` for an open bracket.
    open: Vec<Option<usize>>,
}

impl Lists {
    /// For `/\` and `\/` inside a list, how many lists are open.
    fn depth_at(&mut self, token: &Token, previous: Option<&Token>) -> Option<usize> {
        let column = token.position.column;
        while self.open.pop_if(|open| open.is_some_and(|list| column < list)).is_some() {}
        if opens_bracket(token.text) {
            self.open.push(None);
        } else if closes_bracket(token.text) {
            while self.open.pop().is_some_and(|open| open.is_some()) {}
        }
        if !is_bullet(token.text) {
            return None;
        }
        let after_operand = previous.is_some_and(|previous| match previous.kind {
            Kind::Symbol => closes_bracket(previous.text) || matches!(previous.text, "'" | "@"),
            _ => !matches!(previous.text, "IF" | "THEN" | "ELSE" | "IN" | "CASE" | "ENABLED"),
        });
        if !after_operand {
            self.open.push(Some(column));
        }
        Some(self.open.iter().flatten().count()).filter(|depth| *depth > 0)
    }
}
