\* A true invariant that a step from an unreachable state breaks; the report names the conjunct.
\* with command: induct --invariant Types --invariant Skips
\* expect exit: 12
\* expect trace: 2
\* expect output: Skips (line 10: tank # 1) is violated
\* expect output: tank = 3
---- MODULE NotInductive ----
EXTENDS Drain
Types == tank \in 0..4 /\ pail = 4 - tank
Skips == tank # 1
====
---- CONFIG NotInductive ----
INIT Init
NEXT Next
====
