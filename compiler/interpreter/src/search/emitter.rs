//! What happens to each generated state: its constraints, properties, labels and key.

use tlac_engine::{Fault, Successors, Transition};
use tlac_value::{Error, Host, Value};

use super::state::{Decoded, encode};
use super::{ALWAYS_RECHECKED, Interpreter};
use crate::code::{Node, Routine, variable_group};
use crate::machine::{Block, Flow, Machine, Sink};

const ON_STEP: [Block; 2] = [Block::Current, Block::Next];
const ON_SUCCESSOR: [Block; 2] = [Block::Next, Block::Blank];

/// Adds the solutions of the initial predicate or the next-state relation to the engine's buffer.
pub(super) struct Emitter<'p, 'a> {
    pub model: &'p Interpreter,
    pub out: &'a mut Successors,
    /// Absent for initial states.
    pub parent: Option<&'a Decoded>,
    pub step: u32,
    /// Why generating stopped.
    pub fault: Option<Fault>,
}

impl<'p> Sink<'p> for Emitter<'p, '_> {
    fn succeed(&mut self, machine: &mut Machine<'p, '_>) -> Result<Flow, crate::Failure> {
        self.fault = machine.with_settled_next(|machine| self.emit(machine)).err();
        Ok(if self.fault.is_some() { Flow::Stop } else { Flow::Continue })
    }

    fn enter(&mut self, step: usize, arguments: &mut dyn FnMut() -> Vec<Option<Value>>) -> bool {
        self.step = step as u32;
        self.out.enter(self.step, arguments)
    }
}

impl<'p> Emitter<'p, '_> {
    fn emit(&mut self, machine: &mut Machine<'p, '_>) -> Result<(), Fault> {
        let (model, settings) = (self.model, *self.out.settings());
        if self.out.is_unwanted(machine.block(Block::Next)) {
            return Ok(());
        }
        let changed = self.encode(&machine.block(Block::Next)[..model.width])?;
        let mut transition = Transition::by(self.step);
        if self.parent.is_some() {
            if changed == 0 && model.action_constraints.is_empty() && !model.description.run_dependent {
                self.out.discard();
                self.out.unchanged(self.step);
                return Ok(());
            }
            transition.recheck = (changed | ALWAYS_RECHECKED) & model.checked_groups;
        }
        transition.excluded = settings.constraints && !self.is_within_constraints(machine)?;

        let mut violation = Ok(None);
        if self.parent.is_some() && settings.action_properties {
            let names = &model.description.action_properties;
            violation = self.first_false(machine, &model.action_properties, ON_STEP, |at| {
                format!("action property {}", names[at].name)
            });
            transition.violated_property = violation.as_ref().ok().copied().flatten().map(|index| index as u32);
        }
        if model.has_key(self.out) && !transition.excluded {
            let values: Vec<Value> = machine.block(Block::Next)[..model.width].iter().flatten().cloned().collect();
            model.finish_keyed(&values, machine.host, self.out, transition)?;
        } else {
            self.out.finish(transition);
        }
        violation?;

        if self.parent.is_some() && settings.labels && !transition.excluded {
            model.label(machine, &model.action_atoms, ON_STEP, self.out.step_labels())?;
        }
        Ok(())
    }

    /// Appends the state to the buffer, and returns the groups of the variables that differ from the parent's.
    fn encode(&mut self, state: &[Option<Value>]) -> Result<u32, Fault> {
        let mut changed = 0;
        for (variable, value) in state.iter().enumerate() {
            let Some(value) = value else { return Err(self.incomplete(state)) };
            let differs = match self.parent {
                Some(parent) => parent.encode_next(variable, value, self.out.buffer()),
                None => value.encode(self.out.buffer()).map(|()| true),
            };
            if differs.map_err(|error| self.model.fault(&error.into()))? {
                changed |= variable_group(variable);
            }
        }
        Ok(changed)
    }

    #[cold]
    fn incomplete(&self, state: &[Option<Value>]) -> Fault {
        let description = &self.model.description;
        let missing = description.variables.iter().zip(state).filter(|(_, value)| value.is_none());
        let missing: Vec<&str> = missing.map(|(variable, _)| variable.name.as_str()).collect();
        let missing = format!(
            "The following {} not defined: {}.",
            if missing.len() == 1 { "variable is" } else { "variables are" },
            missing.join(", ")
        );
        let (opening, location) = match description.steps.get(self.step as usize) {
            Some(step) => (
                format!(
                    "Successor state is not completely specified by action {} of the next-state relation.",
                    step.name
                ),
                step.location.clone(),
            ),
            None => (
                "Initial state is not completely specified by the initial predicate.".to_owned(),
                description.init.clone().unwrap_or_default().location,
            ),
        };
        Fault::new(Error::new(format!("{opening} {missing}")), location).with_successor(state.to_vec())
    }

    fn is_within_constraints(&self, machine: &mut Machine<'p, '_>) -> Result<bool, Fault> {
        let (model, description) = (self.model, &self.model.description);
        if !model.constraints.is_empty() {
            machine.host.look_ahead(true);
            let context = |at: usize| format!("constraint {}", description.constraints[at].name);
            let violated = self.first_false(machine, &model.constraints, ON_SUCCESSOR, context);
            machine.host.look_ahead(false);
            if violated?.is_some() {
                return Ok(false);
            }
        }
        let context = |at: usize| format!("action constraint {}", description.action_constraints[at].name);
        Ok(self.parent.is_none() || self.first_false(machine, &model.action_constraints, ON_STEP, context)?.is_none())
    }

    fn first_false(
        &self,
        machine: &mut Machine<'p, '_>,
        formulas: &'p [Routine<Node>],
        states: [Block; 2],
        context: impl Fn(usize) -> String,
    ) -> Result<Option<usize>, Fault> {
        for (index, formula) in formulas.iter().enumerate() {
            match machine.holds(formula, states) {
                Ok(true) => {}
                Ok(false) => return Ok(Some(index)),
                Err(failure) => {
                    let successor = machine.block(Block::Next)[..self.model.width].to_vec();
                    return Err(self.model.fault(&failure).within(context(index)).with_successor(successor));
                }
            }
        }
        Ok(None)
    }
}

