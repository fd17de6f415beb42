//! Checks, successors and behaviours.

use std::collections::BTreeSet;
use std::{panic, thread};

use tlac::{CheckOptions, ErrorKind, Verdict};

use crate::mailbox::{self, Action, Client, Owner, QueueItem, State};

tlac::tla! {
    mod race {
        spec: r#"
            ---- MODULE Race ----
            EXTENDS Naturals
            (* --algorithm Race {
                variable total = 0;
                process (Adder \in {"left", "right"}) variable seen = 0; {
                    Load: seen := total;
                    Store: total := seen + 1;
                }
            } *)
            Counted == (\A p \in DOMAIN pc : pc[p] = "Done") => total = 2
            ====
        "#,
        config: "SPECIFICATION Spec INVARIANT Counted",
    }
}

tlac::tla! {
    mod lazy {
        spec: r#"
            ---- MODULE Lazy ----
            VARIABLE on
            Init == on = FALSE
            Next == ~on /\ on' = TRUE
            Starts == <>on
            ====
        "#,
        config: "INIT Init NEXT Next PROPERTY Starts",
    }
}

tlac::tla! {
    mod faulty {
        spec: r#"
            ---- MODULE Faulty ----
            EXTENDS Integers
            VARIABLE n
            RECURSIVE Endless(_)
            Endless(k) == IF k < 0 THEN 0 ELSE 1 + Endless(k + 1)
            Spec == n = 1 /\ [][n' = IF n = 2 THEN Endless(n) ELSE IF n = 1 THEN 0 ELSE 2 \div n]_n
            ====
        "#,
    }
}

#[test]
fn two_specs_are_checked_at_once() {
    let (mailbox, race) = thread::scope(|scope| {
        let mailbox = scope.spawn(|| mailbox::check().unwrap());
        let race = race::check_with(CheckOptions::default().workers(1)).unwrap();
        (mailbox.join().unwrap(), race)
    });
    mailbox.assert_holds();
    // The empty queue, three of one message, and each of those followed by one of two.
    assert_eq!((mailbox.distinct_states, mailbox.depth), (1 + 3 + 3 * 2, 3));
    assert_eq!(race.verdict, Verdict::Invariant("Counted".into()));
}

#[test]
fn a_counterexample_is_typed_and_a_failed_assertion_prints_it() {
    let report = race::check().unwrap();
    let trace = report.counterexample.as_ref().unwrap();
    let actions: Vec<_> = trace.steps.iter().map(|(action, _)| action).collect();
    use race::Action::{Load, Store};
    assert!(matches!(actions[..], [Load(a), Load(b), Store(_), Store(_)] if a != b), "{actions:?}");
    assert_eq!(trace.last_state().total, 1);
    assert!(race::invariants::counted(&trace.initial).unwrap());
    assert!(!race::invariants::counted(trace.last_state()).unwrap());

    let message = *panic::catch_unwind(|| report.assert_holds()).unwrap_err().downcast::<String>().unwrap();
    assert!(message.contains("Invariant Counted is violated") && message.contains("State 5: <Store("), "{message}");
}

#[test]
fn options_choose_between_a_deadlock_and_a_temporal_violation() {
    assert_eq!(lazy::check().unwrap().verdict, Verdict::Deadlock);
    let report = lazy::check_with(CheckOptions::default().deadlock(false)).unwrap();
    assert_eq!((&report.verdict, report.loops_to), (&Verdict::Property("Starts".into()), Some(0)));
}

#[test]
fn an_evaluation_error_is_an_err_with_its_line_in_this_file() {
    let line = include_str!("checking.rs").lines().position(|line| line.contains("2 \\div n")).unwrap() + 1;
    for error in [faulty::check().unwrap_err(), faulty::successors(&faulty::State { n: 0 }).unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::Evaluation);
        assert!(error.to_string().contains(&format!("checking.rs:{line}:89")), "{error}");
    }
}

#[test]
fn endless_recursion_is_an_err_on_the_stack_of_a_test() {
    let error = faulty::successors(&faulty::State { n: 2 }).unwrap_err();
    assert!(error.to_string().contains("too deep"), "{error}");
}

#[test]
fn successors_go_past_the_constraint() {
    let start = State { queue: vec![], owner: Owner::Nobody, served: 0 };
    assert_eq!(mailbox::initial_states().unwrap(), std::slice::from_ref(&start));
    let asked = State { queue: vec![QueueItem::Ask { from: Client::C2 }, QueueItem::Close], served: 70, ..start };
    let served = State { queue: vec![QueueItem::Close], owner: Owner::C2, served: 71 };
    assert_eq!(mailbox::successors(&asked).unwrap(), [(Action::Serve, served)]);
}

#[test]
fn a_state_outside_the_shapes_is_refused() {
    let mut state = race::initial_states().unwrap().remove(0);
    state.pc.clear();
    assert_eq!(race::successors(&state).unwrap_err().kind(), ErrorKind::BadInput);
}

/// The steps of behaviours, each of which must be a step of the spec.
fn transitions(behaviours: &[mailbox::Behaviour]) -> BTreeSet<(State, Action)> {
    let mut all = BTreeSet::new();
    for behaviour in behaviours {
        let mut state = &behaviour.initial;
        assert!(mailbox::initial_states().unwrap().contains(state));
        for step @ (action, next) in &behaviour.steps {
            assert!(mailbox::successors(state).unwrap().contains(step) && next.served == 0);
            all.insert((state.clone(), action.clone()));
            state = next;
        }
    }
    all
}

#[test]
fn covering_behaviours_take_every_transition_within_the_constraint() {
    assert_eq!(transitions(&mailbox::covering_behaviours(10).unwrap()).len(), 3 + 3 * 2);
    assert_eq!(mailbox::covering_behaviours(9).unwrap_err().kind(), ErrorKind::Inconclusive);
}

#[test]
fn a_seed_decides_the_random_behaviours() {
    let sample =
        |seed, steps| mailbox::random_behaviours(seed, steps).take(200).collect::<Result<Vec<_>, _>>().unwrap();
    assert_eq!(sample(1, 5), sample(1, 5));
    assert_ne!(sample(1, 5), sample(2, 5));
    assert_eq!(transitions(&sample(1, 5)).len(), 3 + 3 * 2);
    assert_eq!(transitions(&sample(1, 1)).len(), 3);
}
