\* Filters of infinite sets and functions on them work wherever only a finite part is asked for.
\* expect exit: 0
\* expect distinct: 4
---- MODULE InfiniteDomains ----
EXTENDS Integers, Sequences, TLC
VARIABLE x

Above(n) == {m \in Nat : m > n}
Shifted == [n \in Int |-> n + x]
Patched(f) == [f EXCEPT ![0] = @ - 100]

Init == x = 0
Next == x + 1 \in {n \in Nat : n < 4} /\ x' = Shifted[1]

Sets ==
    /\ <<x + 1>> \in Seq(Above(x)) /\ <<x>> \notin Seq(Above(x))
    /\ [n |-> {x + 2}] \in [n : SUBSET Above(x + 1)]
    /\ x \in UNION {[1..2 -> Nat], Nat \ {-1}}
    /\ {x, 9} \cap Above(5) = {9}
    /\ [i \in 1..30 |-> x] \in {f \in [1..30 -> 0..3] : f[1] = f[30]}

Functions ==
    /\ Patched(Shifted)[0] = x - 100 /\ Patched(Shifted)[7] = 7 + x
    /\ [table |-> Shifted, size |-> 2].table[-1] = x - 1 /\ [table |-> Shifted, size |-> 2].size = 2
    /\ -1 \in DOMAIN Shifted
====
---- CONFIG InfiniteDomains ----
INIT Init
NEXT Next
INVARIANTS Sets Functions
CHECK_DEADLOCK FALSE
====
