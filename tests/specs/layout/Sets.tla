\* Sets as bits, as sorted lists and left symbolic agree with each other.
\* expect exit: 0
\* expect distinct: 608
---- MODULE Sets ----
EXTENDS Integers, Sequences, FiniteSets, TLC
VARIABLES small, wide, sparse, nested

Init == small = {} /\ wide = {} /\ sparse = {} /\ nested = {}

Next == \/ \E n \in 1 .. 3 : small' = small \cup {n} /\ UNCHANGED <<wide, sparse, nested>>
        \/ \E n \in small : wide' = {60 * n - 100, -100} /\ UNCHANGED <<small, sparse, nested>>
        \/ sparse' = {1000 * n : n \in small} /\ UNCHANGED <<small, wide, nested>>
        \/ \E part \in SUBSET small : nested' = {part, small \ part} /\ UNCHANGED <<small, wide, sparse>>

Algebra == /\ (small \cup wide \cup sparse) \cap small = small
           /\ (wide \cup sparse) \ wide = sparse
           /\ UNION nested \subseteq small
           /\ nested \subseteq SUBSET small
Counts == /\ Cardinality({s \in SUBSET small : TRUE}) = 2 ^ Cardinality(small)
          /\ Cardinality({f \in [small -> wide] : TRUE}) = IF small = {} THEN 1 ELSE Cardinality(wide) ^ Cardinality(small)
          /\ Cardinality({p \in small \X sparse : p[2] = 1000 * p[1]}) = Cardinality(sparse)
Order == /\ nested # {} => \A s \in nested : Cardinality(CHOOSE t \in nested : TRUE) <= Cardinality(s)
         /\ small = 1 .. 3 => (CHOOSE s \in SUBSET small : Cardinality(s) = 2 /\ 3 \in s) = {1, 3}
Symbolic == /\ [a |-> small, b |-> <<wide>>] \in [a : SUBSET (Nat \ {0}), b : Seq(SUBSET Int)]
            /\ \A n \in sparse : n \in {m \in Nat : m % 1000 = 0}
            /\ [n \in small |-> 0] \in UNION {[s -> {0}] : s \in SUBSET (1 .. 3)}
====
---- CONFIG Sets ----
INIT Init
NEXT Next
INVARIANTS Algebra Counts Order Symbolic
====
