//! The command line of a checker that can join a cluster.

use std::panic;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use tlac_engine::parts::{parse, suspend_on_signals};
use tlac_engine::report::Output;
use tlac_engine::{Ending, Model, Outcome};

use crate::{Cluster, Hosts, check};

const CLUSTER: &str = "Cluster";

#[derive(Debug, clap::Args)]
struct Args {
    #[command(flatten)]
    checker: tlac_engine::Args,
    /// Search together with the processes listed in this file, one ADDRESS:PORT a line
    #[arg(long, value_name = "FILE", requires = "process", help_heading = CLUSTER)]
    #[arg(conflicts_with_all = ["keep_going", "simulate", "dot", "dump"])]
    hosts: Option<PathBuf>,
    /// Which of them this process is, from 0
    #[arg(long, value_name = "I", requires = "hosts", help_heading = CLUSTER)]
    process: Option<usize>,
    /// How long to wait for the others to start
    #[arg(long, value_name = "SECONDS", default_value_t = 300, requires = "hosts", help_heading = CLUSTER)]
    wait: u32,
}

/// The whole of the `main` of a checker built with `--cluster`. Without `--hosts` it is an ordinary checker.
pub fn main(model: &dyn Model) -> ExitCode {
    let Args { checker, hosts, process, wait } = parse(model);
    let Some((hosts, process)) = hosts.zip(process) else { return tlac_engine::run(model, &checker).into() };
    silence_timely();
    let options = checker.options();
    if let Some(checkpoints) = &options.checkpoints {
        suspend_on_signals(&checkpoints.suspend);
    }
    let console = checker.console(model, Output::standard());
    let outcome = match checker.exports.probe().and_then(|()| Hosts::read(&hosts)) {
        Ok(hosts) => {
            check(model, &options, &console, &Cluster { hosts, process, patience: Duration::from_secs(wait.into()) })
        }
        Err(error) => Outcome::new(Ending::Failed(error.to_string())),
    };
    checker.finish(model, &outcome, &console).into()
}

/// Timely's threads answer a lost peer with a panic, which the search reports as an error in its own words.
fn silence_timely() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !std::thread::current().name().is_some_and(|name| name.starts_with("timely:")) {
            usual(panic);
        }
    }));
}

#[cfg(test)]
mod tests {
    use clap::Args as _;

    #[test]
    fn what_a_cluster_cannot_do_is_a_bad_command_line() {
        let parse = |flags: &str| {
            super::Args::augment_args(clap::Command::new("checker")).try_get_matches_from(flags.split(' ')).is_ok()
        };
        assert!(parse("checker --hosts h --process 1 --json") && parse("checker --simulate"));
        assert!(!parse("checker --hosts h") && !parse("checker --hosts h --process 1 --simulate"));
    }
}
