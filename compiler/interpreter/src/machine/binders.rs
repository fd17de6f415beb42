//! Evaluating the expressions that bind a name: quantifiers, constructors and folds.

use std::sync::Arc;

use tlac_value::{ConstantHost, Elements, Error, Form, Function, MAX_SET_SIZE, Rule, Set, Value};

use super::{Frame, Machine, Slot};
use crate::code::{Binder, Kind, Need, Node, SlotIndex};
use crate::failure::Result;

/// A filter or function over a symbolic set up to this size is computed at once, even if only a part may be needed.
const SMALL_DOMAIN: u64 = 1024;

impl<'p> Machine<'p, '_> {
    pub(super) fn elements(&mut self, domain: &'p Node, frame: Frame) -> Result<Elements> {
        let elements = match (self.peek(domain, frame), &domain.kind) {
            (Some(set), _) => set.elements(),
            (None, Kind::Op(tlac_value::Op::Range, ends)) if let [low, high] = &ends[..] => {
                let (low, high) = (self.eval(low, frame)?, self.eval(high, frame)?);
                low.as_int().and_then(|low| Ok(Elements::interval(low, high.as_int()?)))
            }
            (None, _) => self.eval(domain, frame)?.elements(),
        };
        elements.map_err(|error| crate::Failure::from(error).via(domain.span))
    }

    #[inline]
    fn passes(&mut self, binder: &'p Binder<Node>, element: Value, frame: Frame) -> Result<bool> {
        self.burn()?;
        self.bind(frame + binder.slot, element);
        self.test(&binder.body, frame)
    }

    #[inline]
    fn image(&mut self, binder: &'p Binder<Node>, element: Value, frame: Frame) -> Result<Value> {
        self.burn()?;
        self.bind(frame + binder.slot, element);
        self.eval(&binder.body, frame)
    }

    /// Finds the least element for which the body is `wanted`, and returns the slot that holds it.
    #[inline(never)]
    pub(super) fn find(&mut self, wanted: bool, binder: &'p Binder<Node>, frame: Frame) -> Result<Option<usize>> {
        for element in self.elements(&binder.domain, frame)? {
            if self.passes(binder, element?, frame)? == wanted {
                return Ok(Some(frame + binder.slot));
            }
        }
        Ok(None)
    }

    #[inline(never)]
    pub(super) fn choose(&mut self, binder: &'p Binder<Node>, frame: Frame) -> Result<Value> {
        match self.find(true, binder, frame)? {
            Some(slot) => self.force(slot),
            None => Err(Error::nothing_to_choose(&self.eval(&binder.domain, frame)?).into()),
        }
    }

    #[inline(never)]
    pub(super) fn is_in_filter(&mut self, element: &'p Node, filter: &'p Binder<Node>, frame: Frame) -> Result<bool> {
        let element = self.eval(element, frame)?;
        Ok(self.eval(&filter.domain, frame)?.contains(&element)? && self.passes(filter, element, frame)?)
    }

    #[inline(never)]
    pub(super) fn apply_at_once(&mut self, function: &'p Binder<Node>, key: &'p Node, frame: Frame) -> Result<Value> {
        let (domain, key) = (self.eval(&function.domain, frame)?, self.eval(key, frame)?);
        if !domain.contains(&key)? {
            return Err(
                Error::new(format!("{} is not in {}, the function's domain", key.brief(), domain.brief())).into()
            );
        }
        self.image(function, key, frame)
    }

    #[inline(never)]
    pub(super) fn filter(&mut self, binder: &'p Arc<Binder<Node>>, need: Need, frame: Frame) -> Result<Value> {
        self.construct(binder, need, frame, Value::lazy_filter, |machine, domain| {
            let mut kept = Vec::new();
            for element in domain.elements()? {
                let element = element?;
                if machine.passes(binder, element.clone(), frame)? {
                    push_within_limit(&mut kept, element)?;
                }
            }
            Ok(Set::from_sorted(kept).into())
        })
    }

    #[inline(never)]
    pub(super) fn function(&mut self, binder: &'p Arc<Binder<Node>>, need: Need, frame: Frame) -> Result<Value> {
        self.construct(binder, need, frame, Value::lazy_function, |machine, domain| {
            let keys = domain.as_set()?;
            let mut values = Vec::with_capacity(keys.len());
            for key in keys.iter() {
                values.push(machine.image(binder, key.clone(), frame)?);
            }
            Ok(Function::new(keys.clone(), values).into())
        })
    }

    /// Builds a filter or function at once where TLC does, and where that is cheap and succeeds.
    #[inline]
    fn construct(
        &mut self,
        binder: &'p Arc<Binder<Node>>,
        need: Need,
        frame: Frame,
        describe: fn(Value, Rule) -> Result<Value, Error>,
        build: impl FnOnce(&mut Self, &Value) -> Result<Value>,
    ) -> Result<Value> {
        let domain = self.eval(&binder.domain, frame)?;
        let Value::Symbolic(symbolic) = &domain else { return build(self, &domain) };
        if let Some(size) = domain.size_bound() {
            let is_interval = matches!(symbolic.form(), Form::Interval(..)) && size <= MAX_SET_SIZE as u64;
            if is_interval || need == Need::Everything || binder.uses.has_effects() {
                return build(self, &domain);
            }
            if size <= SMALL_DOMAIN {
                match build(self, &domain) {
                    Err(failure) if failure.error().kind() != tlac_value::ErrorKind::Limit => {}
                    outcome => return outcome,
                }
            }
        }
        Ok(describe(domain, self.close_over(binder, frame)?)?)
    }

    /// The body as a closure that outlives this machine.
    #[inline(never)]
    fn close_over(&mut self, binder: &Arc<Binder<Node>>, frame: Frame) -> Result<Rule> {
        let captured: Vec<Result<Value, Error>> =
            binder.captured.iter().map(|slot| self.force(frame + slot).map_err(|it| it.error().clone())).collect();
        self.burn()?;
        let width = if binder.uses.reads_state() { self.program.variables.len() } else { 0 };
        let [current, next] =
            [self.view.current, self.view.next].map(|at| self.states[at as usize..][..width].to_vec());
        let (program, binder) = (Arc::clone(self.program), Arc::clone(binder));
        Ok(Rule::new(move |argument| {
            let mut host = ConstantHost::default();
            let mut machine = Machine::on_partial(&program, &mut host, [&current, &next]);
            machine.slots.resize_with(binder.slots, || Slot::UNBOUND);
            for (&slot, value) in binder.captured.iter().zip(&captured) {
                machine.slots[slot] = value.clone().map_or_else(Slot::Failed, Slot::Ready);
            }
            machine.descend()?;
            machine.image(&binder, argument.clone(), 0).map_err(|failure| failure.error().clone())
        }))
    }

    #[inline(never)]
    pub(super) fn images(
        &mut self,
        bounds: &'p [(SlotIndex, Node)],
        body: &'p Node,
        frame: Frame,
    ) -> Result<Vec<Value>> {
        let domains = bounds.iter().map(|(slot, domain)| Ok((frame + slot, self.eval(domain, frame)?)));
        let domains = domains.collect::<Result<Vec<_>>>()?;
        let mut images = Vec::new();
        self.collect_images(&domains, body, frame, &mut images)?;
        Ok(images)
    }

    fn collect_images(
        &mut self,
        domains: &[(usize, Value)],
        body: &'p Node,
        frame: Frame,
        images: &mut Vec<Value>,
    ) -> Result<()> {
        let Some(((slot, domain), inner)) = domains.split_first() else {
            images.push(self.eval(body, frame)?);
            if images.len() > 2 * MAX_SET_SIZE {
                *images = Set::checked(std::mem::take(images))?.to_vec();
            }
            return Ok(());
        };
        for element in domain.elements()? {
            self.burn()?;
            self.bind(*slot, element?);
            self.collect_images(inner, body, frame, images)?;
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn select(&mut self, binder: &'p Binder<Node>, frame: Frame) -> Result<Value> {
        let mut kept = Vec::new();
        for item in self.eval(&binder.domain, frame)?.as_sequence()? {
            if self.passes(binder, item.clone(), frame)? {
                kept.push(item.clone());
            }
        }
        Ok(Value::tuple(kept))
    }

    #[inline(never)]
    pub(super) fn fold(
        &mut self,
        accumulator: SlotIndex,
        initial: &'p Node,
        step: &'p Binder<Node>,
        frame: Frame,
    ) -> Result<Value> {
        let mut result = self.eval(initial, frame)?;
        for item in self.eval(&step.domain, frame)?.as_sequence()? {
            self.bind(frame + accumulator, result);
            result = self.image(step, item.clone(), frame)?;
        }
        Ok(result)
    }
}

pub(super) fn push_within_limit(elements: &mut Vec<Value>, element: Value) -> Result<(), Error> {
    elements.push(element);
    if elements.len() > MAX_SET_SIZE { Err(Set::too_large()) } else { Ok(()) }
}
