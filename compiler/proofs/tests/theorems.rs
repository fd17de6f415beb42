//! Proofs in, one verdict for each step out.

use std::fmt::Write;
use std::path::Path;

use expect_test::{Expect, expect};
use tlac_driver::{ConfigSource, Session};
use tlac_proofs::{Budget, Theorems, Verdict};

const COUNTER: &str = r"EXTENDS Naturals, Sequences, TLAPS
VARIABLES x, y
Init == x = 0 /\ y = 0
Next == x < 3 /\ x' = x + 1 /\ y' = x
Spec == Init /\ [][Next]_<<x, y>> /\ WF_x(Next)
TypeOK == x \in 0..3 /\ y \in 0..3
Replaced == TRUE => FALSE
True == TRUE";

fn check(theorems: &str, expected: Expect) {
    let listing = tlac_driver::with_large_stack(|| {
        let mut session = Session::new(&[]);
        let text = format!("---- MODULE M ----\n{COUNTER}\n{theorems}\n====");
        let loaded = session.load_text("M", &text, Path::new("")).unwrap();
        let config = ConfigSource::Text("SPECIFICATION Spec CONSTANT Replaced <- True".to_owned());
        let config = session.load_config(&loaded, &config, None).unwrap();
        let mut listing = String::new();
        let budget = Budget { limit: 1000, samples: 300, seed: 0 };
        Theorems::new(&session, loaded, &config, &Default::default(), budget).check(|claim| {
            writeln!(listing, "{} {}", claim.path.last().unwrap_or(&claim.theorem), claim.verdict).unwrap();
            if let Verdict::False(counterexample) = claim.verdict {
                write!(listing, "{counterexample}").unwrap();
            }
        });
        listing
    });
    expected.assert_eq(&listing.unwrap());
}

