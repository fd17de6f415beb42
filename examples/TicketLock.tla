\* expect exit: 0
\* expect distinct: 93
\* expect depth: 11
----------------------------- MODULE TicketLock -----------------------------
(***************************************************************************)
(* A ticket lock whose counters wrap around.  It is exclusive, and under   *)
(* weak fairness nobody starves, as long as there are at least as many     *)
(* tickets as threads.  Try `--const Tickets=2`.                           *)
(***************************************************************************)
EXTENDS Naturals

CONSTANTS Thread, Tickets

VARIABLES at, ticket, dispenser, serving

vars == <<at, ticket, dispenser, serving>>

After(t) == (t + 1) % Tickets

Init ==
    /\ at = [t \in Thread |-> "away"]
    /\ ticket = [t \in Thread |-> 0]
    /\ dispenser = 0
    /\ serving = 0

Draw(t) ==
    /\ at[t] = "away"
    /\ at' = [at EXCEPT ![t] = "waiting"]
    /\ ticket' = [ticket EXCEPT ![t] = dispenser]
    /\ dispenser' = After(dispenser)
    /\ UNCHANGED serving

Enter(t) ==
    /\ at[t] = "waiting" /\ ticket[t] = serving
    /\ at' = [at EXCEPT ![t] = "inside"]
    /\ UNCHANGED <<ticket, dispenser, serving>>

Leave(t) ==
    /\ at[t] = "inside"
    /\ at' = [at EXCEPT ![t] = "away"]
    /\ ticket' = [ticket EXCEPT ![t] = 0]
    /\ serving' = After(serving)
    /\ UNCHANGED dispenser

Next == \E t \in Thread : Draw(t) \/ Enter(t) \/ Leave(t)

Spec == Init /\ [][Next]_vars /\ \A t \in Thread : WF_vars(Enter(t) \/ Leave(t))

Exclusive == \A t, u \in Thread : at[t] = "inside" /\ at[u] = "inside" => t = u

NobodyStarves == \A t \in Thread : at[t] = "waiting" ~> at[t] = "inside"
=============================================================================
