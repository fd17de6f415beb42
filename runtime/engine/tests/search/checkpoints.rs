//! A search that is stopped and resumed gives what an unbroken one would.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::{TempDir, tempdir};
use tlac_engine::parts::check_with;
use tlac_engine::*;
use tlac_value::Random;

use crate::order::{Graph, counting};
use crate::toy::Toy;
use crate::{TINY_MEMORY, on_workers};

/// A resumed search that, if `brief`, saves itself and stops after one window.
fn resuming(dir: &Path, workers: usize, brief: bool) -> Options {
    let (mut options, suspend) = (on_workers(workers), Signal::default());
    if brief {
        suspend.raise();
    }
    options.checkpoints = Some(Checkpoints { dir: dir.into(), interval: Duration::MAX, resume: true, suspend });
    options
}

/// Suspends a search at its nth checkpoint, of which it makes one after every window.
struct SuspendAfter(std::sync::atomic::AtomicIsize, Signal);

impl Reporter for SuspendAfter {
    fn report(&self, event: Event) {
        if matches!(event, Event::Note(note) if note.starts_with("Saved"))
            && self.0.fetch_sub(1, std::sync::atomic::Ordering::Relaxed) <= 1
        {
            self.1.raise();
        }
    }
}

fn after(windows: isize, options: &mut Options) -> SuspendAfter {
    let checkpoints = options.checkpoints.as_mut().unwrap();
    checkpoints.interval = Duration::ZERO;
    SuspendAfter(windows.into(), checkpoints.suspend.clone())
}

fn suspended(toy: &Toy) -> TempDir {
    let dir = tempdir().unwrap();
    assert_eq!(check(toy, &resuming(dir.path(), 1, true), &Silent).ending, Ending::Suspended);
    dir
}

fn refusal(toy: &Toy, options: &Options) -> String {
    match check(toy, options, &Silent).ending {
        Ending::Failed(reason) => reason,
        other => panic!("the checkpoint was not refused: {other:?}"),
    }
}

#[test]
fn each_leg_may_have_its_own_layout_workers_and_memory() {
    let mut toy = Toy { coarseness: 2, ..Toy::random(6000, &mut Random::new(6)) };
    toy.bad.extend(4000..4003);
    let (dir, mut legs) = (tempdir().unwrap(), 0);
    let outcome = loop {
        legs += 1;
        toy.packing = [Packing::Word, Packing::Bytes][legs % 2];
        let mut options = resuming(dir.path(), 1 + legs % 3, false);
        options.memory = (legs % 3 == 0).then_some(TINY_MEMORY);
        options.fingerprints = [Fingerprints::Bits128, Fingerprints::Exact][legs / 2 % 2];
        let reporter = after(1 + legs as isize / 4, &mut options);
        let outcome = check(&toy, &options, &reporter);
        if outcome.ending != Ending::Suspended {
            break outcome;
        }
    };
    assert!(legs > 3 && outcome.exit_code() == 12, "{legs} legs, {:?}", outcome.ending);
    assert_eq!(toy.summarize(&outcome), toy.expected());
    assert_eq!(outcome.findings[0].trace, check(&toy, &on_workers(1), &Silent).findings[0].trace);
    assert!(!dir.path().exists(), "a verdict removes the checkpoint");
}

#[test]
fn the_graph_and_the_coverage_are_resumed() {
    let (toy, dir) = (Toy::random(3000, &mut Random::new(7)), tempdir().unwrap());
    let (mut whole, mut resumed) = (Graph::default(), Graph::default());
    let unbroken = check_with(&toy, &on_workers(2), &Silent, vec![&mut whole]);
    let mut options = resuming(dir.path(), 2, false);
    let reporter = after(3, &mut options);
    assert_eq!(check_with(&toy, &options, &reporter, vec![&mut Graph::default()]).ending, Ending::Suspended);
    let outcome = check_with(&toy, &resuming(dir.path(), 1, false), &Silent, vec![&mut resumed]);
    assert_eq!((resumed, outcome.coverage), (whole, unbroken.coverage));
}

#[test]
fn registers_are_resumed() {
    let toy = counting(200);
    assert!(check(&toy, &resuming(suspended(&toy).path(), 1, false), &Silent).is_success());
}

