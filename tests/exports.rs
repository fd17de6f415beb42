//! The files that a check writes: `--dot`, `--trace-json`, `--trace-itf` and `--report`.

use std::collections::{BTreeMap, BTreeSet};
use std::io::ErrorKind;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use crate::support::{Folder, Run};

const HOSTILE: &str = r#"</script><img src=x onerror="document.title='owned'"><!-- &amp; \N /*DATA*/"#;

/// A loop of `length` states that violates a property. One of its strings is `HOSTILE`.
fn ring(length: usize) -> Folder {
    let body = format!(
        r##"EXTENDS Naturals, TLC
CONSTANT Nobody
VARIABLES at, box
Init == at = 0 /\ box = [note |-> {HOSTILE:?}, seen |-> {{0}}, pair |-> <<Nobody, "b">>, map |-> 5 :> TRUE, odd |-> "#set" :> 1]
Step(by) == at' = (at + by) % {length} /\ box' = [box EXCEPT !.seen = {{at' % 2}}] /\ box.note # "</pre><b>"
Spec == Init /\ [][Step(1)]_<<at, box>> /\ WF_at(Step(1))
Settles == <>[](at > 0)"##
    );
    Folder::with_model("Ring", &body, "CONSTANT Nobody = nobody SPECIFICATION Spec PROPERTY Settles")
}

fn check(folder: &Folder, flags: &str) -> Run {
    folder.tlac(&format!("check Ring --engine interpret {flags}"))
}

#[test]
fn the_graph_has_every_state_and_step() {
    let spec = r#"EXTENDS Naturals
VARIABLE x
Init == x = <<0, "\"a\" & \\N">>
Add(n) == x[1] + n < 3 /\ x' = [x EXCEPT ![1] = @ + n]
Next == \E n \in 0..2 : Add(n)
Small == x[1] < 2"#;
    let folder = Folder::with_model("Ring", spec, "INIT Init NEXT Next");
    check(&folder, "--dot graph.dot").expect(0, &[]);
    let expected = r#"digraph "Ring" {
node [shape=box, style=rounded, fontname=monospace];
1 [label="x = <<0, \"\\\"a\\\" &amp; \\\\N\">>\l", style="rounded,filled"];
1 -> 1 [label="Add(0)"];
1 -> 2 [label="Add(1)"];
1 -> 3 [label="Add(2)"];
2 [label="x = <<1, \"\\\"a\\\" &amp; \\\\N\">>\l"];
2 -> 2 [label="Add(0)"];
2 -> 3 [label="Add(1)"];
3 [label="x = <<2, \"\\\"a\\\" &amp; \\\\N\">>\l"];
3 -> 3 [label="Add(0)"];
}
"#;
    assert_eq!(folder.read("graph.dot"), expected);

    check(&folder, "--dot graph.dot --invariant Small").expect(12, &[]);
    let partial = folder.read("graph.dot");
    assert!(partial.ends_with("style=\"rounded,dashed\"];\n1 -> 3 [label=\"Add(2)\"];\n}\n"), "{partial}");
}

#[test]
fn a_counterexample_is_written_in_tlcs_json() {
    let folder = ring(2);
    check(&folder, "--trace-json trace.json").expect(13, &["Wrote trace.json"]);
    let file: Json = serde_json::from_str(&folder.read("trace.json")).unwrap();
    let (states, actions) = (&file["counterexample"]["state"], &file["counterexample"]["action"]);
    assert_eq!(file["vars"], json!(["at", "box"]));
    assert_eq!((&states[1][0], &states[1][1]["box"]["note"]), (&json!(2), &json!(HOSTILE)));
    assert_eq!((&actions[1][0], &actions[1][2]), (&states[1], &states[0]));
    assert_eq!((&actions[1][1]["name"], &actions[1][1]["context"]), (&json!("Step"), &json!({"by": 1})));
}

#[test]
fn the_itf_crate_reads_a_counterexample() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Contents {
        note: String,
        seen: BTreeSet<i64>,
        pair: Vec<String>,
        map: BTreeMap<i64, bool>,
        odd: BTreeMap<String, i64>,
    }
    #[derive(Debug, Deserialize)]
    struct State {
        at: i64,
        #[serde(rename = "box")]
        contents: Contents,
    }
    let folder = ring(2);
    check(&folder, "--trace-itf trace.itf.json").expect(13, &[]);
    let trace = itf::trace_from_str::<State>(&folder.read("trace.itf.json")).unwrap();
    assert_eq!((trace.vars, trace.loop_index, trace.states.len()), (vec!["at".into(), "box".into()], Some(0), 2));
    let last = &trace.states[1];
    assert_eq!((last.meta.index, last.meta.other["action"].as_str(), last.value.at), (Some(1), "Step(1)", 1));
    let (note, pair) = (HOSTILE.into(), vec!["nobody".into(), "b".into()]);
    let expected = Contents { note, seen: [1].into(), pair, map: [(5, true)].into(), odd: [("#set".into(), 1)].into() };
    assert_eq!(last.value.contents, expected);
}

#[test]
fn a_file_that_cannot_be_written_is_refused_before_the_search() {
    let folder = ring(2);
    folder.write("kept.html", "earlier");
    check(&folder, "--report kept.html --dot missing/graph.dot").expect(1, &["cannot write missing/graph.dot"]);
    check(&folder, "--report kept.html --trace-itf kept.html").expect(1, &["two different outputs"]);
    check(&folder, "--report Ring.tla").expect(2, &["cannot be a .tla file"]);
    assert_eq!(folder.read("kept.html"), "earlier");
    assert_eq!(folder.path("").read_dir().unwrap().count(), 3);
}

/// Presses keys in the page, and puts what it then shows in the place of its body.
const READER: &str = r##"<script>
const seen = { title: document.title };
const words = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
for (const key of ["Home", "ArrowDown", "c", "End", "l"]) {
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  seen[key] = {
    heading: words("#step-title")[0], state: words("#state")[0], source: words("#source pre")[0],
    added: words("#state ins"), removed: words("#state del"), rows: words(".row").length,
  };
}
seen.injected = words("img, b").length;
seen.requests = performance.getEntriesByType("resource").length;
const escaped = JSON.stringify(seen).replace(/[<>&]/g, (mark) => `\\u00${mark.charCodeAt(0).toString(16)}`);
document.documentElement.replaceChildren(`SEEN${escaped}SEEN`);
</script></body>"##;

#[test]
fn a_long_report_works_by_keyboard_and_keeps_strings_as_text() {
    let folder = ring(10_000);
    check(&folder, "--report report.html").expect(13, &["Wrote report.html"]);
    let page = folder.read("report.html");
    assert_eq!(page.matches("</script>").count(), 2);
    assert!(!page.contains("<img") && !page.contains("://"));

    folder.write("driven.html", page.replace("</body>", READER));
    let mut browser = folder.program("chromium");
    browser.args(["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--dump-dom"]);
    browser.arg("--host-resolver-rules=MAP * ~NOTFOUND");
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let output = match browser.arg(format!("file://{}", folder.path("driven.html").display())).output() {
        Err(error) if error.kind() == ErrorKind::NotFound => return eprintln!("no chromium: the page was not opened"),
        output => output.unwrap(),
    };
    let dom = String::from_utf8(output.stdout).unwrap();
    let seen: Json = serde_json::from_str(dom.split("SEEN").nth(1).unwrap()).unwrap();
    let text = |key: &str, field: &str| seen[key][field].as_str().unwrap();

    assert_eq!(seen["title"], "Ring: Temporal property Settles was violated");
    assert_eq!((&seen["injected"], &seen["requests"]), (&json!(0), &json!(0)));
    assert_eq!(text("Home", "heading"), "State 1: Initial state · the loop starts here");
    assert_eq!(text("ArrowDown", "heading"), "State 2: Step(1) · in the loop");
    assert_eq!(seen["ArrowDown"]["added"], json!(["1", "+ 1"]));
    assert_eq!(seen["ArrowDown"]["removed"], json!(["0", "− 0"]));
    assert!(text("ArrowDown", "state").contains("</script><img") && text("ArrowDown", "source").contains("</pre><b>"));
    assert!(text("c", "state").len() < text("ArrowDown", "state").len());
    assert_eq!(text("End", "heading"), "Back to state 1: Step(1)");
    assert!(seen["End"]["rows"].as_u64() < Some(100), "only the rows in view are built");
    assert_eq!(text("l", "heading"), text("Home", "heading"));
}
