//! Behaviours that end in a loop, and the value of a formula on one.

use crate::formula::{Fairness, Formula, Problem, Strength};
use crate::normal::definition;

/// A behaviour: after the last step it goes on with the step at `loop_start`, for ever.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lasso {
    /// At least one.
    pub steps: Vec<Step>,
    /// An index into `steps`.
    pub loop_start: usize,
}

/// A state of a [`Lasso`] and the step that leaves it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// The state's number in the graph.
    pub node: u64,
    /// Whether the step is the state's stuttering step.
    pub stutters: bool,
    /// What is true of the state and of the step.
    pub labels: Labels,
}

/// The true atoms: atom `i` is bit `i % 64` of word `i / 64`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Labels {
    /// The state atoms.
    pub state: Vec<u64>,
    /// The action atoms.
    pub action: Vec<u64>,
}

/// Why a loop meets a fairness condition. Numbers index [`Lasso::steps`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// This step of the loop takes the action.
    Taken(usize),
    /// The action is disabled in every state of the loop.
    NeverEnabled,
    /// The condition is weak, and the action is disabled in this state of the loop.
    Disabled(usize),
}

fn bit(words: &[u64], atom: usize) -> bool {
    words[atom / 64] >> (atom % 64) & 1 != 0
}

impl Lasso {
    /// Whether the formula is true of it. This shares nothing with the search, and so can vouch for its results.
    pub fn satisfies(&self, formula: &Formula) -> bool {
        self.values(formula)[0]
    }

    /// Whether it satisfies the fairness conditions and the assumptions.
    pub fn is_allowed(&self, problem: &Problem) -> bool {
        problem.fairness.iter().all(|fairness| self.reason(fairness).is_some())
            && problem.assumptions.iter().all(|assumption| self.satisfies(assumption))
    }

    /// The indices of the properties that it violates; none unless it [is allowed](Self::is_allowed).
    pub fn violated(&self, problem: &Problem) -> Vec<usize> {
        if !self.is_allowed(problem) {
            return Vec::new();
        }
        (0..problem.properties.len()).filter(|&index| !self.satisfies(&problem.properties[index].formula)).collect()
    }

    /// Why it meets a fairness condition, if it does.
    pub fn reason(&self, fairness: &Fairness) -> Option<Reason> {
        let mut cycle = self.loop_start..self.steps.len();
        let is_disabled = |index: usize| !bit(&self.steps[index].labels.state, fairness.enabled);
        if let Some(index) = cycle.clone().find(|&index| bit(&self.steps[index].labels.action, fairness.taken)) {
            Some(Reason::Taken(index))
        } else if cycle.clone().all(is_disabled) {
            Some(Reason::NeverEnabled)
        } else {
            cycle.find(|&index| fairness.strength == Strength::Weak && is_disabled(index)).map(Reason::Disabled)
        }
    }

    /// Whether it ends by stuttering in one state.
    pub fn stutters(&self) -> bool {
        self.steps[self.loop_start..].iter().all(|step| step.stutters)
    }

    /// Removes repetition, and stuttering steps too if the result is still `acceptable`.
    pub(crate) fn shorten(mut self, acceptable: impl Fn(&Self) -> bool) -> Self {
        let last = self.stutters().then(|| self.steps.len() - 1);
        let is_kept = |index: &usize| !self.steps[*index].stutters || Some(*index) == last;
        let brisk = Self {
            steps: (0..self.steps.len()).filter(is_kept).map(|index| self.steps[index].clone()).collect(),
            loop_start: (0..self.loop_start).filter(is_kept).count(),
        };
        if acceptable(&brisk) {
            self = brisk;
        }
        let cycle = &self.steps[self.loop_start..];
        let is_period =
            |&period: &usize| cycle.len().is_multiple_of(period) && cycle[period..] == cycle[..cycle.len() - period];
        let period = (1..cycle.len()).find(is_period).unwrap_or(cycle.len());
        self.steps.truncate(self.loop_start + period);
        while self.loop_start > 0 && self.steps.get(self.loop_start - 1) == self.steps.last() {
            self.steps.pop();
            self.loop_start -= 1;
        }
        self
    }

    /// The formula's value on the suffix from each step.
    fn values(&self, formula: &Formula) -> Vec<bool> {
        let constant = |value| vec![value; self.steps.len()];
        let not = |values: Vec<bool>| values.into_iter().map(|value| !value).collect();
        let zip = |left: Vec<bool>, right: &Formula, operator: fn(bool, bool) -> bool| -> Vec<bool> {
            left.into_iter().zip(self.values(right)).map(|(left, right)| operator(left, right)).collect()
        };
        match formula {
            Formula::Constant(value) => constant(*value),
            Formula::State(atom) => self.steps.iter().map(|step| bit(&step.labels.state, *atom)).collect(),
            Formula::Action(atom) => self.steps.iter().map(|step| bit(&step.labels.action, *atom)).collect(),
            Formula::Not(operand) => not(self.values(operand)),
            Formula::And(operands) => operands.iter().fold(constant(true), |all, next| zip(all, next, |a, b| a && b)),
            Formula::Or(operands) => operands.iter().fold(constant(false), |any, next| zip(any, next, |a, b| a || b)),
            Formula::Equivalent(left, right) => zip(self.values(left), right, |a, b| a == b),
            Formula::Always(operand) => not(self.until(&constant(true), not(self.values(operand)))),
            Formula::Eventually(operand) => self.until(&constant(true), self.values(operand)),
            Formula::Until(meanwhile, goal) => self.until(&self.values(meanwhile), self.values(goal)),
            Formula::Fair(fairness) => self.values(&definition(fairness)),
        }
    }

    fn until(&self, meanwhile: &[bool], mut values: Vec<bool>) -> Vec<bool> {
        // The first pass settles the start of the loop, which the second carries round.
        for _ in 0..2 {
            let mut next = values[self.loop_start];
            for (value, &meanwhile) in values.iter_mut().zip(meanwhile).rev() {
                *value |= meanwhile && next;
                next = *value;
            }
        }
        values
    }
}
