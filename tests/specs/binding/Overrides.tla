\* Every kind of entry for a constant.
\* expect exit: 0
\* expect distinct: 6
\* expect output: did you mean `Limit`
---- MODULE Overrides ----
EXTENDS Naturals
CONSTANTS Limit, Weight(_), Move(_), Ahead(_)
VARIABLE x

None == CHOOSE v : v \notin Nat
Small == 0..2
Advance(v) == v' = (v + 1) % Limit
Plus(k) == x + k

Init == x \in Nat
Next == Move(x) /\ Ahead(1)' \in 1..Limit
Inv == x # None /\ (x < 2 => Weight(x) = 10 + x) /\ Ahead(1) = x + 1
====
---- CONFIG Overrides ----
CONSTANTS
    Limit = 6  Limmit = 7
    Weight(0) = 10  Weight(1) = 11
    Move <- Advance  Ahead <- Plus  Nat <- Small
    None = None
INIT Init
NEXT Next
INVARIANT Inv
====
