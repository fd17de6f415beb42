---- MODULE Mailbox ----
EXTENDS Naturals, Sequences, Limits
CONSTANTS Client, Nobody
VARIABLES queue, owner, served

Ask(c) == /\ Len(queue) < Capacity
          /\ queue' = Append(queue, [type |-> "ask", from |-> c])
          /\ UNCHANGED <<owner, served>>
Close == /\ queue = <<>>
         /\ queue' = <<[type |-> "close"]>>
         /\ UNCHANGED <<owner, served>>
Serve == /\ queue # <<>>
         /\ queue' = Tail(queue)
         /\ owner' = IF Head(queue).type = "ask" THEN Head(queue).from ELSE Nobody
         /\ served' = served + 1

Init == queue = <<>> /\ owner = Nobody /\ served = 0
Next == Serve \/ Close \/ \E c \in Client : Ask(c)
Unserved == served = 0
Calm == served < 3
====
