//! Each command, on good input and on bad.

use std::io::Write;
use std::process::Stdio;

use crate::support::{Folder, Run};

const COUNTER: &str = r"EXTENDS Naturals
CONSTANT N
ASSUME N > 0
VARIABLE x
Init == x = 0
Next == x' = (x + 1) % N
Small == x < 100";

fn counter() -> Folder {
    Folder::with_model("Counter", COUNTER, "CONSTANT N = 5 INIT Init NEXT Next INVARIANT Small")
}

#[test]
fn a_bad_command_line_exits_2() {
    let folder = counter();
    for arguments in ["", "frobnicate", "check", "check Counter --engine fast", "check Counter --const N", "build -o"] {
        folder.tlac(arguments).expect(2, &[]);
    }
}

#[test]
fn a_missing_file_is_reported_with_the_nearest_name() {
    let folder = counter();
    folder.tlac("check Countre.tla").expect(150, &["no such file", "did you mean `Counter.tla`"]);
    folder.tlac("check Counter --config Conter").expect(151, &["no such file", "did you mean `Counter.cfg`"]);
    folder.write("Folder.tla/inside", "");
    folder.tlac("parse Folder.tla").expect(150, &["it is a folder"]);
}

#[test]
fn a_file_that_is_no_module_is_a_clear_error() {
    let folder = Folder::new();
    for contents in [&b""[..], b"\x7fELF\x02\x01\0\0\xff\xfe", b"---- MODULE M ----\nx == (1"] {
        folder.write("M.tla", contents);
        folder.tlac("check M.tla").expect(150, &["error", "M.tla"]);
    }
}

#[test]
fn names_are_checked_unless_only_syntax_is_asked_for() {
    let folder = Folder::with_model("M", "Total == 1\nA == Totl\nB == Nowhere", "");
    folder.tlac("parse M.tla --syntax-only").expect(0, &[]);
    folder.tlac("parse M.tla").expect(150, &["M.tla:3", "`Total`", "M.tla:4"]);
}

#[test]
fn a_misspelt_configuration_is_reported_with_the_nearest_name() {
    let folder = counter();
    folder.write("Keyword.cfg", "CONSTANT N = 5\nINIT Init\nNEXT Next\nINVARAINT Small");
    folder.tlac("check Counter --config Keyword").expect(151, &["Keyword.cfg:4", "`INVARIANT`"]);
    folder.write("Name.cfg", "CONSTANT N = 5\nINIT Init\nNEXT Next\nINVARIANT Smal");
    folder.tlac("check Counter --config Name").expect(151, &["Name.cfg:4", "`Small`"]);
}

#[test]
fn modules_are_sought_beside_the_spec_then_in_includes_then_on_the_path() {
    let folder = Folder::new();
    folder.write_module("spec/M.tla", "EXTENDS Library");
    folder.tlac("parse spec/M.tla").expect(150, &["Library"]);
    for place in ["path", "include", "spec"] {
        folder.write_module(&format!("{place}/Library.tla"), &format!("Found == \"{place}\""));
        let arguments = ["eval", "Found", "--spec", "spec/M.tla", "-I", "include"];
        let run = Run::of(folder.command().args(arguments).env("TLA_PATH", "path")).expect(0, &[]);
        assert_eq!(run.stdout, format!("\"{place}\"\n"));
    }
}

#[test]
fn a_pass_that_shows_less_than_it_seems_to_says_so() {
    let folder = counter();
    folder.write("Idle.cfg", "CONSTANT N = 5");
    folder.tlac("check Counter --config Idle").expect(0, &["only assumptions are checked"]);
    folder.write("Bounded.cfg", "CONSTANT N = 5 INIT Init NEXT Next CONSTRAINT Small");
    let induct = r"induct Counter --config Bounded --invariant x\in(0..4)";
    folder.tlac(induct).expect(0, &["inductive within this model's constraints"]);
    folder.tlac(&format!("{induct} --simulate")).expect(2, &["--simulate"]);
    folder.tlac("theorems Counter --config Bounded").expect(0, &["outside the configuration's constraints"]);
}

#[test]
fn constants_and_invariants_can_be_expressions_on_the_command_line() {
    let folder = counter();
    assert_eq!(folder.tlac("check Counter --const N=2*4").expect(0, &[]).distinct(), Some(8));
    assert_eq!(folder.tlac("check Counter --invariant x<N-2").expect(12, &["x<N-2"]).trace_length(), 4);
    folder.tlac("check Counter --const NN=3").expect(151, &["`N`"]);
    folder.tlac("check Counter --invariant y=0").expect(151, &["`y`"]);

    std::fs::remove_file(folder.path("Counter.cfg")).unwrap();
    folder.tlac("check Counter").expect(151, &["Counter.cfg"]);
    assert_eq!(folder.tlac("check Counter --const N=3").expect(0, &[]).distinct(), Some(3));
}

