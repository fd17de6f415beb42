\* A value may outgrow what TypeOK says, and that is a violation, not a wrap-around.
\* expect exit: 12
\* expect trace: 5
\* expect output: x = 4
---- MODULE UntrustedTypeOK ----
EXTENDS Naturals
VARIABLE x
Init == x = 0
Next == x' = x + 1
TypeOK == x \in 0..3
====
---- CONFIG UntrustedTypeOK ----
INIT Init
NEXT Next
INVARIANT TypeOK
====
