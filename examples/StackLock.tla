\* A lock whose requests wait on a stack, so that a busy client can starve another.
\* Try it with `--report out.html`; appending to `queue` in Ask mends it.
\* expect exit: 13
\* expect distinct: 9
\* expect output: Back to state 2
---- MODULE StackLock ----
EXTENDS Naturals, Sequences
CONSTANT Client
VARIABLES state, queue, lock
vars == <<state, queue, lock>>

Init == /\ state = [c \in Client |-> [phase |-> "idle"]]
        /\ queue = <<>>
        /\ lock = {}

Ask(c) == /\ state[c].phase = "idle"
          /\ state' = [state EXCEPT ![c].phase = "waiting"]
          /\ queue' = <<[from |-> c, kind |-> "acquire"]>> \o queue
          /\ UNCHANGED lock

Grant == /\ lock = {} /\ queue # <<>>
         /\ state' = [state EXCEPT ![Head(queue).from].phase = "holding"]
         /\ lock' = {Head(queue).from}
         /\ queue' = Tail(queue)

Release(c) == /\ c \in lock
              /\ state' = [state EXCEPT ![c].phase = "idle"]
              /\ lock' = {}
              /\ UNCHANGED queue

Next == Grant \/ \E c \in Client : Ask(c) \/ Release(c)
Spec == Init /\ [][Next]_vars /\ WF_vars(Grant) /\ \A c \in Client : WF_vars(Release(c))

EveryoneIsServed == \A c \in Client : state[c].phase = "waiting" ~> c \in lock
====
