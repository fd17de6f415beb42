//! `tlac validate` and `tlac monitor`. The monitor inside a program is tested in `embedded/`.

mod formats;
mod verdicts;

use std::fs::File;

use crate::support::{Folder, Run, engines, repository};

/// A spec of this folder, to validate logs against.
struct Spec {
    folder: Folder,
    name: &'static str,
}

impl Spec {
    fn new(name: &'static str) -> Self {
        let (folder, file) = (Folder::new(), format!("{name}.tla"));
        folder.write(&file, std::fs::read(repository("tests/monitors").join(&file)).unwrap());
        Self { folder, name }
    }

    /// Validates a log that is named `log`.
    #[track_caller]
    fn validate(&self, log: impl AsRef<[u8]>) -> Run {
        self.validate_with("", log)
    }

    #[track_caller]
    fn validate_with(&self, flags: &str, log: impl AsRef<[u8]>) -> Run {
        self.folder.write("log", log);
        self.run(&format!("{flags} log"))
    }

    /// Runs `tlac validate` on each engine. They must print the same.
    #[track_caller]
    fn run(&self, arguments: &str) -> Run {
        let on =
            |engine| self.folder.tlac(&format!("validate {} --profile quick --engine {engine} {arguments}", self.name));
        let runs = engines().into_iter().map(on).reduce(|first, other| {
            assert_eq!((first.exit, &first.stdout), (other.exit, &other.stdout), "{}", other.output);
            first
        });
        runs.unwrap()
    }
}

#[test]
fn a_log_can_come_from_standard_input() {
    let Spec { folder, .. } = Spec::new("Desk");
    folder.write("log", "{\"event\": \"Borrow\"}\n{\"event\": \"Audit\"}\n");
    let run = Run::of(folder.command().args(["validate", "Desk"]).stdin(File::open(folder.path("log")).unwrap()));
    run.expect(12, &["<stdin>:2"]);
}

#[test]
fn a_spec_that_cannot_be_monitored_is_refused() {
    let body = "EXTENDS TLC\nVARIABLE x\nInit == x = 0\nNext == x' = RandomElement({x, 1})";
    let folder = Folder::with_model("Dice", body, "INIT Init NEXT Next");
    folder.tlac("validate Dice").expect(152, &["random choice", "line 5"]);
    folder.tlac("monitor Dice -o out").expect(75, &["random choice"]);
    Folder::with_model("Sums", "ASSUME TRUE", "").tlac("validate Sums").expect(151, &["no behaviour"]);
    Folder::with_model("Wrong", "ASSUME FALSE", "").tlac("validate Wrong").expect(10, &["Assumption"]);
}

#[test]
fn a_generated_crate_has_a_library_and_a_binary_and_replaces_no_edit() {
    let Spec { folder, .. } = Spec::new("Desk");
    folder.tlac("monitor Desk -o out").expect(0, &[]);
    assert!(folder.read("out/src/lib.rs").contains("Borrow(Reader, i32)"));
    assert!(folder.read("out/src/main.rs").contains("desk_monitor::Spec"));
    assert!(folder.path("out/runtime/monitor/src/lib.rs").exists());
    folder.tlac("monitor Desk -o out").expect(0, &[]);
    folder.write("out/src/main.rs", "mine");
    folder.tlac("monitor Desk -o out").expect(1, &["main.rs"]);
    assert_eq!(folder.read("out/src/main.rs"), "mine");
}
