//! Tokens and their spellings.

use std::collections::HashMap;
use std::sync::LazyLock;

use tlac_source::{Span, TAB_STOP};

use crate::ast::Binder;
use crate::operators::{OPERATORS, Operator};

/// TLC's tab width, then the other usual ones.
pub(crate) const TAB_WIDTHS: [u32; 3] = [TAB_STOP, 4, 2];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub span: Span,
    /// Its column, from 0, under each of [`TAB_WIDTHS`].
    pub columns: [u32; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Identifier,
    Number,
    String,
    /// `<1>2.` and the like.
    Step,
    Operator(&'static Operator),
    Quantifier(Binder),
    /// A keyword or punctuation, in its canonical spelling.
    Fixed(&'static str),
    /// Something that the lexer has already reported.
    Invalid,
    /// The end of the text, or, to the parser, of the current item of a bulleted list.
    End,
}

const KEYWORDS: &[&[&str]] = &[
    &["ASSUME"],
    &["ASSUMPTION"],
    &["AXIOM"],
    &["CONSTANT", "CONSTANTS"],
    &["VARIABLE", "VARIABLES"],
    &["THEOREM", "LEMMA", "PROPOSITION", "COROLLARY"],
    &["DEF", "DEFS"],
];

const PLAIN_KEYWORDS: &str = "ACTION BY CASE CHOOSE DEFINE ELSE EXCEPT EXTENDS HAVE HIDE IF IN INSTANCE LAMBDA LET LOCAL \
    MODULE NEW OBVIOUS OMITTED ONLY OTHER PICK PROOF PROVE QED RECURSIVE STATE SUFFICES TAKE TEMPORAL THEN USE WITH WITNESS _";

const PUNCTUATION: &[&[&str]] = &[
    &["==", "≜"],
    &["<-", "←", "⟵"],
    &["->", "→", "⟶"],
    &["|->", "↦", "⟼"],
    &["<<", "⟨", "\u{2329}", "\u{3008}"],
    &[">>", "⟩", "\u{232A}", "\u{3009}"],
    &[">>_", "⟩_", "\u{232A}_", "\u{3009}_"],
    &["::", "∷"],
];

const PLAIN_PUNCTUATION: &str = "( ) [ ] ]_ { } , : . ! @";

const QUANTIFIERS: &[(Binder, &[&str])] = &[
    (Binder::Forall, &[r"\A", r"\forall", "∀"]),
    (Binder::Exists, &[r"\E", r"\exists", "∃"]),
    (Binder::TemporalForall, &[r"\AA", "∀∀"]),
    (Binder::TemporalExists, &[r"\EE", "∃∃"]),
];

/// The Unicode names of the number sets.
pub(crate) const NUMBER_SETS: [(&str, &str); 3] = [("ℕ", "Nat"), ("ℤ", "Int"), ("ℝ", "Real")];

/// Every fixed spelling under its first character, longest first.
static SPELLINGS: LazyLock<HashMap<char, Vec<(&str, Kind)>>> = LazyLock::new(|| {
    let mut table = HashMap::<char, Vec<_>>::new();
    let mut add = |spellings: &[&'static str], kind| {
        for &spelling in spellings {
            table.entry(spelling.chars().next().unwrap_or_default()).or_default().push((spelling, kind));
        }
    };
    KEYWORDS.iter().chain(PUNCTUATION).for_each(|synonyms| add(synonyms, Kind::Fixed(synonyms[0])));
    PLAIN_KEYWORDS.split(' ').chain(PLAIN_PUNCTUATION.split(' ')).for_each(|text| add(&[text], Kind::Fixed(text)));
    OPERATORS.iter().for_each(|operator| add(operator.spellings, Kind::Operator(operator)));
    QUANTIFIERS.iter().for_each(|(binder, spellings)| add(spellings, Kind::Quantifier(*binder)));
    add(&NUMBER_SETS.map(|(symbol, _)| symbol), Kind::Identifier);
    table.values_mut().for_each(|spellings| spellings.sort_by_key(|(spelling, _)| std::cmp::Reverse(spelling.len())));
    table
});

/// The longest keyword or symbol that `text` starts with, and its length.
pub(crate) fn longest_spelling(text: &str) -> Option<(Kind, usize)> {
    let candidates = SPELLINGS.get(&text.chars().next()?)?;
    candidates.iter().find(|(spelling, _)| text.starts_with(spelling)).map(|(spelling, kind)| (*kind, spelling.len()))
}

/// The words that may begin a statement of a module, for suggestions.
pub(crate) fn statement_keywords() -> impl Iterator<Item = &'static str> {
    KEYWORDS.iter().flat_map(|synonyms| synonyms.iter().copied()).chain(["EXTENDS", "INSTANCE", "LOCAL", "RECURSIVE"])
}
