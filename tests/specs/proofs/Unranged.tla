\* An invariant that gives a variable no set is refused by the name of that variable.
\* with command: induct --invariant Inv
\* expect exit: 151
\* expect output: which values `pail` may have
---- MODULE Unranged ----
EXTENDS Drain
Inv == tank \in 0..4 /\ pail < 5
====
---- CONFIG Unranged ----
INIT Init
NEXT Next
====
