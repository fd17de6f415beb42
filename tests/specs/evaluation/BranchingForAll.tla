\* Each instance of a universal quantifier branches by itself and keeps its own bound values.
\* expect exit: 0
\* expect distinct: 3
---- MODULE BranchingForAll ----
EXTENDS Naturals
VARIABLE x
Init == x = 0
Next == \A i \in 1..3 : \E j \in i..i + 3 : LET k == j IN x' = k \/ (x' = k + i /\ FALSE)
Overlap == x \in {0, 3, 4}
====
---- CONFIG BranchingForAll ----
INIT Init
NEXT Next
INVARIANT Overlap
====
