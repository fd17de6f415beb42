\* A failed Assert shows its message.
\* expect exit: 14
\* expect trace: 3
\* expect output: too far
---- MODULE FailedAssert ----
EXTENDS Naturals, TLC
VARIABLE x
Init == x = 0
Next == Assert(x < 2, "too far") /\ x' = x + 1
====
---- CONFIG FailedAssert ----
INIT Init
NEXT Next
====
