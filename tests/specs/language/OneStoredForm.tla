\* Equal values are one state, whichever expression made them.
\* expect exit: 0
\* expect distinct: 2
---- MODULE OneStoredForm ----
EXTENDS Naturals, Sequences, Bags, TLC
VARIABLES pair, record, set, empty, moved
Pairs(n) == {<<n, n>>, [i \in 1..2 |-> n], 2 :> n @@ 1 :> n}
Init == pair = <<0, 0>> /\ record = [a |-> 0] /\ set = {} /\ empty = <<>> /\ moved = 0
Next ==
    /\ moved' = 1
    /\ pair' \in Pairs(moved') \/ pair' = Append(<<moved'>>, 1) \/ pair' = [pair EXCEPT ![1] = 1, ![2] = 1]
    /\ record' = [a |-> 1] \/ record' = [field \in {"a"} |-> moved'] \/ record' = ("a" :> 1) @@ record
    /\ set' = 1..2 \/ set' = {2, moved', 2} \/ set' = DOMAIN pair
    /\ empty' = EmptyBag \/ empty' = Tail(<<moved>>) \/ empty' = [i \in {} |-> moved]
====
---- CONFIG OneStoredForm ----
INIT Init
NEXT Next
====
