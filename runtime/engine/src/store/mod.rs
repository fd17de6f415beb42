//! Where a search keeps what it has found: in memory, and past the budget on disk.

mod budget;
mod links;
mod pages;
mod runs;
mod scratch;
mod seen;
mod shard;
mod spool;
mod states;
pub(crate) mod wire;

pub use budget::{Budget, default_memory};
pub use links::{Link, Links};
pub use runs::Wanted;
pub use scratch::Scratch;
pub use seen::Seen;
pub use shard::{Key, Shard, UNNUMBERED};
pub use spool::{Archive, Frontier};
pub use states::States;
