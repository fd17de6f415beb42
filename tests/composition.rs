//! What a conjunction of specifications leaves open is explored or reported, never passed over.

use crate::support::{Folder, Run};

fn check(definitions: &str, config: &str) -> Run {
    let body = format!("EXTENDS Naturals\nVARIABLES x, y\n{definitions}");
    Folder::with_model("M", &body, &format!("SPECIFICATION Spec {config}")).tlac("check M --engine interpret")
}

const FLIPPING: &str = r"Spec == x = 0 /\ y = 0 /\ [][x' = 1 - x /\ y' = y]_<<x, y>>";

#[test]
fn a_variable_that_only_an_invariant_bounds_changes_while_every_component_rests() {
    let spec = r"Spec == x = 0 /\ y = 0 /\ [][FALSE]_x /\ [](y \in 0..1)  Still == y = 0";
    check(spec, "INVARIANT Still").expect(12, &["State 2: <Idle"]);
}

#[test]
fn components_may_own_parts_of_one_variable() {
    let spec = r"Cell(i) == x[i] = 0 /\ [][x'[i] = 1 - x[i]]_(x[i])
Spec == (\A i \in 1..2 : Cell(i)) /\ [](x \in [1..2 -> 0..1]) /\ [](y = 0)";
    assert_eq!(check(spec, "").expect(0, &[]).distinct(), Some(4));
}

#[test]
fn a_variable_that_no_conjunct_determines_is_named() {
    check(r"Spec == x = 0 /\ y = 0 /\ [][x' = 1]_x /\ [][x' > x]_x", "").expect(75, &["not defined: y"]);
    let hiding = format!(r"{FLIPPING}  P == \EE h : h = 0 /\ [][h' = 1 - h]_x");
    check(&hiding, "PROPERTY P").expect(151, &["which next values `h` may have"]);
}

#[test]
fn hidden_steps_without_end_are_an_error() {
    let hiding = format!(r"{FLIPPING}  P == \EE h : h = 0 /\ [][h' = h + 1]_h");
    check(&hiding, "PROPERTY P").expect(75, &["after 1000 steps of their own"]);
}

#[test]
fn a_safety_conjunct_that_the_search_cannot_use_gets_a_warning() {
    let warning = "only temporal properties assume this conjunct";
    check(&format!(r"{FLIPPING} /\ \E c \in 0..1 : [](x < c)"), "").expect(0, &[warning]);
    let fair = check(&format!(r"{FLIPPING} /\ \E c \in 0..1 : [](x < c => <>(x = c))"), "").expect(0, &[]);
    assert!(!fair.output.contains(warning), "{}", fair.output);
}

#[test]
fn the_examples_change_their_verdicts_as_they_say() {
    let run = |name, constant| {
        Folder::with_example(name).tlac(&format!("check {name} --engine interpret --const {constant}"))
    };
    assert_eq!(run("Bridge", "Signals=TRUE").expect(0, &[]).distinct(), Some(3));
    run("Cistern", "Full=2").expect(12, &["Promise", "level = 0"]);
}
