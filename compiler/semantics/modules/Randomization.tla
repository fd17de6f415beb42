---- MODULE Randomization ----
LOCAL INSTANCE Naturals
LOCAL INSTANCE FiniteSets

\* Placeholders for operators of the runtime.
RandomSubset(k, S) == {}
RandomSetOfSubsets(k, n, S) == {}
RandomSubsetSet(k, probability, S) == {}

TestRandomSetOfSubsets(k, n, S) == [trial \in 1..5 |-> Cardinality(RandomSetOfSubsets(k, n, S))]
====
