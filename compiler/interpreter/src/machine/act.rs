//! Running actions: a depth-first search for assignments that satisfy them.

use tlac_value::{Set, Value};

use super::binders::push_within_limit;
use super::{Frame, Machine, Slot, View};
use crate::code::{Act, ActKind, Binder, Node, Routine};
use crate::failure::Result;

/// Whether the search for further solutions goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flow {
    Continue,
    Stop,
}

/// Receives the solutions of an action.
pub(crate) trait Sink<'p> {
    /// The action has succeeded, with the machine's assignments.
    fn succeed(&mut self, machine: &mut Machine<'p, '_>) -> Result<Flow>;

    /// A named action is reached; false skips it.
    fn enter(&mut self, _step: usize, _arguments: &mut dyn FnMut() -> Vec<Option<Value>>) -> bool {
        true
    }
}

impl<'p, F: FnMut(&mut Machine<'p, '_>) -> Result<Flow>> Sink<'p> for F {
    fn succeed(&mut self, machine: &mut Machine<'p, '_>) -> Result<Flow> {
        self(machine)
    }
}

/// The conjuncts that are still to be satisfied.
enum Pending<'a, 'p> {
    Nothing,
    Conjuncts(&'p [Act], Frame, &'a Pending<'a, 'p>),
    Instances(&'p Binder<Act>, &'a [Value], Frame, &'a Pending<'a, 'p>),
}

impl<'p> Machine<'p, '_> {
    pub(super) fn solve(&mut self, action: &'p Act, frame: Frame, sink: &mut dyn Sink<'p>) -> Result<Flow> {
        self.attempt(action, frame, &Pending::Nothing, sink)
    }

    #[inline(never)]
    pub(super) fn is_enabled(&mut self, forgotten: &[usize], action: &'p Act, frame: Frame) -> Result<bool> {
        let flow = self.solve_afresh(forgotten, action, frame, &mut |_: &mut Machine<'p, '_>| Ok(Flow::Stop))?;
        Ok(flow == Flow::Stop)
    }

    #[inline(never)]
    pub(super) fn solutions(
        &mut self,
        forgotten: &[usize],
        action: &'p Act,
        value: &'p Node,
        frame: Frame,
    ) -> Result<Value> {
        let mut values = Vec::new();
        self.solve_afresh(forgotten, action, frame, &mut |machine: &mut Machine<'p, '_>| {
            push_within_limit(&mut values, machine.eval(value, frame)?)?;
            Ok(Flow::Continue)
        })?;
        Ok(Set::new(values).into())
    }

    /// Solves for a copy of the next state that lacks some variables.
    fn solve_afresh(
        &mut self,
        forgotten: &[usize],
        action: &'p Act,
        frame: Frame,
        sink: &mut dyn Sink<'p>,
    ) -> Result<Flow> {
        let (start, width, next) = (self.states.len(), self.program.variables.len(), self.view.next as usize);
        self.states.extend_from_within(next..next + width);
        for variable in forgotten {
            self.states[start + variable] = None;
        }
        let (outer_target, mark) = (std::mem::replace(&mut self.target, start), self.trail.len());
        let flow = self.viewing(View { next: start as u32, ..self.view }, |machine| machine.solve(action, frame, sink));
        self.target = outer_target;
        self.trail.truncate(mark);
        self.states.truncate(start);
        flow
    }

    /// Tries one alternative and undoes its assignments. After a failure they stay, to be shown.
    #[inline]
    fn attempt(
        &mut self,
        action: &'p Act,
        frame: Frame,
        then: &Pending<'_, 'p>,
        sink: &mut dyn Sink<'p>,
    ) -> Result<Flow> {
        let mark = self.trail.len();
        let flow = self.conjoin(std::slice::from_ref(action), frame, then, sink)?;
        self.undo(mark);
        Ok(flow)
    }

    #[inline]
    fn undo(&mut self, mark: usize) {
        while self.trail.len() > mark {
            if let Some(position) = self.trail.pop() {
                self.states[position] = None;
            }
        }
    }

