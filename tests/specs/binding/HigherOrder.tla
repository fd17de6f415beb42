\* Operators as arguments capture the names around them, through recursion too; functions are applied without being built.
\* expect exit: 0
\* expect distinct: 4
---- MODULE HigherOrder ----
EXTENDS Integers
VARIABLE n

RECURSIVE Reduce(_, _, _)
Reduce(Op(_, _), S, base) ==
    IF S = {} THEN base ELSE LET e == CHOOSE e \in S : TRUE IN Reduce(Op, S \ {e}, Op(e, base))
Nested == Reduce(LAMBDA i, sum : sum + Reduce(LAMBDA j, inner : inner + i * j * n, 1..3, 0), 1..2, 0) = 18 * n

Forward ==
    LET RECURSIVE Down(_)
        first == Down(2)
        step == n + 1
        Down(k) == IF k = 0 THEN 0 ELSE step + Down(k - 1)
    IN  first = 2 * (n + 1)

fibonacci[k \in 0..12] == IF k < 2 THEN k ELSE fibonacci[k - 1] + fibonacci[k - 2]
quotient == [k \in 0..4 |-> 12 \div k]
double == [k \in Nat |-> 2 * k]
pascal[i \in 0..3] == [j \in 0..3 |-> IF i = 0 \/ j = 0 THEN n ELSE pascal[i - 1][j] + pascal[i][j - 1]]
At(f, k) == f[k]
Functions ==
    /\ fibonacci[n + 9] \in {34, 55, 89, 144}
    /\ pascal[3][2] = 10 * n /\ DOMAIN pascal[n] = 0..3
    /\ quotient[n + 1] * (n + 1) = 12
    /\ At([double EXCEPT ![2] = @ + 1], n) = IF n = 2 THEN 5 ELSE 2 * n
    /\ n \in DOMAIN double /\ -1 \notin DOMAIN double
    /\ LET sum[a, b \in 0..3] == IF a = 0 THEN b ELSE 1 + sum[a - 1, b] IN sum[n, 2] = n + 2

RECURSIVE Raise(_)
Raise(k) == IF k = 0 THEN n' = n + 1 ELSE k > 0 /\ Raise(k - 1)

RECURSIVE Start(_, _)
Start(v, k) == IF k = 0 THEN v = 0 ELSE Start(v, k - 1)

Init == Start(n, 2)
Next == n < 3 /\ Raise(n)
====
---- CONFIG HigherOrder ----
INIT Init
NEXT Next
INVARIANTS Nested Forward Functions
CHECK_DEADLOCK FALSE
====
