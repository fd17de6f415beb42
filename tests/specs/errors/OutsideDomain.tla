\* An evaluation error shows the expression, the value and the way there.
\* expect exit: 75
\* expect trace: 3
\* expect output: prices[i]
\* expect output: 3 is not in the domain
---- MODULE OutsideDomain ----
EXTENDS Naturals
VARIABLES prices, i
Init == prices = <<4, 7>> /\ i = 1
Next == prices[i] > 0 /\ i' = i + 1 /\ UNCHANGED prices
====
---- CONFIG OutsideDomain ----
INIT Init
NEXT Next
====
