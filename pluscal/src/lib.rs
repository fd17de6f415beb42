//! Translates PlusCal algorithms to TLA+.