#[test]
fn a_constant_on_the_command_line_can_be_a_set_of_model_values() {
    let run = Folder::with_example("Commit").tlac("check Commit --const Shard={left,middle,right}");
    assert_eq!(run.expect(0, &[]).distinct(), Some(288));
}

#[test]
fn eval_prints_a_value_or_the_cause_of_an_error() {
    let folder = counter();
    assert_eq!(folder.tlac("eval Cardinality(SUBSET(1..4))").expect(0, &[]).stdout, "16\n");
    assert_eq!(folder.tlac("eval -7%3").expect(0, &[]).stdout, "2\n");
    assert_eq!(folder.tlac("eval N*N --spec Counter").expect(0, &[]).stdout, "25\n");
    folder.tlac("eval <<1>>[2]").expect(75, &["error", "<<1>>[2]"]);
    folder.tlac("eval 1+").expect(150, &["error"]);
    folder.tlac("eval x --spec Counter").expect(75, &["variable"]);
}

#[test]
fn a_tuple_of_names_is_not_bound_to_a_longer_tuple() {
    let run = Run::of(Folder::new().command().args(["eval", r"\E <<a, b>> \in {<<1, 1, 2>>} : a = b"]));
    run.expect(75, &["a tuple of length 2, but are given <<1, 1, 2>>"]);
}

#[test]
fn the_repl_keeps_definitions_and_goes_on_after_an_error() {
    let folder = Folder::new();
    let mut repl = folder
        .command()
        .arg("eval")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let typed = "Double(n) == 2 * n\nNope\nDouble(21)\n{1,\n 2}\nDouble(n) == n + n + 1\nDouble(1)\n";
    repl.stdin.take().unwrap().write_all(typed.as_bytes()).unwrap();
    let finished = repl.wait_with_output().unwrap();
    assert_eq!(String::from_utf8_lossy(&finished.stdout), "42\n{1, 2}\n3\n");
    assert!(String::from_utf8_lossy(&finished.stderr).contains("`Nope`"));
}

#[test]
fn completions_name_the_commands_and_their_flags() {
    Folder::new().tlac("completions bash").expect(0, &["explain", "--workers"]);
}

#[test]
fn a_built_checker_stands_alone() {
    let folder = counter();
    folder.tlac("build Counter.tla --profile quick -o out/checker").expect(0, &[]);
    std::fs::remove_file(folder.path("Counter.tla")).unwrap();
    let run = Run::of(folder.program(folder.path("out/checker")).env_clear().args(["--workers", "2"]));
    assert_eq!(run.expect(0, &[]).distinct(), Some(5));
}

#[test]
fn an_unchanged_model_is_not_compiled_again_and_a_changed_one_is() {
    let folder = counter();
    let states = |constant: &str| {
        folder.tlac(&format!("build Counter --const {constant} -o checker")).expect(0, &[]);
        Run::of(&mut folder.program(folder.path("checker"))).distinct()
    };
    assert_eq!(states("N=6"), Some(6));
    assert_eq!(states("N=7"), Some(7));
    let again = folder.tlac("build Counter --const N=6 -o checker").expect(0, &[]);
    assert!(!again.output.contains("Compiling"), "{}", again.output);
}

#[test]
fn a_false_assumption_fails_the_build() {
    let folder = counter();
    folder.tlac("build Counter --const N=0 -o checker").expect(10, &["ssumption", "N > 0"]);
    assert!(!folder.path("checker").exists());
}

#[test]
fn a_build_never_overwrites_its_own_input() {
    let folder = counter();
    folder.tlac("build Counter -o Counter.tla").expect(2, &["Counter.tla"]);
    assert!(folder.read("Counter.tla").contains("MODULE"));
}

#[test]
fn an_emitted_project_refers_to_nothing_outside_itself() {
    let folder = counter();
    folder.tlac("build Counter --profile quick --emit project").expect(0, &[]);
    assert!(folder.read("project/src/model.rs").contains("struct State"));
    let mut tree = folder.program(env!("CARGO"));
    let tree =
        Run::of(tree.args(["tree", "--offline"]).current_dir(folder.path("project"))).expect(0, &["tlac-engine"]);
    assert!(tree.stdout.lines().filter(|line| line.contains("tlac-")).all(|line| line.contains("project")));
}

#[test]
fn without_rust_a_build_says_how_to_get_it_and_a_check_still_answers() {
    let folder = counter();
    let without_rust = |arguments: &str| {
        Run::of(folder.command().args(arguments.split(' ')).env("PATH", "").env_remove("CARGO").env_remove("RUSTC"))
    };
    without_rust("build Counter").expect(1, &["rustup.rs"]);
    assert_eq!(without_rust("check Counter").expect(0, &[]).distinct(), Some(5));
}

#[test]
fn explain_shows_every_variable() {
    Folder::with_example("Commit").tlac("explain Commit").expect(0, &["status", "outcome", "counted", "network"]);
}
