\* expect exit: 0
\* expect distinct: 1568
\* expect depth: 14
------------------------------- MODULE Commit -------------------------------
(***************************************************************************)
(* Two-phase commit.  A coordinator collects a ballot from every shard and *)
(* announces the outcome.  Messages are never removed from the network, so *)
(* each may arrive late, twice or not at all.  Every further shard         *)
(* multiplies the number of states by about six.                           *)
(***************************************************************************)
CONSTANT Shard

VARIABLES
    status,     \* how far each shard has got
    outcome,    \* the coordinator's decision
    counted,    \* the shards whose yes the coordinator has seen
    network     \* every message sent so far

vars == <<status, outcome, counted, network>>

Yes(s) == [kind |-> "yes", from |-> s]
Announcement(o) == [kind |-> "outcome", value |-> o]
Outcome == {"applied", "undone"}

TypeOK ==
    /\ status \in [Shard -> {"running", "promised"} \cup Outcome]
    /\ outcome \in {"open"} \cup Outcome
    /\ counted \subseteq Shard
    /\ network \subseteq {Yes(s) : s \in Shard} \cup {Announcement(o) : o \in Outcome}

Init ==
    /\ status = [s \in Shard |-> "running"]
    /\ outcome = "open"
    /\ counted = {}
    /\ network = {}

Promise(s) ==
    /\ status[s] = "running"
    /\ status' = [status EXCEPT ![s] = "promised"]
    /\ network' = network \cup {Yes(s)}
    /\ UNCHANGED <<outcome, counted>>

\* Until it has promised, a shard may give up without telling anyone.
GiveUp(s) ==
    /\ status[s] = "running"
    /\ status' = [status EXCEPT ![s] = "undone"]
    /\ UNCHANGED <<outcome, counted, network>>

Count(s) ==
    /\ outcome = "open"
    /\ Yes(s) \in network
    /\ counted' = counted \cup {s}
    /\ UNCHANGED <<status, outcome, network>>

Decide(o) ==
    /\ outcome = "open"
    /\ o = "applied" => counted = Shard
    /\ outcome' = o
    /\ network' = network \cup {Announcement(o)}
    /\ UNCHANGED <<status, counted>>

Learn(s, o) ==
    /\ Announcement(o) \in network
    /\ status' = [status EXCEPT ![s] = o]
    /\ UNCHANGED <<outcome, counted, network>>

Next ==
    \/ \E s \in Shard : Promise(s) \/ GiveUp(s) \/ Count(s)
    \/ \E o \in Outcome : Decide(o) \/ \E s \in Shard : Learn(s, o)

Spec == Init /\ [][Next]_vars

Atomic == \A s, t \in Shard : status[s] = "applied" => status[t] # "undone"
=============================================================================
