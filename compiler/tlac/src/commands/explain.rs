//! `tlac explain`.

use crate::console;
use crate::error::Status;
use crate::input::ModelArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,
}

pub fn run(args: Args) -> Status {
    let prepared = args.model.prepare()?;
    console::print(tlac_codegen::explain(&prepared.model, &prepared.session.sources).trim_end());
    Ok(0)
}
