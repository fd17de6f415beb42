//! `tlac check`.

use crate::check::{Afterwards, CheckArgs};
use crate::error::Status;
use crate::input::ModelArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    check: CheckArgs,
}

pub fn run(args: Args) -> Status {
    args.check.run(args.model.prepare()?, Afterwards::Exit)
}
