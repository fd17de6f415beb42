\* A step that leaves a variable without a value names it.
\* expect exit: 75
\* expect output: forgotten = null
---- MODULE Unassigned ----
EXTENDS Naturals
VARIABLES x, forgotten
Init == x = 0 /\ forgotten = 0
Next == x' = x + 1 /\ IF x = 0 THEN UNCHANGED forgotten ELSE TRUE
====
---- CONFIG Unassigned ----
INIT Init
NEXT Next
====
