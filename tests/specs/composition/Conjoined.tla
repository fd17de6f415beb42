\* Components move alone or at once, `[]P` restricts them or determines a variable, and `\EE` adds one.
\* The states are the 3 * 3 pairs, less <<1, 0>> and <<0, 1>>; to leave <<0, 0>>, both must move at once.
\* expect exit: 0
\* expect distinct: 7
\* expect depth: 4
---- MODULE Conjoined ----
EXTENDS Naturals
VARIABLES x, y, sum
Counter(v) == v = 0 /\ [][v' = (v + 1) % 3]_v
Spec == \EE unit : Counter(x) /\ Counter(y) /\ [](unit = 1) /\ [](sum = unit * (x + y)) /\ [](sum # 1)
====
---- CONFIG Conjoined ----
SPECIFICATION Spec
====
