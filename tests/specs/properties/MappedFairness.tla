\* An ENABLED inside an instance ranges over the instance's own variables, whatever replaces them.
\* expect exit: 0
\* expect distinct: 7
---- MODULE MappedFairness ----
EXTENDS Naturals
---- MODULE Counter ----
VARIABLES count, copy
Tick == count < 3 /\ count' = count + 1 /\ UNCHANGED copy
CanTick == ENABLED Tick
Spec == count = 0 /\ [][Tick]_count /\ WF_count(Tick)
====
VARIABLES x, y
Next == x < 6 /\ x' = x + 1 /\ UNCHANGED y
Spec == x = 0 /\ y = 0 /\ [][Next]_<<x, y>> /\ WF_x(Next)

Half == INSTANCE Counter WITH count <- x \div 2, copy <- y
Same(v) == INSTANCE Counter WITH count <- v, copy <- v
Refines == Half!Spec
Inside == Half!CanTick = (x < 6) /\ Same(x)!CanTick = (x < 3)
Outside == ~ENABLED Same(x)!Tick
====
---- CONFIG MappedFairness ----
SPECIFICATION Spec
INVARIANTS Inside Outside
PROPERTY Refines
CHECK_DEADLOCK FALSE
====
