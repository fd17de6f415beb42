//! The operator symbols of TLA+, with their synonyms and precedence ranges.

use Fixity::{Infix, LeftInfix, Postfix, Prefix};

/// Where an operator stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    /// Infix, and `a op b op c` means `(a op b) op c`.
    LeftInfix,
    Postfix,
}

/// Two operators need parentheses between them unless one's range lies wholly above the other's.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Operator {
    pub fixity: Fixity,
    pub low: u8,
    pub high: u8,
    /// The first is canonical.
    pub spellings: &'static [&'static str],
}

impl Operator {
    pub fn name(&self) -> &'static str {
        self.spellings[0]
    }

    pub fn is_infix(&self) -> bool {
        matches!(self.fixity, Infix | LeftInfix)
    }

    pub fn is_junction(&self) -> bool {
        matches!(self.name(), r"/\" | r"\/")
    }

    pub fn named(name: &str) -> Option<&'static Operator> {
        OPERATORS.iter().find(|operator| operator.name() == name)
    }
}

const fn operator(fixity: Fixity, low: u8, high: u8, spellings: &'static [&'static str]) -> Operator {
    Operator { fixity, low, high, spellings }
}

/// The ranges are those of TLC's parser, which gives SUBSET, UNION and DOMAIN a higher one than *Specifying Systems*.
pub(crate) static OPERATORS: &[Operator] = &[
    operator(Prefix, 4, 4, &["~", r"\lnot", r"\neg", "¬"]),
    operator(Prefix, 4, 15, &["[]", "□"]),
    operator(Prefix, 4, 15, &["<>", "◇"]),
    operator(Prefix, 4, 15, &["ENABLED"]),
    operator(Prefix, 4, 15, &["UNCHANGED"]),
    operator(Prefix, 10, 13, &["SUBSET"]),
    operator(Prefix, 10, 13, &["UNION"]),
    operator(Prefix, 10, 13, &["DOMAIN"]),
    operator(Prefix, 12, 12, &["-."]),
    operator(Infix, 1, 1, &["=>", "⇒", "⟹"]),
    operator(Infix, 2, 2, &["<=>", r"\equiv", "≡", "⇔", "⟺"]),
    operator(Infix, 2, 2, &["~>", "↝", "⇝"]),
    operator(Infix, 2, 2, &["-+->", "⇸", "⥅"]),
    operator(LeftInfix, 3, 3, &[r"/\", r"\land", "∧"]),
    operator(LeftInfix, 3, 3, &[r"\/", r"\lor", "∨"]),
    operator(Infix, 5, 5, &["="]),
    operator(Infix, 5, 5, &["#", "/=", "≠"]),
    operator(Infix, 5, 5, &[r"\in", "∈"]),
    operator(Infix, 5, 5, &[r"\notin", "∉"]),
    operator(Infix, 5, 5, &["<"]),
    operator(Infix, 5, 5, &[">"]),
    operator(Infix, 5, 5, &[r"\leq", "<=", "=<", "≤"]),
    operator(Infix, 5, 5, &[r"\geq", ">=", "≥"]),
    operator(Infix, 5, 5, &[r"\subseteq", "⊆"]),
    operator(Infix, 5, 5, &[r"\subset", "⊂"]),
    operator(Infix, 5, 5, &[r"\supseteq", "⊇"]),
    operator(Infix, 5, 5, &[r"\supset", "⊃"]),
    operator(Infix, 5, 5, &[r"\sqsubseteq", "⊑"]),
    operator(Infix, 5, 5, &[r"\sqsubset", "⊏"]),
    operator(Infix, 5, 5, &[r"\sqsupseteq", "⊒"]),
    operator(Infix, 5, 5, &[r"\sqsupset", "⊐"]),
    operator(Infix, 5, 5, &[r"\prec", "≺"]),
    operator(Infix, 5, 5, &[r"\preceq", "⪯", "≼"]),
    operator(Infix, 5, 5, &[r"\succ", "≻"]),
    operator(Infix, 5, 5, &[r"\succeq", "⪰", "≽"]),
    operator(Infix, 5, 5, &[r"\ll", "≪"]),
    operator(Infix, 5, 5, &[r"\gg", "≫"]),
    operator(Infix, 5, 5, &[r"\sim", "∼"]),
    operator(Infix, 5, 5, &[r"\simeq", "≃"]),
    operator(Infix, 5, 5, &[r"\approx", "≈"]),
    operator(Infix, 5, 5, &[r"\asymp", "≍"]),
    operator(Infix, 5, 5, &[r"\cong", "≅"]),
    operator(Infix, 5, 5, &[r"\doteq", "≐"]),
    operator(Infix, 5, 5, &[r"\propto", "∝"]),
    operator(Infix, 5, 5, &[":=", "≔"]),
    operator(Infix, 5, 5, &["::=", "⩴"]),
    operator(Infix, 5, 5, &["|-", "⊢"]),
    operator(Infix, 5, 5, &["-|", "⊣"]),
    operator(Infix, 5, 5, &["|=", "⊨"]),
    operator(Infix, 5, 5, &["=|", "⫤"]),
    operator(LeftInfix, 5, 14, &[r"\cdot", "⋅"]),
    operator(LeftInfix, 6, 6, &["@@"]),
    operator(Infix, 7, 7, &[":>"]),
    operator(Infix, 7, 7, &["<:"]),
    operator(Infix, 8, 8, &[r"\"]),
    operator(LeftInfix, 8, 8, &[r"\cap", r"\intersect", "∩"]),
    operator(LeftInfix, 8, 8, &[r"\cup", r"\union", "∪"]),
    operator(Infix, 9, 9, &["..", "‥"]),
    operator(Infix, 9, 9, &["...", "…"]),
    operator(Infix, 9, 13, &["!!", "‼"]),
    operator(LeftInfix, 9, 13, &["##"]),
    operator(LeftInfix, 9, 13, &["$"]),
    operator(LeftInfix, 9, 13, &["$$"]),
    operator(LeftInfix, 9, 13, &["??", "⁇"]),
    operator(LeftInfix, 9, 13, &[r"\sqcap", "⊓"]),
    operator(LeftInfix, 9, 13, &[r"\sqcup", "⊔"]),
    operator(LeftInfix, 9, 13, &[r"\uplus", "⊎"]),
    operator(Infix, 9, 14, &[r"\wr", "≀"]),
    operator(LeftInfix, 10, 10, &["+"]),
    operator(LeftInfix, 10, 10, &["++"]),
    operator(LeftInfix, 10, 10, &[r"\oplus", "(+)", "⊕"]),
    operator(Infix, 10, 11, &["%"]),
    operator(LeftInfix, 10, 11, &["%%"]),
    operator(LeftInfix, 10, 11, &["|"]),
    operator(LeftInfix, 10, 11, &["||", "‖"]),
    operator(LeftInfix, 10, 13, &[r"\X", r"\times", "×"]),
    operator(LeftInfix, 11, 11, &["-"]),
    operator(LeftInfix, 11, 11, &["--"]),
    operator(LeftInfix, 11, 11, &[r"\ominus", "(-)", "⊖"]),
    operator(LeftInfix, 13, 13, &["*"]),
    operator(LeftInfix, 13, 13, &["**"]),
    operator(Infix, 13, 13, &["/"]),
    operator(Infix, 13, 13, &["//"]),
    operator(LeftInfix, 13, 13, &["&"]),
    operator(LeftInfix, 13, 13, &["&&"]),
    operator(Infix, 13, 13, &[r"\div", "÷"]),
    operator(LeftInfix, 13, 13, &[r"\o", r"\circ", "∘"]),
    operator(LeftInfix, 13, 13, &[r"\odot", "(.)", "⊙"]),
    operator(Infix, 13, 13, &[r"\oslash", "(/)", "⊘"]),
    operator(LeftInfix, 13, 13, &[r"\otimes", r"(\X)", "⊗"]),
    operator(LeftInfix, 13, 13, &[r"\bigcirc", "◯"]),
    operator(LeftInfix, 13, 13, &[r"\bullet", "●"]),
    operator(LeftInfix, 13, 13, &[r"\star", "⋆"]),
    operator(Infix, 14, 14, &["^"]),
    operator(Infix, 14, 14, &["^^"]),
    operator(Postfix, 15, 15, &["'"]),
    operator(Postfix, 15, 15, &["^+", "⁺"]),
    operator(Postfix, 15, 15, &["^*"]),
    operator(Postfix, 15, 15, &["^#"]),
];
