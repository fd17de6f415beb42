//! Clusters whose members are threads of this process, connected over loopback.

#[path = "../../engine/tests/search/toy.rs"]
#[allow(dead_code, reason = "the engine's tests use the rest")]
mod toy;

use std::net::TcpListener;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use tlac_cluster::{Cluster, Hosts};
use tlac_engine::*;
use toy::Toy;

fn options() -> Options {
    let mut options = Options::default();
    options.workers = NonZeroUsize::new(2);
    options.dir = Some(env!("CARGO_TARGET_TMPDIR").into());
    options
}

fn free_ports(count: usize) -> Hosts {
    let listeners: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
    Hosts(listeners.iter().map(|listener| listener.local_addr().unwrap()).collect())
}

fn run(count: usize, member: impl Fn(usize) -> (Toy, Options) + Sync) -> Vec<Outcome> {
    // One cluster at a time, so that no other takes a port between its choice and its use.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    let (hosts, member) = (free_ports(count), &member);
    std::thread::scope(|scope| {
        let start = |process| {
            let cluster = Cluster { hosts: hosts.clone(), process, patience: Duration::from_secs(60) };
            scope.spawn(move || {
                let (toy, options) = member(process);
                tlac_cluster::check(&toy, &options, &Silent, &cluster)
            })
        };
        (0..count).map(start).collect::<Vec<_>>().into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}

fn failures(outcomes: Vec<Outcome>) -> Vec<String> {
    let reason = |outcome: Outcome| match outcome.ending {
        Ending::Failed(reason) | Ending::Crashed(reason) => reason,
        other => panic!("expected a failure, not {other:?}"),
    };
    outcomes.into_iter().map(reason).collect()
}

#[test]
fn every_process_has_the_counts_and_the_trace_of_one_thread() {
    for seed in 0..36 {
        let toy = Toy::troubled(seed);
        let mut options = options();
        options.memory = (seed / 9 == 1).then_some(64 << 10);
        options.fingerprints =
            [Fingerprints::Bits64, Fingerprints::Bits128, Fingerprints::Exact][seed as usize / 4 % 3];
        let alone = check(&toy, &options, &Silent);
        for outcome in run(1 + seed as usize / 3 % 3, |_| (toy.clone(), options.clone())) {
            assert_eq!(toy.summarize(&outcome), toy.expected(), "seed {seed}, {:?}", outcome.ending);
            assert_eq!(outcome.findings.first().map(|it| &it.trace), alone.findings.first().map(|it| &it.trace));
            assert!(!alone.is_success() || outcome.coverage == alone.coverage);
        }
    }
}

#[test]
fn a_bad_initial_state_is_found_in_any_share() {
    let toy = Toy { initial: (0..15_000).collect(), bad: [13_000].into(), ..Toy::new(vec![vec![0]; 15_000]) };
    for outcome in run(2, |_| (toy.clone(), options())) {
        assert_eq!(toy.summarize(&outcome), toy.expected());
    }
}

#[test]
fn a_peer_with_another_model_or_question_is_refused_by_all() {
    let toy = Toy::new(vec![vec![0]]);
    let other_model = |process| {
        let mut toy = toy.clone();
        toy.description.identity = (process == 1).to_string();
        (toy, options())
    };
    assert!(failures(run(3, other_model)).iter().all(|reason| reason.contains("built from another model")));
    let other_flag = |process| {
        let mut options = options();
        options.deadlock = process == 0;
        (toy.clone(), options)
    };
    assert!(failures(run(2, other_flag)).iter().all(|reason| reason.ends_with("--no-deadlock")));
}

#[test]
fn an_absent_peer_is_an_error() {
    let cluster = Cluster { hosts: free_ports(2), process: 0, patience: Duration::from_millis(30) };
    let outcome = tlac_cluster::check(&Toy::new(vec![vec![0]]), &options(), &Silent, &cluster);
    assert_eq!(outcome.exit_code(), 1);
}

fn saving(dir: &Path) -> Options {
    let mut options = options();
    options.checkpoints =
        Some(Checkpoints { dir: dir.into(), interval: Duration::ZERO, resume: true, suspend: Signal::default() });
    options
}

#[test]
fn a_lost_peer_fails_the_rest_and_the_cluster_resumes() {
    let (toy, dir) = (Toy { bad: [2999].into(), ..Toy::binary_tree(3000) }, tempfile::tempdir().unwrap());
    let reasons = failures(run(3, |process| {
        let mut toy = toy.clone();
        if process == 2 {
            toy.effect = |node, _| assert!(node < 200, "the process dies");
        }
        (toy, saving(dir.path()))
    }));
    assert!(reasons[..2].iter().all(|reason| reason.starts_with("lost the connection to")), "{reasons:?}");

    // One process saves once more than the others, as if they had died just before they could.
    let behind = [1, 2].map(|process| dir.path().join(format!("process-{process}/checkpoint")));
    let manifests = behind.each_ref().map(|path| std::fs::read(path).unwrap());
    let one_round = |_| {
        let options = saving(dir.path());
        options.checkpoints.as_ref().unwrap().suspend.raise();
        (toy.clone(), options)
    };
    assert!(run(3, one_round).iter().all(|outcome| outcome.ending == Ending::Suspended));
    behind.iter().zip(manifests).for_each(|(path, manifest)| std::fs::write(path, manifest).unwrap());

    // A search that began afresh would fail at once.
    for outcome in run(3, |_| (Toy { failing: [0].into(), ..toy.clone() }, saving(dir.path()))) {
        assert_eq!(toy.summarize(&outcome), toy.expected(), "{:?}", outcome.ending);
    }
}

#[test]
fn what_needs_one_process_is_refused_by_name() {
    let mut toy = Toy::new(vec![vec![0]]);
    let property = r#"{"name": "Progress", "formula": {"Constant": true}}"#;
    toy.description.temporal.properties.push(serde_json::from_str(property).unwrap());
    assert!(failures(run(1, |_| (toy.clone(), options())))[0].contains("temporal properties (Progress)"));
}
