------------------------------ MODULE WriteBack ------------------------------
(***************************************************************************)
(* A write-back cache.  A write reaches the disk only when its entry is    *)
(* flushed or evicted, yet a read always gives the last value written.     *)
(***************************************************************************)
EXTENDS TLC

CONSTANTS Key, Data

VARIABLES
    disk,       \* a value for every key
    entries,    \* a value for each key that is in the cache
    dirty,      \* the keys whose entries the disk has not seen
    written     \* the last value written to each key; no program stores it

vars == <<disk, entries, dirty, written>>

Init ==
    /\ disk = [k \in Key |-> 0]
    /\ entries = <<>>
    /\ dirty = {}
    /\ written = disk

Current(k) == IF k \in DOMAIN entries THEN entries[k] ELSE disk[k]

Write(key, value) ==
    /\ entries' = (key :> value) @@ entries
    /\ dirty' = dirty \cup {key}
    /\ written' = [written EXCEPT ![key] = value]
    /\ UNCHANGED disk

Read(key, value) ==
    /\ value = Current(key)
    /\ entries' = (key :> value) @@ entries
    /\ UNCHANGED <<disk, dirty, written>>

Flush(key) ==
    /\ key \in dirty
    /\ disk' = [disk EXCEPT ![key] = entries[key]]
    /\ dirty' = dirty \ {key}
    /\ UNCHANGED <<entries, written>>

Evict(key) ==
    /\ key \in DOMAIN entries
    /\ disk' = IF key \in dirty THEN [disk EXCEPT ![key] = entries[key]] ELSE disk
    /\ entries' = [k \in DOMAIN entries \ {key} |-> entries[k]]
    /\ dirty' = dirty \ {key}
    /\ UNCHANGED written

Next ==
    \E key \in Key :
        \/ \E value \in Data : Write(key, value) \/ Read(key, value)
        \/ Flush(key)
        \/ Evict(key)

Spec == Init /\ [][Next]_vars

NoWriteIsLost == \A k \in Key : Current(k) = written[k]
=============================================================================
