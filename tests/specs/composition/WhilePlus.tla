\* The promise may be broken after the assumption is, but not in the same step.
\* expect exit: 13
\* expect output: TooEarly
\* expect no output: Afterwards
---- MODULE WhilePlus ----
EXTENDS Naturals
VARIABLE t
Spec == t = 0 /\ [][t < 4 /\ t' = t + 1]_t /\ WF_t(t < 4 /\ t' = t + 1)
Afterwards == [](t < 2) -+-> [](t < 3)
TooEarly == [](t < 2) -+-> [](t # 2)
====
---- CONFIG WhilePlus ----
SPECIFICATION Spec
PROPERTIES Afterwards TooEarly
CHECK_DEADLOCK FALSE
====
