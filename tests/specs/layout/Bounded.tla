\* Next may rely on a constraint's bounds, but a state one step outside them is still checked against the invariants.
\* Each clock takes 0..3 within the constraint, so the first state with a clock of 5 is two steps from the start.
\* expect exit: 12
\* expect trace: 3
\* expect output: Invariant BelowFive is violated
---- MODULE Bounded ----
EXTENDS Naturals
VARIABLES clock, total
Sites == {"north", "south", "east", "west", "up"}
Init == clock = [s \in Sites |-> 0] /\ total = [ticks |-> 0, floor |-> 0]
Tick(s, n) == /\ clock' = [clock EXCEPT ![s] = @ + n]
              /\ total' = [total EXCEPT !.ticks = @ + 1, !.floor = clock[s]]
Next == \E s \in Sites, n \in 1..3 : Tick(s, n)
Small == (\A s \in Sites : clock[s] <= 3) /\ total.ticks < 9
BelowFive == \A s \in Sites : clock[s] < 5
====
---- CONFIG Bounded ----
INIT Init
NEXT Next
CONSTRAINT Small
INVARIANT BelowFive
====
