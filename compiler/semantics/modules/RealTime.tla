---- MODULE RealTime ----
\* Bounds on when actions happen, in real time. A spec may mention them, but they cannot be checked.
EXTENDS Reals
VARIABLE now

\* A is taken after it has been enabled for at least `least` and at most `most`.
RTBound(A, v, least, most) ==
    \EE waited :
        /\ waited = 0
        /\ [][waited' = IF ~<<A>>_v /\ (ENABLED <<A>>_v)' THEN waited + (now' - now) ELSE 0]_<<waited, v, now>>
        /\ [](waited <= most)
        /\ [][A => waited >= least]_v

\* Time passes without bound, in steps that leave v alone.
RTnow(v) ==
    LET Tick == now' \in {later \in Real : later > now} /\ UNCHANGED v
    IN  now \in Real /\ [][Tick]_now /\ \A moment \in Real : WF_now(Tick /\ now' > moment)
====
