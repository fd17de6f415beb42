---- MODULE Functions ----
EXTENDS Integers, Folds
LOCAL INSTANCE FiniteSets
LOCAL INSTANCE TlacPrimitives

Range(f) == {f[x] : x \in DOMAIN f}
Restrict(f, S) == [x \in S |-> f[x]]
RestrictDomain(f, Test(_)) == Restrict(f, {x \in DOMAIN f : Test(x)})
RestrictValues(f, Test(_)) == Restrict(f, {x \in DOMAIN f : Test(f[x])})
IsRestriction(narrow, wide) == \A x \in DOMAIN narrow : x \in DOMAIN wide /\ narrow[x] = wide[x]
Pointwise(f, g, T(_, _)) == [x \in DOMAIN f |-> T(f[x], g[x])]

IsInjective(f) == Cardinality(Range(f)) = Cardinality(DOMAIN f)

\* Where f does not reach an element of T, the inverse gives the least element of S.
Inverse(f, S, T) == LET reached == Range(f) IN [y \in T |-> CHOOSE x \in S : y \notin reached \/ f[x] = y]

AntiFunction(f) ==
    IF IsInjective(f) THEN Inverse(f, DOMAIN f, Range(f)) ELSE TlacRefuse("AntiFunction needs an injective function")

Injection(S, T) == {f \in [S -> T] : IsInjective(f)}
Surjection(S, T) == {f \in [S -> T] : T \subseteq Range(f)}
Bijection(S, T) == {f \in [S -> T] : IsInjective(f) /\ T \subseteq Range(f)}
ExistsInjection(S, T) == Cardinality(S) <= Cardinality(T)
ExistsSurjection(S, T) == IF T = {} THEN S = {} ELSE Cardinality(S) >= Cardinality(T)
ExistsBijection(S, T) == Cardinality(S) = Cardinality(T)

\* The value of the least key is folded in first.
FoldFunctionOnSet(op(_, _), base, f, keys) ==
    TlacFoldLeft(LAMBDA result, key : op(f[key], result), base, TlacAscending(keys))
FoldFunction(op(_, _), base, f) == FoldFunctionOnSet(op, base, f, DOMAIN f)
SumFunctionOnSet(f, keys) == FoldFunctionOnSet(LAMBDA x, sum : x + sum, 0, f, keys)
SumFunction(f) == SumFunctionOnSet(f, DOMAIN f)
====
