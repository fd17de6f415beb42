//! The arguments that say what to load, shared by the subcommands.

use std::path::PathBuf;

use tlac_driver::{Failure, Session};

use crate::console;
use crate::error::Error;

/// How modules are found and read.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct ModuleArgs {
    /// Also look for modules in this folder; searched before TLA_PATH
    #[arg(short = 'I', long, value_name = "DIR")]
    pub include: Vec<PathBuf>,

    /// Use the PlusCal algorithm itself, even if the file holds a translation
    #[arg(long)]
    pub algorithm: bool,
}

impl ModuleArgs {
    /// A compilation that has read nothing yet.
    pub fn session(&self) -> Session {
        let mut session = Session::new(&self.include);
        session.algorithms.ignore_translations = self.algorithm;
        session
    }
}

/// Runs one step of a compilation, and shows the warnings that it leaves.
pub fn step<T>(session: &mut Session, work: impl FnOnce(&mut Session) -> Result<T, Failure>) -> Result<T, Error> {
    let result = work(session);
    let warnings = std::mem::take(&mut session.warnings);
    if !warnings.is_empty() {
        console::remark(console::render(&warnings, &session.sources) + "\n");
    }
    result.map_err(|failure| Error::failure(&failure, &session.sources))
}
