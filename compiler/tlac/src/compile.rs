//! From a model to a binary, for the subcommands that compile.

use std::path::PathBuf;

use tlac_build::{Builder, Cpu, Event, File, Kind, Project, Recipe};
use tlac_driver::{Prepared, Stage};

use crate::console;
use crate::error::Error;

/// How to compile.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct CompileArgs {
    /// How hard to optimise
    #[arg(long, value_enum, default_value_t)]
    pub profile: Profile,

    /// Use only the instructions that every machine of this architecture has
    #[arg(long)]
    pub portable: bool,
}

/// How hard to optimise.
#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    /// The fastest checker
    #[default]
    Release,
    /// The fastest build
    Quick,
}

/// The generated crate for a model.
pub fn project(model: &Prepared, kind: Kind) -> Result<Project, Error> {
    let Prepared { session, model, description } = model;
    let files = tlac_codegen::generate(model, &session.sources, description.clone())
        .map_err(|error| Error::failure(&Stage::Evaluation.fail([error]), &session.sources))?;
    let files = files.into_iter().map(|file| File::new(file.path, file.text)).collect();
    Ok(Project::checker(&description.name, files, kind))
}

/// Gives the checker for a model, in the cache. `generate` is called unless the model is unchanged.
pub fn checker(
    builder: &Builder,
    model: &Prepared,
    kind: Kind,
    generate: impl FnOnce() -> Result<Project, Error>,
) -> Result<PathBuf, Error> {
    match model.digest() {
        Some(inputs) => builder.build_recipe(&Recipe { inputs, dependencies: kind.dependencies() }, generate),
        None => Ok(builder.build(&generate()?)?),
    }
}

/// Tells a user who is waiting for a build what takes the time.
pub fn announce(event: Event) {
    console::remark(match event {
        Event::CompilingRuntime => "Compiling tlac's runtime, which is kept for later builds",
        Event::CompilingProject => "Compiling the model",
    });
}

impl CompileArgs {
    /// Generates and compiles a model, and gives the binary in the cache.
    pub fn build(&self, model: &Prepared, kind: Kind) -> Result<PathBuf, Error> {
        checker(&self.builder(), model, kind, || project(model, kind))
    }

    /// A builder that announces its work and cannot be cancelled.
    pub fn builder(&self) -> Builder<'static> {
        let profile = match self.profile {
            Profile::Release => tlac_build::Profile::Release,
            Profile::Quick => tlac_build::Profile::Quick,
        };
        let cpu = if self.portable { Cpu::Portable } else { Cpu::Host };
        Builder { profile, cpu, cancel: None, notify: &announce }
    }
}
