//! `tlac completions`.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::console;
use crate::error::Status;

#[derive(clap::Args)]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

pub fn run(args: Args) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut super::Cli::command(), "tlac", &mut script);
    console::print(String::from_utf8_lossy(&script).trim_end());
    Ok(0)
}
