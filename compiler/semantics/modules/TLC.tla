---- MODULE TLC ----
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences
LOCAL INSTANCE TlacPrimitives

\* Placeholders for operators of the runtime.
Print(out, val) == {}
PrintT(out) == {}
Assert(val, out) == {}
JavaTime == {}
TLCGet(i) == {}
TLCSet(i, v) == {}
d :> e == {}
f @@ g == {}
Permutations(S) == {}
RandomElement(s) == {}
Any == {}
ToString(v) == {}

\* An insertion sort: an item moves left for as long as Op(item, left neighbour) holds.
SortSeq(s, Op(_, _)) ==
    LET Inserted(t, e) ==
            LET n == TlacFoldLeft(LAMBDA m, i : IF Op(e, t[i]) THEN m ELSE i, 0, [i \in 1..Len(t) |-> i])
            IN  Append(SubSeq(t, 1, n), e) \o SubSeq(t, n + 1, Len(t))
    IN  TlacFoldLeft(Inserted, <<>>, s)

TLCEval(v) == v
====
