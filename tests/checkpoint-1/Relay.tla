\* The checkpoint in saved/ is tied to every byte of the files beside it, and is never to be made again.
---- MODULE Relay ----
EXTENDS Naturals, Sequences, Json
CONSTANT Runner
VARIABLES place, batons, log

Laps == JsonDeserialize("race.json").laps
vars == <<place, batons, log>>

Init == place = [r \in Runner |-> "waiting"] /\ batons = {} /\ log = <<>>
Start(r) == /\ place[r] = "waiting" /\ Len(log) < Laps
            /\ place' = [place EXCEPT ![r] = "running"]
            /\ batons' = batons \cup {[holder |-> r, lap |-> Len(log)]}
            /\ UNCHANGED log
Finish(r) == /\ place[r] = "running"
             /\ place' = [place EXCEPT ![r] = "waiting"]
             /\ batons' = {baton \in batons : baton.holder # r}
             /\ log' = Append(log, Len(log))
Spec == Init /\ [][\E r \in Runner : Start(r) \/ Finish(r)]_vars /\ \A r \in Runner : WF_vars(Start(r) \/ Finish(r))
Ends == <>(Len(log) >= Laps)
====
