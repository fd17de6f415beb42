---- MODULE FiniteSetsExt ----
EXTENDS Integers, FiniteSets, Folds, Functions
LOCAL INSTANCE TlacPrimitives

\* Placeholders for operators of the runtime.
Max(S) == {}
Min(S) == {}

\* The least element is folded in first.
FoldSet(op(_, _), base, S) == TlacFoldLeft(LAMBDA result, x : op(x, result), base, TlacAscending(S))
ReduceSet(op(_, _), S, base) == FoldSet(op, base, S)
MapThenSumSet(op(_), S) == FoldSet(LAMBDA x, sum : op(x) + sum, 0, S)
SumSet(S) == FoldSet(LAMBDA x, sum : x + sum, 0, S)
ProductSet(S) == FoldSet(LAMBDA x, product : x * product, 1, S)

FlattenSet(S) == UNION S
SymDiff(A, B) == (A \ B) \cup (B \ A)
Quantify(S, P(_)) == Cardinality({x \in S : P(x)})
ChooseUnique(S, P(_)) == CHOOSE x \in S : P(x) /\ \A other \in S : other = x \/ ~P(other)

\* Decides on one element after another, and keeps only the subsets that can still reach size k.
kSubset(k, S) ==
    LET elements == TlacAscending(S)
        size == Cardinality(S)
        Decide(partial, i) ==
            {T \in partial : Cardinality(T) + size - i >= k}
                \cup {T \cup {elements[i]} : T \in {U \in partial : Cardinality(U) < k}}
    IN  IF k \in 0..size THEN TlacFoldLeft(Decide, {{}}, TlacAscending(1..size)) ELSE {}

\* The sets made by picking one element from each of Sets.
Choices(Sets) == FoldSet(LAMBDA S, picks : {picked \cup {x} : picked \in picks, x \in S}, {{}}, Sets)
====
