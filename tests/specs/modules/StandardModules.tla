\* The values of the standard modules' operators, and of TLC's extensions.
\* expect exit: 0
---- MODULE StandardModules ----
EXTENDS Integers, Sequences, FiniteSets, Bags, TLC, TLCExt, Json, Randomization, IOUtils

ASSUME Len("héllo") = 5 /\ Tail("abc") = "bc" /\ SubSeq("abc", 2, 2) \o "x" = "bx"
ASSUME SubSeq(<<1, 2>>, 5, 4) = <<>> /\ SelectSeq(<<1, 2, 3>>, LAMBDA n : n # 2) = <<1, 3>>
ASSUME Cardinality([1..10 -> 1..5]) = 9765625 /\ IsFiniteSet(Seq({})) /\ ~IsFiniteSet(Nat \ {0})
ASSUME (2 :> "b" @@ 1 :> "a" @@ 2 :> "c") = <<"a", "b">>
ASSUME Permutations({1, 2}) = {<<1, 2>>, <<2, 1>>}

Ties == <<<<2, "first">>, <<1, "only">>, <<2, "second">>>>
ASSUME SortSeq(Ties, LAMBDA a, b : a[1] < b[1]) = <<Ties[2], Ties[1], Ties[3]>>
ASSUME SortSeq(Ties, LAMBDA a, b : a[1] <= b[1]) = <<Ties[2], Ties[3], Ties[1]>>

B == 3 :> 2 @@ 4 :> 1
ASSUME IsABag(B) /\ ~IsABag(3 :> 0) /\ ~IsABag({3}) /\ ~IsABag(<<"3">>) /\ BagToSet(B) = {3, 4} /\ BagIn(4, B)
ASSUME B (+) B = (3 :> 4 @@ 4 :> 2) /\ B (-) SetToBag({4, 5}) = (3 :> 2) /\ B (-) B = EmptyBag
ASSUME BagUnion({B, 4 :> 1}) = (3 :> 2 @@ 4 :> 2) /\ BagCardinality(B) = 3 /\ CopiesIn(5, B) = 0
ASSUME BagOfAll(LAMBDA n : n > 0, B) = (TRUE :> 3)
ASSUME Cardinality(SubBag(B)) = 6 /\ \A part \in SubBag(B) : IsABag(part) /\ part \sqsubseteq B

ASSUME AssertEq(1, 1) /\ AssertError("any text", Head(<<>>)) /\ ~AssertError("any text", TRUE)
ASSUME TLCSet(1, 10) /\ TLCGetAndSet(1, +, 5, 0) = 10 /\ TLCGet(1) = 15 /\ TLCGetOrDefault(2, 7) = 7
ASSUME ToTrace([state |-> {<<2, [v |-> 0]>>, <<1, [v |-> 9]>>}]) = <<[v |-> 9], [v |-> 0]>>
ASSUME TLCModelValue("fresh") = TLCModelValue("fresh") /\ TLCModelValue("fresh") # "fresh"
ASSUME TLCFP({1, 2}) = TLCFP(1..2) /\ TLCFP(1) # TLCFP(2)
ASSUME ToJson([k |-> {2, 1}]) = "{\"k\":[1,2]}" /\ ToJsonObject(<<7>>) = "{\"0\":7}" /\ ToJsonArray({}) = "[]"
ASSUME RandomSetOfSubsets(3, 4, 1..4) = {1..4} /\ RandomSubsetSet(3, "0", 1..4) = {{}}
ASSUME atoi("-12") = -12 /\ zeroPadN(7, 3) = "007" /\ zeroPadN(1234, 3) = "1234"
====
---- CONFIG StandardModules ----
====
