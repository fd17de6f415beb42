---- MODULE Json ----
\* Every definition is a placeholder for an operator of the runtime.
ToJson(v) == {}
ToJsonArray(v) == {}
ToJsonObject(v) == {}
JsonSerialize(file, v) == {}
JsonDeserialize(file) == {}
ndJsonSerialize(file, s) == {}
ndJsonDeserialize(file) == {}
====
