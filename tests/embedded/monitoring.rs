//! The monitor inside a program.

use tlac::{ErrorKind, MonitorOptions};

use crate::mailbox::{self, Action, Client, Monitor, Owner, PartialState, QueueItem, State};

#[test]
fn a_refused_step_is_explained_and_changes_nothing() {
    let mut monitor = mailbox::monitor().unwrap();
    monitor.step(&Action::Ask(Client::C1)).unwrap();
    let error = monitor.step(&Action::Close).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Rejected);
    for part in ["step 2: ", "Close is not enabled", "queue = <<>>", "Ask(c1), Ask(c2)"] {
        assert!(error.to_string().contains(part), "{error}");
    }
    let served = State { queue: vec![], owner: Owner::C1, served: 1 };
    assert!(monitor.step_to(&Action::Serve, &State { owner: Owner::C2, ..served.clone() }).is_err());
    monitor.step_to(&Action::Serve, &served).unwrap();
    assert_eq!((monitor.steps(), monitor.states()), (2, vec![served]));
}

#[test]
fn the_constraint_does_not_bind_a_run_but_the_invariants_do() {
    let mut monitor = mailbox::monitor().unwrap();
    let mut round = || [Action::Close, Action::Serve].iter().try_for_each(|action| monitor.step(action));
    assert_eq!([round(), round()], [Ok(()), Ok(())]);
    assert!(round().unwrap_err().to_string().contains("invariant Calm is violated"));
}

#[test]
fn later_values_settle_what_earlier_steps_left_open() {
    let mut monitor = mailbox::monitor().unwrap();
    monitor.line(r#"{"event": "Ask"}"#).unwrap();
    assert_eq!(monitor.states().len(), 2);
    monitor.observe(None, &PartialState { owner: Some(Owner::C2), ..Default::default() }).unwrap();
    assert_eq!(monitor.states(), [State { queue: vec![], owner: Owner::C2, served: 1 }]);
    assert_eq!(monitor.line(r#"{"event": "Init"}"#).unwrap_err().kind(), ErrorKind::BadInput);
}

#[test]
fn options_allow_unlogged_steps_and_bound_the_states() {
    let mut monitor = Monitor::with_options(MonitorOptions::default().unlogged_steps(2)).unwrap();
    let state = State { queue: vec![QueueItem::Ask { from: Client::C1 }], owner: Owner::Nobody, served: 1 };
    monitor.step_to(&Action::Serve, &state).unwrap();

    let mut monitor = Monitor::with_options(MonitorOptions::default().max_states(1)).unwrap();
    assert_eq!(monitor.line(r#"{"event": "Ask"}"#).unwrap_err().kind(), ErrorKind::Inconclusive);
}
