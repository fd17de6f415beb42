---- MODULE Limits ----
Capacity == 2
====
