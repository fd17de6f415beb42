\* A variable that changes kind keeps one stored form for each value, and TLC's order within a kind.
\* expect exit: 0
\* expect distinct: 272
---- MODULE Kinds ----
EXTENDS Integers, Sequences, FiniteSets, TLC
CONSTANT None
VARIABLES turn, cell, table

Init == turn = 0 /\ cell = None /\ table = [k \in 1 .. 2 |-> None]

Cells == CASE turn = 0 -> {-1, 70, 2000000}
           [] turn = 1 -> {<<cell, cell>>, [i \in 1 .. 2 |-> cell], Append(<<cell>>, cell)}
           [] turn = 2 -> {[left |-> cell[1]], [left |-> cell[2], right |-> TRUE]}
           [] turn = 3 -> {DOMAIN cell}
           [] turn = 4 -> {[field \in cell |-> Cardinality(cell)]}
           [] OTHER -> {None}

Next == /\ turn' = (turn + 1) % 6
        /\ cell' \in Cells
        /\ \E k \in 0 .. 2 : table' = IF turn = 1 THEN [table EXCEPT ![k] = cell] ELSE table

Entries == \A k \in DOMAIN table : table[k] = None \/ table[k] \in Int
Pairs == turn = 2 => Len(cell) = 2 /\ Head(cell) = cell[2] /\ Tail(cell) = <<cell[1]>>
Merged == turn = 3 => ([left |-> 0] @@ cell).left = 0 /\ (cell @@ [extra |-> 1]).extra = 1
Least == turn = 1 => (CHOOSE s \in {<<cell, 0>>, <<cell>>, <<cell - 1, 5>>} : Len(s) = 2) = <<cell - 1, 5>>
====
---- CONFIG Kinds ----
CONSTANT None = None
INIT Init
NEXT Next
INVARIANTS Entries Pairs Merged Least
====
