//! What is found out about a claim, and how it is worded.

use std::fmt;

use tlac_source::Span;
use tlac_value::Value;

/// A theorem or proof step, checked.
#[derive(Clone, Debug)]
pub struct Claim {
    /// The theorem's name, or its place if it has none.
    pub theorem: String,
    /// The number of each step on the way to this one; empty for the theorem itself.
    pub path: Vec<String>,
    /// Its statement.
    pub span: Span,
    /// What was found.
    pub verdict: Verdict,
}

/// What is found out about a claim.
#[derive(Clone, Debug)]
pub enum Verdict {
    /// No counterexample exists, as far as was looked.
    Holds(Extent),
    /// It is false on this model.
    False(Counterexample),
    /// Nothing is known, for this reason.
    NotCheckable(String),
}

/// How far a claim was tried.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Extent {
    /// It reads no variable, and was evaluated.
    Constant,
    /// In all the states that satisfy its hypotheses, and on this many steps from them if it is an action.
    States {
        /// How many states.
        states: u64,
        /// How many steps.
        steps: Option<u64>,
    },
    /// In this many random states.
    Sample(u64),
    /// On every behaviour of its specification, which has this many states.
    Behaviours(u64),
    /// Only where the configuration's specification leads.
    Reachable {
        /// How many states that is.
        states: u64,
        /// Why the others could not be tried.
        reason: String,
    },
}

/// Where a claim is false.
#[derive(Clone, Debug)]
pub enum Counterexample {
    /// Values that satisfy the hypotheses but not the goal.
    Values {
        /// Those of the names that NEW, PICK, TAKE and outer `\A` introduce.
        chosen: Vec<(String, Value)>,
        /// Those of the variables that matter: in no state, one, or two.
        states: Vec<Vec<(String, Value)>>,
    },
    /// The report of a search.
    Behaviour(String),
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// One line.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let tried = match self {
            Verdict::False(_) => return f.write_str("is FALSE"),
            Verdict::NotCheckable(reason) => return write!(f, "is not checkable: {reason}"),
            Verdict::Holds(Extent::Sample(states)) => {
                return write!(f, "holds in a sample of {}; there are too many to try all", count(*states, "state"));
            }
            Verdict::Holds(Extent::Reachable { states, reason }) => {
                return write!(
                    f,
                    "holds in {}, but others were not tried: {reason}",
                    count(*states, "reachable state")
                );
            }
            Verdict::Holds(Extent::Constant) => "evaluated".to_owned(),
            Verdict::Holds(Extent::States { states: 0, .. }) => "no state satisfies its hypotheses".to_owned(),
            Verdict::Holds(Extent::States { states, steps: None }) => count(*states, "state"),
            Verdict::Holds(Extent::States { states, steps: Some(steps) }) => {
                format!("{} from {}", count(*steps, "step"), count(*states, "state"))
            }
            Verdict::Holds(Extent::Behaviours(states)) => format!("all behaviours, {}", count(*states, "state")),
        };
        write!(f, "holds on this model ({tried})")
    }
}

/// Whole lines.
impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (chosen, states) = match self {
            Counterexample::Behaviour(report) => return writeln!(f, "{}", report.trim_end()),
            Counterexample::Values { chosen, states } => (chosen, states),
        };
        let numbered = states.iter().zip(1..).map(|(state, number)| (format!("State {number}:"), state));
        for (heading, values) in
            [("With:".to_owned(), chosen)].into_iter().filter(|_| !chosen.is_empty()).chain(numbered)
        {
            writeln!(f, "{heading}")?;
            values.iter().try_for_each(|(name, value)| writeln!(f, r"/\ {name} = {}", value.pretty()))?;
        }
        Ok(())
    }
}
