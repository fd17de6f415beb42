---- MODULE UndirectedGraphs ----
\* An undirected graph is [node |-> N, edge |-> E], where each edge is a set of two nodes, or of one for a loop.
LOCAL INSTANCE Naturals
LOCAL INSTANCE FiniteSets
LOCAL INSTANCE TlacPaths

LOCAL EdgesOver(S) == {{m, n} : m, n \in S}
LOCAL ComponentOf(n, G) == TlacReachable(G.node, LAMBDA a, b : {a, b} \in G.edge, {n})

UndirectedGraphs(S) == [node : {S}, edge : SUBSET EdgesOver(S)]
IsUndirectedGraph(G) == DOMAIN G = {"node", "edge"} /\ G.edge \subseteq EdgesOver(G.node)
IsLoopFreeUndirectedGraph(G) == IsUndirectedGraph(G) /\ \A e \in G.edge : Cardinality(e) = 2
UndirectedSubgraph(G) == UNION {[node : {N}, edge : SUBSET (G.edge \cap EdgesOver(N))] : N \in SUBSET G.node}

Path(G) == TlacAllPaths(G.node, LAMBDA m, n : {m, n} \in G.edge)
SimplePath(G) == TlacSimplePaths(G.node, LAMBDA m, n : {m, n} \in G.edge)
AreConnectedIn(m, n, G) == m \in G.node /\ n \in ComponentOf(m, G)
ConnectedComponents(G) == {ComponentOf(n, G) : n \in G.node}
IsStronglyConnected(G) == Cardinality(ConnectedComponents(G)) = 1
====