#[test]
fn another_model_or_question_is_refused_and_the_checkpoint_kept() {
    let toy = Toy::random(300, &mut Random::new(8));
    let dir = suspended(&toy);
    let (mut changed, mut options) = (toy.clone(), resuming(dir.path(), 1, false));
    changed.description.identity = "edited".into();
    assert!(refusal(&changed, &options).ends_with("Toy, its configuration or a file that it reads has changed since"));
    options.deadlock = false;
    assert!(refusal(&toy, &options).ends_with("it was made without --no-deadlock"));
    options.checkpoints.as_mut().unwrap().resume = false;
    assert!(refusal(&toy, &options).contains("pass --resume"));
    assert_eq!(toy.summarize(&check(&toy, &resuming(dir.path(), 1, false), &Silent)), toy.expected());
}

#[test]
fn damage_anywhere_is_refused_by_name_and_a_torn_tail_is_dropped() {
    let toy = Toy::binary_tree(40);
    let dir = suspended(&toy);
    let options = resuming(dir.path(), 1, false);
    for name in ["checkpoint", "checkpoint.journal"] {
        let path = dir.path().join(name);
        let whole = fs::read(&path).unwrap();
        for index in (0..whole.len()).step_by(3) {
            let mut flipped = whole.clone();
            flipped[index] ^= 0x10;
            for damaged in [&flipped, &whole[..index]] {
                fs::write(&path, damaged).unwrap();
                assert!(refusal(&toy, &options).contains(dir.path().to_str().unwrap()));
            }
        }
        fs::write(&path, whole).unwrap();
    }
    let journal = dir.path().join("checkpoint.journal");
    fs::write(&journal, [fs::read(&journal).unwrap(), b"half a record".to_vec()].concat()).unwrap();
    assert_eq!(toy.summarize(&check(&toy, &options, &Silent)), toy.expected());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_ends_the_run_and_leaves_the_last_checkpoint() {
    let toy = Toy::binary_tree(500);
    let dir = suspended(&toy);
    let draft = dir.path().join("checkpoint.new");
    std::os::unix::fs::symlink("/dev/full", &draft).unwrap();
    let reason = refusal(&toy, &resuming(dir.path(), 1, true));
    assert!(reason.contains("os error 28") && reason.ends_with("the last checkpoint is intact"), "{reason}");
    fs::remove_file(draft).unwrap();
    let never_afresh = Toy { failing: [0].into(), ..toy.clone() };
    assert_eq!(toy.summarize(&check(&never_afresh, &resuming(dir.path(), 1, false), &Silent)), toy.expected());
}

/// The test runs itself as the process that is killed. That saves after every window, so it mostly dies saving.
#[test]
fn a_process_killed_at_any_moment_is_resumed_exactly() {
    const VICTIM: &str = "TLAC_TEST_VICTIM";
    let toy = Toy::random(8000, &mut Random::new(10));
    if let Some(dir) = std::env::var_os(VICTIM) {
        let mut options = resuming(Path::new(&dir), 2, false);
        options.checkpoints.as_mut().unwrap().interval = Duration::ZERO;
        options.memory = Some(TINY_MEMORY);
        return drop(check(&toy, &options, &Silent));
    }
    let (mut random, mut interrupted) = (Random::new(11), 0);
    for _ in 0..5 {
        let dir = tempdir().unwrap();
        let mut victim = Command::new(std::env::current_exe().unwrap());
        victim.arg("a_process_killed_at_any_moment").env(VICTIM, dir.path()).stdout(Stdio::null());
        let mut victim = victim.spawn().unwrap();
        let (journal, fatal_length) = (dir.path().join("checkpoint.journal"), 1000 + random.below(20_000) as u64);
        while fs::metadata(&journal).map_or(0, |file| file.len()) < fatal_length && victim.try_wait().unwrap().is_none()
        {
            std::thread::sleep(Duration::from_micros(200));
        }
        victim.kill().unwrap();
        interrupted += usize::from(!victim.wait().unwrap().success());
        assert_eq!(toy.summarize(&check(&toy, &resuming(dir.path(), 1, false), &Silent)), toy.expected());
    }
    assert!(interrupted > 0);
}
