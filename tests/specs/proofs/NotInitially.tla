\* Every step keeps this invariant, but the initial state does not satisfy it.
\* with command: induct --invariant Inv
\* expect exit: 12
\* expect output: by the initial state
---- MODULE NotInitially ----
EXTENDS Drain
Inv == tank \in {1, 3} /\ pail = 3 - tank
====
---- CONFIG NotInitially ----
INIT Init
NEXT Next
====
