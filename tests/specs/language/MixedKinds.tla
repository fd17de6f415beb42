\* A variable may hold a model value or a number, and a set may hold records with different fields.
\* The sets of messages are those of 3 independent messages, and `last` is Nil or an offer that was sent.
\* expect exit: 0
\* expect distinct: 16
---- MODULE MixedKinds ----
EXTENDS Naturals
CONSTANT Nil
VARIABLES messages, last
Init == messages = {} /\ last = Nil
Offer(n) == messages' = messages \cup {[type |-> "offer", amount |-> n]} /\ UNCHANGED last
Stop == messages' = messages \cup {[type |-> "stop"]} /\ UNCHANGED last
Read == \E m \in messages : last' = (IF m.type = "offer" THEN m.amount ELSE Nil) /\ UNCHANGED messages
Next == Offer(1) \/ Offer(1000000) \/ Stop \/ Read
WasSent == last # Nil => [type |-> "offer", amount |-> last] \in messages
====
---- CONFIG MixedKinds ----
CONSTANT Nil = Nil
INIT Init
NEXT Next
INVARIANT WasSent
====
