//! What is to be checked: temporal formulas over numbered atoms.

use serde::{Deserialize, Serialize};

/// The temporal part of a model: every behaviour that satisfies the fairness conditions and the assumptions must
/// satisfy the properties.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problem {
    /// The specification's `WF` and `SF` conjuncts.
    pub fairness: Vec<Fairness>,
    /// The specification's other temporal conjuncts.
    pub assumptions: Vec<Formula>,
    /// What to check. With none, there is nothing to do.
    pub properties: Vec<Property>,
}

/// A temporal formula to check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Property {
    /// What reports call it.
    pub name: String,
    /// What must hold of every behaviour.
    pub formula: Formula,
}

/// `WF_v(A)` or `SF_v(A)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Fairness {
    /// Which of the two.
    pub strength: Strength,
    /// What reports call it, with the values of its arguments: `WF_vars(Send(p1))`.
    pub name: String,
    /// The state atom `ENABLED <<A>>_v`.
    pub enabled: usize,
    /// The action atom `<<A>>_v`.
    pub taken: usize,
}

/// When a fairness condition demands a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Strength {
    /// If the action stays enabled.
    Weak,
    /// If the action is enabled again and again.
    Strong,
}

/// A formula that is true or false of a behaviour.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Formula {
    /// `TRUE` or `FALSE`.
    Constant(bool),
    /// This state atom holds in the first state.
    State(usize),
    /// This action atom holds of the first step.
    Action(usize),
    /// `~F`.
    Not(Box<Formula>),
    /// All of them.
    And(Vec<Formula>),
    /// One of them at least.
    Or(Vec<Formula>),
    /// `F <=> G`.
    Equivalent(Box<Formula>, Box<Formula>),
    /// `[]F`.
    Always(Box<Formula>),
    /// `<>F`.
    Eventually(Box<Formula>),
    /// The second holds at some point, and the first at every point before. TLA has no such operator, but `-+->`
    /// needs it: see [`Formula::releases`].
    Until(Box<Formula>, Box<Formula>),
    /// `WF_v(A)` or `SF_v(A)`.
    Fair(Fairness),
}

impl Formula {
    /// `[]self`.
    pub fn always(self) -> Self {
        Self::Always(Box::new(self))
    }

    /// `<>self`.
    pub fn eventually(self) -> Self {
        Self::Eventually(Box::new(self))
    }

    /// `self => conclusion`.
    pub fn implies(self, conclusion: Self) -> Self {
        Self::Or(vec![!self, conclusion])
    }

    /// `self <=> other`.
    pub fn equivalent(self, other: Self) -> Self {
        Self::Equivalent(Box::new(self), Box::new(other))
    }

    /// `self ~> goal`.
    pub fn leads_to(self, goal: Self) -> Self {
        self.implies(goal.eventually()).always()
    }

    /// `IF self THEN yes ELSE no`.
    pub fn select(self, yes: Self, no: Self) -> Self {
        Self::And(vec![self.clone().implies(yes), Self::Or(vec![self, no])])
    }

    /// `duty` holds up to and including the first point where `self` does, or for ever if there is none.
    pub fn releases(self, duty: Self) -> Self {
        !Self::Until(Box::new(!self), Box::new(!duty))
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Constant(value) => Self::Constant(!value),
            Self::Not(formula) => *formula,
            formula => Self::Not(Box::new(formula)),
        }
    }
}
