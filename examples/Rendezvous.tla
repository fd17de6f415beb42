\* A Muller C-element: `out` follows its inputs once they all agree, and an input waits for `out` before it changes again.
\* Rendezvous.dot is a diagram of one input; `tlac diagram Rendezvous.tla --check Rendezvous.dot` checks it.
\* With either value of `out`, any of the 2^3 sets of inputs may have changed.
\* expect exit: 0
\* expect distinct: 16
---- MODULE Rendezvous ----
CONSTANT Wires
VARIABLES in, out

Init == out \in BOOLEAN /\ in = [wire \in Wires |-> out]

Input(wire) ==
  /\ in[wire] = out
  /\ in' = [in EXCEPT ![wire] = ~out]
  /\ UNCHANGED out

Output ==
  /\ in = [wire \in Wires |-> ~out]
  /\ out' = ~out
  /\ UNCHANGED in

Spec == Init /\ [][Output \/ \E wire \in Wires : Input(wire)]_<<in, out>>
====
