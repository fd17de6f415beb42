//! `tlac validate`.

use std::fs;
use std::path::PathBuf;

use tlac_bindings::Monitored;
use tlac_build::{Project, Recipe};

use super::monitor::{model_text, with_monitor};
use crate::check::{Afterwards, Engine, launch, note_interpreting};
use crate::compile::{CompileArgs, Profile};
use crate::error::{Error, Status};
use crate::input::ModelArgs;

/// Logs of this many bytes take the interpreter longer than rustc takes for most models.
const WORTH_COMPILING: u64 = 100 << 20;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    #[command(flatten)]
    monitor: tlac_monitor::Args,

    /// What runs the model; `auto` compiles it for logs of 100 MiB or more
    #[arg(long, value_enum, default_value_t, hide_possible_values = true, value_name = "auto|native|interpret")]
    engine: Engine,

    /// How hard to optimise, if the model is compiled
    #[arg(long, value_enum, default_value_t)]
    profile: Profile,
}

pub fn run(args: Args) -> Status {
    let bytes: u64 = args.monitor.logs.iter().filter_map(|log| fs::metadata(log).ok()).map(|log| log.len()).sum();
    with_monitor(&args.model, |monitored, _| {
        let binary = match args.engine {
            Engine::Native => Some(build(monitored, args.profile)?),
            Engine::Auto if bytes >= WORTH_COMPILING => {
                build(monitored, args.profile).inspect_err(note_interpreting).ok()
            }
            Engine::Auto | Engine::Interpret => None,
        };
        match binary {
            Some(binary) => launch(&binary, &args.monitor.words(), Afterwards::Exit),
            None => Ok(tlac_monitor::run(&monitored.prepared.interpreter(), &monitored.schema, &args.monitor)),
        }
    })
}

/// The compiled monitor, in the cache.
fn build(monitored: &Monitored, profile: Profile) -> Result<PathBuf, Error> {
    let builder = CompileArgs { profile, portable: false }.builder();
    let generate = || Ok(Project::validator(&monitored.prepared.description.name, model_text(monitored)?));
    match monitored.prepared.digest() {
        Some(inputs) => {
            builder.build_recipe(&Recipe { inputs, dependencies: Project::validator_dependencies() }, generate)
        }
        None => Ok(builder.build(&generate()?)?),
    }
}
