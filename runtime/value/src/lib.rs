//! TLA+ values whose shape is known only at run time.
