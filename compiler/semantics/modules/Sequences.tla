---- MODULE Sequences ----
\* Every definition is a placeholder for an operator of the runtime.
Seq(S) == {}
Len(s) == {}
s \o t == {}
Append(s, e) == {}
Head(s) == {}
Tail(s) == {}
SubSeq(s, m, n) == {}
SelectSeq(s, test(_)) == {}
====
