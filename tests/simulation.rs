//! `--simulate`.

use serde_json::Value as Json;

use crate::support::{Folder, Run};

const WALK: &str = r#"EXTENDS Integers, TLC
VARIABLE x
Init == x \in {0, 1}
Up == x' = x + RandomElement({1, 2})
Down == x > 0 /\ x' = x - 1
Next == Up \/ Down
Climb == x < 3 /\ x' = x + 1
Spec == Init /\ [][Next]_x /\ WF_x(Next)
Low == x < 22
Positive == x >= 0
Zero == x = 0
Rises == [][x' > x]_x
Leaves == <>[](x > 0)
Moves == []<><<Next>>_x
Counted == TLCGet("stats").traces = 7 /\ TLCGet("config").mode = "simulate""#;

fn simulate(config: &str, flags: &str) -> Run {
    Folder::with_model("Walk", WALK, config).tlac(&format!("check Walk --engine interpret --simulate {flags}"))
}

fn result(config: &str, flags: &str) -> Json {
    let mut json: Json = serde_json::from_str(&simulate(config, &format!("--json {flags}")).stdout).unwrap();
    json["seconds"].take();
    json
}

#[test]
fn a_seed_gives_one_result_on_any_number_of_workers() {
    let run = |flags: &str| result("SPECIFICATION Spec INVARIANT Low", &format!("--depth 20 {flags}"));
    let first = run("--seed 1 --workers 1");
    assert_eq!(first["verdict"], "invariant");
    assert!(first["simulation"]["behaviors"].as_u64() > Some(1), "{first}");
    assert_eq!(first, run("--seed 1 --workers 3"));
    assert_ne!(first["findings"], run("--seed 2")["findings"]);

    let unseeded = run("");
    assert_eq!(unseeded, run(&format!("--seed {}", unseeded["simulation"]["seed"])));
}

#[test]
fn depth_and_traces_bound_a_run() {
    simulate("SPECIFICATION Spec INVARIANT Positive PROPERTY Moves POSTCONDITION Counted", "--depth 5 --traces 7")
        .expect(0, &["Simulation completed", "in 7 behaviors, the longest of 6 states"]);
}

#[test]
fn every_kind_of_property_is_checked() {
    simulate("SPECIFICATION Spec PROPERTY Zero", "--traces 0").expect(13, &["violated by the initial state"]);
    simulate("SPECIFICATION Spec PROPERTY Rises", "--seed 1").expect(13, &["Action property", "<Down line"]);
    simulate("SPECIFICATION Spec PROPERTY Leaves", "--seed 1").expect(13, &["Back to state", "the action is taken"]);
    simulate("INIT Init NEXT Climb", "--seed 1").expect(11, &["x = 3"]);
}

#[test]
fn a_constraint_ends_a_behaviour_without_a_deadlock() {
    simulate("INIT Init NEXT Up CONSTRAINT Low", "--traces 20").expect(0, &["in 20 behaviors"]);
}

#[test]
fn its_flags_need_it() {
    let folder = Folder::with_model("Walk", WALK, "SPECIFICATION Spec");
    for flags in ["--depth 3", "--traces 3", "--simulate --dot g.dot", "--simulate --checkpoint saved"] {
        folder.tlac(&format!("check Walk {flags}")).expect(2, &[]);
    }
}
