\* A translation that was edited is what is checked, with a warning.
\* expect exit: 0
\* expect distinct: 2
\* expect output: the translation differs from what the algorithm gives, in `Next`
---- MODULE Edited ----
EXTENDS Naturals
(* --algorithm Edited { variable x = 0; { while (TRUE) x := (x + 1) % 5 } } *)
\* BEGIN TRANSLATION
VARIABLE x
vars == << x >>
Init == /\ x = 0
Next == x' = (x + 1) % 2
Spec == Init /\ [][Next]_vars
\* END TRANSLATION
====
