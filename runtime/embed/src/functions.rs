//! The spec's formulas as plain functions of typed states.

use std::collections::HashSet;

use tlac_engine::{Description, Formula, Model, Selection, Settings, Successors, Worker};
use tlac_monitor::{Error, ErrorKind, Taken};
use tlac_typed::Checker;
use tlac_value::ConstantHost;

use crate::spec::{Spec, typed_action, typed_state, worker};

/// An action and the state after it.
type Step<S> = (<S as Spec>::Action, <S as Spec>::State);

/// The initial states.
pub fn initial_states<S: Spec>() -> Result<Vec<S::State>, Error> {
    let mut machine = Machine::unconstrained::<S>();
    Ok(machine.initial()?.iter().map(|state| machine.typed::<S>(state)).collect())
}

/// The steps from a state.
pub fn successors<S: Spec>(state: &S::State) -> Result<Vec<Step<S>>, Error> {
    let mut machine = Machine::unconstrained::<S>();
    let state = machine.packed::<S>(state)?;
    machine.steps(&state)?.iter().map(|step| machine.typed_step::<S>(step)).collect()
}

/// Whether the invariant at an index holds in a state.
pub fn invariant<S: Spec>(index: usize, state: &S::State) -> Result<bool, Error> {
    let mut machine = Machine::unconstrained::<S>();
    let (state, formula) = (machine.packed::<S>(state)?, Formula::Invariant(index));
    let Machine { description, worker, host, .. } = &mut machine;
    let holds = description.truth(formula, worker.evaluate(host, formula, &state, &state));
    holds.map_err(|fault| Error::evaluating(&format!("invariant {}", description.invariants[index].name), &fault))
}

/// Generates the states of a model one at a time, with the actions that lead to them.
pub(crate) struct Machine<'m> {
    description: &'m Description,
    worker: Box<dyn Worker + 'm>,
    pub host: ConstantHost,
    out: Successors,
}

impl<'m> Machine<'m> {
    /// It keeps within the model's constraints.
    pub fn new(model: &'m Checker) -> Self {
        let description = model.description();
        let host = ConstantHost { registers: description.registers.iter().cloned().collect(), ..Default::default() };
        let out = Successors::new(description, Settings { constraints: true, ..Settings::BARE }).describing();
        Self { description, worker: worker(model), host, out }
    }

    /// That of the monitor's model, with its probes left out.
    fn unconstrained<S: Spec>() -> Self {
        let mut machine = Self::new(&S::compiled().model);
        let steps = vec![true; S::compiled().schema.steps.len()];
        *machine.out.selection() = Some(Selection { steps, ..Selection::default() });
        machine
    }

    /// Without repeats.
    pub fn initial(&mut self) -> Result<Vec<Vec<u8>>, Error> {
        self.out.clear();
        let generated = self.worker.initial(&mut self.host, &mut self.out);
        generated.map_err(|fault| Error::evaluating("the initial predicate", &fault))?;
        let mut seen = HashSet::new();
        let found = self.out.iter().filter(|found| !found.transition.excluded && seen.insert(found.state));
        Ok(found.map(|found| found.state.to_vec()).collect())
    }

    /// Without repeats.
    pub fn steps(&mut self, state: &[u8]) -> Result<Vec<Taken>, Error> {
        self.out.clear();
        self.host.printed.clear();
        let generated = self.worker.expand(&mut self.host, state, &mut self.out);
        generated.map_err(|fault| Error::evaluating("the next-state relation", &fault))?;
        let (mut steps, mut seen) = (Taken::all(&mut self.out, state), HashSet::new());
        let name = |step: usize| &self.description.steps[step].name;
        steps.retain(|Taken { action, state }| {
            seen.insert((name(action.step), action.arguments.clone(), state.clone()))
        });
        Ok(steps)
    }

    pub fn typed<S: Spec>(&mut self, state: &[u8]) -> S::State {
        typed_state::<S>(&self.worker.decode(state))
    }

    pub fn typed_step<S: Spec>(&mut self, step: &Taken) -> Result<Step<S>, Error> {
        Ok((typed_action::<S>(&step.action)?, self.typed::<S>(&step.state)))
    }

    fn packed<S: Spec>(&mut self, state: &S::State) -> Result<Vec<u8>, Error> {
        self.worker.encode(&S::values(state, &self.description.symbols)).ok_or_else(|| {
            let message =
                format!("no behaviour of the spec reaches this state, and its code cannot hold it: {state:?}");
            Error::new(ErrorKind::BadInput, message)
        })
    }
}
