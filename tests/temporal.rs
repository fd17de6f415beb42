//! When temporal properties are checked, and what is said about the result.

use crate::support::{Folder, Run};

fn check(body: &str, config: &str, flags: &str) -> Run {
    Folder::with_model("M", body, config).tlac(&format!("check M --engine interpret {flags}"))
}

const CLOCK: &str = r"EXTENDS Naturals
VARIABLE x
Init == x = 0
Next == x' = (x + 1) % 3
Fair == Init /\ [][Next]_x /\ WF_x(Next)
Impossible == Init /\ [][Next]_x /\ []<>(x = 7)
Small == x < 2
Moves == <>(x = 1)
Stays == [](x = 1 => [](x = 1))
Settles == <>[](x = 0)
Escapes == <>(x = 5)";

#[test]
fn lack_of_fairness_is_named_as_the_likely_cause() {
    check(CLOCK, "INIT Init NEXT Next PROPERTY Moves", "")
        .expect(13, &["State 2: Stuttering", "no fairness condition"]);
}

#[test]
fn a_finite_counterexample_has_no_closing_line() {
    let run = check(CLOCK, "INIT Init NEXT Next PROPERTY Stays", "").expect(12, &["whatever follows"]);
    assert!(run.trace_length() == 3 && !run.output.contains("Stuttering"), "{}", run.output);
}

#[test]
fn every_property_that_the_loop_violates_is_named() {
    check(CLOCK, "SPECIFICATION Fair PROPERTIES Moves Settles Escapes", "")
        .expect(13, &["Temporal properties Settles and Escapes were violated.", "Back to state 1: <Next"]);
}

#[test]
fn a_pass_without_fair_behaviours_is_called_vacuous() {
    check(CLOCK, "SPECIFICATION Impossible PROPERTY Escapes", "").expect(0, &["holds vacuously"]);
    check(CLOCK, "SPECIFICATION Fair PROPERTY Escapes CONSTRAINT Small", "").expect(0, &["holds vacuously"]);
}

#[test]
fn a_violation_shows_in_an_infinite_model_and_its_frontier_makes_none() {
    let spec = r"EXTENDS Naturals
VARIABLES x, stuck
Next == ~stuck /\ \/ x' \in {2 * x, 2 * x + 1} /\ UNCHANGED stuck
                  \/ x = 5 /\ stuck' = TRUE /\ UNCHANGED x
Spec == x = 1 /\ stuck = FALSE /\ [][Next]_<<x, stuck>> /\ WF_<<x, stuck>>(Next)
Grows == <>(x > 1000000000)";
    let traces = ["--workers 1", "--workers 3 --memory 1M"].map(|flags| {
        let run = check(spec, "SPECIFICATION Spec PROPERTY Grows CHECK_DEADLOCK FALSE", flags);
        let run = run.expect(13, &["stuck = TRUE", "State 5: Stuttering", "disabled in state 4"]);
        (run.distinct(), run.trace_length())
    });
    assert_eq!(traces[0], traces[1]);
}

#[test]
fn checkpoints_leave_the_graph_whole() {
    let spec = r"EXTENDS Naturals
VARIABLE x
Next == x' = (x + 1) % 300
Spec == x = 0 /\ [][Next]_x /\ WF_x(Next)
Settles == <>[](x > 0)";
    check(spec, "SPECIFICATION Spec PROPERTY Settles", "--checkpoint saved --checkpoint-every 0s")
        .expect(13, &["State 300: <Next", "Back to state 1"]);
}

#[test]
fn a_loop_that_only_symmetry_makes_is_not_reported() {
    let spec = r"EXTENDS TLC
CONSTANT Players
VARIABLE ball
Pass == ball' \in Players \ {ball}
Spec == ball \in Players /\ [][Pass]_ball /\ WF_ball(Pass)
Shared == \A player \in Players : []<>(ball = player)
Held == []<>(ball \in Players)
Swaps == Permutations(Players)";
    let config =
        |property| format!("CONSTANT Players = {{a, b}} SPECIFICATION Spec SYMMETRY Swaps PROPERTY {property}");
    let run = check(spec, &config("Shared"), "").expect(0, &["Searching again without symmetry"]);
    assert_eq!(run.distinct(), Some(2));
    check(spec, &config("Held"), "").expect(0, &["1 distinct", "Confirm the result with --no-symmetry"]);
}

#[test]
fn a_loop_under_a_view_counts_only_if_the_hidden_part_does_not_matter() {
    let spec = r"EXTENDS Naturals
VARIABLES phase, clock
Next == phase' = 1 - phase /\ clock' = clock + 1
Spec == phase = 0 /\ clock = 0 /\ [][Next]_<<phase, clock>> /\ WF_phase(Next)
View == phase
Recurs == []<>(phase = 0)
Settles == <>[](phase = 0)
Late == <>(clock = 50)";
    let with = |property| check(spec, &format!("SPECIFICATION Spec VIEW View PROPERTY {property}"), "");
    with("Recurs").expect(0, &["under a view"]);
    with("Settles").expect(13, &["Back to state 1", "closes only under the VIEW"]);
    with("Late").expect(1, &["Late cannot be decided", "Refine or remove the VIEW"]);
}
