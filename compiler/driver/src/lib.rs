//! From files on disk to a model, for the command and the `tla!` macro alike.
//!
//! This is the only part of the compiler that reads files. It prints nothing and never exits.

mod config;
mod failure;
mod identity;
mod overrides;
pub mod pluscal;
mod prepared;
mod read;
mod session;

pub use config::ConfigSource;
pub use failure::{Failure, Stage};
pub use overrides::{Constant, Overrides};
pub use prepared::Prepared;
pub use read::read_text;
pub use session::{LoadedSpec, Session};

/// The stack that the compiler's recursive passes need for the most deeply nested spec that the parser accepts.
const STACK_BYTES: usize = 1 << 30;

/// Runs `work` on a thread whose stack is large enough for any stage of the compiler. A panic is passed on.
pub fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> std::io::Result<T> {
    std::thread::scope(|scope| {
        let thread = large_stack_thread().spawn_scoped(scope, work)?;
        Ok(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// A builder of threads on which any stage of the compiler can run.
pub fn large_stack_thread() -> std::thread::Builder {
    std::thread::Builder::new().name("compiler".to_owned()).stack_size(STACK_BYTES)
}
