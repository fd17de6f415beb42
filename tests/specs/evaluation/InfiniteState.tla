\* A state cannot hold an infinite set.
\* expect exit: 75
\* expect output: Nat
\* expect trace: 1
---- MODULE InfiniteState ----
EXTENDS Naturals
VARIABLE x
Init == x = {}
Next == x' = Nat \ x
====
---- CONFIG InfiniteState ----
INIT Init
NEXT Next
====
