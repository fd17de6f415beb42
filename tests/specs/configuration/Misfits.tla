\* All the faults of a configuration are reported in one run.
\* expect exit: 151
\* expect output: does not define `TypeOk`
\* expect output: did you mean `TypeOK`
\* expect output: did you mean `PROPERTIES`
\* expect output: the constant `N` has no value
\* expect output: the replacement of `Op` must take 1 argument
\* expect output: `Next` is an action, so it cannot be an invariant
\* expect output: `Spec` is a temporal formula, so it cannot be a constraint
\* expect output: `Above` takes 1 argument
---- MODULE Misfits ----
EXTENDS Naturals
CONSTANTS N, Op(_)
VARIABLE x
Next == x' = x
Spec == x = 0 /\ [][Next]_x
TypeOK == x \in Nat
Above(k) == x > k
====
---- CONFIG Misfits ----
SPECIFICATION Spec
CONSTANT Op <- TypeOK
CONSTRAINT Spec
INVARIANTS TypeOk Next Above
PROPERTIE
====
