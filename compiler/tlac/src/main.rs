//! The `tlac` command.

mod check;
mod commands;
mod compile;
mod console;
mod error;
mod input;

use std::process::ExitCode;

use crate::commands::Cli;
use crate::error::Error;

fn main() -> ExitCode {
    error::report_panics_as_bugs();
    let cli = Cli::from_environment();
    let status = tlac_driver::with_large_stack(|| cli.run())
        .unwrap_or_else(|cause| Err(Error::other(format!("cannot start the compiler's thread: {cause}"))));
    ExitCode::from(status.unwrap_or_else(Error::report))
}
