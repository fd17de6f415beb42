---- MODULE Combinatorics ----
EXTENDS Naturals
LOCAL INSTANCE TlacPrimitives

factorial[n \in Nat] == TlacFoldLeft(LAMBDA product, i : product * i, 1, TlacAscending(1..n))

choose(n, k) ==
    LET fewer == IF k < n - k THEN k ELSE n - k
        \* ways * (n + 1 - i) \div i, with no intermediate result larger than that.
        Step(ways, i) == (ways \div i) * (n + 1 - i) + ((ways % i) * (n + 1 - i)) \div i
    IN  IF fewer < 0 THEN 0 ELSE TlacFoldLeft(Step, 1, TlacAscending(1..fewer))
====
