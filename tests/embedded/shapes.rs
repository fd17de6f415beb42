//! The public types, for every kind of shape and for names that Rust has a use for.

use std::collections::{BTreeMap, BTreeSet};

use tlac::Value;

tlac::tla! {
    mod odd {
        spec: r#"
            ---- MODULE Odd ----
            EXTENDS Naturals, TLC
            CONSTANT Name
            VARIABLES type, Option, state, pair, names, tree
            Self(fn) == /\ type' = fn
                        /\ Option' = {fn}
                        /\ state' = [self |-> "say \"x\"", ok |-> ~state.ok]
                        /\ pair' = <<pair[1] + 1, "b">>
                        /\ names' = (fn :> 1) @@ names
                        /\ tree' = <<tree>>
            Init == /\ type = 0 /\ Option = FALSE /\ state = [self |-> "1st", ok |-> TRUE]
                    /\ pair = <<0, "a">> /\ names = <<>> /\ tree = {}
            Next == \E fn \in Name : Self(fn)
            Result == pair[1] < 5
            ====
        "#,
        config: r#"INIT Init NEXT Next CONSTANT Name = {"x-1", "y"} INVARIANT Result"#,
    }
}

#[test]
fn every_kind_of_value_has_a_type_and_survives_the_round_trip() {
    let report = odd::check().unwrap();
    let trace = report.counterexample.unwrap();
    assert_eq!((&trace.initial.type_2, &trace.initial.option), (&odd::Type::Int(0), &odd::OptionValue::Bool(false)));
    let (odd::Action::Self2(name), state) = &trace.steps[0];
    assert_eq!((name.to_string(), &state.type_2), ("x-1".to_owned(), &odd::Type::X1));
    assert_eq!(state.option, odd::OptionValue::Set(BTreeSet::from([odd::Name::X1])));
    assert_eq!((state.state.self_2.to_string(), state.state.ok), ("say \"x\"".to_owned(), false));
    assert_eq!(state.pair, (1, odd::PairItem::B));
    assert_eq!(state.names, BTreeMap::from([(odd::Name::X1, 1)]));

    let mut monitor = odd::monitor().unwrap();
    let (last, earlier) = trace.steps.split_last().unwrap();
    for (action, state) in earlier {
        monitor.step_to(action, state).unwrap();
    }
    assert!(odd::successors(&monitor.states()[0]).unwrap().contains(last));
    assert!(!odd::invariants::result(&last.1).unwrap());
    assert!(format!("{:?}", last.1.tree).contains(&format!("{:?}", Value::Set(BTreeSet::new()))));
}