impl Interpreter {
    /// Sets the bit of each atom that holds.
    pub(super) fn label<'p>(
        &self,
        machine: &mut Machine<'p, '_>,
        atoms: &'p [Routine<Node>],
        states: [Block; 2],
        labels: &mut [u64],
    ) -> Result<(), Fault> {
        for (index, atom) in atoms.iter().enumerate() {
            let holds = machine.holds(atom, states).map_err(|it| self.fault(&it).within("a temporal formula"))?;
            labels[index / 64] |= u64::from(holds) << (index % 64);
        }
        Ok(())
    }

    /// Whether something other than its bytes identifies a state.
    pub(super) fn has_key(&self, out: &Successors) -> bool {
        out.settings().keys && (self.view.is_some() || (self.symmetry.is_some() && out.settings().symmetry))
    }

    /// Adds the pending bytes, which encode `state`, under the view of its least image.
    pub(super) fn finish_keyed(
        &self,
        state: &[Value],
        host: &mut dyn Host,
        out: &mut Successors,
        transition: Transition,
    ) -> Result<(), Fault> {
        let mut key = Vec::with_capacity(out.pending().len());
        self.write_key(state, out.settings().symmetry, host, &mut key).map_err(|failure| {
            let context = if self.view.is_some() { "the view" } else { "the symmetry set" };
            self.fault(&failure).within(context).with_successor(state.iter().cloned().map(Some).collect())
        })?;
        out.finish_keyed(&key, transition);
        Ok(())
    }

    fn write_key(
        &self,
        state: &[Value],
        is_reduced: bool,
        host: &mut dyn Host,
        key: &mut Vec<u8>,
    ) -> Result<(), crate::Failure> {
        let image = match &self.symmetry {
            Some(group) if is_reduced => Some(group.as_ref().map_err(Error::clone)?.least_image(state)),
            _ => None,
        };
        let state = image.as_deref().unwrap_or(state);
        let Some(view) = &self.view else { return Ok(encode(state, key)?) };
        host.look_ahead(true);
        let value = Machine::new(&self.program, host, state, &[]).value(view, &[], [Block::Current, Block::Blank]);
        host.look_ahead(false);
        value?.encode(key).map_err(|error| crate::Failure::from(error).via(view.body.span))
    }
}
