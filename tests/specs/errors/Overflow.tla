\* Arithmetic never wraps.
\* expect exit: 75
\* expect output: x * x
\* expect output: verflow
---- MODULE Overflow ----
EXTENDS Naturals
VARIABLE x
Init == x = 2
Next == x' = x * x
====
---- CONFIG Overflow ----
INIT Init
NEXT Next
====
