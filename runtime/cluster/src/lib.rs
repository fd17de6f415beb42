//! One search on several hosts, over timely dataflow.
//!
//! The search itself is in `tlac-engine`. This crate connects the processes, carries their parcels, and adds the flags
//! of a checker built with `--cluster`. The traffic is neither authenticated nor encrypted.

mod command;
mod dataflow;
mod hosts;
mod meeting;

use std::time::Duration;

use tlac_engine::parts::{check_among, refusal};
use tlac_engine::{Ending, Event, Model, Options, Outcome, Reporter};

pub use command::main;
use dataflow::Dataflow;
pub use hosts::Hosts;

/// A process's place in a cluster.
#[derive(Clone, Debug)]
pub struct Cluster {
    /// The address of every process.
    pub hosts: Hosts,
    /// Which of them this is, from 0.
    pub process: usize,
    /// How long it waits for the others to start.
    pub patience: Duration,
}

/// Plays one process's part in a search. Every process gets the whole result, which is that of
/// [`tlac_engine::check`]. Checkpoints go to a folder for each process, inside the one that the options name.
pub fn check(model: &dyn Model, options: &Options, reporter: &dyn Reporter, cluster: &Cluster) -> Outcome {
    let failed = |reason| Outcome::new(Ending::Failed(reason));
    if let Some(reason) = refusal(model, options) {
        return failed(reason);
    }
    let connections = meeting::connect(model.description(), options, cluster);
    let mut dataflow = match connections.and_then(|connections| Dataflow::start(connections, cluster)) {
        Ok(dataflow) => dataflow,
        Err(error) => return failed(error.to_string()),
    };
    let mut options = options.clone();
    if let Some(checkpoints) = &mut options.checkpoints {
        checkpoints.dir.push(format!("process-{}", cluster.process));
    }
    let outcome = check_among(model, &options, reporter, &mut dataflow);
    if !matches!(outcome.ending, Ending::Failed(_) | Ending::Crashed(_)) {
        reporter.report(Event::Note(&format!(
            "Process {} sent {} bytes to the others",
            cluster.process,
            dataflow.sent()
        )));
        dataflow.close();
    }
    outcome
}
