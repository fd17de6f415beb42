---- MODULE Bitwise ----
LOCAL INSTANCE Naturals
LOCAL INSTANCE TlacPrimitives

\* Placeholders for operators of the runtime.
x & y == {}
x | y == {}
x ^^ y == {}

shiftR(n, places) == IF places > 30 THEN (n \div 2 ^ 30) \div 2 ELSE n \div 2 ^ places

\* Flips the bits up to the highest that is set.
Not(n) == n ^^ TlacFoldLeft(LAMBDA mask, divisor : mask | (mask \div divisor), n, <<2, 4, 16, 256, 65536>>)
====
