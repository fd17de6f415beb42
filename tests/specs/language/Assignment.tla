\* A variable gets its value through parameters and instances, and once it has one, `=` is a test.
\* expect exit: 0
\* expect distinct: 6
\* expect depth: 4
---- MODULE Assignment ----
EXTENDS Naturals
VARIABLES x, y
    ---- MODULE Wheel ----
    CONSTANT Size
    VARIABLE position
    Turn == position' = (position + 1) % Size
    ====
X == INSTANCE Wheel WITH Size <- 3, position <- x
Set(variable, value) == variable' = value
Init == x \in 0..5 /\ x = 0 /\ y = x
Next ==
    \/ X!Turn /\ UNCHANGED y
    \/ (Set(y, 1) \/ TRUE) /\ y' \in {1} /\ UNCHANGED x
    \/ Set(x, 7) /\ Set(x, 8) /\ UNCHANGED y
CanTurn == ENABLED X!Turn /\ ~ENABLED (Set(x, 7) /\ x' = 8)
====
---- CONFIG Assignment ----
INIT Init
NEXT Next
INVARIANT CanTurn
====
