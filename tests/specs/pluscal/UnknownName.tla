\* An error of name resolution points into the algorithm.
\* expect exit: 150
\* expect output: UnknownName.tla:9:21
---- MODULE UnknownName ----
EXTENDS Naturals
(* --algorithm UnknownName {
  process (P \in 1..2)
    variable own = 0;
  { a: own := own + stride }
} *)
====
