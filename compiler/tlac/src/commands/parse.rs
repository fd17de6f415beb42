//! `tlac parse`.

use std::path::PathBuf;

use crate::error::Status;
use crate::input::{ModuleArgs, step};

#[derive(clap::Args)]
pub struct Args {
    /// The module to read
    #[arg(value_name = "SPEC")]
    spec: PathBuf,

    /// Check only this file's grammar: not its names, levels or imports
    #[arg(long)]
    syntax_only: bool,

    #[command(flatten)]
    modules: ModuleArgs,
}

pub fn run(args: Args) -> Status {
    step(&mut args.modules.session(), |session| {
        if args.syntax_only { session.check_syntax(&args.spec) } else { session.load_spec(&args.spec).map(drop) }
    })?;
    Ok(0)
}
