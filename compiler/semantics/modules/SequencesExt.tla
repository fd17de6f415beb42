---- MODULE SequencesExt ----
\* The operators that are built from Len, SubSeq and \o alone also take strings.
EXTENDS Sequences, Naturals, FiniteSets, FiniteSetsExt, Folds, Functions, Bags, TLC
LOCAL INSTANCE TlacPrimitives

\* A placeholder for an operator of the runtime: the elements of S, least first.
SetToSeq(S) == {}

LOCAL From(s, i) == SubSeq(s, i, Len(s))
LOCAL EmptyLike(s) == SubSeq(s, 1, 0)

Cons(e, s) == <<e>> \o s
Snoc(e, s) == Append(s, e)
Front(s) == SubSeq(s, 1, Len(s) - 1)
Last(s) == s[Len(s)]
Reverse(s) == [i \in 1..Len(s) |-> s[Len(s) + 1 - i]]
Contains(s, e) == \E i \in 1..Len(s) : s[i] = e
IsSorted(s, op(_, _)) == \A j \in 1..Len(s) : \A i \in 1..j - 1 : op(s[i], s[j])
SeqMod(a, b) == ((a - 1) % b) + 1

----
\* Folds

FoldLeft(op(_, _), base, s) == TlacFoldLeft(op, base, s)
FoldSeq(op(_, _), base, s) == FoldFunction(op, base, s)
FoldLeftDomain(op(_, _), base, s) == TlacFoldLeft(op, base, SetToSeq(1..Len(s)))
FoldRightDomain(op(_, _), s, base) == FoldLeftDomain(LAMBDA result, i : op(Len(s) + 1 - i, result), base, s)
FoldRight(op(_, _), s, base) == FoldRightDomain(LAMBDA i, result : op(s[i], result), s, base)

FlattenSeq(parts) ==
    IF Len(parts) = 0 THEN EmptyLike(parts) ELSE FoldLeft(LAMBDA whole, part : whole \o part, Head(parts), Tail(parts))

Zip(s, t) == [i \in 1..IF Len(s) < Len(t) THEN Len(s) ELSE Len(t) |-> <<s[i], t[i]>>]

\* The items of s and t in turn, each in a sequence of its own.
Interleave(s, t) ==
    CASE Len(s) # Len(t) -> TlacRefuse("Interleave needs two sequences of the same length")
      [] Len(s) = 0 -> <<<<>>, <<>>>>
      [] OTHER -> [i \in 1..2 * Len(s) |-> IF i % 2 = 1 THEN <<s[(i + 1) \div 2]>> ELSE <<t[i \div 2]>>]

----
\* Searching gives an index into the whole sequence, or 0.

SelectInSubSeq(s, from, to, Test(_)) ==
    TlacFoldLeft(LAMBDA found, i : IF found = 0 /\ Test(s[i]) THEN i ELSE found, 0, SetToSeq(from..to))
SelectLastInSubSeq(s, from, to, Test(_)) ==
    TlacFoldLeft(LAMBDA found, i : IF found = 0 /\ Test(s[to + from - i]) THEN to + from - i ELSE found,
                 0, SetToSeq(from..to))
SelectInSeq(s, Test(_)) == SelectInSubSeq(s, 1, Len(s), Test)
SelectLastInSeq(s, Test(_)) == SelectLastInSubSeq(s, 1, Len(s), Test)

----
\* Editing

