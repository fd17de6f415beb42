---- MODULE Integers ----
\* Every definition is a placeholder for an operator of the runtime.
EXTENDS Naturals

Int == {}
-. a == {}
====
