//! The definitions that each construct gives.

use tlac_pluscal::Owner;

use crate::{definition, module, translate};

/// Checks definitions, given on one line each.
#[track_caller]
fn check(options: &str, algorithm: &str, expected: &[&str]) {
    let translation = translate(&module(algorithm), options);
    for expected in expected {
        let actual = definition(&translation, expected.split(" ==").next().unwrap());
        let one_line = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(one_line(actual), one_line(expected));
    }
}

#[test]
fn both_syntaxes_give_the_same_definitions() {
    let p = "--algorithm A variables x = 0, y \\in {1};
        macro Add(v, n) begin v := v + n end macro;
        procedure F(k) variable t = k; begin f: Add(x, t); return end procedure;
        fair process P \\in 1..2 begin
          a: while x < 3 do if x = 0 then call F(1) elsif x = 1 then skip else goto Done end if end while;
          b: either with i \\in 1..2, j = i do y := j end with or when y > 0 end either
        end process end algorithm";
    let c = "--algorithm A { variables x = 0, y \\in {1};
        macro Add(v, n) { v := v + n }
        procedure F(k) variable t = k; { f: Add(x, t); return }
        fair process (P \\in 1..2) {
          a: while (x < 3) if (x = 0) call F(1); else if (x = 1) skip else { goto Done };
          b: either with (i \\in 1..2; j = i) y := j or await y > 0
        } }";
    let [p, c] = [p, c].map(|algorithm| translate(&module(algorithm), "").text);
    assert_eq!(p.split_once("BEGIN").unwrap().1, c.split_once("BEGIN").unwrap().1);
}

