---- MODULE VectorClocks ----
\* A vector clock maps nodes to counts; a node that it leaves out counts 0.
EXTENDS Naturals, Sequences, Functions
LOCAL INSTANCE TlacPrimitives

LOCAL IsAtMost(early, late) == \A n \in DOMAIN early : early[n] <= IF n \in DOMAIN late THEN late[n] ELSE 0

\* No entry comes after one that it happened before.
IsCausalOrder(log, clock(_)) ==
    \A j \in 1..Len(log) : \A i \in 1..j - 1 :
        IsAtMost(clock(log[j]), clock(log[i])) => IsAtMost(clock(log[i]), clock(log[j]))

\* What happened before has the smaller sum of counts, so sorting by that sum gives a causal order.
CausalOrder(log, clock(_), node(_), domain(_)) ==
    LET Sum(c) == SumFunctionOnSet(c, domain(c))
        ranked == TlacAscending({<<Sum(clock(log[i])), i>> : i \in 1..Len(log)})
    IN  [i \in 1..Len(log) |-> log[ranked[i][2]]]
====
