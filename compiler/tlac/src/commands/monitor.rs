//! `tlac monitor`.

use std::path::PathBuf;

use tlac_bindings::Monitored;
use tlac_build::{Cpu, Project};
use tlac_driver::Stage;
use tlac_source::Diagnostic;
use tlac_syntax::config::Config;

use crate::check::{CheckerFlags, report_assumption};
use crate::console;
use crate::error::{Error, Status};
use crate::input::ModelArgs;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Write the crate into this folder
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
}

pub fn run(args: Args) -> Status {
    with_monitor(&args.model, |monitored, config| {
        if let Some(reason) = &monitored.schema.refusal {
            return Err(failure(monitored, Diagnostic::error(reason)));
        }
        let items = tlac_codegen::print(monitored.facade(config, false)).map_err(|error| failure(monitored, error))?;
        let project = Project::monitor(&monitored.prepared.description.name, model_text(monitored)?, &items);
        project.emit(&args.output, Cpu::Portable)?;
        console::remark(format!("Wrote a crate in {}; build it with `cargo build --release`", args.output.display()));
        Ok(0)
    })
}

/// Loads a spec and, if its assumptions hold, does something with its monitor.
pub fn with_monitor(args: &ModelArgs, work: impl FnOnce(&Monitored, &Config) -> Status) -> Status {
    let (checker, (mut model, config)) = (CheckerFlags::parse([])?.args, args.prepare_with_config()?);
    if let Err(violation) = model.check_assumptions(&checker.options()) {
        return Ok(report_assumption(&model, &checker, violation));
    }
    let monitored = Monitored::new(&model)
        .map_err(|error| Error::failure(&Stage::Configuration.fail([error]), &model.session.sources))?;
    work(&monitored, &config)
}

/// The Rust source of a monitor's model.
pub fn model_text(monitored: &Monitored) -> Result<String, Error> {
    monitored.model().and_then(tlac_codegen::print).map_err(|error| failure(monitored, error))
}

fn failure(monitored: &Monitored, error: Diagnostic) -> Error {
    Error::failure(&Stage::Evaluation.fail([error]), &monitored.prepared.session.sources)
}