#[test]
fn a_variable_is_primed_once_assigned_and_each_branch_keeps_the_rest() {
    check(
        "",
        "--algorithm A { variables x = 0, longer = 0, z = 0; { a: if (z = 0) x := 1 else longer := x; print x } }",
        &[r#"a == /\ pc = "a"
             /\ IF z = 0 THEN /\ x' = 1 /\ UNCHANGED longer ELSE /\ longer' = x /\ x' = x
             /\ PrintT(x') /\ pc' = "Done" /\ z' = z"#],
    );
}

#[test]
fn leaving_a_loop_is_not_a_step_of_its_own() {
    check(
        "",
        "--algorithm A { variable x = 0; { while (x < 2) x := x + 1; x := 0; assert x = 0 } }",
        &[r#"Lbl_1 == /\ pc = "Lbl_1" /\ IF x < 2 THEN /\ x' = x + 1 /\ pc' = "Lbl_1"
             ELSE /\ x' = 0 /\ Assert(x' = 0, "Failure of assertion at line 3, column 69.") /\ pc' = "Done""#],
    );
}

#[test]
fn a_multiple_assignment_reads_old_values() {
    check(
        "",
        "--algorithm A { process (P \\in S) variables s, b; { a: s[1] := s[2] || b := s[1] = 0 || s[2].s := b } }",
        &[r#"a(self) == /\ pc[self] = "a"
             /\ /\ b' = [b EXCEPT ![self] = s[self][1] = 0]
                /\ s' = [s EXCEPT ![self][1] = s[self][2], ![self][2].s = b[self]]
             /\ pc' = [pc EXCEPT ![self] = "Done"]"#],
    );
}

#[test]
fn calls_push_frames_and_tail_calls_replace_them() {
    let algorithm = "--algorithm A {
        procedure F(n) variable t = n; { f: call F(t); return; f2: call G(); return }
        procedure G() { g: return }
        { a: call F(1); goto a } }";
    check(
        "",
        algorithm,
        &[
            r#"a == /\ pc = "a"
               /\ /\ n' = 1 /\ stack' = << [ procedure |-> "F", pc |-> "a", t |-> t, n |-> n ] >> \o stack
               /\ t' = n' /\ pc' = "f""#,
            r#"f == /\ pc = "f" /\ n' = t /\ t' = n' /\ pc' = "f" /\ stack' = stack"#,
            r#"f2 == /\ pc = "f2"
               /\ /\ stack' = << [ procedure |-> "G", pc |-> Head(stack).pc ] >> \o Tail(stack) /\ t' = Head(stack).t
               /\ pc' = "g" /\ n' = n"#,
            r#"g == /\ pc = "g" /\ pc' = Head(stack).pc /\ stack' = Tail(stack) /\ UNCHANGED << n, t >>"#,
        ],
    );
    let warnings = translate(&module(algorithm), "").warnings;
    assert_eq!(warnings.len(), 1);
    assert_eq!(warnings[0].message, "this tail call does not restore the parameters of procedure `F`");
}

#[test]
fn macro_arguments_keep_their_grouping_and_spare_field_names() {
    check(
        "",
        "--algorithm A { variable x;
         macro Set(v, e) { v.e := [e |-> 2 * e, f |-> {i \\in e : i.e}] }
         macro Outer(w) { Set(w[2], 1 + 1) }
         { a: Outer(x[1]) } }",
        &[r#"a == /\ pc = "a"
             /\ x' = [x EXCEPT ![1][2].e = [e |-> 2 * (1 + 1), f |-> {i \in (1 + 1) : i.e}]] /\ pc' = "Done""#],
    );
}

#[test]
fn a_single_process_has_its_identity_for_self() {
    check(
        "",
        "--algorithm A { process (P = N + 1) variable v = self; { a: v := 2 * self + f[self] } }",
        &[r#"a == /\ pc[N + 1] = "a" /\ v' = 2 * (N + 1) + f[N + 1] /\ pc' = [pc EXCEPT ![N + 1] = "Done"]"#],
    );
}

#[test]
fn endless_loops_of_one_step_need_no_pc() {
    check("", "--algorithm A { variable x = 0; { while (TRUE) x := 1 - x } }", &["Next == x' = 1 - x"]);
    let processes = "--algorithm A { variable x = 0; process (P \\in S) { a: while (TRUE) x := self } }";
    check("", processes, &["vars == << x >>", "P(self) == x' = self", r"Next == (\E self \in S: P(self))"]);
    check("-version 1.4", processes, &["vars == << pc, x >>"]);
}

#[test]
fn the_earlier_of_two_clashing_names_is_changed() {
    let algorithm = "--algorithm A {
        process (One = 1) variable v = 1; { a: v := 2 }
        process (Two = 2) variable v = 1; { a: goto a }
        process (Three = 3) { a: skip } }";
    check("", algorithm, &["vars == << pc, v_, v >>", "One == a_", "Two == a_T", "Three == a"]);
    check("", algorithm, &[r#"a_T == /\ pc[2] = "a_T" /\ pc' = [pc EXCEPT ![2] = "a_T"] /\ UNCHANGED << v_, v >>"#]);
    let action = &translate(&module(algorithm), "").actions[1];
    assert_eq!((&*action.name, &*action.label, &action.owner), ("a_T", "a", &Owner::Process("Two".to_owned())));
}

#[test]
fn fairness_follows_keywords_labels_and_options() {
    let algorithm = "--algorithm A { procedure F() { f: return }
        fair process (P \\in S) { a:- skip; b:+ skip }
        fair+ process (Q = 0) { c: call F() }
        process (R = 1) { d: skip } }";
    let declared = r#"/\ \A self \in S : WF_vars((pc[self] # "a") /\ P(self)) /\ SF_vars(b(self))
                      /\ SF_vars(Q) /\ SF_vars(F(0))"#;
    check("", algorithm, &[&format!(r"Spec == /\ Init /\ [][Next]_vars {declared}")]);
    check("-termination", algorithm, &[&format!(r"Spec == /\ Init /\ [][Next]_vars {declared} /\ WF_vars(R)")]);
    check("-wfNext", algorithm, &[&format!(r"Spec == /\ Init /\ [][Next]_vars /\ WF_vars(Next) {declared}")]);
    check("-sf", &format!("PlusCal options (nof)\n{algorithm}"), &[r"Spec == Init /\ [][Next]_vars"]);
}

#[test]
fn added_labels_are_the_fewest_and_avoid_the_users() {
    let algorithm = "--algorithm A { variable x; { x := 1; with (i \\in S) x := i; L2: skip; while (x) skip } }";
    check("-label -labelRoot L -noDoneDisjunct", algorithm, &[r"Next == L1 \/ L3 \/ L2 \/ L4"]);
}

#[test]
fn bullets_stay_aligned_when_the_names_before_them_grow() {
    let algorithm = "--algorithm A { process (P \\in S) variable v; {
a: await v = 1 => /\\ v > 0
                  /\\ \\/ v = 1
\t\t     \\/ v = 2
                 \\/ v = 3 } }";
    let expected = r#"a(self) == /\ pc[self] = "a"
           /\ v[self] = 1 => /\ v[self] > 0
                             /\ \/ v[self] = 1
                                \/ v[self] = 2
                            \/ v[self] = 3
           /\ pc' = [pc EXCEPT ![self] = "Done"]
           /\ v' = v"#;
    assert_eq!(definition(&translate(&module(algorithm), ""), "a(self)"), expected);
}

#[test]
fn a_loose_operator_on_a_later_line_is_parenthesised() {
    check(
        "",
        "--algorithm A { variable x; { a: x := p\n \\/ q; b: x := S\n \\cup T } }",
        &[r#"a == /\ pc = "a" /\ x' = (p \/ q) /\ pc' = "b""#, r#"b == /\ pc = "b" /\ x' = S \cup T /\ pc' = "Done""#],
    );
}

#[test]
fn unicode_symbols_are_understood() {
    check(
        "",
        "--algorithm A { variables x ∈ {1}, y; { a: x ≔ ⟨1, 2⟩ ‖ y ≔ ∀ i, j ∈ x : i } }",
        &[r#"a == /\ pc = "a" /\ /\ x' = ⟨1, 2⟩ /\ y' = (∀ i, j ∈ x : i) /\ pc' = "Done""#],
    );
}
