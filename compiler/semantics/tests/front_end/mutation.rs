//! Damaged files get a tree or a message, never a panic. Set `TLAC_MUTATIONS` for a longer run.

use fastrand::Rng;
use tlac_source::decode;

use crate::{SAMPLE, SAMPLE_CONFIG, analyze_text, configuration, render};

const FRAGMENTS: &str = r#"( ) [ ] { } << >> >>_ ]_ ! !! !1 !: !@ !>> !(1) @ :: == <- , . ' " \ (* *) ---- ==== <1>3 <+> <*> _ - -.
    WF_ LAMBDA LET IN RECURSIVE LOCAL INSTANCE MODULE ASSUME PROVE NEW QED CASE OTHER EXCEPT \E \X /\ \/ [] ∧ ⟩ é “ ℕ
    Order Fold Of Safe double paid 99999999999999999999 1.5 CONSTANT"#;

/// Up to three edits. Most move whole words, which gets further through the parser than damage to single bytes.
fn mutate(text: &str, rng: &mut Rng) -> String {
    let fragments: Vec<_> = FRAGMENTS.split_whitespace().chain(["\n", "\t", "\u{A0}"]).collect();
    let is_word = |c: char| c.is_alphanumeric();
    let mut pieces: Vec<&str> = Vec::new();
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let length = rest.find(|c| !is_word(c)).unwrap_or(rest.len()).max(first.len_utf8());
        pieces.push(&rest[..length]);
        rest = &rest[length..];
    }
    let words: Vec<_> = pieces.iter().copied().filter(|piece| piece.starts_with(is_word)).collect();
    for _ in 0..rng.usize(1..=3) {
        let at = rng.usize(..pieces.len());
        match rng.u8(..4) {
            0 => _ = pieces.drain(at.max(1)..(at + rng.usize(1..6)).min(pieces.len())),
            1 => pieces.insert(at, fragments[rng.usize(..fragments.len())]),
            _ => {
                let word = pieces[at..].iter_mut().find(|piece| piece.starts_with(is_word));
                word.into_iter().for_each(|word| *word = words[rng.usize(..words.len())]);
            }
        }
    }
    let mut bytes = pieces.concat().into_bytes();
    match (rng.u8(..10), rng.usize(..bytes.len())) {
        (0, at) => bytes.truncate(at),
        (1, at) => bytes[at] = rng.u8(..),
        _ => {}
    }
    decode(&bytes).map(|decoded| decoded.text).unwrap_or_default()
}

fn mutants(text: &str) -> impl Iterator<Item = String> {
    let count = std::env::var("TLAC_MUTATIONS").map_or(500, |count| count.parse().unwrap());
    (0..count).map(move |seed| mutate(text, &mut Rng::with_seed(seed)))
}

#[test]
fn a_damaged_module_is_accepted_or_refused_with_a_place() {
    let mut accepted = 0;
    for text in mutants(SAMPLE) {
        let (analysis, sources) = analyze_text(&text, &[]);
        let shown = render(&analysis.diagnostics, &sources);
        assert_eq!(analysis.spec.is_none(), shown.lines().any(|line| line.starts_with("error: ")), "{text}");
        assert!(analysis.diagnostics.iter().all(|diagnostic| diagnostic.span().is_some()), "{text}");
        accepted += usize::from(analysis.spec.is_some());
    }
    assert!(accepted > 0, "the mutations are too coarse to reach name resolution");
}

#[test]
fn a_damaged_configuration_is_accepted_or_refused_with_a_place() {
    for text in mutants(SAMPLE_CONFIG) {
        if let Err(shown) = configuration::parse(&text) {
            assert!(shown.contains("--> M.cfg:"), "{text}");
        }
    }
}
