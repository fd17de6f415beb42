\* A pass that means less than it seems to comes with warnings.
\* expect exit: 0
\* expect distinct: 3
\* expect output: the subscript of the next-state relation lacks `y`
\* expect output: temporal properties are checked under a constraint
\* expect output: the property `Zero` is a state predicate
---- MODULE Gaps ----
EXTENDS Naturals
VARIABLES x, y
Next == x' = x + 1 /\ y' = y
Spec == x = 0 /\ y = 0 /\ [][Next]_x /\ WF_x(Next)
Small == x < 3
Zero == x = 0
Never == <>(y = 1)
====
---- CONFIG Gaps ----
SPECIFICATION Spec
CONSTRAINT Small
PROPERTIES Zero Never
====
