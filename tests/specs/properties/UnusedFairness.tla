\* Fairness is not looked at when only safety is checked.
\* expect exit: 0
\* expect distinct: 2
---- MODULE UnusedFairness ----
EXTENDS Naturals
VARIABLE x
Spec == x = 0 /\ [][x' = 1 - x]_x /\ \A k \in Nat : WF_x(x' = k)
====
---- CONFIG UnusedFairness ----
SPECIFICATION Spec
====
