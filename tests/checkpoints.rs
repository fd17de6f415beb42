//! A checkpoint that an earlier tlac saved is resumed by this one.

use std::fs;

use crate::support::{Folder, engines, repository};

const RESUME: &str = "check Relay.tla --profile quick --checkpoint saved --resume --engine";

fn saved_in_format_1() -> Folder {
    let folder = Folder::new();
    for file in ["Relay.tla", "Relay.cfg", "race.json", "saved/checkpoint", "saved/checkpoint.journal"] {
        folder.write(file, fs::read(repository("tests/checkpoint-1").join(file)).unwrap());
    }
    folder
}

/// If this fails, users' checkpoints fail too: add a migration, and leave the fixture as it is.
#[test]
fn a_checkpoint_of_format_1_is_resumed_on_either_engine() {
    for engine in engines() {
        let run = saved_in_format_1().tlac(&format!("{RESUME} {engine}")).expect(0, &["Resuming from"]);
        assert_eq!((run.distinct(), run.depth()), (Some(338), Some(27)));
    }
}

#[test]
fn a_checkpoint_is_refused_once_anything_that_the_model_reads_has_changed() {
    for (file, old, new) in [("Relay.tla", ">= Laps", "> 3"), ("Relay.cfg", "bo", "cy"), ("race.json", "12", "13")] {
        let folder = saved_in_format_1();
        folder.write(file, folder.read(file).replace(old, new));
        let run = folder.tlac(&format!("{RESUME} interpret"));
        assert!(run.exit != Some(0) && run.output.contains("has changed since"), "{file}: {}", run.output);
        assert!(folder.path("saved/checkpoint").exists());
    }
}
