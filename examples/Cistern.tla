\* Assumption and guarantee: a pump adds one unit after each draw, which is enough while nobody draws more than one.
\* `-+->` also asks that the first greedy draw does not yet empty the cistern; with `--const Full=2` it does.
\* The level is 1 to 3 before a draw, and 0 to 2 after one.
\* expect exit: 0
\* expect distinct: 6
---- MODULE Cistern ----
EXTENDS Integers
CONSTANT Full
VARIABLES level, pumping
vars == <<level, pumping>>

Draw(units) == ~pumping /\ units <= level /\ level' = level - units /\ pumping' = TRUE
Pump == pumping /\ level' = level + 1 /\ pumping' = FALSE
Spec == level = Full /\ pumping = FALSE /\ [][Draw(1) \/ Draw(2) \/ Pump]_vars

Modest == [][level' >= level - 1]_level
NeverDry == [](level > 0)
Promise == Modest -+-> NeverDry
====
