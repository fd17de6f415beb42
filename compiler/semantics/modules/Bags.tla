---- MODULE Bags ----
\* A bag maps each of its elements to a positive number of copies.
EXTENDS TLC
LOCAL INSTANCE Naturals
LOCAL INSTANCE TlacPrimitives

\* Placeholders for operators of the runtime.
B1 (+) B2 == {}
B1 (-) B2 == {}

EmptyBag == <<>>
IsABag(B) == TlacIsFunction(B) /\ \A e \in DOMAIN B : TlacIsInteger(B[e]) /\ B[e] > 0
BagToSet(B) == DOMAIN B
SetToBag(S) == [e \in S |-> 1]
BagIn(e, B) == e \in DOMAIN B
CopiesIn(e, B) == IF e \in DOMAIN B THEN B[e] ELSE 0
BagUnion(S) == TlacFoldLeft(LAMBDA B1, B2 : B1 (+) B2, EmptyBag, TlacAscending(S))
B1 \sqsubseteq B2 == \A e \in DOMAIN B1 : B1[e] <= CopiesIn(e, B2)
BagCardinality(B) == TlacFoldLeft(LAMBDA n, e : n + B[e], 0, TlacAscending(DOMAIN B))
BagOfAll(F(_), B) == TlacFoldLeft(LAMBDA B1, e : B1 (+) (F(e) :> B[e]), EmptyBag, TlacAscending(DOMAIN B))

SubBag(B) ==
    TlacFoldLeft(LAMBDA S, e : S \cup {B1 @@ (e :> n) : B1 \in S, n \in 1..B[e]},
                 {EmptyBag}, TlacAscending(DOMAIN B))
====
