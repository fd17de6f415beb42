\* The community's operators on sequences, sets, functions and bags, with the order in which each fold works.
\* expect exit: 0
---- MODULE Collections ----
EXTENDS SequencesExt, BagsExt

ASSUME FoldSet(Snoc, <<>>, {3, 1, 2}) = <<1, 2, 3>> /\ ReduceSet(Cons, {3, 1, 2}, <<>>) = <<3, 2, 1>>
ASSUME MapThenFoldSet(Snoc, <<>>, LAMBDA n : 10 * n, Min, 1..3) = <<30, 20, 10>>
ASSUME FoldFunction(Snoc, <<>>, 5 :> 1 @@ 4 :> 2) = <<2, 1>> /\ FoldSeq(Snoc, <<>>, <<7, 8>>) = <<7, 8>>
ASSUME FoldLeft(-, 10, <<1, 2>>) = 7 /\ FoldRight(Snoc, <<7, 8>>, <<>>) = <<8, 7>>
ASSUME FoldLeftDomain(Append, <<>>, <<7, 8>>) = <<1, 2>> /\ FoldRightDomain(Snoc, <<7, 8>>, <<>>) = <<2, 1>>
ASSUME FoldBag(Append, <<>>, 5 :> 2 @@ 4 :> 1) = <<4, 5, 5>>
ASSUME MapThenFoldBag(+, 1, LAMBDA n : 10 * n, Max, 5 :> 2 @@ 4 :> 1) = 141
ASSUME SumSet(UNION {1..2, 2..3}) = 6 /\ ProductSet(2..4) = 24 /\ MapThenSumSet(Len, {<<1>>, <<2>>}) = 2
ASSUME SumBag(5 :> 2) = 10 /\ ProductBag(5 :> 2) = 25 /\ SumFunction(<<4, 4>>) = 8

ASSUME kSubset(2, 1..3) = {{1, 2}, {1, 3}, {2, 3}} /\ kSubset(0, {}) = {{}} /\ Cardinality(kSubset(39, 1..40)) = 40
ASSUME Choices({{1, 2}, {2}}) = {{1, 2}, {2}} /\ SymDiff(1..2, 2..3) = {1, 3} /\ FlattenSet({{5}, {6}}) = 5..6
ASSUME Quantify(1..9, LAMBDA n : n % 4 = 0) = 2 /\ ChooseUnique(1..9, LAMBDA n : n % 5 = 0) = 5

ASSUME RestrictValues(<<5, 6>>, LAMBDA n : n = 6) = (2 :> 6) /\ RestrictDomain(<<5, 6>>, LAMBDA i : i = 1) = <<5>>
ASSUME IsRestriction(2 :> 6, <<5, 6>>) /\ ~IsRestriction(3 :> 6, <<5, 6>>) /\ Pointwise(<<5>>, <<2>>, -) = <<3>>
ASSUME AntiFunction(<<5, 6>>) = (5 :> 1 @@ 6 :> 2) /\ ~IsInjective(<<5, 5>>)
ASSUME \A m, n \in 0..3 :
    /\ ExistsInjection(1..m, 1..n) <=> Injection(1..m, 1..n) # {}
    /\ ExistsSurjection(1..m, 1..n) <=> Surjection(1..m, 1..n) # {}
    /\ ExistsBijection(1..m, 1..n) <=> Bijection(1..m, 1..n) # {}

ASSUME BagAdd(5 :> 1, 5) = (5 :> 2) /\ BagRemove(5 :> 1, 5) = <<>> /\ BagRemoveAll(5 :> 2 @@ 6 :> 1, 5) = (6 :> 1)

s == <<5, 6, 5, 7>>
ASSUME ToSet(s) = 5..7 /\ ToBag(s)[5] = 2 /\ Reverse(s) = <<7, 5, 6, 5>> /\ Front(s) \o <<Last(s)>> = s
ASSUME Remove(s, 5) = <<6, 7>> /\ RemoveFirst(s, 5) = Tail(s) /\ RemoveAt(InsertAt(s, 3, 0), 3) = s
ASSUME ReplaceAll(s, 5, 0) = <<0, 6, 0, 7>> /\ ReplaceAt(s, 4, 0)[4] = 0 /\ Contains(s, 7) /\ ~Contains(s, 8)
ASSUME SelectInSeq(s, LAMBDA n : n = 5) = 1 /\ SelectLastInSeq(s, LAMBDA n : n = 5) = 3
ASSUME SelectInSubSeq(s, 2, 4, LAMBDA n : n = 5) = 3 /\ SelectLastInSubSeq(s, 2, 2, LAMBDA n : n = 5) = 0
ASSUME SetToSortSeq(5..7, >) = <<7, 6, 5>> /\ IsSorted(SetToSeq(5..7), <) /\ ~IsSorted(s, <=)
ASSUME Cardinality(SetToSeqs(1..4)) = 24 /\ Cardinality(SetToAllKPermutations(1..3)) = 16
ASSUME Cardinality(BoundedSeq(1..2, 3)) = 15 /\ s \in SeqOf(Nat, 4) /\ s \notin TupleOf(Nat, 3)
ASSUME Zip(s, <<0>>) = <<<<5, 0>>>> /\ FlattenSeq(Interleave(<<1, 3>>, <<2, 4>>)) = <<1, 2, 3, 4>>
ASSUME Cardinality(SubSeqs(s)) = 10 /\ Cardinality(AllSubSeqs(s)) = 14 /\ SeqMod(6, 3) = 3 /\ SeqMod(7, 3) = 1
ASSUME IsStrictPrefix("ab", "abc") /\ IsStrictSuffix("bc", "abc") /\ ~IsSuffix("ab", "abc")
ASSUME CommonPrefixes({"stop", "star"}) = {"", "s", "st"} /\ Suffixes("no") = {"no", "o", ""}
ASSUME ReplaceFirstSubSeq("-", "an", "banana") = "b-ana" /\ ReplaceAllSubSeqs("-", "ana", "banana") = "b-na"
====
---- CONFIG Collections ----
====
