//! Up to the limits everything works on an ordinary thread's stack; past them comes an error.

use tlac_source::{DecodeError, MAX_FILE_BYTES, decode};
use tlac_syntax::MAX_NESTING;

use crate::{configuration, messages, resolved};

/// What comes before and after the innermost expression, once for each level.
const NESTINGS: &[(&str, &str)] = &[
    ("(", ")"),
    ("{", "}"),
    ("~", ""),
    ("", "[1]"),
    ("", r" /\ 1"),
    ("Id(", ")"),
    ("IF 1 THEN 1 ELSE ", ""),
    ("[f |-> ", "]"),
    ("LET a == ", " IN 1"),
    ("lab :: ", ""),
];

fn nested((before, after): (&str, &str), depth: usize) -> String {
    format!("Id(p) == p\nE == {}1{}", before.repeat(depth), after.repeat(depth))
}

#[test]
fn nesting_is_accepted_up_to_the_limit_and_refused_past_it() {
    for &nesting in NESTINGS {
        resolved(&nested(nesting, MAX_NESTING - 1), &[]);
        assert_eq!(
            messages(&nested(nesting, 3 * MAX_NESTING), &[]),
            ["this is nested more than 2000 levels deep"],
            "{nesting:?}"
        );
    }
}

#[test]
fn chains_inside_chains_add_up() {
    let chain = r" /\ 1".repeat(MAX_NESTING / 2);
    assert_eq!(messages(&format!("E == ((1{chain}){chain}){chain}"), &[]).len(), 1);
}

#[test]
fn proofs_modules_and_configurations_have_the_same_limit() {
    let too_deep = |text: String| messages(&text, &[]).iter().any(|message| message.contains("levels deep"));
    assert!(too_deep(format!("THEOREM TRUE {}", "<+> TRUE ".repeat(2 * MAX_NESTING))));
    assert!(too_deep("---- MODULE N ----\n".repeat(2 * MAX_NESTING)));
    assert!(
        configuration::parse(&format!("CONSTANT S = {}", "{".repeat(2 * MAX_NESTING)))
            .unwrap_err()
            .contains("levels deep")
    );
}

#[test]
fn length_is_not_nesting() {
    let list = "\n /\\ TRUE".repeat(5 * MAX_NESTING);
    let chain: String = (0..5 * MAX_NESTING).map(|n| format!("D{} == D{n}\n", n + 1)).collect();
    let spec = resolved(&format!("D0 == {list}\n{chain}"), &[]);
    assert_eq!(spec[spec.root].definitions.len(), 5 * MAX_NESTING + 1);
}

#[test]
fn a_flood_of_errors_is_cut_short() {
    assert_eq!(messages(&(0..1000).map(|n| format!("D{n} == unknown{n}\n")).collect::<String>(), &[]).len(), 100);
    assert!(messages(&"§ ".repeat(1000), &[]).len() <= 20);
}

#[test]
fn an_oversized_file_is_refused() {
    assert_eq!(decode(&vec![0; MAX_FILE_BYTES + 1]), Err(DecodeError::TooLarge));
}
