\* Properties that hold, in the forms that TLC takes and in those that it refuses.
\* expect exit: 0
\* expect distinct: 8
\* expect no output: Warning
---- MODULE EveryForm ----
EXTENDS Naturals
VARIABLES hand, lit
vars == <<hand, lit>>
Init == hand = 0 /\ lit = FALSE
Tick == hand' = (hand + 1) % 4 /\ UNCHANGED lit
Light == hand = 2 /\ ~lit /\ lit' = TRUE /\ UNCHANGED hand
Spec == Init /\ [][Tick \/ Light]_vars /\ WF_vars(Tick) /\ SF_vars(Light)

Common == /\ <>[]lit
          /\ []<>(hand = 3)
          /\ \A from, to \in 0..3 : hand = from ~> hand = to
          /\ [](lit => []lit)
          /\ IF lit THEN [](hand = 9) ELSE <>lit
Fair == WF_vars(Light) /\ SF_hand(Tick) /\ <>[][Tick]_vars /\ []<><<Tick>>_hand
Refused == /\ <>lit <=> []<>lit
           /\ <><<Light>>_vars
           /\ [](~lit => <><<Light>>_vars)
           /\ [][Tick]_vars => [][FALSE]_lit
====
---- CONFIG EveryForm ----
SPECIFICATION Spec
PROPERTIES Common Fair Refused
====
