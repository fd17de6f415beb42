//! Specs that carry their expected outcome, in the form that README.md describes.

use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::support::{Folder, Run, check_all, engines, repository};

#[test]
fn every_spec_has_the_outcome_it_states() {
    let wanted = env::var("TLAC_TEST_SPECS").unwrap_or_default();
    let paths = [modules(&repository("tests/specs")), modules(&repository("examples"))].concat();
    let cases = paths.into_iter().filter(|path| path.to_string_lossy().contains(&wanted)).filter_map(Case::read);
    check_all(cases.collect(), |case| case.check().map_err(|problem| format!("{}: {problem}", case.path.display())));
}

fn modules(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.ends_with("target") {
            found.extend(modules(&path));
        } else if path.extension().is_some_and(|extension| extension == "tla") {
            found.push(path);
        }
    }
    found.sort();
    found
}

struct Case {
    path: PathBuf,
    text: String,
}

impl Case {
    fn read(path: PathBuf) -> Option<Self> {
        let case = Self { text: fs::read_to_string(&path).unwrap(), path };
        case.text.contains("\\* expect ").then_some(case)
    }

    /// The keys and values of the lines `\* <word> key: value`.
    fn lines(&self, word: &str) -> Vec<(&str, &str)> {
        let lines = self.text.lines().filter_map(|line| line.strip_prefix("\\* ")?.strip_prefix(word));
        lines.filter_map(|line| line.split_once(':')).map(|(key, value)| (key.trim(), value.trim())).collect()
    }

    fn setting(&self, name: &str) -> Option<&str> {
        self.lines("with ").into_iter().find_map(|(key, value)| (key == name).then_some(value))
    }

    fn check(&self) -> Result<(), String> {
        if let Some(command) = self.setting("command") {
            return self.run(command);
        }
        for engine in engines() {
            for workers in [1, 2] {
                self.run(&format!("check --engine {engine} --profile quick --workers {workers}"))?;
            }
        }
        Ok(())
    }

    /// Runs on a copy of the spec's folder, since a spec may write files.
    fn run(&self, command: &str) -> Result<(), String> {
        let folder = Folder::new();
        for entry in fs::read_dir(self.path.parent().unwrap()).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                folder.write(&entry.file_name().to_string_lossy(), fs::read(entry.path()).unwrap());
            }
        }
        let file = self.path.file_name().unwrap().display();
        let config = if self.text.contains("-- CONFIG ") { format!("--config {file}") } else { String::new() };
        let arguments = format!("{command} {file} {config} {}", self.setting("flags").unwrap_or_default());
        let run = folder.tlac(&arguments);
        self.compare(&run).map_err(|problem| format!("{problem}, from `tlac {}`:\n{}", arguments.trim(), run.output))
    }

    fn compare(&self, run: &Run) -> Result<(), String> {
        let expectations = self.lines("expect ");
        if expectations.iter().all(|(key, _)| *key != "exit") {
            return Err("there is no line `\\* expect exit: N`".to_owned());
        }
        for (key, value) in expectations {
            let is = |found: Option<u64>| found.is_some() && found == value.parse().ok();
            let holds = match key {
                "exit" => is(run.exit.map(|code| code as u64)),
                "distinct" => is(run.distinct()),
                "depth" => is(run.depth()),
                "trace" => is(Some(run.trace_length())),
                "output" => run.output.contains(value),
                "no output" => !run.output.contains(value),
                _ => return Err(format!("`{key}` is not something to expect")),
            };
            if !holds {
                return Err(format!("expected {key}: {value} (exit {:?})", run.exit));
            }
        }
        Ok(())
    }
}
