\* The trace to a deadlock is a shortest one, and its steps carry their arguments.
\* expect exit: 11
\* expect trace: 4
\* expect output: <Add(5) line
---- MODULE ShortestDeadlock ----
EXTENDS Naturals
VARIABLE x
Init == x = 0
Add(n) == x < 15 /\ x' = x + n
Next == \E n \in {1, 2, 5} : Add(n)
====
---- CONFIG ShortestDeadlock ----
INIT Init
NEXT Next
====