#[test]
fn constant_claims_are_evaluated_and_a_counterexample_gives_their_names() {
    check(
        r"
THEOREM Sum == \A a, b \in 0..3 : a + b = b + a
THEOREM Late == ASSUME NEW a, NEW b \in 1..2, a \in 0..b PROVE a + b < 4
THEOREM Rigid == ASSUME NEW STATE s \in 0..1 PROVE s' = s
THEOREM Overridden == Replaced",
        expect![[r#"
            Sum holds on this model (evaluated)
            Late is FALSE
            With:
            /\ b = 2
            /\ a = 2
            Rigid is not checkable: `s` is not a constant, and its values are unknown
            Overridden holds on this model (evaluated)
        "#]],
    );
}

#[test]
fn state_and_action_claims_are_tried_in_unreachable_states_too() {
    check(
        r"
THEOREM Kept == TypeOK /\ [Next]_<<x, y>> => TypeOK'
THEOREM Ordered == TypeOK => y <= x
<1> SUFFICES ASSUME TypeOK, Next PROVE TypeOK'
<1> QED
THEOREM Grows == ASSUME TypeOK, NEW d \in 1..2, x' = x + d PROVE x' < 5
THEOREM Branching == (\E v \in 1..2 : x = v /\ y = v) => x = y
THEOREM Ready == TypeOK /\ x < 3 => ENABLED Next",
        expect![[r#"
            Kept holds on this model (28 steps from 16 states)
            Ordered is FALSE
            State 1:
            /\ x = 0
            /\ y = 1
            <1> holds in 4 reachable states, but others were not tried: no hypothesis says which values `x'` may have
            <1> QED holds on this model (12 steps from 12 states)
            Grows is FALSE
            With:
            /\ d = 2
            State 1:
            /\ x = 3
            /\ y = 0
            State 2:
            /\ x = 5
            Branching holds on this model (2 states)
            Ready holds on this model (12 states)
        "#]],
    );
}

#[test]
fn temporal_claims_are_model_checked() {
    check(
        r"
THEOREM Ends == Spec => <>(x = 3)
THEOREM Each == ASSUME NEW n \in 0..3, Spec PROVE <>(x = n)
THEOREM Small == Spec => [](x < 1)
THEOREM Bare == [](x < 4)",
        expect![[r#"
            Ends holds on this model (all behaviours, 4 states)
            Each holds on this model (all behaviours, 4 states)
            Small is FALSE
            Error: Invariant (the claim) is violated.
            Error: The behavior up to this point is:
            State 1: <Initial predicate>
            /\ x = 0
            /\ y = 0

            State 2: <Next line 5, col 9 to line 5, col 37 of module M>
            /\ x = 1
            /\ y = 0
            Bare is not checkable: it is temporal, and assumes no specification to search
        "#]],
    );
}

#[test]
fn each_step_is_checked_in_its_context() {
    check(
        r"
THEOREM T == TypeOK => \A n \in 1..2 : \E m \in 0..9 : m > x + n
<1>1. HAVE x \in 0..3
<1>2. TAKE k \in 1..2
<1> DEFINE top == x + k
<1>3. PICK m \in 0..9 : m = top + 1
<1>4. CASE k = 1
  <2>1. m = x + 2
  <2>2. <2>1 /\ m > 2
  <2> QED
<1>5. SUFFICES ASSUME NEW j \in {m} PROVE j > top
<1>6. j = m
<1> QED
THEOREM W == \E a \in 1..5 : a * a = 9
<1>1. WITNESS 2 \in 1..5
<1> QED",
        expect![[r#"
            T holds on this model (16 states)
            <1>1 holds on this model (16 states)
            <1>3 holds on this model (4 states)
            <1>4 holds on this model (4 states)
            <2>1 holds on this model (4 states)
            <2>2 is FALSE
            With:
            /\ k = 1
            /\ n = 1
            /\ m = 2
            State 1:
            /\ x = 0
            <2> QED holds on this model (4 states)
            <1>5 holds on this model (4 states)
            <1>6 holds on this model (4 states)
            <1> QED holds on this model (4 states)
            W holds on this model (evaluated)
            <1>1 holds on this model (evaluated)
            <1> QED is FALSE
            With:
            /\ a = 2
        "#]],
    );
}

#[test]
fn what_was_not_tried_is_said() {
    check(
        r"
THEOREM Untyped == y <= x
THEOREM Infinite == x \in Seq(Nat) => Len(x) >= 0
THEOREM Unbounded == ASSUME NEW S PROVE S = S
THEOREM Endless == \A n \in Nat : n >= 0
THEOREM Library == IsWellFoundedOn({}, {})
THEOREM Boxed == ASSUME [](x < 2), TypeOK PROVE x < 2
THEOREM Needless == ASSUME [](x < 2), TypeOK PROVE x < 4",
        expect![[r#"
            Untyped holds in 4 reachable states, but others were not tried: no hypothesis says which values `x` may have
            Infinite holds in a sample of 66 states; there are too many to try all
            Unbounded is not checkable: `S` is not taken from a set
            Endless is not checkable: cannot enumerate Nat: it is not known to be finite (line 14 of module M)
            Library is not checkable: `IsWellFoundedOn` is defined in a proof library
            Boxed is not checkable: it assumes a temporal formula
            Needless holds on this model (16 states)
        "#]],
    );
}

#[test]
fn a_temporal_equivalence_is_checked_in_both_directions() {
    check(
        r"
Counts(most) == Init /\ [][x < most /\ Next]_<<x, y>>
THEOREM Same == Counts(3) <=> Counts(4)
THEOREM OneWay == Counts(0) <=> Counts(1)",
        expect![[r#"
            Same holds on this model (all behaviours, 4 states)
            OneWay is FALSE
            Error: Action property line 11, col 25 to line 11, col 53 of module M is violated.
            Error: The behavior up to this point is:
            State 1: <Initial predicate>
            /\ x = 0
            /\ y = 0

            State 2: <Next line 11, col 28 to line 11, col 43 of module M>
            /\ x = 1
            /\ y = 0
        "#]],
    );
}
