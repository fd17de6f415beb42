//! From a model to a binary, for the subcommands that compile.

use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use tlac_build::{Builder, Cpu, Event, Project};
use tlac_driver::Prepared;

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

/// What is built around a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A checker for one machine.
    Checker,
}

/// The generated crate for a model.
pub fn project(model: &Prepared, kind: Kind) -> Result<Project, Error> {
    let files = Err(Error::other("this build of tlac has no code generator"))?;
    Ok(match kind {
        Kind::Checker => Project::checker(&model.description.name, files, Vec::new()),
    })
}

impl CompileArgs {
    /// Generates and compiles a model, and gives the binary in the cache.
    pub fn build(&self, model: &Prepared, kind: Kind) -> Result<PathBuf, Error> {
        self.build_project(&project(model, kind)?)
    }

    /// Compiles a generated crate, and gives the binary in the cache.
    pub fn build_project(&self, project: &Project) -> Result<PathBuf, Error> {
        let notify = |event| match event {
            Event::CompilingRuntime => console::remark(FIRST_BUILD),
            Event::CompilingProject => console::remark(format!("Compiling {}", project.name)),
        };
        Ok(self.builder(None, &notify).build(project)?)
    }

    /// Compiles until `cancel` is set. The user is not waiting for it, so only a long build is mentioned.
    pub fn build_beside_interpreter(&self, project: &Project, cancel: &AtomicBool) -> Result<PathBuf, Error> {
        let notify = |event| {
            if event == Event::CompilingRuntime {
                console::remark(FIRST_BUILD);
            }
        };
        Ok(self.builder(Some(cancel), &notify).build(project)?)
    }

    /// The instructions that a binary may use.
    pub fn cpu(&self) -> Cpu {
        if self.portable { Cpu::Portable } else { Cpu::Host }
    }

    fn builder<'a>(&self, cancel: Option<&'a AtomicBool>, notify: &'a dyn Fn(Event)) -> Builder<'a> {
        let profile = match self.profile {
            Profile::Release => tlac_build::Profile::Release,
            Profile::Quick => tlac_build::Profile::Quick,
        };
        Builder { profile, cpu: self.cpu(), cancel, notify }
    }
}

const FIRST_BUILD: &str = "Compiling tlac's runtime, which is kept for later builds";
