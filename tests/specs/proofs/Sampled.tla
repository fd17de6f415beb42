\* Infinitely many states satisfy the invariant, so it is sampled, and never called inductive.
\* with command: induct --invariant Inv --samples 200
\* expect exit: 0
\* expect output: this is a sample of
\* expect no output: is inductive
---- MODULE Sampled ----
EXTENDS Drain
Inv == tank \in Nat /\ pail \in Nat
====
---- CONFIG Sampled ----
INIT Init
NEXT Next
====
