//! What names resolve to.

use tlac_semantics::{ExprKind, Spec, StepKind};

use crate::{analyze_text, assert_each_refused, body_of, messages, module_text, print, resolved};

const COUNTER: (&str, &str) =
    ("Counter", "EXTENDS Naturals CONSTANT Max VARIABLE n LOCAL Hidden == 1 Below(k) == n < Max + k");

#[track_caller]
fn shown(spec: &Spec, name: &str) -> String {
    print::expr(spec, body_of(spec, name))
}

#[test]
fn a_reference_carries_its_chain_of_instances() {
    let middle = ("Middle", "VARIABLE n  C(m) == INSTANCE Counter WITH Max <- m");
    let spec = resolved("VARIABLE v  INSTANCE Middle WITH n <- v  E == C(3)!Below(4)", &[COUNTER, middle]);
    assert_eq!(shown(&spec, "E"), "(Middle/Counter/Below 3 4)");
}

#[test]
fn implicit_substitutions_are_filled_in() {
    let spec = resolved("VARIABLE n  Max == 2  INSTANCE Counter  E == 1 + 1", &[COUNTER]);
    let substitutions = &spec[spec[spec.root].instances[0]].substitutions;
    assert_eq!(substitutions.iter().map(|&(_, value)| print::expr(&spec, value)).collect::<Vec<_>>(), ["Max", "n"]);
    assert_eq!(shown(&spec, "E"), "(+ 1 1)");
}

#[test]
fn local_names_are_not_passed_on() {
    assert_eq!(messages("EXTENDS Counter E == Hidden", &[COUNTER]), ["`Hidden` is not defined"]);
    assert_eq!(messages("EXTENDS Sequences E == 1 + 1", &[]), ["`+` is not defined"]);
    let through_instance = "CONSTANT Max VARIABLE n I == INSTANCE Counter E == I!Hidden";
    assert_eq!(messages(through_instance, &[COUNTER]), ["`Hidden` is LOCAL to module `Counter`"]);
}

#[test]
fn a_module_extended_twice_counts_once() {
    let others = [("Base", "CONSTANT N ASSUME N"), ("Left", "EXTENDS Base"), ("Right", "EXTENDS Base")];
    let spec = resolved("EXTENDS Left, Right", &others);
    assert_eq!((spec[spec.root].declarations.len(), spec[spec.root].facts.len()), (1, 1));
}

#[test]
fn a_file_beside_the_spec_wins_over_a_built_in_module() {
    let spec = resolved("EXTENDS Naturals E == Own  I == INSTANCE Sequences", &[("Naturals", "Own == 1")]);
    assert_eq!(shown(&spec, "E"), "Own");
}

#[test]
fn modules_may_follow_the_root_in_its_file() {
    let text =
        module_text("M", "EXTENDS Later E == L") + &module_text("Unused", "!?") + &module_text("Later", "L == 1");
    assert_eq!(shown(&analyze_text(&text, &[]).0.spec.unwrap(), "E"), "L");
}

#[test]
fn an_operator_argument_is_always_a_lambda() {
    let spec = resolved("EXTENDS Integers  Both(F(_), G(_, _)) == F(G(1, 2))  E == Both(-, -)", &[]);
    assert_eq!(shown(&spec, "E"), "(Both (Lambda[arg1] (-. arg1)) (Lambda[arg1 arg2] (- arg1 arg2)))");
}

#[test]
fn a_recursive_operator_may_pass_on_its_operator_parameter() {
    let spec = resolved("RECURSIVE R(_, _)  R(F(_), x) == R(F, F(x))", &[]);
    assert_eq!(shown(&spec, "R"), "(R (Lambda[arg1] (F arg1)) (F x))");
}

#[test]
fn only_a_function_that_mentions_itself_is_recursive() {
    let spec = resolved(r"f[x \in {}] == x  g[x \in {}] == g[f[x]]", &[]);
    assert_eq!(spec[spec.root].definitions.iter().map(|&id| spec[id].recursive).collect::<Vec<_>>(), [false, true]);
}

#[test]
fn selectors_become_definitions_over_the_names_on_the_way() {
    let prelude = r"Op(p) == \A x \in {p} : lab(x) :: LET In(y) == <<x, y>> IN CASE x -> p [] OTHER -> 7";
    for (selection, expected) in [
        ("Op(1)!1", "({(Set p)[p]} 1)"),
        ("Op(1)!(2)!1!2!>>", "({(Let 7)[p x]} 1 2)"),
        ("Op(1)!lab(2)!:!In(3)!<<", "({(Let x)[p x y]} 1 2 3)"),
        ("Op(1)!:", "(Op 1)"),
        ("Two(Op!@!1!1!2)", "(Two (Lambda[arg1 arg2] ({(Let p)[p x]} arg1 arg2)))"),
    ] {
        let spec = resolved(&format!("{prelude}\nTwo(F(_, _)) == 0\nE == {selection}"), &[]);
        assert_eq!(shown(&spec, "E"), expected);
    }
}

