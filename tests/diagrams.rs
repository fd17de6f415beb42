//! A diagram that is found is implied by its spec, and a wrong one is refused.

use std::fs;

use crate::support::{Folder, Run, repository};

const C_ELEMENT: [&str; 6] = ["--node", "in[1] = out", "--node", "in[1] # out", "--of", "<<in[1], out>>"];

fn diagram(folder: &Folder, spec: &str, arguments: &[&str]) -> Run {
    Run::of(folder.command().args(["diagram", spec]).args(arguments))
}

fn edges(dot: &str) -> Vec<&str> {
    dot.lines().filter(|line| line.contains("\" -> \"")).map(str::trim).collect()
}

/// Finds a diagram, and returns its DOT once its formula has passed as a property, its DOT has been accepted, and
/// each edge has proved to be needed.
#[track_caller]
fn confirmed(folder: &Folder, spec: &str, arguments: &[&str]) -> String {
    diagram(folder, spec, &[arguments, &["-o", "Drawn.tla", "-o", "drawn.dot"]].concat()).expect(0, &[]);
    folder.write("Drawn.cfg", folder.read(&format!("{spec}.cfg")) + "\nPROPERTY Diagram");
    folder.tlac("check Drawn.tla --engine interpret").expect(0, &[]);
    diagram(folder, spec, &["--check", "drawn.dot"]).expect(0, &[]);
    let dot = folder.read("drawn.dot");
    for edge in edges(&dot) {
        folder.write("less.dot", dot.replace(edge, ""));
        diagram(folder, spec, &["--check", "less.dot"]).expect(13, &["DiagramFrom_n"]);
    }
    dot
}

