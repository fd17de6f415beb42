\* The interpreter also keeps a function on an infinite domain inside another value.
\* with command: check --engine interpret
\* expect exit: 0
\* expect distinct: 3
---- MODULE InfiniteValues ----
EXTENDS Integers, TLC
VARIABLE x
Shifted == [n \in Int |-> n + x]
Init == x = 0
Next == x' = (x + 1) % 3
Inside == /\ <<Shifted>>[1][-1] = x - 1
          /\ (5 :> 0 @@ Shifted)[5] = 0 /\ (5 :> 0 @@ Shifted)[6] = 6 + x
====
---- CONFIG InfiniteValues ----
INIT Init
NEXT Next
INVARIANT Inside
====
