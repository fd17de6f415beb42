//! What a search found, as data.

use std::time::Duration;

use crate::{Description, Fault, Formula, Location, Sample, Trace, Warning};

/// The result of a search.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it ended.
    pub ending: Ending,
    /// What is wrong with the model, in the order of discovery; at most [`Outcome::MOST_FINDINGS`].
    pub findings: Vec<Finding>,
    /// How many findings there were.
    pub finding_count: u64,
    /// Its counts.
    pub statistics: Statistics,
    /// The counts of each named action, by index.
    pub coverage: Vec<Coverage>,
    /// Why the result may mean less than it seems to.
    pub warnings: Vec<Warning>,
    /// The probability that two states shared a fingerprint, so that one was lost; zero if none can.
    pub collision_odds: f64,
    /// What was covered, if the run was a simulation. That keeps no states, and so counts no distinct ones.
    pub simulation: Option<Sample>,
}

impl Outcome {
    /// How many findings are kept. A [`Reporter`] sees them all.
    pub const MOST_FINDINGS: usize = 100;

    /// A run that has found nothing.
    pub fn new(ending: Ending) -> Self {
        Self {
            ending,
            findings: Vec::new(),
            finding_count: 0,
            statistics: Statistics::default(),
            coverage: Vec::new(),
            warnings: Vec::new(),
            collision_odds: 0.0,
            simulation: None,
        }
    }

    /// The outcome at the start of a run, having reported what the compiler had to say.
    pub fn begin(description: &Description, reporter: &dyn Reporter) -> Self {
        let coverage = vec![Coverage::default(); description.steps.len()];
        let mut outcome = Self { coverage, ..Self::new(Ending::Complete) };
        description.printed.iter().for_each(|text| reporter.report(Event::Printed(text)));
        description.warnings.iter().for_each(|warning| outcome.warn(warning.clone(), reporter));
        outcome
    }

    /// Whether the search came to its end and found nothing wrong.
    pub fn is_success(&self) -> bool {
        self.exit_code() == 0
    }

    /// The exit code of a command with this result.
    pub fn exit_code(&self) -> u8 {
        match (self.findings.first(), &self.ending) {
            (Some(finding), _) => finding.violation.exit_code(),
            (None, Ending::Complete | Ending::Sampled | Ending::Exited) => 0,
            (None, Ending::Cancelled | Ending::Suspended) => 130,
            (None, Ending::Failed(_)) => 1,
            (None, Ending::Stopped | Ending::Crashed(_)) => 101,
        }
    }

    /// Reports a finding and keeps it.
    pub fn record(&mut self, finding: Finding, reporter: &dyn Reporter) {
        reporter.report(Event::Found(&finding));
        self.finding_count += 1;
        if self.findings.len() < Self::MOST_FINDINGS {
            self.findings.push(finding);
        }
    }

    /// Reports a warning and keeps it.
    pub fn warn(&mut self, warning: Warning, reporter: &dyn Reporter) {
        reporter.report(Event::Warning(&warning));
        self.warnings.push(warning);
    }
}

/// Why a search ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every reachable state was explored.
    Complete,
    /// A simulation ran as many behaviours as it was asked to.
    Sampled,
    /// A finding stopped it.
    Stopped,
    /// The spec ended it, by `TLCSet("exit", TRUE)`.
    Exited,
    /// It was abandoned.
    Cancelled,
    /// It saved a checkpoint and stopped, as asked.
    Suspended,
    /// Something outside the model went wrong: a full disk, a refused checkpoint, a lost peer.
    Failed(String),
    /// A bug in tlac.
    Crashed(String),
}

/// Something wrong with the model, and the behaviour that shows it.
#[derive(Debug)]
pub struct Finding {
    /// What is wrong.
    pub violation: Violation,
    /// A behaviour that leads to it; a shortest one, unless the property is temporal.
    pub trace: Trace,
    /// Sentences that help to read the trace.
    pub notes: Vec<String>,
}

impl Finding {
    /// A finding without notes.
    pub fn new(violation: Violation, trace: Trace) -> Self {
        Self { violation, trace, notes: Vec::new() }
    }
}

