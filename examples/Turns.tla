\* Two workers that take turns with a semaphore. `tlac diagram Turns.tla --values pc -o turns.svg` draws them.
\* `pc` has five values. `last` is 1 or 2, except at the two where a worker is about to give the permit back.
\* expect exit: 0
\* expect distinct: 8
---- MODULE Turns ----
EXTENDS Naturals
(* --algorithm Turns {
  variables permits = 1, last = 1;
  process (Worker \in 1..2) {
    take: while (TRUE) {
            await permits > 0;
            permits := permits - 1;
    use:    last := self;
    give:   permits := permits + 1
          }
  }
} *)
====
