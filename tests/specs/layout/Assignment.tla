\* Whether a variable has its next value may depend on the path, on a quantifier or on a recursion.
\* expect exit: 0
\* expect distinct: 45
---- MODULE Assignment ----
EXTENDS Integers
VARIABLES x, y, z

Init == x \in 0 .. 1 /\ (IF x = 0 THEN y = 1 ELSE TRUE) /\ y \in 0 .. 2 /\ z = x + y

RECURSIVE Climb(_)
Climb(n) == IF n = 0 THEN x' = 0 ELSE x' = n \/ Climb(n - 1)

Sum == x' + y' + (IF x' > y' THEN x' - y' ELSE y' - x')

Next == \/ /\ x' = 1 \/ y' = 2 \/ TRUE
           /\ x' \in {x, (x + 1) % 4} /\ y' \in {y, (y + 2) % 5}
           /\ z' = Sum % 3
        \/ /\ \A n \in 0 .. x : IF n = x THEN y' = n \/ y' = n + 1 ELSE z' = 7
           /\ z' = 7 /\ x' = x
        \/ Climb(y % 3) /\ UNCHANGED <<y, z>>

Possible == ENABLED (Climb(2) /\ x' = 1) /\ ~ENABLED (Climb(2) /\ x' = 3)
====
---- CONFIG Assignment ----
INIT Init
NEXT Next
INVARIANT Possible
====
