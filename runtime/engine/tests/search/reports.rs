//! What users and their scripts read.

use std::fs;

use serde_json::json;
use tlac_engine::report::{Console, Output, Style, to_json};
use tlac_engine::*;
use tlac_value::Value;

use crate::on_workers;
use crate::toy::Toy;

fn chain() -> Toy {
    Toy::new(vec![vec![0, 1], vec![2], vec![2]])
}

/// The text of a run, without the line that gives its time.
fn report(toy: &Toy) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    let (report, aside) = (Box::new(file.reopen().unwrap()), Box::new(std::io::sink()));
    let console =
        Console::new(&toy.description, Output { report, aside, style: Style::Plain, live: true }, false, false);
    console.finish(&check(toy, &on_workers(1), &console));
    fs::read_to_string(file.path()).unwrap().split("Finished in").next().unwrap().to_owned()
}

#[test]
fn an_error_shows_its_expression_and_the_trace() {
    let expected = "\
Error: Evaluating action Go(0) failed.
f has no value here
 --> Toy.tla:3:1
3 | f[x] = 1
  | ^^^^
Error: The behavior up to this point is:
State 1: <Initial predicate>
x = 0

State 2: <Hop(1) line 3, col 1 to line 3, col 4 of module Toy>
x = 1

4 states generated, 3 distinct states found, 1 states left on queue.
The depth of the complete state graph search is 3.
";
    assert_eq!(report(&Toy { failing: [1].into(), ..chain() }), expected);
}

#[test]
fn a_success_gives_the_odds_and_names_idle_actions() {
    let expected = "\
Warning: Action Hop is never enabled. (Toy.tla:3:1)
Model checking completed. No error has been found.
  The odds that a state was lost to a fingerprint collision are 5.4e-20.
3 states generated, 2 distinct states found, 0 states left on queue.
The depth of the complete state graph search is 2.
";
    assert_eq!(report(&Toy::new(vec![vec![1], vec![0]])), expected);
}

#[test]
fn no_initial_state_is_a_success_with_a_warning() {
    let text = report(&Toy { initial: Vec::new(), ..chain() });
    assert!(text.starts_with("Warning: The model has no initial state") && text.ends_with("search is 0.\n"), "{text}");
}

#[test]
fn json_has_the_verdict_and_the_trace() {
    let toy = Toy { bad: [2].into(), ..chain() };
    let result = to_json(&toy.description, &check(&toy, &on_workers(1), &Silent), &[]);
    let fields = ["/version", "/verdict", "/exit_code", "/distinct", "/findings/0/names", "/findings/0/trace/2/values"];
    let found = fields.map(|field| result.pointer(field).unwrap());
    assert_eq!(json!(found), json!([1, "invariant", 12, 3, ["Safe"], {"x": 2}]));
    assert_eq!(result["findings"][0]["trace"][1]["action"]["label"], "Hop(1)");
}

#[test]
fn a_description_survives_being_embedded() {
    let mut description = chain().description;
    description.registers = vec![(Value::Int(1), description.symbols.model_value("m"))];
    description.symmetry = vec![Value::tuple(vec![description.symbols.string("made at run time")])];
    let read = Description::from_json(&description.to_json().unwrap()).unwrap();
    assert_eq!(read.registers, [(Value::Int(1), read.symbols.model_value_at(0).unwrap())]);
    assert_eq!((read.steps, read.symmetry), (description.steps, description.symmetry));
}
