---- MODULE Kinds ----
EXTENDS Integers, Sequences, Bags, TLC
CONSTANT Node
VARIABLES set, bag, queue, record, table, grid, either, clock, ops

Init == /\ set = {} /\ bag = <<>> /\ queue = <<>> /\ record = [count |-> 1, on |-> FALSE, tags |-> {}]
        /\ table = [n \in Node |-> {}] /\ grid = [i \in 0..1 |-> 0] /\ either = 0 /\ clock \in {0, 1} /\ ops = {}

Fill(n) ==
    /\ set' = set \cup Node
    /\ bag' = bag (+) SetToBag({[to |-> n]})
    /\ queue' = Append(queue, <<n, "sent">>)
    /\ record' = [record EXCEPT !.count = @ + 2, !.on = TRUE]
    /\ table' = [table EXCEPT ![n] = @ \cup {7}]
    /\ grid' = [grid EXCEPT ![0] = 5]
    /\ either' = {1} \/ either' = <<1>>
    /\ ops' = {[op |-> "Clear"]}
    /\ UNCHANGED clock
Drain(n) ==
    /\ set' = set \ {n}
    /\ bag' = bag (-) SetToBag({[to |-> n]})
    /\ record' = [record EXCEPT !.count = @ - 2]
    /\ table' = [table EXCEPT ![n] = {}]
    /\ UNCHANGED <<queue, grid, either, clock, ops>>
Keep(value) == either' = value /\ UNCHANGED <<set, bag, queue, record, table, grid, clock, ops>>

Next == (\E n \in Node : Fill(n) \/ Drain(n)) \/ Keep({1}) \/ Keep(<<1>>)
====
---- CONFIG Kinds ----
INIT Init
NEXT Next
CONSTANT Node = {n1, n2}
====
