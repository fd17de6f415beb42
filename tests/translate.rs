//! `tlac translate` changes only what it should.

use std::fs;

use crate::support::Folder;

const ALGORITHM: &str = "(* --algorithm M { variable x = 0; { a: x := 1 } } *)";

#[test]
fn a_translation_is_written_with_its_configuration_and_a_backup() {
    let folder = Folder::with_model("M", ALGORITHM, "CHECK_DEADLOCK TRUE\n");
    let original = folder.read("M.tla");
    folder.tlac("translate -termination M").expect(0, &["Wrote M.tla", "Wrote M.cfg"]);
    assert_eq!(folder.read("M.old"), original);
    let config = "SPECIFICATION Spec\nPROPERTY Termination\n\\* Add statements after this line.\nCHECK_DEADLOCK TRUE\n";
    assert_eq!(folder.read("M.cfg"), config);
    folder.tlac("check M.tla --engine interpret").expect(0, &["2 distinct states", "PlusCal options (wf)"]);
    folder.tlac("translate -termination M").expect(0, &["M.tla is up to date"]);
    assert_eq!(folder.read("M.old"), original);
}

#[test]
fn options_can_leave_the_other_files_alone() {
    let folder = Folder::new();
    folder.write_module("M.tla", &ALGORITHM.replace("a: ", ""));
    folder
        .tlac("translate -nocfg M.tla -noold -reportLabels -labelRoot S")
        .expect(0, &["label S1 at line 2, column 38"]);
    assert!(!folder.path("M.cfg").exists() && !folder.path("M.old").exists());
    folder.tlac("translate -fast M").expect(2, &["`-fast` is not an option"]);
}

#[test]
fn check_finds_a_stale_translation_and_writes_nothing() {
    let folder = Folder::with_model("M", ALGORITHM, "");
    folder.tlac("translate --check M").expect(3, &["the algorithm has no translation"]);
    assert_eq!(folder.read("M.cfg"), "");
    folder.tlac("translate M").expect(0, &[]);
    folder.tlac("translate M --check").expect(0, &[]);
    let stale = folder.read("M.tla").replace("x := 1", "x := 2");
    folder.write("M.tla", &stale);
    folder.tlac("translate --check M").expect(3, &["in `a`", "the algorithm gives `/\\ x' = 2`"]);
    assert_eq!(folder.read("M.tla"), stale);
}

#[test]
fn a_malformed_algorithm_leaves_every_file_untouched() {
    let folder = Folder::new();
    folder.write_module("M.tla", &ALGORITHM.replace("x := 1", "x := 1; x := 2"));
    let original = folder.read("M.tla");
    for command in ["translate M", "check M.tla"] {
        folder.tlac(command).expect(150, &["M.tla:2:49", "needs a label: `x` can be assigned only once in a step"]);
    }
    assert_eq!(folder.read("M.tla"), original);
    assert_eq!(fs::read_dir(folder.path(".")).unwrap().count(), 1);
}

#[test]
fn the_other_lines_keep_their_bytes() {
    let before = format!("---- MODULE M ----\n\\* é\r\\* mixed line ends\n{ALGORITHM}\r\n");
    let after = "Inv == TRUE\n====\r\nno line end";
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| text.into(),
        |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.replace("---- M", "\u{FEFF}---- M").encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for encode in encodings {
        let folder = Folder::new();
        folder.write("M.tla", encode(&format!("{before}{after}")));
        folder.tlac("translate M").expect(0, &[]);
        let bytes = fs::read(folder.path("M.tla")).unwrap();
        assert!(bytes.starts_with(&encode(&format!("{before}\\* BEGIN"))));
        assert!(bytes.ends_with(&encode(&format!("\\* END TRANSLATION\r\n{after}"))));
        folder.tlac("translate --check M").expect(0, &[]);
    }
}

#[test]
fn termination_is_checked_in_memory_under_the_specs_own_configuration_only() {
    let body = "(* PlusCal options (termination) --algorithm M { { a: goto a } } *)";
    let folder = Folder::with_model("M", body, "");
    folder.write("Safety.cfg", "SPECIFICATION Spec");
    folder.tlac("check M.tla --engine interpret").expect(13, &["Termination"]);
    folder.tlac("check M.tla --engine interpret --config Safety.cfg").expect(0, &[]);
}
