--------------------------- MODULE RepeatedCommit ---------------------------
(***************************************************************************)
(* Two-phase commit, one transaction after another.  Every message carries *)
(* its transaction's number, so no state of a run comes twice.             *)
(***************************************************************************)
EXTENDS Naturals

CONSTANT Shard

VARIABLES number, status, outcome, counted, network

vars == <<number, status, outcome, counted, network>>

Yes(s) == [kind |-> "yes", number |-> number, from |-> s]
Announcement(o) == [kind |-> "outcome", number |-> number, value |-> o]
Outcome == {"applied", "undone"}

Init ==
    /\ number = 0
    /\ status = [s \in Shard |-> "running"]
    /\ outcome = "open"
    /\ counted = {}
    /\ network = {}

Promise(s) ==
    /\ status[s] = "running"
    /\ status' = [status EXCEPT ![s] = "promised"]
    /\ network' = network \cup {Yes(s)}
    /\ UNCHANGED <<number, outcome, counted>>

GiveUp(s) ==
    /\ status[s] = "running"
    /\ status' = [status EXCEPT ![s] = "undone"]
    /\ UNCHANGED <<number, outcome, counted, network>>

Count(s) ==
    /\ outcome = "open"
    /\ Yes(s) \in network
    /\ counted' = counted \cup {s}
    /\ UNCHANGED <<number, status, outcome, network>>

Decide(o) ==
    /\ outcome = "open"
    /\ o = "applied" => counted = Shard
    /\ outcome' = o
    /\ network' = network \cup {Announcement(o)}
    /\ UNCHANGED <<number, status, counted>>

Learn(s, o) ==
    /\ Announcement(o) \in network
    /\ status' = [status EXCEPT ![s] = o]
    /\ UNCHANGED <<number, outcome, counted, network>>

Begin ==
    /\ \A s \in Shard : status[s] = outcome
    /\ number' = number + 1
    /\ status' = [s \in Shard |-> "running"]
    /\ outcome' = "open"
    /\ counted' = {}
    /\ network' = {}

Next ==
    \/ \E s \in Shard : Promise(s) \/ GiveUp(s) \/ Count(s)
    \/ \E o \in Outcome : Decide(o) \/ \E s \in Shard : Learn(s, o)
    \/ Begin

Spec == Init /\ [][Next]_vars

Atomic == \A s, t \in Shard : status[s] = "applied" => status[t] # "undone"
Few == number < 2
=============================================================================
