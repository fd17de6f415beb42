\* Unreachable states count too, and an equation may come before the range that it depends on.
\* with command: induct --invariant Inv
\* expect exit: 0
\* expect distinct: 5
\* expect output: is inductive on this model
---- MODULE Inductive ----
EXTENDS Drain
Inv == pail = 4 - tank /\ pail \in Nat /\ tank \in 0..4
====
---- CONFIG Inductive ----
INIT Init
NEXT Next
====
