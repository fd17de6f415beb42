//! `tlac eval`.

mod repl;

use std::path::PathBuf;

use tlac_driver::{ConfigSource, Constant, LoadedSpec, Overrides, Session, Stage};
use tlac_syntax::config::Config;
use tlac_value::{ConstantHost, Random};

use crate::console;
use crate::error::{Error, Status};
use crate::input::{ModuleArgs, step};

#[derive(clap::Args)]
pub struct Args {
    /// A constant expression; without one, expressions and definitions are read until the input ends
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: Option<String>,

    /// Evaluate in the scope of this module [default: one that extends the common built-in modules]
    #[arg(long, value_name = "SPEC")]
    spec: Option<PathBuf>,

    /// Take the spec's constants from this configuration [default: SPEC.cfg, if there is one]
    #[arg(long, value_name = "FILE", requires = "spec")]
    config: Option<PathBuf>,

    /// Give a constant the value of an expression, as in --const 'N=3'
    #[arg(long = "const", value_name = "NAME=EXPR", requires = "spec")]
    constants: Vec<Constant>,

    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Let expressions run programs, through IOExec
    #[arg(long)]
    allow_exec: bool,

    #[command(flatten)]
    modules: ModuleArgs,
}

pub fn run(args: Args) -> Status {
    let mut session = args.modules.session();
    let (loaded, config) = step(&mut session, |session| {
        let Some(spec) = &args.spec else { return Ok((session.load_scratch()?, Config::default())) };
        let mut loaded = session.load_spec(spec)?;
        let source = args.config.clone().map_or(ConfigSource::Default, ConfigSource::File);
        let mut config = session.load_config(&loaded, &source, Some(""))?;
        let overrides = Overrides { constants: args.constants.clone(), invariants: Vec::new() };
        overrides.apply(session, &mut loaded, &mut config)?;
        Ok((loaded, config))
    })?;
    let host = ConstantHost { random: Random::new(args.seed), may_execute: args.allow_exec, ..ConstantHost::default() };
    let mut scope = Scope { session, loaded, config, host };
    match &args.expression {
        Some(expression) => scope.print_value(expression).map(|()| 0),
        None => repl::run(&mut scope),
    }
}

/// What expressions are evaluated in.
struct Scope {
    session: Session,
    loaded: LoadedSpec,
    config: Config,
    host: ConstantHost,
}

impl Scope {
    fn print_value(&mut self, expression: &str) -> Result<(), Error> {
        let Self { session, loaded, config, host } = self;
        let value = step(session, |session| session.evaluate(loaded, config, expression, host));
        host.printed.drain(..).for_each(console::print);
        console::print(value?.pretty());
        Ok(())
    }

    /// Checks the names and levels of an expression.
    fn resolve(&mut self, expression: &str) -> Result<(), Error> {
        step(&mut self.session, |session| {
            let defined = self.loaded.spec.define(&mut session.sources, "definition", expression);
            defined.map(drop).map_err(|errors| Stage::Module.fail(errors))
        })
    }
}
