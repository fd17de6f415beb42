\* A step is named with its arguments, also those that come from the state.
\* expect exit: 12
\* expect trace: 3
\* expect output: <Send(2) line
\* expect output: <Receive([value |-> 2]) line
---- MODULE StepNames ----
VARIABLES network, last
Send(v) == network' = network \cup {[value |-> v]} /\ UNCHANGED last
Receive(m) == network' = network \ {m} /\ last' = m.value
Init == network = {} /\ last = 0
Next == (\E v \in {1, 2} : Send(v)) \/ (\E m \in network : Receive(m))
NotTwo == last # 2
====
---- CONFIG StepNames ----
INIT Init
NEXT Next
INVARIANT NotTwo
====
