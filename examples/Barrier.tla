\* A reusable barrier, in the C syntax of PlusCal: no thread starts a round until all have finished the one before.
\* The last thread to arrive flips a shared flag, for which the others wait.
\* The file holds only the algorithm; `tlac check Barrier.tla` translates it in memory.
\* expect exit: 0
\* expect distinct: 390
---- MODULE Barrier ----
EXTENDS Naturals
CONSTANT Threads

(* --algorithm Barrier {
  variables arrived = 0, flag = FALSE;

  define {
    IsLast == arrived = Threads - 1
  }

  fair process (Thread \in 1..Threads)
    variables round = 0, awaited = FALSE;
  {
    work:    while (TRUE) {
               round := (round + 1) % 3 || awaited := ~awaited;
    arrive:    if (IsLast) {
                 arrived := 0;
    release:     flag := awaited
               } else {
                 arrived := arrived + 1;
    wait:        await flag = awaited
               }
             }
  }
} *)

\* Rounds are counted modulo 3, so a thread two ahead of another would look one behind it.
InStep == \A s, t \in 1..Threads : round[s] = (round[t] + 1) % 3 => pc[t] \in {"work", "wait"} /\ pc[s] # "work"

KeepsGoing == \A t \in 1..Threads : []<>(pc[t] = "work")
====
