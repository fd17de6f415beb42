//! No text makes the translator panic, overflow its stack or run away.

use std::ops::Range;

use tlac_pluscal::Options;

use crate::{module, translate};

const SAMPLES: [&str; 2] = [
    r#"PlusCal options (label, wf) --fair algorithm A { variables x = <<1, "é">>, y \in {1, 2}, z;
  define { D == /\ x[1] > 0
                /\ \A i, j \in {y} : i = j }
  macro M(v, e) { v[1] := e; assert D }
  procedure F(n = 0) variable t = n; { f:+ if (t > 0) { call F(t - 1); return } else return }
  fair+ process (P \in 1..2) variable v \in {self}; {
    a:- while (TRUE) { either { M(x, [a |-> v].a) } or with (i \in {1}, j = i) { y := j || z := i }; b: call F(v); goto a } }
  process (Q = 3) { a: print self (* comment *) } }"#,
    r"--algorithm B variable x = 0; define D == x end define; macro M(e) begin await e end macro;
  procedure F() begin return end procedure;
  begin while x < 3 do if D = 0 then M(x = 0) elsif x = 1 then call F() else either skip or goto Done end either end if;
  with i \in 1..2 do x := x + i end with end while end algorithm",
];

/// Whatever comes of `text` must point into it.
fn survive(text: &str) -> bool {
    let inside = |text: &str, range: &Range<usize>| assert!(text.get(range.clone()).is_some(), "{range:?} in {text}");
    tlac_pluscal::contents(text);
    match tlac_pluscal::translate(text, &Options::default()) {
        Ok(translation) => {
            for origin in &translation.origins {
                inside(&translation.text, &origin.output);
                inside(text, &origin.input);
            }
            translation.compare(text).origins.iter().for_each(|origin| inside(text, &origin.output));
            true
        }
        Err(errors) => {
            assert!(!errors.is_empty());
            errors.iter().for_each(|error| inside(text, &error.range));
            false
        }
    }
}

#[test]
fn every_truncated_algorithm_is_an_error() {
    for sample in SAMPLES {
        assert!(survive(&module(sample)));
        for (cut, _) in sample.char_indices() {
            assert!(!survive(&module(&sample[..cut])), "{}", &sample[..cut]);
            assert!(!survive(&format!("---- MODULE M ----\n(* {}", &sample[..cut])));
        }
    }
}

#[test]
fn mutated_files_give_a_translation_or_an_error() {
    let mut random = fastrand::Rng::with_seed(1);
    for sample in SAMPLES {
        let untranslated = module(sample);
        for text in [translate(&untranslated, "").text, untranslated] {
            let pieces: Vec<_> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
            for _ in 0..300 {
                let mut mutant = pieces.clone();
                for _ in 0..random.usize(1..4) {
                    let (at, other) = (random.usize(..mutant.len()), pieces[random.usize(..pieces.len())]);
                    match random.u8(..3) {
                        0 => mutant[at] = "",
                        1 => mutant[at] = other,
                        _ => mutant.insert(at, other),
                    }
                }
                survive(&mutant.concat());
            }
        }
    }
}

#[test]
fn deep_nesting_is_translated_or_refused() {
    let nested = |open: &str, close: &str, depth| {
        survive(&module(&format!("--algorithm A {{ {{ {} skip {} }} }}", open.repeat(depth), close.repeat(depth))))
    };
    for (open, close) in [("if (x) {", "}"), ("if (x) skip else ", ""), ("{", "}"), ("while (x) ", "")] {
        assert!(nested(open, close, 98));
        assert!(!nested(open, close, 5000));
    }
    assert!(survive(&module(&format!("--algorithm A {{ {{ print {}1{} }} }}", "(".repeat(9999), ")".repeat(9999)))));
}

#[test]
fn macros_cannot_grow_without_bound() {
    for body in ["M#(e); M#(e)", "M#(e + e)"] {
        let macros = (0..60).map(|n| format!("macro M{}(e) {{ {} }}\n", n + 1, body.replace('#', &n.to_string())));
        let macros: String = macros.collect();
        assert!(!survive(&module(&format!("--algorithm A {{ macro M0(e) {{ print e }} {macros} {{ M60(1) }} }}"))));
    }
}
