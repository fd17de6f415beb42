//! The state graph, as the search hands it to whatever needs more than the states.

use std::io;

use super::Explored;
use crate::store::States;
use crate::{Finding, Reporter};

/// Takes in the state graph. Nodes are numbered from zero in the order of discovery, the initial ones first.
pub trait GraphSink: Send {
    /// Takes the next expanded nodes, in order. It runs inside the search's pool. Targets may be unexpanded.
    fn add(&mut self, explored: &Explored, batches: &[&Batch]) -> io::Result<()>;

    /// May look for a violation in what it has, which ends the search.
    fn review(&mut self, explored: &Explored, moment: Moment, reporter: &dyn Reporter) -> io::Result<Option<Finding>>;
}

/// When a [`GraphSink`] is consulted. Unlike batches, these come at the same nodes in every run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// A level has been expanded, and there is another.
    Level,
    /// The graph is complete.
    Complete,
    /// The search ends with the graph incomplete, and wants no finding.
    Abandoned,
}

/// Consecutive expanded nodes with their edges. Excluded successors are no edges, and a step that the model reports
/// as unchanged is covered by the node's stuttering step.
#[derive(Clone, Debug, Default)]
pub struct Batch {
    /// The number of the first node.
    pub first: u64,
    /// The state of each node.
    pub states: States,
    /// For each node, the words of its state atoms.
    pub state_labels: Vec<u64>,
    /// For each node, the words of the action atoms on its stuttering step.
    pub stutter_labels: Vec<u64>,
    /// For each node, where its edges end in the lists below.
    pub edge_ends: Vec<u32>,
    /// For each edge, the node that it leads to.
    pub targets: Vec<u64>,
    /// For each edge, its named action.
    pub steps: Vec<u32>,
    /// For each edge, the words of its action atoms.
    pub edge_labels: Vec<u64>,
}

impl Batch {
    pub(super) fn restart(&mut self, first: u64) {
        self.first = first;
        self.states.clear();
        self.state_labels.clear();
        self.stutter_labels.clear();
        self.edge_ends.clear();
        self.targets.clear();
        self.steps.clear();
        self.edge_labels.clear();
    }

    pub(crate) fn size(&self) -> usize {
        let words = self.state_labels.len() + self.stutter_labels.len() + self.targets.len() + self.edge_labels.len();
        self.states.size() + 8 * words + 4 * (self.edge_ends.len() + self.steps.len())
    }
}
