\* A predicate under _POSSIBLE that never holds fails the run.
\* expect exit: 10
\* expect output: _POSSIBLE Skips
\* expect no output: _POSSIBLE Top
---- MODULE Possible ----
EXTENDS Naturals
VARIABLE x
Init == x = 0
Next == x' = (x + 1) % 3
Top == x = 2
Skips == x' = x + 2
====
---- CONFIG Possible ----
INIT Init
NEXT Next
_POSSIBLE Top Skips
====
