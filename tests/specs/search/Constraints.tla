\* Constraints bound the search, and a successor that they reject is no deadlock.
\* expect exit: 0
\* expect distinct: 10
\* expect depth: 4
---- MODULE Constraints ----
EXTENDS Naturals
VARIABLES a, b
Init == a = 0 /\ b = 0
Next == \E da, db \in 0..1 : da + db > 0 /\ a' = a + da /\ b' = b + db
Few == a + b <= 3
OneAtATime == a' = a \/ b' = b
====
---- CONFIG Constraints ----
INIT Init
NEXT Next
CONSTRAINT Few
ACTION_CONSTRAINT OneAtATime
====
