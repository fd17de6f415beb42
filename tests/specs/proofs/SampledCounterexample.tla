\* A sample finds real counterexamples.
\* with command: induct --invariant Inv --samples 200
\* expect exit: 12
\* expect trace: 2
---- MODULE SampledCounterexample ----
EXTENDS Drain
Inv == tank \in Nat \ {1} /\ pail \in Nat
====
---- CONFIG SampledCounterexample ----
INIT Init
NEXT Next
====
