\* Definitions, arguments and branches that would fail are harmless while nothing uses them.
\* expect exit: 0
\* expect distinct: 4
---- MODULE Laziness ----
EXTENDS Naturals, Sequences
VARIABLES q, taken
Unless(condition, value, otherwise) == IF condition THEN otherwise ELSE value
Init == q = <<3, 2, 1>> /\ taken = 0
Take == LET h == Head(q) IN q # <<>> /\ q' = Tail(q) /\ taken' = taken + 6 \div h
Rest == Unless(q = <<>>, Head(q) = 0, TRUE) /\ UNCHANGED <<q, taken>>
Next == Take \/ Rest
Guarded == (taken # 0 => 22 \div taken >= 2) /\ (Len(q) < 2 \/ q[2] < q[1])
Total == q = <<>> => taken = 11
====
---- CONFIG Laziness ----
INIT Init
NEXT Next
INVARIANTS Guarded Total
====
