\* An assumption is checked and an axiom is not.
\* expect exit: 10
\* expect output: line 8
\* expect no output: line 7
---- MODULE FalseAssumption ----
EXTENDS Naturals
AXIOM 1 > 2
ASSUME 2 > 3
====
---- CONFIG FalseAssumption ----

====
