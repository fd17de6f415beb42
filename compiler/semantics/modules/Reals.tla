---- MODULE Reals ----
\* A spec may mention real numbers, but evaluating one is an error.
EXTENDS Integers
LOCAL INSTANCE TlacPrimitives

Real == TlacRefuse("real numbers cannot be evaluated")
a / b == TlacRefuse("real division cannot be evaluated; \\div divides integers")
Infinity == TlacRefuse("Infinity cannot be evaluated")
====
