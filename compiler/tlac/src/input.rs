//! The arguments that say what to load, shared by the subcommands.

use std::path::PathBuf;

use tlac_driver::{ConfigSource, Constant, Failure, LoadedSpec, Overrides, Prepared, Session};
use tlac_syntax::config::Config;

use crate::console;
use crate::error::Error;

/// A spec and its configuration.
#[derive(clap::Args, Clone, Debug, Default)]
pub struct ModelArgs {
    /// The root module
    #[arg(value_name = "SPEC")]
    pub spec: PathBuf,

    /// The configuration, or a .tla file that embeds one [default: SPEC.cfg]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,

    /// Give a constant the value of an expression, as in --const 'N=3'
    #[arg(long = "const", value_name = "NAME=EXPR")]
    pub constants: Vec<Constant>,

    /// Also check that this expression holds in every state
    #[arg(long = "invariant", value_name = "EXPR")]
    pub invariants: Vec<String>,

    #[command(flatten)]
    pub modules: ModuleArgs,
}

impl ModelArgs {
    /// Loads the spec and binds it to its configuration.
    pub fn prepare(&self) -> Result<Prepared, Error> {
        self.prepare_with_config().map(|(prepared, _)| prepared)
    }

    /// The same, and that configuration.
    pub fn prepare_with_config(&self) -> Result<(Prepared, Config), Error> {
        step(&mut self.modules.session(), |session| {
            let mut loaded = session.load_spec(&self.spec)?;
            let config = self.configure(session, &mut loaded)?;
            Ok((session.prepare(&loaded, &config)?, config))
        })
    }

    /// The configuration, with the command line's constants and invariants added.
    pub fn configure(&self, session: &mut Session, loaded: &mut LoadedSpec) -> Result<Config, Failure> {
        let overrides = Overrides { constants: self.constants.clone(), invariants: self.invariants.clone() };
        let source = self.config.clone().map_or(ConfigSource::Default, ConfigSource::File);
        let mut config = session.load_config(loaded, &source, overrides.fallback_config(&loaded.spec))?;
        overrides.apply(session, loaded, &mut config)?;
        Ok(config)
    }
}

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