    /// Satisfies actions in order. Those that succeed at most once need no recursion.
    fn conjoin(
        &mut self,
        mut actions: &'p [Act],
        frame: Frame,
        then: &Pending<'_, 'p>,
        sink: &mut dyn Sink<'p>,
    ) -> Result<Flow> {
        while let Some((action, rest)) = actions.split_first() {
            actions = rest;
            let inner = match &action.kind {
                ActKind::All(parts) => &parts[..],
                ActKind::If(condition, branches) => {
                    std::slice::from_ref(&branches[usize::from(!self.test(condition, frame)?)])
                }
                ActKind::Let(slot, value, body) => {
                    self.slots[frame + slot] = self.delay(value, frame);
                    std::slice::from_ref(&**body)
                }
                ActKind::Step(step, arguments, body) => {
                    let mut values = || arguments.iter().map(|it| self.eval(it, frame).ok()?.explicit().ok()).collect();
                    if !sink.enter(*step, &mut values) {
                        return Ok(Flow::Continue);
                    }
                    std::slice::from_ref(&**body)
                }
                _ => match self.satisfy_once(action, frame).map_err(|failure| failure.or_at(action.span))? {
                    Some(true) => continue,
                    Some(false) => return Ok(Flow::Continue),
                    None => {
                        let later = Pending::Conjuncts(rest, frame, then);
                        let then = if rest.is_empty() { then } else { &later };
                        return self
                            .branch_out(action, frame, then, sink)
                            .map_err(|failure| failure.or_at(action.span));
                    }
                },
            };
            if !rest.is_empty() {
                return self.conjoin(inner, frame, &Pending::Conjuncts(rest, frame, then), sink);
            }
            actions = inner;
        }
        self.resume(then, sink)
    }

    /// Whether an action without alternatives succeeds; `None` for one with alternatives.
    #[inline]
    fn satisfy_once(&mut self, action: &'p Act, frame: Frame) -> Result<Option<bool>> {
        let (variable, value) = match &action.kind {
            ActKind::Test(test) => return self.test(test, frame).map(Some),
            ActKind::Assign(variable, value) => (variable, self.eval(value, frame)?),
            ActKind::Unchanged(variable) => (variable, self.variable(*variable)?.clone()),
            ActKind::Pick(variable, set) if let Some(assigned) = self.states[self.target + variable].clone() => {
                return Ok(Some(self.eval(set, frame)?.contains(&assigned)?));
            }
            _ => return Ok(None),
        };
        match &self.states[self.target + variable] {
            Some(assigned) => Ok(Some(assigned.equals(&value)?)),
            None => self.assign(*variable, value).map(|()| Some(true)),
        }
    }

    #[inline]
    fn assign(&mut self, variable: usize, value: Value) -> Result<()> {
        self.states[self.target + variable] = Some(if value.is_explicit() { value } else { value.explicit()? });
        self.trail.push(self.target + variable);
        Ok(())
    }

    fn branch_out(
        &mut self,
        action: &'p Act,
        frame: Frame,
        then: &Pending<'_, 'p>,
        sink: &mut dyn Sink<'p>,
    ) -> Result<Flow> {
        self.descend()?;
        match &action.kind {
            ActKind::Any(branches) => {
                for branch in branches {
                    if self.attempt(branch, frame, then, sink)? == Flow::Stop {
                        return Ok(Flow::Stop);
                    }
                }
            }
            ActKind::Exists(binder) => {
                for element in self.elements(&binder.domain, frame)? {
                    self.burn()?;
                    self.bind(frame + binder.slot, element?);
                    if self.attempt(&binder.body, frame, then, sink)? == Flow::Stop {
                        return Ok(Flow::Stop);
                    }
                }
            }
            ActKind::Pick(variable, set) => {
                let mark = self.trail.len();
                for element in self.elements(set, frame)? {
                    self.burn()?;
                    self.assign(*variable, element?)?;
                    if self.resume(then, sink)? == Flow::Stop {
                        return Ok(Flow::Stop);
                    }
                    self.undo(mark);
                }
            }
            ActKind::ForAll(binder) => {
                let domain = self.eval(&binder.domain, frame)?;
                return self.resume(&Pending::Instances(binder, domain.as_set()?, frame, then), sink);
            }
            ActKind::Call(procedure, arguments) => {
                let routine = self.program.procedures[*procedure].as_deref().expect("callees are prepared");
                let Routine { body, slots, .. } = routine;
                return self
                    .calling(*slots, arguments, frame, |machine, inner| machine.attempt(body, inner, then, sink));
            }
            _ => unreachable!("the other actions have no alternatives"),
        }
        Ok(Flow::Continue)
    }

    fn resume(&mut self, pending: &Pending<'_, 'p>, sink: &mut dyn Sink<'p>) -> Result<Flow> {
        match *pending {
            Pending::Nothing => sink.succeed(self),
            Pending::Conjuncts(actions, frame, then) => {
                self.descend()?;
                self.conjoin(actions, frame, then, sink)
            }
            Pending::Instances(_, [], _, then) => self.resume(then, sink),
            // Each instance has a frame of its own, because earlier ones are resumed after later ones have run.
            Pending::Instances(binder, [element, rest @ ..], frame, then) => {
                self.calling(binder.slots, &[], frame, |machine, inner| {
                    for slot in &binder.captured {
                        machine.slots[inner + slot] = machine.share(frame + slot);
                    }
                    machine.slots[inner + binder.slot] = Slot::Ready(element.clone());
                    machine.attempt(&binder.body, inner, &Pending::Instances(binder, rest, frame, then), sink)
                })
            }
        }
    }
}
