\* The hidden variable is chosen before anything shows, and takes steps of its own. Quantifiers nest through definitions.
\* expect exit: 0
---- MODULE Hidden ----
EXTENDS Naturals
VARIABLE shown
Spec == shown = 0 /\ [][shown = 0 /\ shown' \in 1..2]_shown
Inner(secret, ready) ==
    /\ secret \in 1..2 /\ ready = FALSE /\ shown = 0
    /\ [][\/ ready' = TRUE /\ UNCHANGED <<secret, shown>>
          \/ ready /\ shown' = secret /\ UNCHANGED <<secret, ready>>]_<<secret, ready, shown>>
Told(secret) == \EE ready : Inner(secret, ready)
Prophecy == \EE secret : Told(secret)
====
---- CONFIG Hidden ----
SPECIFICATION Spec
PROPERTY Prophecy
CHECK_DEADLOCK FALSE
====
