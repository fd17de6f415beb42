---- MODULE TlacPaths ----
\* Paths over a set of nodes, where Step(m, n) says whether an edge leads from m to n.
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences
LOCAL INSTANCE TlacPrimitives

TlacAllPaths(nodes, Step(_, _)) == {p \in Seq(nodes) : Len(p) > 0 /\ \A i \in 2..Len(p) : Step(p[i - 1], p[i])}

\* Each round turns <<the paths found, the longest of them>> into the same for one more node.
TlacSimplePaths(nodes, Step(_, _)) ==
    LET Onward(p) == {n \in nodes : Step(p[Len(p)], n) /\ \A i \in 1..Len(p) : p[i] # n}
        Round(paths, unused) ==
            <<paths[1] \cup paths[2], UNION {{Append(p, n) : n \in Onward(p)} : p \in paths[2]}>>
    IN  TlacFoldLeft(Round, <<{}, {<<n>> : n \in nodes}>>, TlacAscending(nodes))[1]

\* The nodes at the end of a path from one of `sources`. Each round advances <<the nodes seen, the newest of them>>.
TlacReachable(nodes, Step(_, _), sources) ==
    LET Round(search, unused) ==
            IF search[2] = {} THEN search
            ELSE LET new == {n \in nodes \ search[1] : \E m \in search[2] : Step(m, n)} IN <<search[1] \cup new, new>>
    IN  TlacFoldLeft(Round, <<sources, sources>>, TlacAscending(nodes))[1]
====
