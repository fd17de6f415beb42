---- MODULE IOUtils ----
LOCAL INSTANCE Naturals
LOCAL INSTANCE Sequences
LOCAL INSTANCE TLC
LOCAL INSTANCE TlacPrimitives

\* Placeholders for operators of the runtime.
IOSerialize(v, file, compress) == {}
IODeserialize(file, compressed) == {}
Serialize(v, file, options) == {}
Deserialize(file, options) == {}
IOEnvExec(environment, command) == {}
IOEnv == {}
atoi(digits) == {}

IOExec(command) == IOEnvExec(<<>>, command)
IOEnvExecTemplate(environment, template, items) ==
    IOEnvExec(environment, [i \in 1..Len(template) |-> TlacFormat(template[i], items)])
IOExecTemplate(template, items) == IOEnvExecTemplate(<<>>, template, items)

zeroPadN(n, width) ==
    TlacFoldLeft(LAMBDA text, i : "0" \o text, ToString(n), TlacAscending(Len(ToString(n)) + 1 .. width))
====
