\* expect exit: 0
\* expect distinct: 3248
\* expect depth: 15
--------------------------- MODULE SlidingWindow ----------------------------
(***************************************************************************)
(* A sliding window over channels that keep order but lose frames.  Frames *)
(* carry their position modulo Labels, which must be at least twice the    *)
(* window: see what `--const Labels=2` delivers.                           *)
(***************************************************************************)
EXTENDS Naturals, Sequences

CONSTANTS Byte, Length, Window, Labels, Capacity

VARIABLES
    input,      \* what is to be sent
    confirmed,  \* how much of it the sender knows has arrived
    frames,     \* the channel to the receiver
    acks,       \* the channel back
    output      \* what the receiver has delivered

vars == <<input, confirmed, frames, acks, output>>

InWindow == {i \in 1..Length : confirmed < i /\ i <= confirmed + Window}
Without(channel, i) == SubSeq(channel, 1, i - 1) \o SubSeq(channel, i + 1, Len(channel))

Init ==
    /\ input \in [1..Length -> Byte]
    /\ confirmed = 0
    /\ frames = <<>> /\ acks = <<>> /\ output = <<>>

Transmit(i) ==
    /\ Len(frames) < Capacity
    /\ frames' = Append(frames, [label |-> i % Labels, byte |-> input[i]])
    /\ UNCHANGED <<input, confirmed, acks, output>>

Receive ==
    /\ frames # <<>>
    /\ frames' = Tail(frames)
    /\ LET frame == Head(frames)
       IN  output' = IF frame.label = (Len(output) + 1) % Labels THEN Append(output, frame.byte) ELSE output
    /\ UNCHANGED <<input, confirmed, acks>>

Acknowledge ==
    /\ Len(acks) < Capacity
    /\ acks' = Append(acks, Len(output) % Labels)
    /\ UNCHANGED <<input, confirmed, frames, output>>

Slide ==
    /\ acks # <<>>
    /\ acks' = Tail(acks)
    /\ LET meant == {i \in InWindow : i % Labels = Head(acks)}
       IN  confirmed' = IF meant = {} THEN confirmed ELSE CHOOSE i \in meant : TRUE
    /\ UNCHANGED <<input, frames, output>>

LoseFrame == \E i \in DOMAIN frames : frames' = Without(frames, i) /\ UNCHANGED <<input, confirmed, acks, output>>
LoseAck == \E i \in DOMAIN acks : acks' = Without(acks, i) /\ UNCHANGED <<input, confirmed, frames, output>>

Next == (\E i \in InWindow : Transmit(i)) \/ Receive \/ Acknowledge \/ Slide \/ LoseFrame \/ LoseAck

Spec == Init /\ [][Next]_vars

DeliveredInOrder == Len(output) <= Length /\ output = SubSeq(input, 1, Len(output))

ConfirmedHasArrived == confirmed <= Len(output)
=============================================================================