#[test]
fn one_input_of_a_c_element_has_two_nodes() {
    let dot = confirmed(&Folder::with_example("Rendezvous"), "Rendezvous", &C_ELEMENT);
    assert_eq!(edges(&dot), [r#""n1" -> "n2" [label="Input(1)"];"#, r#""n2" -> "n1" [label="Output"];"#]);
    assert!(
        dot.contains(r#""n1" [label="in[1] = out", peripheries=2]"#) && dot.contains(r#""n2" [label="in[1] # out"]"#)
    );
}

#[test]
fn the_pc_of_two_semaphore_users_has_five_nodes_in_two_loops() {
    let folder = Folder::new();
    folder.write("Turns.tla", fs::read(repository("examples/Turns.tla")).unwrap());
    folder.write("Turns.cfg", "SPECIFICATION Spec");
    let dot = confirmed(&folder, "Turns", &["--values", "pc"]);
    let expected = [
        (1, 2, "take(1)"),
        (1, 3, "take(2)"),
        (2, 4, "use(1)"),
        (3, 5, "use(2)"),
        (4, 1, "give(1)"),
        (5, 1, "give(2)"),
    ];
    assert_eq!(edges(&dot), expected.map(|(from, to, label)| format!(r#""n{from}" -> "n{to}" [label="{label}"];"#)));
    let svg = diagram(&folder, "Turns", &["--values", "pc", "--format", "svg"]).expect(0, &[]).stdout;
    assert_eq!(svg, fs::read_to_string(repository("docs/turns.svg")).unwrap());
}

#[test]
fn model_values_and_odd_values_can_be_written_in_the_formula() {
    let body = r#"CONSTANT Nodes VARIABLE f
        Init == f = [n \in Nodes |-> [say |-> "<b>&\"\\"]]
        Set(n) == f[n].say # "" /\ f' = [f EXCEPT ![n].say = ""]
        Next == \E n \in Nodes : Set(n)"#;
    let folder = Folder::with_model("M", body, "INIT Init NEXT Next CONSTANT Nodes = {a, f} CHECK_DEADLOCK FALSE");
    assert_eq!(edges(&confirmed(&folder, "M", &["--values", "f"])).len(), 4);
    assert_eq!(edges(&confirmed(&folder, "M", &["--values", "f[a]"])).len(), 1);
    for format in ["svg", "mermaid"] {
        assert!(!diagram(&folder, "M", &["--values", "f", "--format", format]).expect(0, &[]).stdout.contains("<b>"));
    }
}

#[test]
fn an_edge_names_its_action_as_the_root_module_does_or_not_at_all() {
    let body = "EXTENDS Naturals VARIABLE x
        Inner == INSTANCE Counter
        Up == FALSE
        Put(variable, value) == x = 1 /\\ variable' = value
        Init == x = 0
        Next == Inner!Up \\/ Put(x, 2) \\/ LET Local == x = 2 /\\ x' = 3 IN Local
        Small == x < 3";
    let folder = Folder::with_model("M", body, "INIT Init NEXT Next CONSTRAINT Small");
    folder.write_module("Counter.tla", "VARIABLE x Up == x = 0 /\\ x' = 1");
    let dot = confirmed(&folder, "M", &["--values", "x"]);
    assert!(edges(&dot).len() == 3 && dot.contains("Inner!Up"), "{dot}");
}

#[test]
fn a_state_in_no_node_is_shown() {
    let run = diagram(&Folder::with_example("Rendezvous"), "Rendezvous", &["--node", "in[1] = out"]);
    assert_eq!(run.expect(12, &["a reachable state is in no node"]).trace_length(), 2);
}

#[test]
fn a_drawn_diagram_is_checked_for_its_own_state_function() {
    let folder = Folder::with_example("Rendezvous");
    folder.write("one.dot", fs::read(repository("examples/Rendezvous.dot")).unwrap());
    folder.tlac("diagram Rendezvous --check one.dot").expect(0, &[]);
    let run = folder.tlac("diagram Rendezvous --check one.dot --of <<in,out>>");
    assert_eq!(run.expect(13, &["DiagramFrom_stable", "Input(2)"]).trace_length(), 2);
}

#[test]
fn dot_is_read_as_people_write_it() {
    let folder = Folder::with_example("Rendezvous");
    let dot = r#"strict digraph "one input" { // a comment
        graph [of="<<in[1], out>>", rankdir=LR]; start [shape=point]
        subgraph cluster { same [label="/\ in[1] \notin {~out}
                                        /\\ TRUE"] }
        start -> same; same -> {"in[1] # out"} /* any step */
        "in[1] # out":n -> same [label="Output\n" + "\land TRUE"] }"#;
    folder.write("d.dot", dot);
    let run = folder.tlac("diagram Rendezvous --check d.dot").expect(0, &[]);
    assert!(!run.output.contains("Warning"), "{}", run.output);
    for (from, to, exit, message) in [
        ("start -> same", "start -> \"in[1] # out\"", 13, "DiagramStart"),
        ("/* any step */", "[style=invis]", 13, "DiagramFrom_same"),
        ("/* any step */", "[dir=back]", 13, "DiagramFrom_same"),
        ("start -> ", "", 150, "no node of the diagram is initial"),
        ("Output", "Outptu", 150, "d.dot:6:"),
        ("{~out}", "{out'}", 150, "must be about one state"),
        ("TRUE\"] }\n", "TRUE\"\n", 150, "expected `=`"),
    ] {
        folder.write("d.dot", dot.replace(from, to));
        folder.tlac("diagram Rendezvous --check d.dot").expect(exit, &[message]);
    }
}

#[test]
fn bad_requests_are_refused() {
    let folder = Folder::with_example("Rendezvous");
    let spec = folder.read("Rendezvous.tla");
    folder.tlac("diagram Rendezvous --values out -o Rendezvous.tla").expect(2, &["would be overwritten"]);
    assert_eq!(folder.read("Rendezvous.tla"), spec);
    folder.tlac("diagram Rendezvous --values out -o picture.png").expect(2, &["the extension must be"]);
    folder.tlac("diagram Rendezvous --values oot").expect(150, &["did you mean `out`"]);
    folder.tlac("diagram Rendezvous --node in").expect(75, &["`in` is no predicate"]);
    folder.tlac("diagram Rendezvous --values in[4]").expect(75, &["cannot evaluate", "in[4]"]);
    folder.tlac("diagram Rendezvous --values out --max-states 5").expect(75, &["more than 5 states"]);
}
