//! `tlac theorems`.

use std::num::NonZeroUsize;

use tlac_engine::report::{self, Style};
use tlac_engine::{Finding, Options, Trace};
use tlac_proofs::{Budget, Claim, Extent, Theorems, Verdict};
use tlac_source::Sources;

use crate::console;
use crate::error::{Error, Status};
use crate::input::{ModelArgs, step};

/// The exit code if some claim is false: that of a violated invariant.
const FALSE: u8 = 12;

#[derive(clap::Args)]
#[command(mut_arg("invariants", |arg| arg.hide(true)))]
pub struct Args {
    #[command(flatten)]
    model: ModelArgs,

    /// Draw a sample if listing the states of a step would try more values than this
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    limit: u64,

    /// How many states to draw for a sample
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    samples: u64,

    /// The seed of the samples
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Search on this many threads [default: one on each core]
    #[arg(long, value_name = "N")]
    workers: Option<NonZeroUsize>,
}

pub fn run(args: Args) -> Status {
    if !args.model.invariants.is_empty() {
        return Err(Error::usage("`--invariant` has no meaning for theorems; see `tlac induct`"));
    }
    let mut session = args.model.modules.session();
    let (loaded, config) = step(&mut session, |session| {
        let mut loaded = session.load_spec(&args.model.spec)?;
        let config = args.model.configure(session, &mut loaded)?;
        Ok((loaded, config))
    })?;
    let mut options = Options::default();
    (options.workers, options.seed) = (args.workers, args.seed);
    let budget = Budget { limit: args.limit, samples: args.samples, seed: args.seed };
    let theorems = Theorems::new(&session, loaded, &config, &options, budget);
    let mut model = theorems.assumptions().map_err(|failure| Error::failure(&failure, &session.sources))?;
    if let Err(violation) = model.check_assumptions(&options) {
        let finding = Finding::new(violation, Trace::default());
        console::print(report::describe(&model.description, &finding, Style::Plain).trim_end());
        return Ok(finding.violation.exit_code());
    }
    if !(config.constraints.is_empty() && config.action_constraints.is_empty()) {
        console::print("Warning: a claim is not tried outside the configuration's constraints.");
    }
    let mut tally = Tally::default();
    theorems.check(|claim| {
        show(&claim, &session.sources);
        tally.add(&claim.verdict);
    });
    let Tally { holding, partly_tried, false_ones, not_checkable } = tally;
    console::print(format!(
        "\nHolding on this model: {holding}. Holding where tried: {partly_tried}. False: {false_ones}. Not checkable: {not_checkable}."
    ));
    Ok(if false_ones > 0 { FALSE } else { 0 })
}

fn show(Claim { theorem, path, span, verdict }: &Claim, sources: &Sources) {
    let line = format!("{}{} {verdict}", "  ".repeat(path.len()), path.last().unwrap_or(theorem));
    match verdict {
        Verdict::False(counterexample) => {
            console::print(format!("{line}: {}\n{counterexample}", sources.location(*span)))
        }
        _ => console::print(line),
    }
}

#[derive(Default)]
struct Tally {
    holding: usize,
    partly_tried: usize,
    false_ones: usize,
    not_checkable: usize,
}

impl Tally {
    fn add(&mut self, verdict: &Verdict) {
        *match verdict {
            Verdict::Holds(Extent::Sample(_) | Extent::Reachable { .. }) => &mut self.partly_tried,
            Verdict::Holds(_) => &mut self.holding,
            Verdict::False(_) => &mut self.false_ones,
            Verdict::NotCheckable(_) => &mut self.not_checkable,
        } += 1;
    }
}
