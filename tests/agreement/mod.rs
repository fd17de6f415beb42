//! The compiled checker and the interpreter must give the same answer on generated specs.

mod expression;
mod kind;
mod spec;

use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs};

use crate::support::{Folder, check_all, engines};

const SEEDS: Range<u64> = 0..24;

#[test]
fn both_engines_agree_on_generated_specs() {
    let seeds = env::var("TLAC_TEST_SEEDS").map_or(SEEDS, |range| {
        let (start, end) = range.split_once("..").expect("TLAC_TEST_SEEDS has the form 100..200");
        start.parse().unwrap()..end.parse().unwrap()
    });
    let states = AtomicUsize::new(0);
    check_all(seeds.clone().collect(), |seed| {
        let (body, config) = spec::generate(seed);
        let folder = Folder::with_model("Random", &body, &config);
        let compared =
            compare(&folder).map_err(|problem| format!("seed {seed}, {}: {problem}", keep(&folder, seed)))?;
        states.fetch_add(compared, Ordering::Relaxed);
        Ok(())
    });
    if seeds == SEEDS {
        assert!(states.into_inner() > 1000, "the generated specs have too few states to show much");
    }
}

/// All that must not depend on the engine.
#[derive(Debug, PartialEq)]
struct Answer {
    exit: Option<i32>,
    trace_length: u64,
    /// Of a complete search, the depth and every state.
    explored: Option<(Option<u64>, Vec<String>)>,
}

/// Gives the number of states compared.
fn compare(folder: &Folder) -> Result<usize, String> {
    let mut first: Option<(Answer, String)> = None;
    for engine in engines() {
        let flags = "--profile quick --workers 1 --no-deadlock --dump states.txt";
        let run = folder.tlac(&format!("check Random.tla --engine {engine} {flags}"));
        if !matches!(run.exit, Some(0 | 12 | 14 | 75 | 76)) {
            return Err(format!("{engine} exits with {:?}:\n{}", run.exit, run.output));
        }
        let explored = (run.exit == Some(0)).then(|| (run.depth(), states(&folder.read("states.txt"))));
        let answer = Answer { exit: run.exit, trace_length: run.trace_length(), explored };
        match &first {
            None => first = Some((answer, run.output)),
            Some((expected, _)) if *expected == answer => {}
            Some((expected, output)) => {
                let odd = expected.states().iter().find(|state| !answer.states().contains(state));
                let odd = odd.map_or(String::new(), |state| format!("\nonly the first reaches:\n{state}"));
                return Err(format!("the engines differ:\n{output}\nagainst:\n{}{odd}", run.output));
            }
        }
    }
    Ok(first.map_or(0, |(answer, _)| answer.states().len()))
}

impl Answer {
    fn states(&self) -> &[String] {
        self.explored.as_ref().map_or(&[], |(_, states)| states)
    }
}

/// The states of a dump, without their numbers and in order.
fn states(dump: &str) -> Vec<String> {
    let mut states: Vec<_> =
        dump.split("\n\n").filter_map(|state| Some(state.split_once('\n')?.1.to_owned())).collect();
    states.sort();
    states
}

/// Copies a failing spec to where it outlives the test.
fn keep(folder: &Folder, seed: u64) -> String {
    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("seed-{seed}"));
    fs::create_dir_all(&kept).unwrap();
    for file in ["Random.tla", "Random.cfg"] {
        fs::copy(folder.path(file), kept.join(file)).unwrap();
    }
    format!("kept in {}", kept.display())
}
