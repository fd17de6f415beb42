\* Names and strings that mean something in Rust are only names and strings.
\* expect exit: 12
\* expect trace: 2
\* expect output: Invariant Option is violated
\* expect output: "*/ \" {} \\ #"
---- MODULE RustWords ----
VARIABLES self, type, Self, 1st
fn(match) == [impl |-> match, Impl |-> "*/ \" {} \\ #"]
State == self = fn(TRUE) /\ type = "crate" /\ Self = TRUE /\ 1st = TRUE
main == self' = fn(FALSE) /\ type' = self.Impl /\ UNCHANGED <<Self, 1st>>
Option == self.impl
====
---- CONFIG RustWords ----
INIT State
NEXT main
INVARIANT Option
====
