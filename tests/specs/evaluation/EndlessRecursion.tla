\* Recursion without end is an evaluation error, not a crash.
\* expect exit: 75
\* expect output: too deep
---- MODULE EndlessRecursion ----
EXTENDS Naturals
VARIABLE x
RECURSIVE Depth(_)
Depth(n) == IF n = 2 THEN 0 ELSE 1 + Depth(1 - n)
Init == x = 0
Next == x' = Depth(x)
====
---- CONFIG EndlessRecursion ----
INIT Init
NEXT Next
====
