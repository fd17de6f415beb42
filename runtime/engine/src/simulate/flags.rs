//! The flags of simulation.

use super::Simulation;

const SIMULATION: &str = "Simulation";

/// The flags that ask for simulation in place of a search.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(id = "simulation")]
#[non_exhaustive]
pub struct SimulationArgs {
    /// Check random behaviors instead of every state
    #[arg(long, conflicts_with_all = ["checkpoint", "dot", "dump"], help_heading = SIMULATION)]
    pub simulate: bool,
    /// The most steps of a behavior [default: 100]
    #[arg(long, value_name = "N", requires = "simulate", help_heading = SIMULATION)]
    pub depth: Option<u64>,
    /// Stop after this many behaviors [default: go on until one fails]
    #[arg(long, value_name = "N", requires = "simulate", help_heading = SIMULATION)]
    pub traces: Option<u64>,
}

impl SimulationArgs {
    /// The simulation that they ask for, if any.
    pub fn wanted(&self) -> Option<Simulation> {
        let depth = self.depth.unwrap_or(Simulation::default().depth);
        self.simulate.then_some(Simulation { depth, behaviours: self.traces })
    }
}
