\* An error in an action property is not blamed on the action, and the trace has the step.
\* expect exit: 75
\* expect trace: 3
\* expect output: action property
---- MODULE InActionProperty ----
EXTENDS Naturals
VARIABLE x
Spec == x = 2 /\ [][x' = (x + 2) % 3]_x
Divides == [][6 \div x' > 0]_x
====
---- CONFIG InActionProperty ----
SPECIFICATION Spec
PROPERTY Divides
====
