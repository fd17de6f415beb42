---- MODULE Graphs ----
\* A directed graph is [node |-> N, edge |-> E], where E is a set of pairs of nodes.
EXTENDS Naturals, Sequences, FiniteSets, SequencesExt, Relation
LOCAL INSTANCE TlacPaths

EmptyGraph == [node |-> {}, edge |-> {}]
Graphs(S) == [node : {S}, edge : SUBSET (S \X S)]
Transpose(G) == [node |-> G.node, edge |-> {<<e[2], e[1]>> : e \in G.edge}]
GraphUnion(G, H) == [node |-> G.node \cup H.node, edge |-> G.edge \cup H.edge]

IsDirectedGraph(G) == DOMAIN G = {"node", "edge"} /\ G.edge \subseteq G.node \X G.node
IsUndirectedGraph(G) == IsDirectedGraph(G) /\ Transpose(G) = G
DirectedSubgraph(G) == UNION {[node : {N}, edge : SUBSET (G.edge \cap (N \X N))] : N \in SUBSET G.node}
UndirectedSubgraph(G) == {H \in DirectedSubgraph(G) : IsUndirectedGraph(H)}

Successors(G, n) == {m \in G.node : <<n, m>> \in G.edge}
Predecessors(G, n) == {m \in G.node : <<m, n>> \in G.edge}
AllSuccessors(G, S) == UNION {Successors(G, n) : n \in S}
AllPredecessors(G, S) == UNION {Predecessors(G, n) : n \in S}
OutDegree(G, n) == Cardinality(Successors(G, n))
InDegree(G, n) == Cardinality(Predecessors(G, n))
Roots(G) == {n \in G.node : Predecessors(G, n) = {}}
Leaves(G) == {n \in G.node : Successors(G, n) = {}}

Path(G) == TlacAllPaths(G.node, LAMBDA m, n : <<m, n>> \in G.edge)
SimplePath(G) == TlacSimplePaths(G.node, LAMBDA m, n : <<m, n>> \in G.edge)

\* A node is among its own descendants and ancestors only if it lies on a cycle.
Descendants(G, n) == TlacReachable(G.node, LAMBDA a, b : <<a, b>> \in G.edge, Successors(G, n))
Ancestors(G, n) == TlacReachable(G.node, LAMBDA a, b : <<b, a>> \in G.edge, Predecessors(G, n))

AreConnectedIn(m, n, G) == m \in G.node /\ (m = n \/ n \in Descendants(G, m))
ConnectionsIn(G) == ReflexiveTransitiveClosure([m, n \in G.node |-> <<m, n>> \in G.edge], G.node)
IsStronglyConnected(G) == \A n \in G.node : G.node = {n} \cup Descendants(G, n)
HasCycle(G) == \E n \in G.node : n \in Descendants(G, n)
IsDag(G) == IsDirectedGraph(G) /\ ~HasCycle(G)

\* The edges point towards the root.
IsTreeWithRoot(G, r) ==
    /\ IsDirectedGraph(G)
    /\ \A n \in G.node : OutDegree(G, n) = (IF n = r THEN 0 ELSE 1) /\ AreConnectedIn(n, r, G)

IsBipartiteWithPartitions(G, U, V) ==
    U \cap V = {} /\ G.node \subseteq U \cup V /\ G.edge \subseteq (U \X V) \cup (V \X U)
====
