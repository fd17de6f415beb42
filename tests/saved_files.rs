//! Modules and configurations give the same result however an editor saved them.

use crate::support::{Folder, Run};

/// What TLC finds in `examples/TicketLock`.
const STATES: u64 = 93;

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

type Form = (&'static str, fn(&str) -> Vec<u8>);

const FORMS: [Form; 11] = [
    ("byte-order mark", |text| format!("\u{FEFF}{text}").into()),
    ("UTF-16LE", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)),
    ("UTF-16BE", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
    ("UTF-16 with no mark", |text| utf16(text, u16::to_le_bytes)),
    ("UTF-16 with CRLF", |text| utf16(&format!("\u{FEFF}{}", text.replace('\n', "\r\n")), u16::to_le_bytes)),
    ("Latin-1", |text| text.replace("\nCONSTANTS", "\n\\* café ¬\nCONSTANTS").chars().map(|c| c as u8).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("tabs", |text| text.replace("\n    ", "\n\t").into()),
    ("spaces at line ends", |text| text.replace('\n', "  \n").into()),
    ("no final newline", |text| text.trim_end().into()),
];

#[track_caller]
fn assert_clean_result(run: Run, form: &str) {
    assert_eq!((run.exit, run.distinct()), (Some(0), Some(STATES)), "{form}:\n{}", run.output);
}

#[test]
fn every_saved_form_gives_the_clean_result() {
    for (form, save) in FORMS {
        let folder = Folder::with_example("TicketLock");
        for file in ["TicketLock.tla", "TicketLock.cfg"] {
            folder.write(file, save(&folder.read(file)));
        }
        assert_clean_result(folder.tlac("check TicketLock.tla --engine interpret"), form);
    }
}

#[test]
fn text_around_the_module_is_ignored() {
    let folder = Folder::with_example("TicketLock");
    let module = folder.read("TicketLock.tla");
    folder.write("TicketLock.tla", format!("Notes: “it’s (* unfinished\n{module}\nHistory: \"x == ? ©\n"));
    assert_clean_result(folder.tlac("check TicketLock.tla --engine interpret"), "text around");
}

#[test]
fn paths_may_have_spaces_accents_and_quotes() {
    let folder = Folder::with_example("TicketLock");
    let place = if cfg!(windows) { "mes spécs #1" } else { "mes spécs \"#1\" \\n {x}" };
    for file in ["TicketLock.tla", "TicketLock.cfg"] {
        folder.write(&format!("{place}/{file}"), folder.read(file));
    }
    for engine in crate::support::engines() {
        let spec = format!("{place}/TicketLock.tla");
        let run = Run::of(folder.command().args(["check", &spec, "--profile", "quick", "--engine", &engine]));
        assert_clean_result(run, &engine);
    }
}

#[test]
fn lookalike_characters_are_named() {
    for (body, cause) in [("Name == “x”", "curly"), ("Sum == {1,\u{A0}2}", "no-break space")] {
        Folder::with_model("M", body, "").tlac("parse M.tla").expect(150, &["M.tla:2", cause]);
    }
}
