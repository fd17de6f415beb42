//! Which logs are accepted, and what a rejection says.

use super::Spec;

/// A log of these events, without arguments.
fn events(names: &[&str]) -> String {
    names.iter().map(|name| format!("{{\"event\": \"{name}\"}}\n")).collect()
}

#[test]
fn a_line_may_give_any_mix_and_the_constraint_does_not_bind() {
    let log = r#"{"loans": 0}
        {"event": "Borrow", "event_args": ["r1", 3], "loans": 1}
        {"event": "Borrow", "event_args": [null, 4]}
        {"event": "Borrow", "event_args": {"r": "r2"}, "thread": 7}
        {"event_args": [4]}
        {"loans": 4, "guess": null}
        {"loans": 4}"#;
    Spec::new("Desk").validate(log).expect(0, &["7 lines", "\"thread\""]);
}

#[test]
fn a_rejection_shows_the_conjunct_the_last_state_and_the_possible_actions() {
    let desk = Spec::new("Desk");
    let borrow = "{\"event\": \"Borrow\", \"event_args\": [\"r1\", 3]}\n";
    let parts = ["log:3: ", "Borrow(r1,3) is not enabled", "Desk.tla:10:8", "after log:1", "loans = 1", "Return(3)\n"];
    desk.validate([borrow, "\n", borrow].concat()).expect(12, &parts);
    desk.validate(events(&["Borrow", "Audit"])).expect(12, &["log:2: ", "Desk.tla:18:"]);
    desk.validate(events(&["Borrow", "Borrow", "Guess"])).expect(12, &["Desk.tla:23:8"]);
    desk.validate("{\"guess\": 600}\n{\"event\": \"Guess\"}").expect(12, &["Desk.tla:22:8"]);
    let unheld = [borrow, r#"{"event": "Return", "event_args": [5]}"#].concat();
    desk.validate(unheld).expect(12, &["offers no Return step with b = 5", "Desk.tla:29:17"]);
}

#[test]
fn a_rejection_shows_expected_and_logged_values() {
    let desk = Spec::new("Desk");
    let log =
        r#"{"event": "Borrow", "event_args": ["r1", 3], "holder": [{"op": "Update", "path": [3], "args": ["r2"]}]}"#;
    desk.validate(log).expect(12, &["log:1: ", "holder[3]\n    expected: r1\n    logged:   r2"]);
    desk.validate(r#"{"event": "Init", "loans": 1}"#).expect(12, &["initial state", "expected: 0"]);
}

#[test]
fn an_invariant_rejects_only_when_every_state_that_fits_violates_it() {
    let (desk, first) = (Spec::new("Desk"), "{\"event\": \"Borrow\", \"event_args\": [\"r1\", 1]}\n");
    desk.validate([first, &events(&["Borrow"])].concat()).expect(0, &[]);
    desk.validate([first, &first.replace("1]", "2]")].concat()).expect(12, &["invariant FirstStays is violated"]);
}

#[test]
fn an_evaluation_error_is_no_verdict() {
    let log = "{\"event\": \"Guess\", \"guess\": 600}\n{\"event\": \"Share\"}";
    Spec::new("Desk").validate(log).expect(75, &["log:2: evaluating action Share failed", "Desk.tla:25:"]);
}

#[test]
fn unlogged_steps_are_bounded() {
    let (desk, log) = (Spec::new("Desk"), r#"{"event": "Return", "loans": 2, "guess": 0}"#);
    desk.validate_with("--unlogged 1", r#"{"event": "Return"}"#).expect(0, &[]);
    desk.validate_with("--unlogged 1", log).expect(12, &["at most 1"]);
    desk.validate_with("--unlogged 2", log).expect(75, &["Share"]);
    desk.validate_with("--unlogged 2 --max-states 50", log).expect(152, &["inconclusive"]);
}

#[test]
fn a_sparse_log_is_searched_in_depth_and_the_cap_is_no_verdict() {
    let (desk, borrows) = (Spec::new("Desk"), events(&["Borrow"; 11]));
    // Millions of states fit on the way.
    desk.validate_with("--max-states 100", &borrows).expect(0, &[]);
    let impossible = events(&["Borrow", "Borrow", "Audit"]);
    desk.validate(&impossible).expect(12, &["log:3: "]);
    desk.validate_with("--max-states 100", &impossible).expect(152, &["inconclusive", "100 states"]);
    // Only the last choice of the first line fits.
    let late = events(&["Borrow", "Borrow"]) + r#"{"event": "Return", "event_args": [12]}"#;
    desk.validate(late + "\n" + r#"{"event": "Return", "event_args": [11]}"#).expect(0, &[]);
}

#[test]
fn a_rejection_stays_exact_far_beyond_an_open_choice() {
    let (desk, long) = (Spec::new("Desk"), events(&["Audit"; 17_000]));
    let settled = events(&["Borrow", "Return"]) + &long;
    desk.validate(settled + &events(&["Return"])).expect(12, &["log:17003: "]);
    // Here 600 states stay possible, and following them all is beyond the cap.
    let open = events(&["Guess"]) + &long;
    desk.validate_with("--max-states 100", &open).expect(0, &[]);
    desk.validate_with("--max-states 100", open + r#"{"event": "Audit", "guess": 9}"#).expect(152, &["log:17002: "]);
}

#[test]
fn a_logged_number_picks_its_step_from_a_range_too_wide_to_go_through() {
    let bank = Spec::new("Bank");
    let line = |event, arguments| format!("{{\"event\": \"{event}\", \"event_args\": [{arguments}]}}\n");
    let paid = line("Pay", r#""bob", 1999999999"#) + &line("Draw", "1999999990");
    let then = |event, arguments| bank.validate(paid.clone() + &line(event, arguments));
    then("Draw", r#"null, "bob""#).expect(0, &["3 lines"]);
    then("Draw", "9").expect(0, &["3 lines"]);
    then("Draw", "10").expect(12, &["log:3: ", "no Draw step with amount = 10", "Bank.tla:10:17"]);
    then("Pay", r#""ann", 0"#).expect(12, &["no Pay step with amount = 0", "Pay(\"ann\",4) and more"]);
    then("Pay", r#""bob", 123456"#).expect(12, &["Pay(\"bob\",123456) is not enabled", "Bank.tla:6:25"]);
}
