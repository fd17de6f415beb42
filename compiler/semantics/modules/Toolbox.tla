---- MODULE Toolbox ----
\* Names that have a value only in the trace explorer of the TLA+ Toolbox.
LOCAL INSTANCE TlacPrimitives

_TETrace == TlacRefuse("_TETrace has a value only in the Toolbox's trace explorer; use Trace of TLCExt")
_TEPosition == TlacRefuse("_TEPosition has a value only in the Toolbox's trace explorer")
====
