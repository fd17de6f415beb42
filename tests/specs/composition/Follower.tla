\* A component may read the next value that a later one chooses.
\* expect exit: 0
\* expect distinct: 6
---- MODULE Follower ----
EXTENDS Naturals
VARIABLES best, bid
Record == best = 0 /\ [][bid' > best /\ best' = bid']_best
Bidder == bid = 0 /\ [][bid' \in 0..2]_bid
Spec == Record /\ Bidder /\ [](best >= bid)
====
---- CONFIG Follower ----
SPECIFICATION Spec
====
