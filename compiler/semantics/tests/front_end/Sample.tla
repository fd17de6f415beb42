Notes above the module are not TLA+: "unclosed, (* and all.
------------------------------ MODULE Sample ------------------------------
(* A café that serves orders (* in turn *). *)
EXTENDS Integers, Sequences, TLC
CONSTANTS Guest, Price(_), Nobody
VARIABLES queue, bill

ASSUME Sane == \A g \in Guest : Price(g) > -1

------------------------------ MODULE Till ------------------------------
CONSTANT Limit
VARIABLE total
Within == total \in 0..Limit
=========================================================================

RECURSIVE Fold(_, _)
Fold(Op(_, _), s) == IF s = <<>> THEN 0 ELSE Op(Head(s), Fold(Op, Tail(s)))
double[n \in Nat] == CASE n = 0 -> 0 [] OTHER -> 2 + double[n - 1]
a (+) b == (a + b) % \hFF

Init == /\ queue = <<>>
        /\ bill = [g \in Guest |-> [owed |-> 0, note |-> "a \"new\" one"]]

Order(g) == /\ Len(queue) < 3 \* keeps the model finite
            /\ queue' = Append(queue, g)
            /\ \/ paid :: UNCHANGED bill
               \/ bill' = [bill EXCEPT ![g].owed = @ (+) Price(g)]

Serve == LET rest == SelectSeq(queue, LAMBDA g : g # Head(queue))
         IN queue # <<>> /\ queue' = rest /\ UNCHANGED <<bill>>

Next == Serve \/ \E g \in Guest \ {Nobody} : Order(g)
Spec == Init /\ [][Next]_<<queue, bill>> /\ WF_queue(Serve)

Of(g) == INSTANCE Till WITH Limit <- 300, total <- bill[g].owed
Fair == \A g \in {h \in Guest : Order(h)!1} : Of(g)!Within
Pairs == {<<p, q>> : p, q \in Guest} \cup [Guest -> BOOLEAN] \cup [a : {Fold(+, <<1>>)}]

THEOREM Safe == ASSUME NEW g \in Guest PROVE Spec => []Of(g)!Within
<1>1. Init => Of(g)!Within
  BY Sane DEF Init
<1>2. PICK h \in Guest : h = g
  <2> DEFINE Same == <1>1!2
  <2> QED OBVIOUS
<1> QED BY <1>1, <1>2
===========================================================================
Nor is what follows: "unclosed, (* and all.
