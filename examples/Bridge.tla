\* Composition: two cars, each specified alone, share a bridge of one lane. Each drives on only if the other is off it.
\* A step of the conjunction may be a step of both, so they can see an empty bridge together, and meet.
\* `--const Signals=TRUE` adds a third component, which lets only one of them move at a time.
\* expect exit: 12
\* expect trace: 2
---- MODULE Bridge ----
CONSTANT Signals
VARIABLES east, west

Car(me, other) ==
    LET Enter == me = "waiting" /\ other # "crossing" /\ me' = "crossing"
        Leave == me = "crossing" /\ me' = "waiting"
    IN  me = "waiting" /\ [][Enter \/ Leave]_me

OneAtATime == [][east' = east \/ west' = west]_<<east, west>>

Spec == Car(east, west) /\ Car(west, east) /\ (Signals => OneAtATime)

NoMeeting == ~(east = "crossing" /\ west = "crossing")
====
