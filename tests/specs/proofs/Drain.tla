---- MODULE Drain ----
EXTENDS Naturals
VARIABLES tank, pail
Init == tank = 4 /\ pail = 0
Next == tank >= 2 /\ tank' = tank - 2 /\ pail' = pail + 2
====
