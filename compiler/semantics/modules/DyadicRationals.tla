---- MODULE DyadicRationals ----
\* Fractions [num |-> n, den |-> d] whose denominator is a power of two, in lowest terms.
LOCAL INSTANCE Integers
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC
LOCAL INSTANCE Bitwise

\* The lowest bit set in either number is the greatest power of two that divides both.
LOCAL Reduced(n, d) == LET factor == (n | d) & (-(n | d)) IN [num |-> n \div factor, den |-> d \div factor]

IsDyadicRational(r) == r.den > 0 /\ r.den & (r.den - 1) = 0
Zero == [num |-> 0, den |-> 1]
One == [num |-> 1, den |-> 1]
Half(p) == Reduced(p.num, 2 * p.den)

Add(p, q) ==
    LET d == IF p.den > q.den THEN p.den ELSE q.den
    IN  Reduced(p.num * (d \div p.den) + q.num * (d \div q.den), d)

PrettyPrint(p) == IF p \in {Zero, One} THEN ToString(p.num) ELSE ToString(p.num) \o "/" \o ToString(p.den)
====
