---- MODULE Naturals ----
\* Every definition is a placeholder for an operator of the runtime.
Nat == {}
a + b == {}
a - b == {}
a * b == {}
a ^ b == {}
a < b == {}
a > b == {}
a \leq b == {}
a \geq b == {}
a % b == {}
a \div b == {}
a .. b == {}
====