#[test]
fn proof_steps_scope_their_names() {
    let proof = |steps: &str| messages(&format!("THEOREM TRUE\n{steps}\n<1> QED"), &[]);
    assert!(proof("<1>1 ASSUME NEW x PROVE x BY x, <1>1\n<1>2 SUFFICES ASSUME NEW x PROVE x\n<1>3 x").is_empty());
    assert_eq!(proof("<1>1 ASSUME NEW x PROVE x\n<1>2 x"), ["`x` is not defined"]);
    assert_eq!(proof("<1>1 PICK x : x BY x"), ["`x` is not defined"]);
    assert_eq!(proof("<1>1 TRUE <2>1 TRUE <2> QED\n<1>2 TRUE BY <2>1"), ["`<2>1` is not defined"]);
}

#[test]
fn names_from_proof_libraries_may_stay_unresolved_in_theorems_only() {
    let spec = resolved("EXTENDS TLAPS, NaturalsInduction THEOREM 1 > 0 <1>1 Hypothesis(1) BY SMT <1> QED", &[]);
    let StepKind::Assert(step) = spec[spec[spec.root].facts[0]].proof[0].kind else { panic!() };
    assert!(matches!(&spec[step].kind, ExprKind::Unresolved(name) if name == "Hypothesis"));
    assert_eq!(messages("EXTENDS TLAPS E == SMT", &[]), ["`SMT` is not defined"]);
    assert_eq!(messages("THEOREM TRUE BY SMT", &[]), ["`SMT` is not defined"]);
}

#[test]
fn identifiers_rank_before_strings_and_imported_strings_before_the_roots() {
    let spec =
        resolved(r#"EXTENDS Lib E == {"body" : i \in {"set"}} \cup {"zz"} zz == 1"#, &[("Lib", r#"L == "lib""#)]);
    let ranked: Vec<_> =
        spec.texts.iter().filter(|text| ["body", "set", "zz", "lib", "L"].contains(&text.as_str())).collect();
    assert_eq!(ranked, ["zz", "L", "lib", "set", "body"]);
}

#[test]
fn an_extra_expression_sees_the_root_module() {
    let (analysis, mut sources) = analyze_text(&module_text("M", "EXTENDS Naturals LOCAL Two == 2"), &[]);
    let mut spec = analysis.spec.unwrap();
    let sum = spec.define(&mut sources, "sum", "Two + 1").unwrap();
    assert_eq!(print::expr(&spec, spec[sum].body), "(+ Two 1)");
    assert_eq!(spec.define(&mut sources, "bad", "sum").unwrap_err()[0].message, "`sum` is not defined");
}

#[test]
fn each_misuse_of_a_name_costs_one_message() {
    assert_each_refused(
        "VARIABLE v  One(p) == p  Higher(F(_)) == F(1)\n---- MODULE Inner ----\nCONSTANT c  D == c\n====",
        &[
            (r"E == \E v \in {} : TRUE", "already defined"),
            (r"a \cup b == a", "built into TLA+"),
            ("E == One(1, 2)", "takes 1 argument"),
            ("E == One(One)", "takes 1 argument"),
            ("E == Higher(1)", "expected an operator"),
            ("E == Higher(LAMBDA p, q : p)", "this takes 2"),
            ("E == Higher(Higher)", "cannot be an argument"),
            ("E == @", "EXCEPT"),
            ("E == [f |-> 1, f |-> 2]", "given twice"),
            ("E == One(1)!3", "no subexpression `!3`"),
            (r"E == \E x \in {} : lab :: x", "label's parameters"),
            ("RECURSIVE R(_)", "never defined"),
            ("RECURSIVE R(_) R == 1", "does not match"),
            ("RECURSIVE R(_) E == R(1) R(F(_)) == 1", "before it is defined"),
            ("INSTANCE Inner", "nothing is substituted"),
            ("INSTANCE Inner WITH c <- 1, D <- 2", "not a constant or variable"),
            ("I == INSTANCE Inner WITH c <- 1  E == I", "is an instance"),
            ("I == INSTANCE Absent  E == I!Spec", "cannot find module"),
            ("THEOREM T == ASSUME v PROVE v  E == T", "not an expression"),
            ("THEOREM T == ASSUME NEW x PROVE x  E == T!2", "NEW x"),
            ("VARIABLE v", "declared twice"),
        ],
    );
}
