//! `tlac tlc` takes TLC's command line and prints its output.

use crate::support::{Folder, Run};

const BLINK: &str = r#"EXTENDS Naturals, TLC
VARIABLES on, flips
Init == on = FALSE /\ flips = 0
Flip == flips < 2 /\ on' = ~on /\ flips' = flips + 1 /\ PrintT("flip")
Wait == flips = 2 /\ flips' = 3 /\ UNCHANGED on
Next == Flip \/ Wait
Spec == Init /\ [][Next]_<<on, flips>>
Finishes == <>(flips = 3)"#;

fn blink() -> Folder {
    Folder::with_model("Blink", BLINK, "SPECIFICATION Spec")
}

/// The code and class of each `-tool` frame, checking that every frame is closed.
fn frames(run: &Run) -> Vec<&str> {
    let marks = |start| run.stdout.lines().filter_map(move |line| line.strip_prefix(start)?.strip_suffix(" @!@!@"));
    let opened: Vec<_> = marks("@!@!@STARTMSG ").collect();
    assert!(opened.iter().map(|frame| &frame[..4]).eq(marks("@!@!@ENDMSG ")), "{}", run.stdout);
    opened
}

#[test]
fn a_success_is_reported_in_tlcs_words() {
    let run = blink().tlac("tlc -XX:+UseParallelGC -workers auto -fp 3 -cleanup -noTE -deadlock -config Blink Blink");
    run.expect(
        0,
        &[
            "TLC2 Version",
            "Finished computing initial states: 1 distinct state generated at 2",
            "Model checking completed. No error has been found.",
            "4 states generated, 4 distinct states found, 0 states left on queue.",
            "The depth of the complete state graph search is 4.",
            "Finished in ",
        ],
    );
}

#[test]
fn tool_frames_come_in_tlcs_order() {
    let run = blink().tlac("tlc -tool -inv ~on Blink.tla").expect(12, &["\n2: <Flip line 5, col 9 to"]);
    let expected =
        "2262:0 2220:0 2219:0 2187:0 2185:0 2189:0 2190:0 2110:1 2121:1 2217:4 2217:4 2200:0 2199:0 2194:0 2186:0";
    assert_eq!(frames(&run).join(" "), expected);
}

#[test]
fn a_lasso_ends_with_its_own_frame() {
    let folder = blink();
    folder.write("Live.cfg", "SPECIFICATION Spec PROPERTY Finishes");
    let run = folder.tlac("tlc -tool -deadlock -config Live.cfg Blink").expect(13, &[": Stuttering"]);
    assert!(["2116:1", "2264:1", "2218:4"].iter().all(|frame| frames(&run).contains(frame)));
}

#[test]
fn difftrace_and_user_file_shape_the_output() {
    let folder = blink();
    let run = folder.tlac("tlc -difftrace -userFile printed.txt Blink").expect(11, &["Error: Deadlock reached."]);
    assert!(run.stdout.contains("of module Blink>\n/\\ flips = 3\n\n"), "{}", run.stdout);
    assert!(!run.stdout.contains("\"flip\"") && folder.read("printed.txt").starts_with("\"flip\"\n\"flip\"\n"));
}

#[test]
fn dumps_get_tlcs_file_names() {
    let folder = blink();
    folder.tlac("tlc -deadlock -dump states Blink").expect(0, &[]);
    assert!(folder.read("states.dump").contains("State 4:"));
    folder.tlac("tlc -deadlock -dump dot,actionlabels graph Blink").expect(0, &[]);
    assert!(folder.read("graph.dot").contains("digraph"));
    folder.tlac("tlc -dumpTrace json trace.json Blink").expect(11, &[]);
    assert!(folder.read("trace.json").contains("counterexample"));
}

#[test]
fn simulation_reports_its_seed() {
    blink().tlac("tlc -deadlock -simulate num=5 -depth 3 -seed 7 Blink").expect(0, &["Simulation using seed 7"]);
}

#[test]
fn invlevel_needs_no_module() {
    let folder = Folder::with_model("Nest", "VARIABLE x\nInit == x = {}\nNext == x' = {x}", "INIT Init NEXT Next");
    assert_eq!(folder.tlac("tlc -invlevel 3 Nest").expect(12, &[]).trace_length(), 3);
}

#[test]
fn a_flag_that_cannot_be_honoured_is_refused_by_name() {
    let folder = blink();
    folder.tlac("tlc -dfid 10 Blink").expect(1, &["does not support -dfid"]);
    folder.tlac("tlc -Dtlc2.TLC.stopAfter=5 Blink").expect(1, &["does not support -Dtlc2.TLC.stopAfter"]);
    folder.tlac("tlc -wrokers 2 Blink").expect(1, &["unrecognized option: -wrokers"]);
    folder.tlac("tlc -workers none Blink").expect(1, &["none"]);
    folder.tlac("tlc Blink -config").expect(1, &["-config needs a value"]);
    folder.tlac("tlc").expect(1, &["no input file"]);
}

#[test]
fn a_bad_module_is_located_as_editors_expect() {
    let run = Folder::with_model("Bad", "A == B", "").tlac("tlc -tool Bad");
    let run = run.expect(150, &["line 2, col 6 to line 2, col 6 of module Bad"]);
    assert_eq!(frames(&run), ["2262:0", "2220:0", "2219:0", "3002:1", "2186:0"]);
}

#[cfg(unix)]
#[test]
fn under_the_name_tlc_the_binary_needs_no_subcommand() {
    let folder = blink();
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_tlac"), folder.path("tlc")).unwrap();
    Run::of(folder.program(folder.path("tlc")).args(["-deadlock", "Blink"])).expect(0, &["4 distinct states found"]);
}
