\* Symmetry by signatures counts the directed graphs on four unlabelled nodes, which no signature tells all apart.
\* expect exit: 0
\* expect distinct: 218
---- MODULE Orbits ----
EXTENDS TLC
CONSTANT Nodes
VARIABLE edges
Init == edges = [n \in Nodes |-> {}]
Next == \E a, b \in Nodes : a # b /\ edges' = [edges EXCEPT ![a] = @ \cup {b}]
Symmetry == Permutations(Nodes)
====
---- CONFIG Orbits ----
CONSTANT Nodes = {n1, n2, n3, n4}
INIT Init
NEXT Next
SYMMETRY Symmetry
====
