\* The community's operators on numbers, relations, graphs and vector clocks.
\* expect exit: 0
---- MODULE Structures ----
EXTENDS Graphs, Bitwise, Combinatorics, DyadicRationals, VectorClocks
U == INSTANCE UndirectedGraphs

ASSUME 12 & 10 = 8 /\ 12 | 10 = 14 /\ 12 ^^ 10 = 6 /\ Not(2 ^ 20 + 1) = 2 ^ 20 - 2 /\ shiftR(13, 2) = 3
ASSUME factorial[5] = 120 /\ choose(33, 16) = 1166803110 /\ choose(2, 3) = 0
ASSUME Add(Half(One), Half(One)) = One /\ Half(Zero) = Zero /\ PrettyPrint(Add(One, Half(Half(One)))) = "5/4"
ASSUME IsDyadicRational(Half(One)) /\ ~IsDyadicRational([num |-> 1, den |-> 6])

Step == [a, b \in 1..4 |-> b = a + 1]
ASSUME TransitiveClosure(Step, 1..4) = [a, b \in 1..4 |-> a < b] /\ ~IsConnected(Step, 1..4)
ASSUME IsAsymmetric(Step, 1..4) /\ ~IsSymmetric(Step, 1..4) /\ ~IsStrictlyPartiallyOrdered(Step, 1..4)
ASSUME IsTotallyOrdered(ReflexiveTransitiveClosure(Step, 1..4), 1..4) /\ IsStrictlyTotallyOrderedUnder(>, 1..4)
ASSUME IsPartiallyOrderedUnder(\subseteq, SUBSET (1..2)) /\ ~IsTotallyOrderedUnder(\subseteq, SUBSET (1..2))

Tree == [node |-> 1..4, edge |-> {<<2, 1>>, <<3, 1>>, <<4, 3>>}]
Looped == GraphUnion(Tree, [node |-> {}, edge |-> {<<1, 4>>}])
ASSUME IsTreeWithRoot(Tree, 1) /\ ~IsTreeWithRoot(Transpose(Tree), 1) /\ IsDag(Tree) /\ HasCycle(Looped)
ASSUME Roots(Tree) = {2, 4} /\ Leaves(Tree) = {1} /\ InDegree(Tree, 1) = 2 /\ AllSuccessors(Tree, {2, 4}) = {1, 3}
ASSUME Ancestors(Tree, 3) = {4} /\ Descendants(Looped, 3) = {1, 3, 4} /\ IsBipartiteWithPartitions(Tree, {1, 4}, {2, 3})
ASSUME Cardinality(SimplePath(Tree)) = 8 /\ <<1, 4, 3, 1>> \in Path(Looped) \ SimplePath(Looped)
ASSUME Cardinality({G \in Graphs(1..3) : IsDag(G)}) = 25
ASSUME Cardinality({G \in Graphs(1..3) : IsStronglyConnected(G)}) = 18 * 8
ASSUME Cardinality(DirectedSubgraph([node |-> 1..2, edge |-> {<<1, 2>>}])) = 5
ASSUME Cardinality({G \in U!UndirectedGraphs(1..4) : U!IsLoopFreeUndirectedGraph(G) /\ U!IsStronglyConnected(G)}) = 38
ASSUME U!ConnectedComponents([node |-> 1..3, edge |-> {{1, 3}}]) = {{1, 3}, {2}}

Log == <<[p |-> 1, q |-> 2], [q |-> 1], [p |-> 1]>>
Same(clock) == clock
ASSUME ~IsCausalOrder(Log, Same) /\ CausalOrder(Log, Same, Same, LAMBDA clock : DOMAIN clock) = <<Log[2], Log[3], Log[1]>>
====
---- CONFIG Structures ----
====
