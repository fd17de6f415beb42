---- MODULE TlacPrimitives ----
\* What the other built-in modules are made of. Every definition is a placeholder for an operator of the runtime.

\* op(... op(op(base, s[1]), s[2]) ..., s[Len(s)])
TlacFoldLeft(op(_, _), base, s) == {}

\* The elements of a finite set, least first.
TlacAscending(S) == {}

TlacIsFunction(v) == {}
TlacIsInteger(v) == {}

\* Whether evaluating v is an error.
TlacFails(v) == {}

\* An evaluation error with this message.
TlacRefuse(v) == {}

\* The string v with each %s replaced by an item of s.
TlacFormat(v, s) == {}
====
