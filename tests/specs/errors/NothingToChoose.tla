\* A CHOOSE with no witness is an error, in an invariant too.
\* expect exit: 75
\* expect trace: 3
\* expect output: CHOOSE n
---- MODULE NothingToChoose ----
EXTENDS Naturals
VARIABLE used
Init == used = {}
Next == \E n \in 1..2 : used' = used \cup {n}
Spare == (CHOOSE n \in 1..2 : n \notin used) > 0
====
---- CONFIG NothingToChoose ----
INIT Init
NEXT Next
INVARIANT Spare
====
