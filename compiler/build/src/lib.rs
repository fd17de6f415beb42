//! Compiles generated Rust against the runtime, with a cache.
//!
//! Cargo builds the runtime once per toolchain, from sources that this crate embeds. A spec's own crate is then given
//! to rustc directly: that takes no lock, so builds run side by side, and it spares each of them cargo's start-up.

mod builder;
mod cache;
mod emit;
mod error;
mod files;
mod monitor;
mod process;
mod project;
mod runtime;
mod toolchain;

pub use builder::{Builder, Cpu, Event, Profile, Recipe};
pub use error::Error;
pub use files::{install, write_atomically};
pub use project::{Dependency, File, Kind, Project};
