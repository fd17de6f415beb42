//! The levels of expressions, and the rules about them.

use tlac_semantics::Level::{Action, Constant, State, Temporal};

use crate::{assert_each_refused, body_of, resolved};

const PRELUDE: &str = r"
EXTENDS Sequences
VARIABLE v
First(a, b) == a
Next(a) == a'
Apply(F(_), a) == F(a)
---- MODULE Pure ----
CONSTANT c, Op(_)
D == Op(c)
====
---- MODULE Stateful ----
CONSTANT c
VARIABLE w
====";

#[test]
fn a_level_follows_the_arguments_that_are_used() {
    for (definitions, expected) in [
        ("E == First(1, v')", Constant),
        ("E == First(v, 1)", State),
        ("E == Len(v)", State),
        ("E == Next(1)", Action),
        ("E == ENABLED Next(v)", State),
        ("E == Apply(Next, v)", Action),
        ("E == LET unused == v' IN 1", Constant),
        ("E == [][v']_v", Temporal),
        ("I(p) == INSTANCE Pure WITH c <- p, Op <- Len  E == I(v')!D", Action),
        ("RECURSIVE A(_), B(_), C(_)  E == A(1)  A(n) == B(n)  B(n) == C(n)  C(n) == <<A(n), v>>", State),
    ] {
        let spec = resolved(&format!("{PRELUDE}\n{definitions}"), &[]);
        assert_eq!(spec[body_of(&spec, "E")].level, expected, "{definitions}");
    }
}

#[test]
fn a_formula_of_the_wrong_level_is_refused() {
    assert_each_refused(
        PRELUDE,
        &[
            ("E == v''", "a primed expression cannot be an action"),
            ("Via(a) == Next(a)  E == Via(v')", "this argument of `Via` cannot be an action"),
            ("E == Apply(Next, v')", "what this operator gets applied to"),
            ("E == [](v' = v)", "bare action"),
            (r"E == v' /\ []v", "cannot be combined"),
            (r"E == \A x \in v' : []v", "set of a bound name"),
            ("ASSUME Len(v) = 0", "an assumption cannot be a state expression"),
            ("RECURSIVE R(_) R(a) == a'", "primes its parameter"),
            ("INSTANCE Stateful WITH c <- v, w <- v", "the constant `c` cannot be a state expression"),
            ("INSTANCE Stateful WITH c <- 1, w <- v'", "the variable `w` cannot be an action"),
            ("INSTANCE Pure WITH c <- 1, Op <- Next", "cannot be substituted"),
            ("THEOREM []v <1> CASE v <1> QED", "must be constant"),
        ],
    );
}
