---- MODULE Bank ----
EXTENDS Integers
VARIABLE balance
Amount == 1..2000000000
Init == balance = [a \in {"ann", "bob"} |-> 0]
Pay(account, amount) == balance[account] = 0 /\ balance' = [balance EXCEPT ![account] = amount]
Draw(amount, account) == balance' = [balance EXCEPT ![account] = @ - amount]
Next == \E a \in DOMAIN balance :
    \/ \E n \in Amount : Pay(a, n)
    \/ \E n \in 1..balance[a] : Draw(n, a)
====
---- CONFIG Bank ----
INIT Init
NEXT Next
====
