//! How text is grouped into expressions.

use crate::{assert_each_refused, body_of, print, resolved};

const PRELUDE: &str = "EXTENDS Integers, Sequences VARIABLES a, b, c";

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let spec = resolved(&format!("{PRELUDE}\nE ==\n{text}"), &[]);
        assert_eq!(print::expr(&spec, body_of(&spec, "E")), *expected, "{text}");
    }
}

#[test]
fn operators_group_by_precedence() {
    check(&[
        ("a + b * c", "(+ a (* b c))"),
        ("a - b - c", "(- (- a b) c)"),
        ("a + b - c", "(+ a (- b c))"),
        ("-a ^ 2 + b", "(+ (-. (^ a 2)) b)"),
        ("-(a) * b", "(-. (* a b))"),
        (r"~a = b /\ c", "(And (Not (Equal a b)) c)"),
        ("a.f[1, 2]' = b", r#"(Equal (Prime (Index (Index a "f") (Tuple 1 2))) b)"#),
        (r"DOMAIN a \cup b", "(Union (Domain a) b)"),
        ("SUBSET 1..2", "(.. (PowerSet 1) 2)"),
        (r"a \X b \X c", "(Product a b c)"),
        (r"(a \X b) \X c", "(Product (Product a b) c)"),
        ("1 + IF a THEN b ELSE c + 2", "(+ 1 (If a b (+ c 2)))"),
        ("-(a, b) + +(1, 2)", "(+ (- a b) (+ 1 2))"),
    ]);
}

#[test]
fn overlapping_precedences_need_parentheses() {
    assert_each_refused(
        PRELUDE,
        &[
            (r"E == a /\ b \/ c", "cannot be mixed"),
            ("E == a = b = c", "cannot be chained"),
            ("E == a + b % c", "cannot be mixed"),
            ("E == a * lab :: b + c", "label changes"),
        ],
    );
}

#[test]
fn a_list_ends_at_the_first_token_not_right_of_its_bullets() {
    check(&[
        (" /\\ a\n /\\ \\/ b\n    \\/ c\n /\\ a", "(And a (Or b c) a)"),
        (" /\\ a\n /\\ b\n => c", "(Implies (And a b) c)"),
        (" /\\ a\n /\\ b\n  => c", "(And a (Implies b c))"),
        (" /\\ \\E x \\in a : x\n /\\ b", "(And (Exists[x] a x) b)"),
        (" \\/ a\n \\/ b\n /\\ c", "(And (Or a b) c)"),
        (" (* é *) ∧ a\n         ∧ b => c", "(And a (Implies b c))"),
    ]);
}

#[test]
fn brackets_are_told_apart_by_what_they_hold() {
    check(&[
        (r"{x \in a : b}", "(Filter[x] a b)"),
        (r"{(a \in b) : x \in c}", "(Map[x] c (In a b))"),
        (r"{a \in b}", "(Set (In a b))"),
        (r"[<<x, y>> \in a, z \in b |-> z]", "(Function[x y z] a b z)"),
        (r"[a \in b]_c", "(BoxAction (In a b) c)"),
        ("[a EXCEPT ![1].IF = @]", r#"(Except a 1 "IF" @)"#),
        ("WF_a(b') /\\ SF_<<a>>(b')", "(And (WeakFairness a (Prime b)) (StrongFairness (Tuple a) (Prime b)))"),
    ]);
}

#[test]
fn every_spelling_means_the_same() {
    check(&[
        (r"<<a <= b, a =< b, a ≤ b>>", r"(Tuple (\leq a b) (\leq a b) (\leq a b))"),
        ("∀ x ∈ ℕ : ¬(x ≠ a)", "(Forall[x] Nat (Not (NotEqual x a)))"),
        (r"<<\b101, \o17, \hfF, a \o b>>", r"(Tuple 5 15 255 (\o a b))"),
        (r#""q\"\\\n\*""#, r#""q\"\\\n\\*""#),
        ("a=<<1>>", "(Equal a (Tuple 1))"),
    ]);
}
