\* expect exit: 12
\* expect trace: 8
\* expect output: Invariant NoLostUpdate is violated
------------------------------- MODULE Lease --------------------------------
(***************************************************************************)
(* Clients add one to a stored counter while they hold a lease.  This      *)
(* design has a bug: a client can stall until its lease has passed to      *)
(* another, and then write what it computed before.  With Fenced = TRUE    *)
(* the store refuses a token older than the newest it has seen, and the    *)
(* bug is gone:                                                            *)
(*                                                                         *)
(*     tlac check examples/Lease.tla                                       *)
(*     tlac check examples/Lease.tla --const Fenced=TRUE                   *)
(***************************************************************************)
EXTENDS Naturals

CONSTANTS Client, Nobody, MaxToken, Fenced

VARIABLES
    holder,     \* who the lock service believes has the lease
    issued,     \* the token of the latest lease
    client,     \* each client's progress, token and copy of the counter
    store,      \* the counter, and the newest token that has touched it
    accepted    \* how many writes the store has acknowledged

vars == <<holder, issued, client, store, accepted>>

Idle == [at |-> "idle"]

Init ==
    /\ holder = Nobody
    /\ issued = 0
    /\ client = [c \in Client |-> Idle]
    /\ store = [counter |-> 0, fence |-> 0]
    /\ accepted = 0

Acquire(c) ==
    /\ client[c] = Idle /\ holder = Nobody
    /\ holder' = c
    /\ issued' = issued + 1
    /\ client' = [client EXCEPT ![c] = [at |-> "read", token |-> issued']]
    /\ UNCHANGED <<store, accepted>>

\* The holder is not told.
Expire ==
    /\ holder # Nobody
    /\ holder' = Nobody
    /\ UNCHANGED <<issued, client, store, accepted>>

Admitted(c) == Fenced => client[c].token >= store.fence

Read(c) ==
    /\ client[c].at = "read" /\ Admitted(c)
    /\ client' = [client EXCEPT ![c] = [at |-> "write", token |-> @.token, copy |-> store.counter]]
    /\ store' = [store EXCEPT !.fence = client[c].token]
    /\ UNCHANGED <<holder, issued, accepted>>

Write(c) ==
    /\ client[c].at = "write" /\ Admitted(c)
    /\ store' = [counter |-> client[c].copy + 1, fence |-> client[c].token]
    /\ accepted' = accepted + 1
    /\ client' = [client EXCEPT ![c] = Idle]
    /\ UNCHANGED <<holder, issued>>

Refused(c) ==
    /\ client[c] # Idle /\ ~Admitted(c)
    /\ client' = [client EXCEPT ![c] = Idle]
    /\ UNCHANGED <<holder, issued, store, accepted>>

Next == Expire \/ \E c \in Client : Acquire(c) \/ Read(c) \/ Write(c) \/ Refused(c)

Spec == Init /\ [][Next]_vars

FewLeases == issued <= MaxToken

NoLostUpdate == store.counter = accepted
=============================================================================
