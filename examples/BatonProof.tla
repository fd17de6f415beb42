\* with command: theorems
\* expect exit: 12
\* expect output: Safety holds on this model (all behaviours, 9 states)
\* expect output: <2>2 is FALSE
\* expect output: Mended holds on this model
----------------------------- MODULE BatonProof -----------------------------
(***************************************************************************)
(* Runners pass a baton round a track, and only its holder may run.  The   *)
(* theorem Safety is true, but its proof has a false step, which           *)
(* `tlac theorems` finds.  `tlac induct --invariant Weak` shows the same   *)
(* gap, and `--invariant Strong` that it is closed.                        *)
(***************************************************************************)
EXTENDS Naturals

CONSTANT N
ASSUME N \in Nat \ {0}

VARIABLES holder, leg

vars == <<holder, leg>>

Runner == 1..N

Init == holder = 1 /\ leg = [r \in Runner |-> "resting"]

Start(r) ==
    /\ holder = r /\ leg[r] = "resting"
    /\ leg' = [leg EXCEPT ![r] = "running"]
    /\ UNCHANGED holder

Arrive(r) ==
    /\ leg[r] = "running"
    /\ leg' = [leg EXCEPT ![r] = "arrived"]
    /\ UNCHANGED holder

Pass(r) ==
    /\ leg[r] = "arrived"
    /\ leg' = [leg EXCEPT ![r] = "resting"]
    /\ holder' = (r % N) + 1

Next == \E r \in Runner : Start(r) \/ Arrive(r) \/ Pass(r)

Spec == Init /\ [][Next]_vars

TypeOK == holder \in Runner /\ leg \in [Runner -> {"resting", "running", "arrived"}]

Alone == \A r, s \in Runner : leg[r] # "resting" /\ leg[s] # "resting" => r = s

Weak == TypeOK /\ Alone

Strong == TypeOK /\ \A r \in Runner : leg[r] # "resting" => holder = r

THEOREM Safety == Spec => []Alone
<1>1. Init => Weak
<1>2. ASSUME Weak, [Next]_vars PROVE Weak'
  <2>1. CASE UNCHANGED vars
  <2>2. ASSUME NEW r \in Runner, Start(r) PROVE Weak'
  <2>3. ASSUME NEW r \in Runner, Arrive(r) \/ Pass(r) PROVE Weak'
  <2> QED BY <2>1, <2>2, <2>3 DEF Next
<1> QED BY <1>1, <1>2 DEF Spec, Weak

THEOREM Mended == Spec => []Alone
<1>1. Init => Strong
<1>2. Strong /\ [Next]_vars => Strong'
<1>3. Strong => Alone
<1> QED BY <1>1, <1>2, <1>3 DEF Spec
=============================================================================
