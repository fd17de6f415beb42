//! The forms that a log can take, and the errors in them.

use super::Spec;
use crate::support::Folder;

#[test]
fn plain_values_are_read_by_shape() {
    let kinds = Spec::new("Kinds");
    let start = r#"{"event": "Init", "set": [], "bag": {}, "queue": [], "clock": 1}"#;
    let fill = r##"{"set": ["n2", "n1"], "bag": {"#map": [[{"to": "n1"}, 1]]}, "queue": [["n1", "sent"]],
        "record": {"on": true, "tags": [], "count": 3.0}, "table": {"n1": [7], "n2": []}, "grid": [5, 0],
        "either": [1], "ops": [{"op": "Clear"}]}"##
        .replace('\n', "");
    kinds.validate(format!("{start}\n{fill}")).expect(0, &["2 lines"]);
    kinds.validate(fill.replace("[5, 0]", r#"{"1": 0, "0": 5}"#)).expect(0, &[]);
    for (right, wrong) in [("[5, 0]", "[0, 5]"), ("[1]", "[2]"), ("\"n2\", ", ""), ("sent", "lost"), ("Clear", "Add")] {
        kinds.validate(fill.replace(right, wrong)).expect(12, &["logged: "]);
    }
}

#[test]
fn an_array_that_may_be_a_set_or_a_sequence_is_both_as_a_value_and_an_error_as_an_argument() {
    let kinds = Spec::new("Kinds");
    let keep = |argument| format!("{{\"either\": [1]}}\n{{\"event\": \"Keep\", \"event_args\": [{argument}]}}");
    kinds.validate(keep(r##"{"#set": [1]}"##)).expect(0, &[]);
    kinds.validate(keep(r##"{"#tup": [1]}"##)).expect(0, &[]);
    kinds.validate(keep("[1]")).expect(65, &["log:2: ", "#set"]);
}

/// `variable op path args; ..` as a line of the update format.
fn updates(event: &str, changes: &str) -> String {
    let mut line = serde_json::json!({"event": event, "event_args": ["n1"]});
    for change in changes.split(';') {
        let [variable, op, path, args] = change.split_whitespace().collect::<Vec<_>>()[..] else { panic!("{change}") };
        let update = serde_json::from_str(&format!(r#"{{"op": "{op}", "path": {path}, "args": {args}}}"#)).unwrap();
        let list = line.as_object_mut().unwrap().entry(variable).or_insert(serde_json::json!([]));
        list.as_array_mut().unwrap().push(update);
    }
    format!("{line}\n")
}

#[test]
fn every_update_applies_in_order_at_its_path() {
    let kinds = Spec::new("Kinds");
    let first = updates(
        "Fill",
        r#"set AddElements [] [["n1","n2"]]; bag AddElementToBag [] [{"to":"n1"}]; queue AppendElement [] [["n1","sent"]];
        record Add ["count"] [2]; record Update ["on"] [true]; table AddElement ["n1"] [7]; grid SetKey [] [0,5];
        clock Unchanged [] []"#,
    );
    let second = updates("Fill", r#"bag AddElementToBag [] [{"to":"n1"}]; record UpdateRec [] [{"count":5}]"#);
    let third = updates(
        "Drain",
        r#"set RemoveElement [] ["n1"]; bag RemoveElementFromBag [] [{"to":"n1"}]; record Sub ["count"] [2];
        table Clear ["n1"] []; grid Update [9] [1]"#,
    );
    let last = |changes| [&*first, &second, &third, &updates("Drain", changes)].concat();
    for right in [
        r#"bag ClearBag [] []; record Init ["count"] []; table InitRec [] []"#,
        r#"bag RemoveElementFromBag [] [{"to":"n1"}]; set Clear [] []; set AddElement [] ["n2"]"#,
    ] {
        kinds.validate(last(right)).expect(0, &["4 lines"]);
    }
    for wrong in [r#"set AddElement [] ["n2"]; set Clear [] []"#, "record Init [] []", "bag Unchanged [] []"] {
        kinds.validate(last(wrong)).expect(12, &["log:4: "]);
    }
    kinds.validate(last("clock Init [] []")).expect(65, &["log:4: ", "exactly one initial value"]);
}

#[test]
fn a_bad_line_is_named_with_its_cause() {
    let kinds = Spec::new("Kinds");
    let cases = [
        (r#"{"set": [}"#, "malformed"),
        ("[1]", "one JSON object on each line"),
        (r#"{"set": [], "set": []}"#, "repeated"),
        (r#"{"event": "Fil"}"#, "no action \"Fil\"; its actions are Fill(n), Drain(n), Keep(value)"),
        (r#"{"event": 3}"#, "the number 3"),
        (r#"{"event": "Init"}"#, "only the first line"),
        (r#"{"event": "Fill", "event_args": ["n1", 2]}"#, "too many arguments"),
        (r#"{"event": "Fill", "event_args": {"m": "n1"}}"#, "no parameter \"m\""),
        (r#"{"event": "Fill", "event_args": [1]}"#, "`n`: expected the name of a model value"),
        (r#"{"record": {"count": "1"}}"#, "`record[\"count\"]`: expected an integer, but found the string \"1\""),
        (r#"{"clock": 3000000000}"#, "no 32-bit integer"),
        (r#"{"table": {"n1": [], "n1": []}}"#, "repeated"),
        (r##"{"set": {"#set": 1}}"##, "#set"),
        (r#"{"set": [{"op": "Drop", "path": []}]}"#, "no `op` \"Drop\""),
        (r#"{"set": [{"op": "AddElement", "args": []}]}"#, "one value"),
        (r#"{"clock": [{"op": "Clear", "path": [1]}]}"#, "`path` goes on"),
    ];
    for (line, cause) in cases {
        kinds.validate(format!("{{}}\n{line}\n")).expect(65, &["log:2: ", cause]);
    }
    kinds.validate(b"{}\n{\"a\": \"\xff\"}").expect(65, &["log:2: ", "UTF-8"]);
    kinds.validate(b"\xff\xfe{\0}\0").expect(65, &["UTF-16"]);
    kinds.run("missing").expect(65, &["cannot read `missing`"]);
}

#[test]
fn marks_line_ends_and_blank_lines_change_nothing() {
    let log = "\u{feff}{\"event\": \"Borrow\"}\r\n\r\n \t\r\n{\"\\u0065vent\": \"Ret\\u0075rn\"}\r\n";
    Spec::new("Desk").validate(log).expect(0, &["2 lines"]);
    Spec::new("Desk").validate("").expect(0, &["0 lines"]);
}

#[test]
fn logs_merge_by_their_clocks() {
    let desk = Spec::new("Desk");
    let line =
        |clock: &str, event| format!("{{\"clock\": {clock}, \"event\": \"{event}\", \"event_args\": {{\"b\": 3}}}}\n");
    // These differ by less than a float can tell.
    desk.folder.write("one", line("1.5", "Borrow") + &line("1700000000000000002", "Borrow"));
    desk.folder.write("two", line("1700000000000000001", "Return"));
    desk.run("one two").expect(0, &["3 lines"]);
    desk.validate_with("one", line("1", "Return")).expect(12, &["log:1: "]);
    desk.validate_with("one", line("3", "Return") + &line("2", "Borrow")).expect(65, &["log:2: ", "earlier"]);
    desk.validate_with("one", "{}").expect(65, &["log:1: ", "`clock`"]);
}

#[test]
fn a_variable_wins_over_a_special_key_of_its_name() {
    let kinds = Spec::new("Kinds");
    kinds.validate(r##"{"clock": 1, "#clock": 5}"##).expect(0, &[]);
    kinds.validate(r#"{"clock": 5}"#).expect(12, &["logged:   5"]);
}

#[test]
fn an_itf_trace_starts_in_an_initial_state() {
    let desk = Spec::new("Desk");
    let trace = |loans: &[u8]| {
        let states = loans.iter().map(|count| format!("{{\"loans\": {{\"#bigint\": \"{count}\"}}}}"));
        format!("{{\n\"vars\": [\"loans\"],\n\"states\": [\n{}\n]}}", states.collect::<Vec<_>>().join(",\n"))
    };
    desk.validate(trace(&[0, 1, 1, 2])).expect(0, &["4 lines"]);
    desk.validate(trace(&[0, 1, 3])).expect(12, &["log:6 (state 2): "]);
    desk.validate(trace(&[1])).expect(12, &["log:4 (state 0): "]);
    desk.validate(trace(&[0, 1]).replace("]}", "}")).expect(65, &["log:6: ", "ITF"]);
}

#[test]
fn an_exported_counterexample_is_a_behaviour_until_its_last_state() {
    let folder = Folder::with_example("Lease");
    folder.tlac("check Lease --engine interpret --trace-itf trace.json").expect(12, &[]);
    folder.tlac("validate Lease trace.json").expect(12, &["trace.json:1 (state ", "invariant"]);
}
