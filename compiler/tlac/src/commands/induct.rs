//! `tlac induct`.

use tlac_proofs::{Budget, Induction};

use crate::check::{Afterwards, CheckArgs, Engine};
use crate::console;
use crate::error::{Error, Status};
use crate::input::{ModelArgs, step};

#[derive(clap::Args)]
#[command(mut_arg("invariants", |arg| arg.help("The invariant; several are conjoined [default: the configuration's]")))]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Draw a sample if listing all states would try more values than this
    #[arg(long, value_name = "N", default_value_t = 50_000_000)]
    limit: u64,

    /// How many states to draw for a sample
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    samples: u64,

    #[command(flatten)]
    check: CheckArgs,
}

pub fn run(mut args: Args) -> Status {
    if args.check.checker.args.simulation.simulate {
        return Err(Error::usage(
            "`--simulate` cannot show that an invariant is inductive; `--limit` sets when to sample",
        ));
    }
    let budget = Budget { limit: args.limit, samples: args.samples, seed: args.check.checker.args.options().seed };
    let Induction { mut model, sample } = step(&mut args.model.modules.session(), |session| {
        let mut loaded = session.load_spec(&args.model.spec)?;
        let mut config = args.model.configure(session, &mut loaded)?;
        if !args.model.invariants.is_empty() {
            config.invariants.drain(..config.invariants.len() - args.model.invariants.len());
        }
        tlac_proofs::induction(session, &loaded, &config, budget)
    })?;
    if let Some(states) = sample {
        // The sample is data, which would make poor code.
        args.check.engine = Engine::Interpret;
        let message = format!("too many states satisfy the invariant to try them all, so this is a sample of {states}");
        model.description.warnings.push(tlac_engine::Warning { message, location: None });
    }
    let is_constrained = model.model.constraints.len() + model.model.action_constraints.len() > 0;
    let exit_code = args.check.run(model, Afterwards::Continue)?;
    let conclusion = match (exit_code, sample) {
        (0, None) if is_constrained => "The invariant is inductive within this model's constraints.",
        (0, None) => "The invariant is inductive on this model.",
        (0, Some(_)) => "No step from the sample breaks the invariant. Another --seed draws other states.",
        (12, _) => "The invariant is not inductive. A step that breaks it may start in an unreachable state.",
        _ => return Ok(exit_code),
    };
    if !args.check.checker.args.json {
        console::print(conclusion);
    }
    Ok(exit_code)
}
