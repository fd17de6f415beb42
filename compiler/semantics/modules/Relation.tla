---- MODULE Relation ----
\* A relation R on S maps each pair of S \X S to a Boolean. The operators ending in Under take it as an operator.
EXTENDS Naturals, FiniteSets
LOCAL INSTANCE TlacPrimitives

IsReflexiveUnder(op(_, _), S) == \A x \in S : op(x, x)
IsIrreflexiveUnder(op(_, _), S) == \A x \in S : ~op(x, x)
IsSymmetricUnder(op(_, _), S) == \A x, y \in S : op(x, y) => op(y, x)
IsAntiSymmetricUnder(op(_, _), S) == \A x, y \in S : x = y \/ ~op(x, y) \/ ~op(y, x)
IsAsymmetricUnder(op(_, _), S) == \A x, y \in S : op(x, y) => ~op(y, x)
IsTransitiveUnder(op(_, _), S) == \A x, y \in S : op(x, y) => \A z \in S : op(y, z) => op(x, z)

LOCAL RanksAll(op(_, _), S) == \A x, y \in S : x = y \/ op(x, y) \/ op(y, x)

IsStrictlyPartiallyOrderedUnder(op(_, _), S) == IsIrreflexiveUnder(op, S) /\ IsTransitiveUnder(op, S)
IsPartiallyOrderedUnder(op(_, _), S) ==
    IsReflexiveUnder(op, S) /\ IsAntiSymmetricUnder(op, S) /\ IsTransitiveUnder(op, S)
IsStrictlyTotallyOrderedUnder(op(_, _), S) == IsStrictlyPartiallyOrderedUnder(op, S) /\ RanksAll(op, S)
IsTotallyOrderedUnder(op(_, _), S) == IsPartiallyOrderedUnder(op, S) /\ RanksAll(op, S)

IsReflexive(R, S) == IsReflexiveUnder(LAMBDA x, y : R[x, y], S)
IsIrreflexive(R, S) == IsIrreflexiveUnder(LAMBDA x, y : R[x, y], S)
IsSymmetric(R, S) == IsSymmetricUnder(LAMBDA x, y : R[x, y], S)
IsAntiSymmetric(R, S) == IsAntiSymmetricUnder(LAMBDA x, y : R[x, y], S)
IsAsymmetric(R, S) == IsAsymmetricUnder(LAMBDA x, y : R[x, y], S)
IsTransitive(R, S) == IsTransitiveUnder(LAMBDA x, y : R[x, y], S)
IsStrictlyPartiallyOrdered(R, S) == IsStrictlyPartiallyOrderedUnder(LAMBDA x, y : R[x, y], S)
IsPartiallyOrdered(R, S) == IsPartiallyOrderedUnder(LAMBDA x, y : R[x, y], S)
IsStrictlyTotallyOrdered(R, S) == IsStrictlyTotallyOrderedUnder(LAMBDA x, y : R[x, y], S)
IsTotallyOrdered(R, S) == IsTotallyOrderedUnder(LAMBDA x, y : R[x, y], S)

\* Warshall's algorithm: each element in turn may serve as a stop on the way.
TransitiveClosure(R, S) ==
    TlacFoldLeft(LAMBDA C, stop : [x, y \in S |-> C[x, y] \/ (C[x, stop] /\ C[stop, y])],
                 [x, y \in S |-> R[x, y]], TlacAscending(S))

ReflexiveTransitiveClosure(R, S) == LET C == TransitiveClosure(R, S) IN [x, y \in S |-> x = y \/ C[x, y]]
IsConnected(R, S) == LET C == TransitiveClosure(R, S) IN \A x, y \in S : x = y \/ C[x, y]
====
