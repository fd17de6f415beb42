\* A state that a constraint rejects must still satisfy the invariants.
\* expect exit: 12
\* expect trace: 4
---- MODULE ExcludedStateIsChecked ----
EXTENDS Naturals
VARIABLE x
Init == x = 0
Next == x' = x + 1
Small == x < 3
NotThree == x # 3
====
---- CONFIG ExcludedStateIsChecked ----
INIT Init
NEXT Next
CONSTRAINT Small
INVARIANT NotThree
====
