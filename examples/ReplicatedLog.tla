\* expect exit: 0
\* expect distinct: 2330
\* expect depth: 20
--------------------------- MODULE ReplicatedLog ----------------------------
(***************************************************************************)
(* Leader election and log replication in the manner of Raft, on a network *)
(* that reorders and loses messages.  A leader ships its whole log, which  *)
(* keeps the spec short; an entry is committed once a majority holds it    *)
(* and it belongs to the leader's own term.                                *)
(***************************************************************************)
EXTENDS Naturals, Sequences, FiniteSets, Bags

CONSTANTS Node, Command, MaxTerm, MaxLog, MaxInFlight

VARIABLES
    term,       \* the latest term that each node knows of
    role,       \* "follower", "candidate" or "leader"
    votes,      \* for a candidate, who has voted for it
    log,        \* each node's entries
    stored,     \* for a leader, how much of its log each node has confirmed
    committed,  \* how much of its log each node knows to be final
    network     \* the bag of messages in flight

vars == <<term, role, votes, log, stored, committed, network>>

Majority(nodes) == 2 * Cardinality(nodes) > Cardinality(Node)
LastTerm(entries) == IF entries = <<>> THEN 0 ELSE entries[Len(entries)].term
Max(a, b) == IF a > b THEN a ELSE b
Nothing == [n \in Node |-> 0]

One(m) == SetToBag({m})
Send(m) == network' = network (+) One(m)
Consume(m) == network' = network (-) One(m)
Reply(m, answer) == network' = (network (-) One(m)) (+) One(answer)

Init ==
    /\ term = Nothing
    /\ role = [n \in Node |-> "follower"]
    /\ votes = [n \in Node |-> {}]
    /\ log = [n \in Node |-> <<>>]
    /\ stored = [n \in Node |-> Nothing]
    /\ committed = Nothing
    /\ network = EmptyBag

Become(n, newRole, newTerm) ==
    /\ role' = [role EXCEPT ![n] = newRole]
    /\ term' = [term EXCEPT ![n] = newTerm]
    /\ votes' = [votes EXCEPT ![n] = IF newRole = "candidate" THEN {n} ELSE {}]
    /\ stored' = [stored EXCEPT ![n] = Nothing]

Campaign(n) ==
    /\ role[n] # "leader" /\ term[n] < MaxTerm
    /\ Become(n, "candidate", term[n] + 1)
    /\ UNCHANGED <<log, committed, network>>

Canvass(n, voter) ==
    /\ role[n] = "candidate" /\ voter \notin votes[n]
    /\ Send([kind |-> "canvass", from |-> n, to |-> voter, term |-> term[n],
             lastTerm |-> LastTerm(log[n]), length |-> Len(log[n])])
    /\ UNCHANGED <<term, role, votes, log, stored, committed>>

\* A node votes only as it enters a term, and so at most once in each.
Vote(n, m) ==
    /\ m.kind = "canvass" /\ m.term > term[n]
    /\ Become(n, "follower", m.term)
    /\ IF \/ m.lastTerm > LastTerm(log[n])
          \/ m.lastTerm = LastTerm(log[n]) /\ m.length >= Len(log[n])
       THEN Reply(m, [kind |-> "vote", from |-> n, to |-> m.from, term |-> m.term])
       ELSE Consume(m)
    /\ UNCHANGED <<log, committed>>

Tally(n, m) ==
    /\ m.kind = "vote" /\ m.term = term[n] /\ role[n] = "candidate"
    /\ IF Majority(votes[n] \cup {m.from})
       THEN Become(n, "leader", term[n])
       ELSE votes' = [votes EXCEPT ![n] = @ \cup {m.from}] /\ UNCHANGED <<term, role, stored>>
    /\ Consume(m)
    /\ UNCHANGED <<log, committed>>

Propose(n, command) ==
    /\ role[n] = "leader" /\ Len(log[n]) < MaxLog
    /\ log' = [log EXCEPT ![n] = Append(@, [term |-> term[n], command |-> command])]
    /\ UNCHANGED <<term, role, votes, stored, committed, network>>

Ship(n, follower) ==
    /\ role[n] = "leader" /\ follower # n /\ LastTerm(log[n]) = term[n]
    /\ Send([kind |-> "entries", from |-> n, to |-> follower, term |-> term[n],
             entries |-> log[n], committed |-> committed[n]])
    /\ UNCHANGED <<term, role, votes, log, stored, committed>>

\* A delayed shipment must not shorten the log.
Store(n, m) ==
    /\ m.kind = "entries" /\ m.term >= term[n]
    /\ Become(n, "follower", m.term)
    /\ log' = [log EXCEPT ![n] = IF LastTerm(@) = m.term /\ Len(@) > Len(m.entries) THEN @ ELSE m.entries]
    /\ committed' = [committed EXCEPT ![n] = Max(@, m.committed)]
    /\ Reply(m, [kind |-> "stored", from |-> n, to |-> m.from, term |-> m.term, length |-> Len(m.entries)])

Confirm(n, m) ==
    /\ m.kind = "stored" /\ m.term = term[n] /\ role[n] = "leader"
    /\ stored' = [stored EXCEPT ![n][m.from] = Max(@, m.length)]
    /\ LET holders == {n} \cup {other \in Node : stored'[n][other] >= m.length}
       IN  committed' = [committed EXCEPT ![n] = IF Majority(holders) THEN Max(@, m.length) ELSE @]
    /\ Consume(m)
    /\ UNCHANGED <<term, role, votes, log>>

Lose(m) == Consume(m) /\ UNCHANGED <<term, role, votes, log, stored, committed>>

\* Running out of terms is a bound of the model, and no deadlock.
Rest == (\A n \in Node : term[n] = MaxTerm) /\ UNCHANGED vars

Next ==
    \/ \E n \in Node : Campaign(n)
    \/ \E n, other \in Node : Canvass(n, other) \/ Ship(n, other)
    \/ \E n \in Node, command \in Command : Propose(n, command)
    \/ \E m \in BagToSet(network) :
          Vote(m.to, m) \/ Tally(m.to, m) \/ Store(m.to, m) \/ Confirm(m.to, m) \/ Lose(m)
    \/ Rest

Spec == Init /\ [][Next]_vars

QuietNetwork == BagCardinality(network) <= MaxInFlight

Final(n) == SubSeq(log[n], 1, committed[n])
StartsWith(entries, prefix) == Len(prefix) <= Len(entries) /\ SubSeq(entries, 1, Len(prefix)) = prefix

OneLeaderPerTerm ==
    \A a, b \in Node : role[a] = "leader" /\ role[b] = "leader" /\ term[a] = term[b] => a = b

CommittedEntriesAgree ==
    \A a, b \in Node : committed[a] <= committed[b] => StartsWith(Final(b), Final(a))

LeadersHoldWhatIsCommitted ==
    \A leader, n \in Node : role[leader] = "leader" /\ term[leader] >= term[n] => StartsWith(log[leader], Final(n))
=============================================================================
