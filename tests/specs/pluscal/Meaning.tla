\* An algorithm means what was written where a textual translation would not: bullets after names that grow or
\* shrink, a loose operator on a second line, `self` in a single process, and initial sets that depend on the process.
\* Process 1 has one choice for `pick` and process 2 has two; three processes take one step each: 2 * 2^3 states.
\* expect exit: 0
\* expect distinct: 16
---- MODULE Meaning ----
EXTENDS Naturals, TLC
(* --algorithm Meaning {
  macro Holds(aRatherLongName) {
    assert aRatherLongName /\ ~ /\ \/ TRUE
                                   \/ FALSE
                                /\ FALSE
  }
  process (Set \in 1..2)
    variables pick \in 1..self, b = FALSE;
  { a: b := pick > self
              \/ FALSE;
       assert pick <= self /\ b = /\ TRUE
                                  /\ FALSE;
       Holds(TRUE);
       Holds(/\ ~b
             /\ pick > 0)
  }
  process (Single = 2 + 1)
    variables twice = 2 * self, either_one = FALSE;
  { c: either_one := FALSE
                     \/ TRUE;
       assert twice = 6 /\ either_one
  }
} *)
====
