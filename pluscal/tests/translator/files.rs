//! The text around the translation, the way back from it, and staleness.

use tlac_pluscal::{Contents, Origin, contents};

use crate::{module, translate};

const ALGORITHM: &str = "--algorithm A { variables x = 0, y;
  { a: if (x < limit) x := x + 1 else { y := 1; assert x > 0 }; b: skip } }";

/// What the first `needle` after the marker stands for in `input`.
fn origin<'a>(input: &'a str, output: &str, origins: &[Origin], needle: &str) -> &'a str {
    let marker = output.find("BEGIN").unwrap();
    let at = marker + output[marker..].find(needle).unwrap();
    let origin = origins.iter().filter(|origin| origin.output.contains(&at)).min_by_key(|origin| origin.output.len());
    &input[origin.unwrap().input.clone()]
}

#[test]
fn the_rest_of_the_file_is_kept_and_a_second_run_changes_nothing() {
    let before = format!("notes\r\n---- MODULE M ----\r\n(* (* nested *) (*\r\n{ALGORITHM}\r\n*) *)  \r\n");
    let after = "\tInv == \"é\" # \"\"\n====\r\ntrailer";
    let once = translate(&format!("{before}{after}"), "").text;
    let middle = once.strip_prefix(&before).unwrap().strip_suffix(after).unwrap();
    assert!(middle.starts_with("\\* BEGIN TRANSLATION (chksum(") && middle.ends_with("\\* END TRANSLATION\r\n"));
    assert_eq!(middle.matches('\n').count(), middle.matches("\r\n").count());
    assert_eq!(translate(&once, "").text, once);
}

#[test]
fn a_bare_marker_stays_bare_and_a_checksum_is_updated() {
    let with =
        |marker: &str| format!("(* {ALGORITHM} *)\n\\* BEGIN TRANSLATION{marker}\nOld == 1\n\\* END TRANSLATION\n");
    let bare = translate(&with(""), "").text;
    assert!(bare.contains("BEGIN TRANSLATION\nCONSTANT") && !bare.contains("Old"));
    let summed = translate(&with(" (chksum(pcal) = \"1\" /\\ chksum(tla) = \"2\")"), "").text;
    let lines =
        summed.lines().skip_while(|line| !line.contains("BEGIN")).skip(1).take_while(|line| !line.contains("END"));
    let checksum = crc32fast::hash(lines.collect::<String>().as_bytes());
    assert!(summed.contains(&format!("chksum(tla) = \"{checksum:x}\")\n")));
}

#[test]
fn contents_tell_whether_to_translate() {
    let untranslated = module(ALGORITHM);
    assert_eq!(contents(&untranslated), Contents::Untranslated);
    assert_eq!(contents(&translate(&untranslated, "").text), Contents::Translated);
    let with = |rest: &str| contents(&untranslated.replace("====", rest));
    assert_eq!(with("\\* BEGIN TRANSLATION\n\\* nothing yet\n\\* END TRANSLATION\n===="), Contents::Untranslated);
    assert_eq!(with("VARIABLE history\n===="), Contents::Untranslated);
    assert_eq!(with("VARIABLES w, x\n===="), Contents::Illustrated);
    assert_eq!(with("Init == TRUE\n===="), Contents::Illustrated);
    assert_eq!(contents(&module("PlusCal starts with --algorithm and a name.")), Contents::NoAlgorithm);
}

#[test]
fn the_configuration_keeps_what_the_user_wrote() {
    let translation = translate(&module(ALGORITHM), "-termination");
    let ours =
        "PROPERTY Termination\nCONSTANT defaultInitValue = defaultInitValue\n\\* Add statements after this line.\n";
    let first = translation.config("INVARIANT Inv\n\\* SPECIFICATION Old\n");
    assert_eq!(first, format!("SPECIFICATION Spec\n{ours}INVARIANT Inv\n\\* SPECIFICATION Old\n"));
    assert_eq!(translation.config(&first), first);
    assert_eq!(translation.config("SPECIFICATION Live"), format!("{ours}SPECIFICATION Live"));
    assert_eq!(translation.missing_statements(&first), "");
    assert_eq!(
        translation.missing_statements("SPECIFICATION S CONSTANT defaultInitValue = 0"),
        "PROPERTY Termination\n"
    );
    assert_eq!(translation.missing_statements("INIT I NEXT N CONSTANT defaultInitValue <- D"), "");
}

#[test]
fn generated_text_leads_back_to_the_algorithm() {
    let input = module(ALGORITHM);
    let translation = translate(&input, "");
    let current = translation.text.replace("IF x <", "IF   x  <");
    let carried = translate(&current, "").compare(&current).origins;
    for (needle, written) in [("limit", "limit"), ("x' = x +", "x := x + 1"), ("Assert", "assert x > 0"), ("b ==", "b")]
    {
        assert_eq!(origin(&input, &translation.text, &translation.origins, needle), written);
        assert_eq!(origin(&current, &current, &carried, needle), written);
    }
}

/// The definitions that differ after an edit of the translated file.
#[track_caller]
fn stale_after(from: &str, to: &str) -> Vec<String> {
    let text = translate(&module(ALGORITHM), "").text;
    assert!(text.contains(from), "{text}");
    let edited = text.replace(from, to);
    translate(&edited, "").compare(&edited).differences.into_iter().map(|difference| difference.definition).collect()
}

#[test]
fn staleness_names_the_definitions_that_differ() {
    assert_eq!(stale_after("x := x + 1", "x := x + 2"), ["a"]);
    assert_eq!(stale_after("b: skip", "b: skip; c: skip"), ["b", "Next", "c"]);
    assert_eq!(stale_after("\nSpec ==", "\nExtra == 1\nSpec =="), ["Extra"]);
    assert_eq!(stale_after("\n     /\\ pc' = \"b\"", "\n                /\\ pc' = \"b\""), ["a"]);
}

#[test]
fn spelling_and_comments_are_not_staleness() {
    assert!(stale_after("VARIABLES pc, x, y", "VARIABLES x, y, (* last *) pc").is_empty());
    assert!(stale_after("/\\ y' = y", "/\\ UNCHANGED y").is_empty());
    let moved = format!("\n{}", translate(&module(ALGORITHM), "").text);
    let comparison = translate(&moved, "").compare(&moved);
    assert!(comparison.differences.is_empty() && comparison.moved_assertion.is_some());
}
