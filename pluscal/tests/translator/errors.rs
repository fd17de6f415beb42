//! What is refused, and where.

use tlac_pluscal::Options;

use crate::module;

/// Checks the one error of an algorithm in which `«` and `»` enclose its place.
#[track_caller]
fn refused(marked: &str, message: &str) {
    let marked = module(marked);
    let text = marked.replace(['«', '»'], "");
    let errors = tlac_pluscal::translate(&text, &Options::default()).unwrap_err();
    let [error] = &errors[..] else { panic!("{errors:#?}") };
    let (start, end) = (error.range.start, error.range.end);
    assert_eq!(format!("{}«{}»{}", &text[..start], &text[start..end], &text[end..]), marked, "{}", error.message);
    assert!(error.message.contains(message), "{}", error.message);
}

#[track_caller]
fn refused_body(body: &str, message: &str) {
    refused(&format!("--algorithm A {{ variables x, y; procedure F() {{ f: return }} {{ {body} }} }}"), message);
}

#[test]
fn a_missing_label_is_reported_with_its_rule() {
    refused_body("«skip»", "it is the first of the algorithm");
    refused_body("a: skip; «while (x)» skip", "every `while` starts a step");
    refused_body("a: call F(); «skip»", "it follows a `call`");
    refused_body("a: goto a; «skip»", "it follows a `goto`");
    refused_body("a: if (x) { b: skip }; «skip»", "it follows an `if` that contains a label");
    refused_body("a: either skip or goto a; «skip»", "it follows an `either`");
    refused_body("a: with (i = 1) call F(); «skip»", "it follows a `with`");
    refused_body("a: if (y) x := 1; «x[1] := 2»", "`x` can be assigned only once in a step");
    refused_body("a: x := 1; «with (i = 1)» x := i", "`x` can be assigned only once in a step");
    refused("--algorithm A { variable x; macro M() { x := 1 } { a: M(); «M()» } }", "a statement of this macro needs");
    refused("--algorithm A { procedure F(n) { f: n := 1; «return» } { a: skip } }", "`n` can be assigned only once");
}

#[test]
fn some_places_allow_no_label() {
    refused_body("a: with (i = 1) { «b»: skip }", "a `with` statement cannot contain a label");
    refused_body("a: with (i = 1) { x := 1; «x := 2» }", "needs a label, but is inside a `with`");
    refused_body("«Done»: skip", "`Done` is reserved");
    refused_body("a: skip; «a»: skip", "label `a` is declared twice");
    refused("--algorithm A { macro M() { «m»: skip } { a: M() } }", "a macro cannot contain a label");
}

#[test]
fn names_must_exist() {
    refused_body("a: goto «f»", "the algorithm has no label `f`");
    refused_body("a: call «G»()", "there is no procedure `G`");
    refused_body("a: «call F(1)»", "`F` takes 0 arguments, not 1");
    refused_body("a: «F»()", "there is no macro `F`");
    refused_body("a: «z» := 1", "`z` is not a variable");
    refused_body("a: x := 1 || «x» := 2", "`x` is assigned twice");
    refused_body("a: «return»", "only in a procedure");
    refused("--algorithm A { variable «pc»; { skip } }", "needs the name `pc`");
}

#[test]
fn macros_must_expand() {
    refused("--algorithm A { macro M() { «M()» } { M() } }", "macro `M` calls itself");
    refused("--algorithm A { variable x; macro M(v) { v := 1 } { «M(x + 1)» } }", "must be a variable");
}

#[test]
fn mistakes_of_syntax_are_located() {
    refused_body("a: x := «1»\n y := 2", "expected `;` after `1`");
    refused_body("a: x := f[1«]»\n b: skip", "expected `;` after `]`");
    refused_body("a: x «=» 1", "expected `:=`, found `=`");
    refused_body("a: x := «(»1 + 2; skip", "this `(` is never closed");
    refused_body("a: «either» skip", "has no `or`");
    refused("--algorithm A begin while x do skip end «if» end algorithm", "expected `end while`, found `if`");
    refused("--algorithm A { macro M() { skip } «variable» x; { skip } }", "`variable` is out of place");
    refused("--algorithm A { { print «\"open }}»\n } }", "this string is not closed");
    refused("PlusCal options («wf, quick») --algorithm A { { skip } }", "`quick` is not an option");
}

#[test]
fn options_are_checked() {
    let error = |options: &str| Options::parse(options.split(' ')).unwrap_err();
    assert!(error("-wf -sf").contains("only one of"));
    assert!(error("-lineWidth 59").contains("at least 60"));
    assert!(error("-labelRoot").contains("needs a value"));
    assert!(error("-labelRoot a\"b").contains("cannot start a label"));
}
