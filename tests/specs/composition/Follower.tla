\* A conjunct may read a value that a later one chooses, even if each needs the other's. `[]P` alone lets `noise` change.
\* The states are the 6 pairs with bid <= best, for each value of `noise`.
\* expect exit: 0
\* expect distinct: 12
\* expect depth: 3
---- MODULE Follower ----
EXTENDS Naturals
VARIABLES best, bid, noise
Record == best = bid /\ [][best' \in 0..2 /\ bid' > best /\ best' = bid']_best
Bidder == bid = 0 /\ [][bid' \in 0..2 /\ best' >= bid']_bid
Spec == Record /\ Bidder /\ noise = 0 /\ [](noise \in 0..1)
====
---- CONFIG Follower ----
SPECIFICATION Spec
====