/// What is wrong with a model. Indices refer to its [`Description`].
#[derive(Debug)]
pub enum Violation {
    /// An assumption is false or has no value, so nothing was searched.
    Assumption {
        /// Where it is.
        location: Location,
        /// Why it has no value.
        fault: Option<Fault>,
    },
    /// An invariant is false.
    Invariant(usize),
    /// A property is false of an initial state.
    InitialProperty(usize),
    /// A property is false of a transition.
    ActionProperty(usize),
    /// A state has no successor.
    Deadlock,
    /// A behaviour violates temporal properties.
    Temporal {
        /// Which, by index in the temporal problem.
        properties: Vec<usize>,
        /// Whether a finite prefix violates them whatever follows, which TLC counts with the invariants.
        finite: bool,
    },
    /// A postcondition is false.
    Postcondition(usize),
    /// An expression has no value, or an `Assert` failed.
    Error(Fault, Activity),
}

impl Violation {
    /// TLC's exit code for it.
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Assumption { .. }
            | Self::Postcondition(_)
            | Self::Error(_, Activity::Evaluating(Formula::Postcondition(_))) => 10,
            Self::Deadlock => 11,
            Self::Invariant(_) | Self::Temporal { finite: true, .. } => 12,
            Self::InitialProperty(_) | Self::ActionProperty(_) | Self::Temporal { .. } => 13,
            Self::Error(fault, Activity::Next(_)) if fault.error.is_assertion() => 14,
            Self::Error(..) => 75,
        }
    }

    /// The evaluation error, if it is one.
    pub fn fault(&self) -> Option<&Fault> {
        match self {
            Self::Assumption { fault, .. } => fault.as_ref(),
            Self::Error(fault, _) => Some(fault),
            _ => None,
        }
    }

    /// The names of the formulas that are violated.
    pub fn names<'a>(&self, description: &'a Description) -> Vec<&'a str> {
        let formula = match self {
            Self::Invariant(index) => Formula::Invariant(*index),
            Self::InitialProperty(index) => Formula::InitialProperty(*index),
            Self::ActionProperty(index) => Formula::ActionProperty(*index),
            Self::Postcondition(index) => Formula::Postcondition(*index),
            Self::Error(_, Activity::Evaluating(formula)) => *formula,
            Self::Assumption { .. } | Self::Deadlock | Self::Error(..) => return Vec::new(),
            Self::Temporal { properties, .. } => {
                return properties.iter().map(|&index| description.temporal.properties[index].name.as_str()).collect();
            }
        };
        description.formula(formula).map(|named| named.name.as_str()).into_iter().collect()
    }
}

/// What the search was doing when an evaluation failed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Activity {
    /// Computing the initial states.
    Init,
    /// Computing the successors of the last whole state of the trace, in this action if it is known.
    Next(Option<crate::Action>),
    /// Evaluating a formula.
    Evaluating(Formula),
    /// Evaluating the invariants, of which none fails by itself.
    Invariants,
}

/// The counts of a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    /// Initial states and successors, repeats included.
    pub generated: u64,
    /// Different states within the constraints.
    pub distinct: u64,
    /// How many of them are initial.
    pub initial: u64,
    /// How many of them have not been expanded.
    pub queued: u64,
    /// The level of the deepest, initial states being on level 1.
    pub depth: u64,
    /// Bytes written to temporary files.
    pub spilled: u64,
    /// The time since this process began the search.
    pub elapsed: Duration,
}

/// The counts of one named action.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Coverage {
    /// Its successors, repeats included.
    pub generated: u64,
    /// The states that it was the first to reach.
    pub distinct: u64,
}

/// Follows a search as it runs. Events come one at a time, and apart from progress in a repeatable order.
pub trait Reporter: Sync {
    /// Takes note of an event.
    fn report(&self, event: Event);
}

/// A reporter that ignores everything.
#[derive(Clone, Copy, Debug)]
pub struct Silent;

impl Reporter for Silent {
    fn report(&self, _: Event) {}
}

/// Something that happens during a search.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The search begins.
    Started {
        /// The number of threads.
        workers: usize,
    },
    /// The initial states are known.
    Initialized(&'a Statistics),
    /// The counts so far, up to ten times a second.
    Progress(&'a Statistics),
    /// The output of `Print` or `PrintT`, without a final newline.
    Printed(&'a str),
    /// Something about the run itself, such as a checkpoint.
    Note(&'a str),
    /// A warning.
    Warning(&'a Warning),
    /// A finding.
    Found(&'a Finding),
}
