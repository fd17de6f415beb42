\* What cannot be checked is refused, not skipped.
\* expect exit: 151
\* expect output: an action cannot be a conjunct of a property
\* expect output: over a temporal formula must be constant
\* expect output: give the hidden variables a refinement mapping
\* expect output: `\AA` cannot be checked
\* expect output: is not a symmetry set
---- MODULE Unchecked ----
VARIABLE x
Next == x' = x
Spec == x = {1} /\ [][Next]_x
Varying == \A e \in x : <>(e = 1)
Fair == \EE h : h = 0 /\ [][h' = 1]_h /\ WF_h(h' = 1)
Universal == \AA h : <>(h = x)
Numbers == {1, 2}
====
---- CONFIG Unchecked ----
SPECIFICATION Spec
PROPERTIES Next Varying Fair Universal
SYMMETRY Numbers
====
