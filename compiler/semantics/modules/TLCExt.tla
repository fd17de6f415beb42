---- MODULE TLCExt ----
LOCAL INSTANCE TLC
LOCAL INSTANCE Naturals
LOCAL INSTANCE FiniteSets
LOCAL INSTANCE TlacPrimitives

\* Placeholders for operators of the runtime.
Trace == {}
CounterExample == {}
TLCModelValue(name) == {}
TLCFP(v) == {}
TLCGetOrDefault(key, default) == {}

AssertEq(a, b) == IF a = b THEN TRUE ELSE PrintT(a) /\ PrintT(b) /\ FALSE

\* The wording of errors is each checker's own, so the message is not compared.
AssertError(message, e) == TlacFails(e)

\* The set makes sure that the register is read before it is written.
TLCGetAndSet(key, Op(_, _), v, default) == CHOOSE old \in {TLCGetOrDefault(key, default)} : TLCSet(key, Op(old, v))

ToTrace(counterexample) ==
    [i \in 1..Cardinality(counterexample.state) |-> (CHOOSE numbered \in counterexample.state : numbered[1] = i)[2]]

TLCNoOp(v) == v
TLCCache(e, key) == e
TLCDefer(e) == TRUE
TLCEvalDefinition(name) == TlacRefuse("TLCEvalDefinition is not available; use the definition by its name")
PickSuccessor(e) == IF e THEN TRUE ELSE TlacRefuse("PickSuccessor cannot ask on the console which step to take")
====
