\* Seventy strong conditions, so that labels take more than one word, and a conjunct of the property for each.
\* expect exit: 0
\* expect distinct: 71
---- MODULE WideLabels ----
EXTENDS Naturals
VARIABLE at
Visit(place) == at = 0 /\ at' = place
Return == at # 0 /\ at' = 0
Next == Return \/ \E place \in 1..70 : Visit(place)
Spec == at = 0 /\ [][Next]_at /\ WF_at(Return) /\ \A place \in 1..70 : SF_at(Visit(place))
Toured == \A place \in 1..70 : at = 0 ~> at = place
====
---- CONFIG WideLabels ----
SPECIFICATION Spec
PROPERTY Toured
====
