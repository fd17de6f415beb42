\* Temporal formulas of any shape, among them those that TLC refuses.
\* expect exit: 0
\* expect distinct: 4
---- MODULE AnyFormula ----
EXTENDS Naturals
VARIABLE x
Go(from) == x = from /\ x' = (from + 1) % 4
Next == \E from \in 0..3 : Go(from)
Spec == x = 0 /\ [][Next]_x /\ \A from \in 0..3 : WF_x(Go(from))

RECURSIVE Visits(_)
Visits(k) == IF k = 4 THEN TRUE ELSE <>(x = k /\ Visits(k + 1))
InOrder == Visits(0)
Equivalence == []<>(x = 1) <=> []<>(x = 2)
Actions == <><<Go(2)>>_x /\ (x = 1 ~> <<Go(3)>>_x)
Implication == [][x' > x]_x => [][FALSE]_x
Cases == CASE x = 1 -> [](x = 1) [] OTHER -> \E <<a, b>> \in {<<0, 5>>, <<1, 2>>} : (x = a ~> x = b)
Vacuous == \A k \in {} : [](x = k)
====
---- CONFIG AnyFormula ----
SPECIFICATION Spec
PROPERTIES InOrder Equivalence Actions Implication Cases Vacuous
====
