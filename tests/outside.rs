//! What a spec takes from outside itself: programs, files, the environment and the settings of the run.

use crate::support::{Folder, Run, engines};

#[cfg(unix)]
#[test]
fn a_program_runs_only_under_the_flag() {
    let body = r#"EXTENDS IOUtils, TLCExt
ASSUME ~AssertError("", IOExec(<<"touch", "a; b">>))"#;
    for allowing in ["check Runs --allow-exec", "tlc -allowExec Runs"] {
        let folder = Folder::with_model("Runs", body, "");
        folder.tlac(&allowing.replace("--allow-exec", "").replace("-allowExec", "")).expect(10, &["--allow-exec"]);
        assert!(!folder.path("a; b").exists());
        folder.tlac(allowing).expect(0, &[]);
        assert!(folder.path("a; b").exists());
    }
}

#[test]
fn a_changed_file_or_environment_variable_changes_the_answer() {
    let body = r#"EXTENDS Naturals, Json, IOUtils
VARIABLE x
Init == x \in atoi(IOEnv.LEAST)..JsonDeserialize("most.json")
Next == x' = x"#;
    let folder = Folder::with_model("Reads", body, "INIT Init NEXT Next");
    for engine in engines() {
        for (least, most) in [(1, 3), (1, 4), (3, 4)] {
            folder.write("most.json", most.to_string());
            let arguments = ["check", "Reads", "--profile", "quick", "--engine", &engine];
            let run = Run::of(folder.command().args(arguments).env("LEAST", least.to_string()));
            assert_eq!(run.expect(0, &[]).distinct(), Some(most + 1 - least), "{engine}");
        }
    }
}

#[test]
fn assumptions_see_the_mode_of_the_run_and_one_worker() {
    let body = r#"EXTENDS TLC
ASSUME TLCGet("config").worker = 1 /\ TLCGet("config").mode = "simulate""#;
    let folder = Folder::with_model("Mode", body, "");
    folder.tlac("check Mode --workers 2 --simulate --traces 1").expect(0, &[]);
    folder.tlac("check Mode").expect(10, &["is false"]);
}
