//! The `.cfg` language.

use expect_test::expect;
use tlac_source::Sources;
use tlac_syntax::config::{self, Binding, Config, Value};

use crate::{SAMPLE_CONFIG, render};

pub fn parse(text: &str) -> Result<Config, String> {
    let mut sources = Sources::new();
    let file = sources.add("M.cfg", text);
    config::parse(&sources, file).map_err(|errors| render(&errors, &sources))
}

#[test]
fn entries_take_values_rows_and_replacements() {
    let config = parse(SAMPLE_CONFIG).unwrap();
    let [guests, _, row, _, replacement] = &config.constants[..] else { panic!() };
    let model = |name: &str| Value::Model(name.into());
    assert_eq!(guests.binding, Binding::Value(Value::Set(vec![model("ann"), model("bob")])));
    assert_eq!((&row.arguments, &row.binding), (&vec![model("bob")], &Binding::Value(Value::Int(-1))));
    assert_eq!(replacement.module.as_ref().unwrap().text, "Naturals");
    assert!(matches!(&replacement.binding, Binding::Replacement(name) if name.text == "Pairs"));
    assert_eq!(config.texts, ["ann", "bob", "ann", "bob", "no one"]);
    assert_eq!((config.invariants.len(), config.check_deadlock), (2, Some(false)));
}

#[test]
fn lists_may_be_empty_or_repeated_and_names_may_be_paths_or_symbols() {
    assert_eq!(parse(""), Ok(Config::default()));
    let config = parse(r"PROPERTY INVARIANT A CONSTANT I!Op <- B \circ <- C INVARIANTS D").unwrap();
    assert_eq!(config.invariants.iter().map(|name| &name.text).collect::<Vec<_>>(), ["A", "D"]);
    assert_eq!(config.constants.iter().map(|entry| &entry.name.text).collect::<Vec<_>>(), ["I!Op", r"\o"]);
}

#[test]
fn a_configuration_may_follow_its_module() {
    let mut sources = Sources::new();
    let file = sources.add(
        "M.tla",
        "---- MODULE M ----\n====\n---- CONFIG N ----\nINIT A\n====\n---- CONFIG M ----\nINIT B\n====\n?",
    );
    assert_eq!(config::parse_embedded(&sources, file, "M").unwrap().init.unwrap().text, "B");
    assert!(config::parse_embedded(&sources, file, "Other").is_err());
}

#[test]
fn each_faulty_section_is_reported() {
    let text = "SPECIFICATON Spec\nCONSTANT N = 1\nINVARAINT Safe\nCONSTANT S = <<1>>\nPROPERTY A, B\nINIT A\nINIT B\nINVARIANT A; B";
    expect![[r#"
        error: expected a keyword such as SPECIFICATION, CONSTANT or INVARIANT, found `SPECIFICATON`
         --> M.cfg:1:1
          |
        1 | SPECIFICATON Spec
          | ^^^^^^^^^^^^
          |
          = help: did you mean `SPECIFICATION`?
        error: `INVARAINT` is not a keyword
         --> M.cfg:3:1
          |
        3 | INVARAINT Safe
          | ^^^^^^^^^
          |
          = help: did you mean `INVARIANT`?
        error: expected a value, found `<<`
         --> M.cfg:4:14
          |
        4 | CONSTANT S = <<1>>
          |              ^^
          |
          = note: a configuration can spell numbers, strings, Booleans, model values and sets of these
          = help: for anything else, define it in the module and write `C <- Definition`, or pass `--const 'C=...'`
        error: expected a name, found `,`
         --> M.cfg:5:11
          |
        5 | PROPERTY A, B
          |           ^
          |
          = help: separate names with spaces, not commas
        error: INIT is given twice
         --> M.cfg:7:1
          |
        6 | INIT A
          |      - the first one
        7 | INIT B
          | ^^^^
        error: a semicolon (U+003B) is not allowed outside comments and strings
         --> M.cfg:8:12
          |
        8 | INVARIANT A; B
          |            ^
          |
          = help: TLA+ needs nothing between statements; a comment starts with `\*`
    "#]]
    .assert_eq(&parse(text).unwrap_err());
}
