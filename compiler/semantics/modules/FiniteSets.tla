---- MODULE FiniteSets ----
\* Every definition is a placeholder for an operator of the runtime.
IsFiniteSet(S) == {}
Cardinality(S) == {}
====
