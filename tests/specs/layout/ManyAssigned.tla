\* A `\A` that assigns many variables of unlike kinds leaves each its own layout.
\* with command: explain
\* expect exit: 0
\* expect output: queue: sequence
\* expect no output: dynamic
---- MODULE ManyAssigned ----
EXTENDS Naturals, Sequences
VARIABLES a, b, c, d, e, f, flag, queue, table
Init == /\ a = 0 /\ b = 0 /\ c = {} /\ d = "idle" /\ e = <<0, "x">> /\ f = 0
        /\ flag = FALSE /\ queue = <<>> /\ table = [n \in 0..2 |-> {}]
Step(n) == /\ n <= a => queue' = Append(queue, [at |-> a])
           /\ a' = (a + 1) % 3 /\ c' = {a} /\ table' = [table EXCEPT ![a] = c]
           /\ UNCHANGED <<b, d, e, f, flag>>
Next == \A n \in 0..a : Step(n)
====
---- CONFIG ManyAssigned ----
INIT Init
NEXT Next
====
