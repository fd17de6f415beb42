//! Ties the cache to its spec in both directions: the spec drives the code, and it watches the code.

use std::thread;

use spec::{Action, Key};
use tlac::{ErrorKind, MonitorLayer};
use tracing::Dispatch;
use tracing::dispatcher::with_default;
use tracing_subscriber::layer::SubscriberExt;
use write_back_cache::{Cache, Eviction, Slot};

tlac::tla! {
    mod spec {
        spec_path: "WriteBack.tla",
    }
}

#[test]
fn the_design_loses_no_write() {
    spec::check().unwrap().assert_holds();
}

#[test]
fn the_cache_takes_every_transition_of_the_spec() {
    assert_eq!(drive(Eviction::WritesBack), Ok(()));
}

#[test]
fn driving_catches_the_bug() {
    assert!(matches!(drive(Eviction::Discards), Err(Action::Evict(_))));
}

#[test]
fn threads_do_only_what_the_spec_allows() {
    assert!(watch(Eviction::WritesBack).unwrap() >= 2 * Key::ALL.len() as u64 * ROUNDS as u64);
}

#[test]
fn watching_catches_the_bug() {
    let error = watch(Eviction::Discards).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Rejected);
    assert!(error.to_string().contains("value = Current(key)"), "{error}");
}

/// Replays behaviours that cover the model, and gives the first action after which the cache differs from it.
fn drive(eviction: Eviction) -> Result<(), Action> {
    for behaviour in spec::covering_behaviours(10_000).unwrap() {
        let cache = Cache::new(Key::ALL, eviction);
        for (action, state) in behaviour.steps {
            match action {
                Action::Write(key, value) => cache.write(&key, value),
                Action::Read(key, value) if cache.read(&key) != value => return Err(action),
                Action::Read(..) => {}
                Action::Flush(key) => cache.flush(&key),
                Action::Evict(key) => cache.evict(&key),
            }
            let expected = |key| Slot {
                disk: state.disk[key],
                entry: state.entries.get(key).copied(),
                is_dirty: state.dirty.contains(key),
            };
            if Key::ALL.iter().any(|key| cache.inspect(key) != expected(key)) {
                return Err(action);
            }
        }
    }
    Ok(())
}

const ROUNDS: i32 = 300;

/// Runs a client for each key beside a thread that flushes, while a monitor reads their events.
fn watch(eviction: Eviction) -> Result<u64, tlac::Error> {
    let layer = MonitorLayer::new("spec", spec::monitor()?);
    let subscriber = &Dispatch::new(tracing_subscriber::registry().with(layer.clone()));
    let cache = &Cache::new(Key::ALL, eviction);
    thread::scope(|scope| {
        for key in Key::ALL {
            let round = move |number| {
                cache.write(&key, number % 3);
                cache.evict(&key);
                cache.read(&key);
            };
            scope.spawn(move || with_default(subscriber, || (0..ROUNDS).for_each(round)));
        }
        // There are too few flushes to hide the bug, however the threads interleave.
        let flush_all = |_| Key::ALL.iter().for_each(|key| cache.flush(key));
        scope.spawn(move || with_default(subscriber, || (0..ROUNDS / 10).for_each(flush_all)));
    });
    layer.verdict()
}
