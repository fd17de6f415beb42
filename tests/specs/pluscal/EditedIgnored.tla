\* With a flag the algorithm is checked in place of its translation, also in an imported module.
\* with flags: --algorithm
\* expect exit: 0
\* expect distinct: 5
\* expect no output: the translation differs
---- MODULE EditedIgnored ----
EXTENDS Edited
====
