\* A run-time error points at the PlusCal statement, and the trace names each step's process and label.
\* The file needs no configuration.
\* expect exit: 14
\* expect output: assert total < 2
\* expect output: Failure of assertion at line 14, column 14.
\* expect output: process Adder, label add
\* expect no output: Assert(total
---- MODULE FailedAssertion ----
EXTENDS Naturals, TLC
(* --algorithm FailedAssertion {
  variables total = 0, unused;
  process (Adder \in 1..2) {
    add:     total := total + 1;
    inspect: assert total < 2
  }
} *)
====
