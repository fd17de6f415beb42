---- MODULE Folds ----
LOCAL INSTANCE Sequences
LOCAL INSTANCE TlacPrimitives

\* op(f(x1), op(f(x2), ... base)), where choose picks x1 from S, x2 from the rest, and so on.
MapThenFoldSet(op(_, _), base, f(_), choose(_), S) ==
    LET Take(taking, unused) ==
            LET x == choose(taking[1]) IN <<taking[1] \ {x}, <<x>> \o taking[2]>>
        lastChosenFirst == TlacFoldLeft(Take, <<S, <<>>>>, TlacAscending(S))[2]
    IN  TlacFoldLeft(LAMBDA result, x : op(f(x), result), base, lastChosenFirst)
====
