\* Membership in a set never builds the set.
\* expect exit: 0
\* expect distinct: 3
---- MODULE HugeSets ----
EXTENDS Integers, Sequences
VARIABLE n
Init == n = 0
Next == n' = (n + 1) % 3
Members ==
    /\ {n, 99} \in SUBSET (0..100)
    /\ [i \in 1..40 |-> n] \in [1..40 -> 0..1000]
    /\ <<[at |-> n, seen |-> {-n}]>> \in Seq([at : Nat, seen : SUBSET Int])
    /\ <<n, -1>> \notin Nat \X Nat
    /\ n \in Nat \ {3}
====
---- CONFIG HugeSets ----
INIT Init
NEXT Next
INVARIANT Members
====
