\* `A \cdot B` takes two steps as one; the state between them is neither stored nor checked.
\* expect exit: 0
\* expect distinct: 9
---- MODULE Composite ----
EXTENDS Naturals
VARIABLES x, y
Sum == x + y
A == x' = (x + 1) % 6 /\ UNCHANGED y
B == y' \in {y, (y + 2) % 6} /\ UNCHANGED x /\ Sum % 2 = 1
Init == x = 0 /\ y = 0
\* The state between two actions needs only the variables that the second reads.
Partial == ((x' = x + 1) \cdot (x' = x - 1)) /\ UNCHANGED y
Next == (A \cdot B \cdot A) \/ Partial
Even == Sum % 2 = 0 /\ ~ENABLED (B \cdot A)
Steps == [][A \cdot (B \cdot A)]_<<x, y>>
====
---- CONFIG Composite ----
INIT Init
NEXT Next
INVARIANT Even
PROPERTY Steps
====
