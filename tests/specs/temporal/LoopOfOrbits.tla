\* Under symmetry a loop of one node is two real steps, and the trace shows both.
\* expect exit: 13
\* expect distinct: 1
\* expect trace: 2
\* expect output: Back to state 1: <Pass
---- MODULE LoopOfOrbits ----
EXTENDS TLC
CONSTANT Players
VARIABLE ball
Pass == ball' \in Players \ {ball}
Spec == ball \in Players /\ [][Pass]_ball /\ WF_ball(Pass)
Rests == <>[][FALSE]_ball
Swaps == Permutations(Players)
====
---- CONFIG LoopOfOrbits ----
CONSTANT Players = {a, b}
SPECIFICATION Spec
PROPERTY Rests
SYMMETRY Swaps
====
