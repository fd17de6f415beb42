//! Tries a claim in each state, and on each step, that its hypotheses allow.

use std::collections::BTreeSet;

use tlac_interpreter::{Failure, PreparedAction, PreparedExpr};
use tlac_ir::{Action, Behaviour, Expr, Formula, Model, VariableId};
use tlac_value::{ConstantHost, Value};

use super::{Counterexample, Extent, Verdict};
use crate::states::{Budget, Machine, NoStates, Reads, States, UNREAD, conjuncts};

/// A [`StepQuestion`](super::question::StepQuestion), lowered.
pub struct Lowered<'m> {
    pub model: &'m Model,
    pub claim: &'m Expr,
    pub precondition: &'m Formula,
    /// The precondition and the action, in generating mode.
    pub behaviour: &'m Behaviour,
    pub has_action: bool,
    pub witness: &'m Expr,
    pub names: &'m [String],
}

/// Why a claim could not be tried everywhere.
pub enum Obstacle {
    /// Its hypotheses do not say which values this variable has; with `primed`, in the next state.
    Open {
        variable: VariableId,
        primed: bool,
    },
    Failed(Failure),
    EmptySample,
}

/// Why the walk through states stops early.
enum Stop {
    False(Counterexample),
    Blocked(Obstacle),
}

impl From<Failure> for Stop {
    fn from(failure: Failure) -> Stop {
        Stop::Blocked(Obstacle::Failed(failure))
    }
}

pub fn check(question: &Lowered, budget: Budget) -> Result<Verdict, Obstacle> {
    let model = question.model;
    let reads = Reads::of(model, question.claim);
    let mut hypotheses = conjuncts(model, question.precondition);
    let constraints = model.constraints.iter().flat_map(|constraint| conjuncts(model, constraint));
    hypotheses
        .extend(constraints.filter(|constraint| Reads::of(model, &constraint.expr).current.is_subset(&reads.current)));
    let mut machine = Machine::new(model);
    let (states, unranged) = match machine.states(&hypotheses, &reads.current, budget) {
        Ok(states) => (states, None),
        Err(NoStates::Failed(failure)) => return Err(Obstacle::Failed(failure)),
        // An initial predicate may assign its variables under `\/` or `\E`.
        Err(NoStates::Unranged(variable)) => (States::All(question.behaviour.init.clone()), Some(variable)),
    };
    let mut trial = Trial::new(machine, question, reads);
    let outcome = match &states {
        States::Sample(sample) if sample.is_empty() => return Err(Obstacle::EmptySample),
        States::Sample(sample) => sample.iter().try_for_each(|state| trial.try_state(state)),
        States::All(start) => trial.try_all(start, unranged.map(|_| budget.limit)),
    };
    let Counts { states: tried, steps } = trial.counts.get();
    match (outcome, unranged) {
        (Err(Stop::False(counterexample)), _) => Ok(Verdict::False(counterexample)),
        (Err(Stop::Blocked(_)), Some(variable)) if tried == 0 => Err(Obstacle::Open { variable, primed: false }),
        (Err(Stop::Blocked(obstacle)), _) => Err(obstacle),
        (Ok(()), _) => Ok(Verdict::Holds(match states {
            States::Sample(_) => Extent::Sample(tried),
            States::All(_) if tried > 0 && trial.reads.current.is_empty() && trial.reads.next.is_empty() => {
                Extent::Constant
            }
            States::All(_) => Extent::States { states: tried, steps: question.has_action.then_some(steps) },
        })),
    }
}

#[derive(Clone, Copy, Default)]
struct Counts {
    states: u64,
    steps: u64,
}

struct Trial<'m> {
    machine: Machine<'m>,
    names: &'m [String],
    claim: PreparedExpr,
    witness: PreparedExpr,
    action: Option<PreparedAction>,
    reads: Reads,
    counts: std::cell::Cell<Counts>,
}

impl<'m> Trial<'m> {
    fn new(mut machine: Machine<'m>, question: &Lowered<'m>, reads: Reads) -> Self {
        let (claim, witness) = (machine.prepare(question.claim), machine.prepare(question.witness));
        let action = question
            .has_action
            .then(|| machine.evaluator.prepare_action(question.model, &[], &question.behaviour.next));
        Trial { machine, names: question.names, claim, witness, action, reads, counts: Default::default() }
    }

    /// `fuel` bounds the work of a generator whose cost has not been estimated.
    fn try_all(&mut self, start: &Action, fuel: Option<u64>) -> Result<(), Stop> {
        let start = self.machine.evaluator.prepare_action(self.machine.model, &[], start);
        self.machine.evaluator.set_fuel(fuel);
        self.generate(&start, None, |state| self.try_state(state))
    }

    /// Calls `visit` on each state that an action generates, provided that it has every variable that the claim reads.
    fn generate(
        &self,
        action: &PreparedAction,
        from: Option<&[Value]>,
        visit: impl Fn(&[Value]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let needed = if from.is_some() { &self.reads.next } else { &self.reads.current };
        let mut outcome = Ok(());
        self.machine.evaluator.successors(action, &[], from, &mut ConstantHost::default(), |values| {
            outcome = match needed.iter().find(|variable| values[variable.0].is_none()) {
                Some(&variable) => Err(Stop::Blocked(Obstacle::Open { variable, primed: from.is_some() })),
                None => {
                    let values = &values[..self.machine.model.state_width];
                    visit(&values.iter().map(|value| value.clone().unwrap_or(UNREAD)).collect::<Vec<_>>())
                }
            };
            outcome.is_ok()
        })?;
        outcome
    }

    fn try_state(&self, state: &[Value]) -> Result<(), Stop> {
        self.counts.update(|counts| Counts { states: counts.states + 1, ..counts });
        match (&self.action, self.reads.next.first()) {
            (Some(action), _) => self.generate(action, Some(state), |next| {
                self.counts.update(|counts| Counts { steps: counts.steps + 1, ..counts });
                self.try_step(state, next)
            }),
            (None, Some(&variable)) => Err(Stop::Blocked(Obstacle::Open { variable, primed: true })),
            (None, None) => self.try_step(state, &[]),
        }
    }

    fn try_step(&self, state: &[Value], next: &[Value]) -> Result<(), Stop> {
        if self.machine.holds(&self.claim, state, next)? {
            return Ok(());
        }
        let witnesses = self.machine.value(&self.witness, state, next)?;
        let values = witnesses
            .as_set()
            .and_then(|set| set.first().map_or(Ok(&[][..]), Value::as_sequence))
            .map_err(Failure::from)?;
        let mut chosen: Vec<_> = self.names.iter().cloned().zip(values.iter().cloned()).collect();
        // TAKE gives the goal's bound name the value of its own, which is usually spelt the same.
        chosen.dedup();
        let shown = |variables: &BTreeSet<VariableId>, values: &[Value]| -> Vec<_> {
            variables
                .iter()
                .map(|&variable| (self.machine.model[variable].name.clone(), values[variable.0].clone()))
                .collect()
        };
        let mut states = vec![shown(&self.reads.current, state), shown(&self.reads.next, next)];
        while states.pop_if(|state| state.is_empty()).is_some() {}
        Err(Stop::False(Counterexample::Values { chosen, states }))
    }
}
