---- MODULE Desk ----
EXTENDS Naturals
CONSTANTS Reader, Shelf
VARIABLES holder, loans, guess

Book == 1..12
Init == holder = [b \in Book |-> Shelf] /\ loans = 0 /\ guess = 0

Borrow(r, b) ==
    /\ holder[b] = Shelf
    /\ holder' = [holder EXCEPT ![b] = r]
    /\ loans' = loans + 1
    /\ UNCHANGED guess
Return(b) ==
    /\ holder' = [holder EXCEPT ![b] = Shelf]
    /\ UNCHANGED <<loans, guess>>
Audit ==
    /\ LET out == {b \in Book : holder[b] # Shelf} IN out = {}
    /\ UNCHANGED <<holder, loans, guess>>
Guess ==
    /\ guess' \in 1..600
    /\ guess' > guess
    /\ loans < 2
    /\ UNCHANGED <<holder, loans>>
Share == guess' = 6 \div loans /\ UNCHANGED <<holder, loans>>

Next ==
    \/ \E r \in Reader, b \in Book : Borrow(r, b)
    \/ \E b \in {b \in Book : holder[b] # Shelf} : Return(b)
    \/ Audit \/ Guess
    \/ \E g \in {guess} \cap {600} : Share

Quiet == loans < 1
FirstStays == holder[1] = Shelf \/ holder[2] = Shelf
====
---- CONFIG Desk ----
INIT Init
NEXT Next
CONSTANTS Reader = {r1, r2} Shelf = Shelf
CONSTRAINT Quiet
INVARIANT FirstStays
====
