\* Twenty variables that may or may not have a value yet cost twenty tests, and not a million copies of the step.
\* expect exit: 0
\* expect distinct: 3
---- MODULE Undecided ----
EXTENDS Naturals
VARIABLES a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, turn
rest == <<a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t>>
Init == /\ a = 0 /\ b = 0 /\ c = 0 /\ d = 0 /\ e = 0 /\ f = 0 /\ g = 0 /\ h = 0 /\ i = 0 /\ j = 0
        /\ k = 0 /\ l = 0 /\ m = 0 /\ n = 0 /\ o = 0 /\ p = 0 /\ q = 0 /\ r = 0 /\ s = 0 /\ t = 0
        /\ turn = 0
Next == \/ /\ \A index \in 0..turn : UNCHANGED rest
           /\ turn' = (turn + 1) % 3
        \/ /\ \A index \in 1..turn : UNCHANGED rest
           /\ turn' = 0
           /\ UNCHANGED rest
====
---- CONFIG Undecided ----
INIT Init
NEXT Next
====
