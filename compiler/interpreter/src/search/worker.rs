//! The engine's requests, answered on one thread.

use tlac_engine::{Fault, Formula, Successors, Transition, Worker};
use tlac_value::{Error, Host, Value};

use super::emitter::Emitter;
use super::state::{Decoded, encode};
use super::{Interpreter, groups_of};
use crate::code::{Act, Routine};
use crate::machine::{Block, Machine, Memo};

const ON_STATE: [Block; 2] = [Block::Current, Block::Blank];

pub(super) struct Interpreting<'p> {
    model: &'p Interpreter,
    state: Decoded,
    next: Decoded,
    memo: Memo,
}

impl<'p> Interpreting<'p> {
    pub fn new(model: &'p Interpreter) -> Self {
        Self { model, state: Decoded::default(), next: Decoded::default(), memo: Memo::default() }
    }

    fn load(&mut self, state: &[u8]) -> &[Value] {
        self.state.load(state, self.model.width, &self.model.program.symbols);
        &self.state.values
    }
}

impl Interpreter {
    fn generate<'p>(
        &'p self,
        machine: &mut Machine<'p, '_>,
        action: Option<&'p Routine<Act>>,
        parent: Option<&Decoded>,
        out: &mut Successors,
    ) -> Result<(), Fault> {
        let Some(action) = action else { return Ok(()) };
        let mut emitter = Emitter { model: self, out, parent, step: Transition::NO_STEP, fault: None };
        machine.generate(action, &[], parent.is_none(), &mut emitter).map_err(|failure| self.fault(&failure))?;
        emitter.fault.map_or(Ok(()), Err)
    }
}

impl Worker for Interpreting<'_> {
    fn initial(&mut self, host: &mut dyn Host, out: &mut Successors) -> Result<(), Fault> {
        self.model.generate(&mut Machine::new(&self.model.program, host, &[], &[]), self.model.init.as_ref(), None, out)
    }

    fn expand(&mut self, host: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault> {
        let model = self.model;
        Machine::new(&model.program, host, self.load(state), &[]).sharing(&mut self.memo, |machine| {
            if out.settings().labels {
                model.label(machine, &model.state_atoms, ON_STATE, out.state_labels())?;
                model.label(machine, &model.action_atoms, [Block::Current; 2], out.stutter_labels())?;
            }
            model.generate(machine, model.next.as_ref(), Some(&self.state), out)
        })
    }

    fn identify(&mut self, host: &mut dyn Host, state: &[u8], out: &mut Successors) -> Result<(), Fault> {
        let model = self.model;
        out.buffer().extend_from_slice(state);
        if model.has_key(out) {
            return model.finish_keyed(self.load(state), host, out, Transition::INITIAL);
        }
        out.finish(Transition::INITIAL);
        Ok(())
    }

    fn violated_invariant(&mut self, host: &mut dyn Host, state: &[u8], recheck: u32) -> Result<Option<usize>, Fault> {
        let model = self.model;
        if model.conjuncts.is_empty() {
            return Ok(None);
        }
        Machine::new(&model.program, host, self.load(state), &[]).sharing(&mut self.memo, |machine| {
            for (invariant, conjunct) in &model.conjuncts {
                if recheck != u32::MAX && recheck & groups_of(conjunct) == 0 {
                    continue;
                }
                let context = || format!("invariant {}", model.description.invariants[*invariant].name);
                if !machine.holds(conjunct, ON_STATE).map_err(|failure| model.fault(&failure).within(context()))? {
                    return Ok(Some(*invariant));
                }
            }
            Ok(None)
        })
    }

    fn evaluate(&mut self, host: &mut dyn Host, formula: Formula, state: &[u8], next: &[u8]) -> Result<Value, Fault> {
        let model = self.model;
        let routine = match formula {
            Formula::Invariant(index) => model.invariants.get(index),
            Formula::InitialProperty(index) => model.initial_properties.get(index),
            Formula::ActionProperty(index) => model.action_properties.get(index),
            Formula::StateAtom(index) => model.state_atoms.get(index),
            Formula::ActionAtom(index) => model.action_atoms.get(index),
            Formula::Postcondition(index) => model.postconditions.get(index),
            Formula::View => model.view.as_ref(),
            Formula::Alias => model.alias.as_ref(),
        };
        let routine =
            routine.ok_or_else(|| model.fault(&Error::new(format!("the model has no {formula:?}")).into()))?;
        let reads_next = matches!(formula, Formula::ActionProperty(_) | Formula::ActionAtom(_) | Formula::Alias);
        let (current, next): (&[Value], &[Value]) = match formula {
            Formula::Postcondition(_) => (&[], &[]),
            _ if reads_next && routine.uses.next_state => {
                self.load(state);
                self.next.load(next, model.width, &model.program.symbols);
                (&self.state.values, &self.next.values)
            }
            _ => (self.load(state), &[]),
        };
        let value =
            Machine::new(&model.program, host, current, next).value(routine, &[], [Block::Current, Block::Next]);
        let value = value.and_then(|value| match formula {
            Formula::View | Formula::Alias => Ok(value.normalised()),
            _ => Ok(value.as_bool()?.into()),
        });
        value.map_err(|failure| model.fault(&failure.or_at(routine.body.span)))
    }

    fn decode(&mut self, state: &[u8]) -> Vec<Value> {
        self.load(state).to_vec()
    }

    fn export(&mut self, state: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        out.extend_from_slice(state);
        Ok(())
    }

    fn encode(&mut self, values: &[Value]) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        (values.len() == self.model.width && encode(values, &mut bytes).is_ok()).then_some(bytes)
    }
}
