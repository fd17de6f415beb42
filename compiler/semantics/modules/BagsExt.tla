---- MODULE BagsExt ----
LOCAL INSTANCE Bags
LOCAL INSTANCE Integers
LOCAL INSTANCE Folds
LOCAL INSTANCE TlacPrimitives

BagAdd(B, x) == B (+) SetToBag({x})
BagRemove(B, x) == B (-) SetToBag({x})
BagRemoveAll(B, x) == [y \in DOMAIN B \ {x} |-> B[y]]

\* Like MapThenFoldSet, once for each copy.
MapThenFoldBag(op(_, _), base, f(_), choose(_), B) ==
    LET Copies(x, result) == TlacFoldLeft(LAMBDA inner, copy : op(f(x), inner), result, TlacAscending(1..B[x]))
    IN  MapThenFoldSet(Copies, base, LAMBDA x : x, choose, DOMAIN B)

\* The least element is folded in first, and the result so far is the left operand.
FoldBag(op(_, _), base, B) ==
    LET Copies(result, x) == TlacFoldLeft(LAMBDA inner, copy : op(inner, x), result, TlacAscending(1..B[x]))
    IN  TlacFoldLeft(Copies, base, TlacAscending(DOMAIN B))

SumBag(B) == TlacFoldLeft(LAMBDA sum, x : sum + x * B[x], 0, TlacAscending(DOMAIN B))
ProductBag(B) == FoldBag(LAMBDA product, x : product * x, 1, B)
====
