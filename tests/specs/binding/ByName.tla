\* Arguments and LET definitions that get primed or assigned mean what substituting them would mean.
\* expect exit: 0
\* expect distinct: 8
\* expect depth: 5
---- MODULE ByName ----
EXTENDS Naturals
VARIABLES x, y

Set(v, e) == v' = e
Put(v, e) == v = e
Twice(Op(_, _), v, e) == Op(v, e) /\ Op(v, e)
Grows(e) == e' > e
Keep(e) == UNCHANGED e
Either(A, B) == A \/ B

Init == Put(x, 0) /\ LET same == x IN Put(y, same)
Count == x < 3 /\ Twice(Set, x, x + 1) /\ Keep(<<y>>) /\ LET sum == x + y IN Grows(sum) /\ sum' = sum + 1
\* `gap` is read once for each choice of y'.
Flip == LET gap == y' - y IN y' \in 0..1 /\ gap = 1 /\ Put(x', x)
Next == Either(Count, Flip)

CanDo(A) == ENABLED A
Enabling == CanDo(Count) = (x < 3) /\ CanDo(Flip) = (y = 0)
====
---- CONFIG ByName ----
INIT Init
NEXT Next
INVARIANT Enabling
CHECK_DEADLOCK FALSE
====