InsertAt(s, i, e) == Append(SubSeq(s, 1, i - 1), e) \o From(s, i)
ReplaceAt(s, i, e) == [s EXCEPT ![i] = e]
RemoveAt(s, i) == SubSeq(s, 1, i - 1) \o From(s, i + 1)
Remove(s, e) == SelectSeq(s, LAMBDA item : item # e)
RemoveFirstMatch(s, Test(_)) == LET i == SelectInSeq(s, Test) IN IF i = 0 THEN s ELSE RemoveAt(s, i)
RemoveFirst(s, e) == RemoveFirstMatch(s, LAMBDA item : item = e)
ReplaceAll(s, old, new) == [i \in DOMAIN s |-> IF s[i] = old THEN new ELSE s[i]]

----
\* Between sequences, sets and bags

ToSet(s) == Range(s)
ToBag(s) == [e \in Range(s) |-> Cardinality({i \in DOMAIN s : s[i] = e})]
SetToSortSeq(S, op(_, _)) == SortSeq(SetToSeq(S), op)

LOCAL InsertedAnywhere(e, sequences) == UNION {{InsertAt(s, i, e) : i \in 1..Len(s) + 1} : s \in sequences}
SetToSeqs(S) == FoldSet(InsertedAnywhere, {<<>>}, S)
SetToAllKPermutations(S) == FoldSet(LAMBDA e, sequences : sequences \cup InsertedAnywhere(e, sequences), {<<>>}, S)

TupleOf(S, n) == [1..n -> S]
SeqOf(S, n) == UNION {[1..length -> S] : length \in 0..n}
BoundedSeq(S, n) == SeqOf(S, n)

----
\* Prefixes, suffixes and other parts

IsPrefix(s, t) == Len(s) <= Len(t) /\ SubSeq(t, 1, Len(s)) = s
IsStrictPrefix(s, t) == Len(s) < Len(t) /\ IsPrefix(s, t)
IsSuffix(s, t) == Len(s) <= Len(t) /\ From(t, Len(t) + 1 - Len(s)) = s
IsStrictSuffix(s, t) == Len(s) < Len(t) /\ IsSuffix(s, t)
Prefixes(s) == {SubSeq(s, 1, i) : i \in 0..Len(s)}
Suffixes(s) == {From(s, i) : i \in 1..Len(s) + 1}

LongestCommonPrefix(S) ==
    LET s == CHOOSE any \in S : TRUE
        PartsAfter(i) == \E t \in S : i = Len(s) \/ i = Len(t) \/ SubSeq(s, i + 1, i + 1) # SubSeq(t, i + 1, i + 1)
    IN  SubSeq(s, 1, CHOOSE i \in 0..Len(s) : PartsAfter(i))
CommonPrefixes(S) == IF S = {} THEN {} ELSE Prefixes(LongestCommonPrefix(S))

\* Runs of neighbouring items.
SubSeqs(s) == {SubSeq(s, i + 1, j) : i, j \in 0..Len(s)}

\* Any items, in their order.
AllSubSeqs(s) == FoldLeft(LAMBDA parts, e : parts \cup {Append(part, e) : part \in parts}, {<<>>}, s)

LOCAL OccursAt(i, s, t) == i + Len(s) - 1 <= Len(t) /\ SubSeq(t, i, i + Len(s) - 1) = s

IndexFirstSubSeq(s, t) == CHOOSE i \in 1..Len(t) + 1 : OccursAt(i, s, t)

\* In these, r replaces s in t.
ReplaceSubSeqAt(i, r, s, t) == SubSeq(t, 1, i - 1) \o r \o From(t, i + Len(s))

ReplaceFirstSubSeq(r, s, t) ==
    IF \E i \in 1..Len(t) + 1 : OccursAt(i, s, t) THEN ReplaceSubSeqAt(IndexFirstSubSeq(s, t), r, s, t) ELSE t

\* Occurrences are taken from the left and do not overlap; an empty s occurs before each item.
ReplaceAllSubSeqs(r, s, t) ==
    LET \* A scan is the result so far and the first index of t that it does not account for.
        Step(scan, i) ==
            IF i >= scan[2] /\ OccursAt(i, s, t) THEN <<scan[1] \o SubSeq(t, scan[2], i - 1) \o r, i + Len(s)>> ELSE scan
        scanned == FoldLeftDomain(Step, <<EmptyLike(t), 1>>, t)
    IN  IF s = t THEN r ELSE scanned[1] \o From(t, scanned[2])
====
