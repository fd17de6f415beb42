//! How a search is to run.

/// How the seen set tells states apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Fingerprints {
    /// By a 64-bit hash.
    #[default]
    Bits64,
    /// By a 128-bit hash.
    Bits128,
    /// By comparing whole states.
    Exact,
}
