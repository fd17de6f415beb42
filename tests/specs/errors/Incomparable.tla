\* A number is neither equal nor unequal to a string.
\* expect exit: 75
\* expect output: "none"
---- MODULE Incomparable ----
VARIABLE x
Init == x = 1
Next == x # 2 /\ x' = "none"
====
---- CONFIG Incomparable ----
INIT Init
NEXT Next
====
