\* Hiding: a raffle that rules out one ticket after another looks just like one whose winner is sealed in advance.
\* A refinement mapping would have to foretell the draws; `\EE` needs none.
\* The states are the 2^3 - 1 sets of tickets that are left, and the 3 announcements.
\* expect exit: 0
\* expect distinct: 10
---- MODULE Raffle ----
CONSTANTS Ticket, Nobody
VARIABLES left, announced
vars == <<left, announced>>

Init == left = Ticket /\ announced = Nobody
RuleOut(t) == left # {t} /\ left' = left \ {t} /\ UNCHANGED announced
Announce(t) == left = {t} /\ announced' = t /\ UNCHANGED left
Spec == Init /\ [][\E t \in left : RuleOut(t) \/ Announce(t)]_vars

Envelope(winner) ==
    LET Reveal == \E t \in left \ {winner} : left' = left \ {t} /\ UNCHANGED announced
        Open == announced' = winner /\ UNCHANGED left
    IN  Init /\ winner \in Ticket /\ [][(Reveal \/ Open) /\ UNCHANGED winner]_<<vars, winner>>

LooksSealed == \EE winner : Envelope(winner)
====
