\* Each step alone fits some value of the hidden variable, but no one value fits both.
\* expect exit: 13
\* expect trace: 3
---- MODULE HiddenMisfit ----
EXTENDS Naturals
VARIABLE x
Spec == x = 0 /\ [][x < 4 /\ x' \in {x + 1, x + 2}]_x
Steady == \EE stride : stride \in 1..2 /\ [][x' = x + stride /\ UNCHANGED stride]_<<x, stride>>
====
---- CONFIG HiddenMisfit ----
SPECIFICATION Spec
PROPERTY Steady
CHECK_DEADLOCK FALSE
====
