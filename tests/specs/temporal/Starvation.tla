\* Weak fairness lets a process starve, and the report says why the loop is fair.
\* expect exit: 13
\* expect trace: 2
\* expect output: Temporal property Served was violated.
\* expect output: Back to state 1: <Leave(2) line
\* expect output: WF_owner(Enter(1)) holds: the action is disabled in state 2.
\* expect output: WF_owner(Enter(2)) holds: the action is taken from state 1 to state 2.
\* expect output: WF_owner(Leave(1)) holds: the action is disabled throughout the loop.
---- MODULE Starvation ----
VARIABLE owner
Enter(p) == owner = 0 /\ owner' = p
Leave(p) == owner = p /\ owner' = 0
Next == \E p \in {1, 2} : Enter(p) \/ Leave(p)
Spec == owner = 0 /\ [][Next]_owner /\ \A p \in {1, 2} : WF_owner(Enter(p)) /\ WF_owner(Leave(p))
Freed == []<>(owner = 0)
Served == <>(owner = 1)
====
---- CONFIG Starvation ----
SPECIFICATION Spec
PROPERTIES Freed Served
====
