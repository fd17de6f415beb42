//! Messages as a user sees them.

use expect_test::{Expect, expect};

use crate::{analyze_text, module_text, render};

fn check(body: &str, expected: Expect) {
    check_file(&module_text("M", body), &[], expected);
}

fn check_file(text: &str, others: &[(&str, &str)], expected: Expect) {
    let (analysis, sources) = analyze_text(text, others);
    expected.assert_eq(&render(&analysis.diagnostics, &sources));
}

#[test]
fn each_broken_statement_is_reported() {
    check(
        r"
VARIABLE x
Init = x = 0
Next == IF x > 0 THEN x' = 0
Safe == (x != 3)
Fine == x
VARIABELS y",
        expect![[r#"
            error: expected a definition, a declaration or an operator, found `Init`
             --> M:3:1
              |
            3 | Init = x = 0
              | ^^^^
              |
              = help: to define `Init`, write `==` rather than `=`
            error: expected `ELSE`, found `Safe`
             --> M:5:1
              |
            4 | Next == IF x > 0 THEN x' = 0
              |         -- to go with this `IF`
            5 | Safe == (x != 3)
              | ^^^^
            error: expected `)`, found `!`
             --> M:5:12
              |
            5 | Safe == (x != 3)
              |         -  ^
              |         |
              |         to go with this `(`
              |
              = help: inequality is written `#` or `/=`
            error: expected a definition, a declaration or an operator, found `VARIABELS`
             --> M:7:1
              |
            7 | VARIABELS y
              | ^^^^^^^^^
              |
              = help: did you mean `VARIABLES`?
        "#]],
    );
}

#[test]
fn a_token_left_of_its_bullet_is_explained() {
    check(
        "A == /\\ IF TRUE\n     THEN 1 ELSE 2",
        expect![[r#"
        error: expected `THEN` before the end of this list item
         --> M:3:6
          |
        2 | A == /\ IF TRUE
          |      -- -- to go with this `IF`
          |      |
          |      the bullet
        3 |      THEN 1 ELSE 2
          |      ^^^^ the item ends here, because this is not right of its bullet
    "#]],
    );
}

#[test]
fn an_undefined_name_comes_with_the_likely_fix() {
    check(
        r"
VARIABLE queue
A == Len(qeueu) && B
B == true
Sum(s) == Sum(s)",
        expect![[r#"
            error: `&&` is not defined
             --> M:3:17
              |
            3 | A == Len(qeueu) && B
              |                 ^^
              |
              = help: in TLA+ this is written `a /\ b`
            error: `Len` is not defined
             --> M:3:6
              |
            3 | A == Len(qeueu) && B
              |      ^^^
              |
              = help: add `Sequences` to the module's EXTENDS
            error: `qeueu` is not defined
             --> M:3:10
              |
            3 | A == Len(qeueu) && B
              |          ^^^^^
              |
              = help: did you mean `queue`?
            error: `B` is not defined
             --> M:3:20
              |
            3 | A == Len(qeueu) && B
              |                    ^
            4 | B == true
              | - it is defined only here
              |
              = help: move that definition above this use
            error: `true` is not defined
             --> M:4:6
              |
            4 | B == true
              |      ^^^^
              |
              = help: did you mean `TRUE`?
            error: `Sum` is not defined
             --> M:5:11
              |
            5 | Sum(s) == Sum(s)
              | ---       ^^^
              |
              = help: an operator that uses itself needs `RECURSIVE Sum(_)` before it
        "#]],
    );
}

#[test]
fn a_missing_module_hides_the_errors_that_follow_from_it() {
    check(
        "EXTENDS Sequnces\nA == Len(<<>>)",
        expect![[r#"
        error: cannot find module `Sequnces`
         --> M:2:9
          |
        2 | EXTENDS Sequnces
          |         ^^^^^^^^
          |
          = note: Sequnces.tla is neither beside the spec, nor built in, nor on the search path
          = help: did you mean `Sequences`?
    "#]],
    );
}

#[test]
fn cyclic_imports_are_listed() {
    check_file(
        &module_text("M", "EXTENDS A"),
        &[("A", "I == INSTANCE B"), ("B", "EXTENDS A")],
        expect![[r#"
        error: module `A` imports itself
         --> B.tla:2:9
          |
        2 | EXTENDS A
          |         ^
          |
          = note: the cycle is A -> B -> A
          = help: move what these modules share into a module of its own
    "#]],
    );
}

#[test]
fn characters_from_a_word_processor_are_named() {
    check(
        "A ==\u{A0}1\nB == “text”\nC == A’\nD == 2 – 1",
        expect![[r#"
        error: a no-break space (U+00A0) is not allowed outside comments and strings
         --> M:2:5
          |
        2 | A == 1
          |     ^
          |
          = help: replace it with an ordinary space
        error: a curly quote (U+201C) is not allowed outside comments and strings
         --> M:3:6
          |
        3 | B == “text”
          |      ^
          |
          = help: write strings between straight quotes: "text"
        error: a curly quote or accent (U+2019) is not allowed outside comments and strings
         --> M:4:7
          |
        4 | C == A’
          |       ^
          |
          = help: a prime is a straight quote: x'
        error: a typographic dash (U+2013) is not allowed outside comments and strings
         --> M:5:8
          |
        5 | D == 2 – 1
          |        ^
          |
          = help: replace it with a plain `-`
    "#]],
    );
}

#[test]
fn a_tab_that_decides_a_list_is_pointed_out() {
    check(
        "A ==\n\t/\\ TRUE\n    /\\ FALSE => TRUE",
        expect![[r#"
        warning: the width of a tab decides where this bulleted list ends
         --> M:4:5
          |
        3 |     /\ TRUE
          |     -- the list's column is that of this bullet
        4 |     /\ FALSE => TRUE
          |     ^^ whether this belongs to the list depends on the tab width
          |
          = note: like TLC, tlac puts tab stops every 8 columns
          = help: indent with spaces
    "#]],
    );
    check("A ==\n\t/\\ TRUE\n\t/\\ \\/ FALSE\n\t   \\/ TRUE", expect![""]);
}

#[test]
fn what_is_never_closed_is_shown_where_it_opens() {
    check(
        "A == 1 (* one (* two *)\nB == 2",
        expect![[r#"
        error: this comment is never closed
         --> M:2:8
          |
        2 | A == 1 (* one (* two *)
          |        ^^ opened here
          |
          = help: comments nest, so each `(*` inside it needs a `*)` of its own
    "#]],
    );
    check_file(
        "---- MODULE M ----\nA == 1\n",
        &[],
        expect![[r#"
        error: module `M` is never closed
         --> M:2:7
          |
        2 | A == 1
          |       ^ the text ends here
          |
          = help: end the module with a line of four or more equals signs: `====`
    "#]],
    );
    check_file(
        "--- MODULE M ---\n====",
        &[],
        expect![[r#"
        error: this file holds no module
         --> M:1:5
          |
        1 | --- MODULE M ---
          |     ^^^^^^ this is not a module header
          |
          = help: a module starts with a line `---- MODULE Name ----`, with four or more plain dashes and spaces on each side
    "#]],
    );
}
