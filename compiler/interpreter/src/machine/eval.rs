//! Evaluating expressions.

use tlac_value::{Error, ErrorKind, Function, Op, Value};

use super::memo::{Call, StateTag};
use super::{Block, Frame, Machine, Slot, View};
use crate::code::{Except, Kind, Node, Routine};
use crate::failure::Result;

impl<'p> Machine<'p, '_> {
    /// The value of a node if it is already there, in a state, a slot or a part of either.
    #[inline(always)]
    pub(super) fn peek<'a>(&'a self, node: &'a Node, frame: Frame) -> Option<&'a Value> {
        match &node.kind {
            Kind::Constant(value) => Some(value),
            Kind::Variable(variable) => self.states[self.view.current as usize + variable].as_ref(),
            Kind::Local(slot) => match &self.slots[frame + slot] {
                Slot::Ready(value) => Some(value),
                _ => None,
            },
            Kind::Cached(cached) => cached.0.get(),
            Kind::Apply(operands) => self.peek_inside(operands, frame),
            _ => None,
        }
    }

    #[inline(never)]
    fn peek_inside<'a>(&'a self, [function, key]: &'a [Node; 2], frame: Frame) -> Option<&'a Value> {
        let Value::Function(function) = self.peek(function, frame)? else { return None };
        function.get(self.peek(key, frame)?)
    }

    #[inline]
    pub(super) fn eval(&mut self, node: &'p Node, frame: Frame) -> Result<Value> {
        match self.peek(node, frame) {
            Some(value) => Ok(value.clone()),
            None => self.computed(node, frame),
        }
    }

    #[inline]
    fn computed(&mut self, node: &'p Node, frame: Frame) -> Result<Value> {
        self.compute(node, frame).map_err(|failure| failure.or_at(node.span))
    }

    #[inline]
    pub(super) fn test(&mut self, node: &'p Node, frame: Frame) -> Result<bool> {
        self.decide(node, frame).map_err(|failure| failure.or_at(node.span))
    }

    fn decide(&mut self, node: &'p Node, frame: Frame) -> Result<bool> {
        match &node.kind {
            Kind::Not(operand) => Ok(!self.test(operand, frame)?),
            Kind::Equal(operands) => self.with_both(operands, frame, Value::equals),
            Kind::In(operands) => self.with_both(operands, frame, |element, set| set.contains(element)),
            Kind::Compare(op, operands) => self.with_both(operands, frame, |left, right| {
                let order = left.as_int()?.cmp(&right.as_int()?);
                Ok(match op {
                    Op::Less => order.is_lt(),
                    Op::LessOrEqual => order.is_le(),
                    Op::Greater => order.is_gt(),
                    _ => order.is_ge(),
                })
            }),
            Kind::InRange(operands) => self.is_in_range(operands, frame),
            Kind::InFilter(element, filter) => self.is_in_filter(element, filter, frame),
            Kind::And(operands) => Ok(!self.any_is(false, operands, frame)?),
            Kind::Or(operands) => self.any_is(true, operands, frame),
            Kind::ForAll(binder) => Ok(self.find(false, binder, frame)?.is_none()),
            Kind::Exists(binder) => Ok(self.find(true, binder, frame)?.is_some()),
            Kind::Enabled(forgotten, action) => self.is_enabled(forgotten, action, frame),
            Kind::If(parts) => {
                let branch = self.branch(parts, frame)?;
                self.test(branch, frame)
            }
            _ => Ok(self.eval(node, frame)?.as_bool()?),
        }
    }

    fn compute(&mut self, node: &'p Node, frame: Frame) -> Result<Value> {
        match &node.kind {
            Kind::Constant(value) => Ok(value.clone()),
            Kind::Cached(cached) => {
                let value = self.eval(&cached.1, frame)?;
                Ok(cached.0.get_or_init(|| value).clone())
            }
            Kind::Variable(variable) => Ok(self.variable(*variable)?.clone()),
            Kind::Local(slot) => self.force(frame + slot),
            Kind::Prime(operand) => self.primed(operand, frame),
            Kind::PrimeWithLevel(operand) => {
                self.host.look_ahead(true);
                let value = self.primed(operand, frame);
                self.host.look_ahead(false);
                value
            }
            Kind::Op(op, arguments) => self.with_operands(arguments, frame, |machine, first| {
                Ok(op.apply(&machine.operands[first..], &machine.program.symbols, machine.host)?)
            }),
            Kind::Arithmetic(op, operands) => self.with_both(operands, frame, |left, right| {
                op.on_integers(left.as_int()?, right.as_int()?).map(Value::Int)
            }),
            Kind::Apply(operands) => self.with_both(operands, frame, Value::apply),
            Kind::ApplyAtOnce(function, key) => self.apply_at_once(function, key, frame),
            Kind::Record(template, fields) => self.record(template, fields, frame),
            Kind::Call(definition, arguments) => {
                self.call(*definition, arguments, frame).map_err(|failure| failure.via(node.span))
            }
            Kind::Remembered(definition, arguments, reads_state) => {
                self.recall(*definition, arguments, *reads_state, frame).map_err(|failure| failure.via(node.span))
            }
            Kind::Let(slot, parts) => {
                self.slots[frame + slot] = self.delay(&parts[0], frame);
                self.eval(&parts[1], frame)
            }
            Kind::If(parts) => {
                let branch = self.branch(parts, frame)?;
                self.eval(branch, frame)
            }
            Kind::Choose(binder) => self.choose(binder, frame),
            Kind::Filter(binder, need) => self.filter(binder, *need, frame),
            Kind::Function(binder, need) => self.function(binder, *need, frame),
            Kind::Map(bounds, body, finish) => Ok(finish(self.images(bounds, body, frame)?)?),
            Kind::UnionOf(sets) => {
                self.with_operands(sets, frame, |machine, first| Ok(Value::union_of(&machine.operands[first..])?))
            }
            Kind::Fails(operand) => match self.eval(operand, frame) {
                Err(failure) if failure.error().kind() == ErrorKind::Limit => Err(failure),
                outcome => Ok(outcome.is_err().into()),
            },
            Kind::Except(except) => self.except(except, frame),
            Kind::Select(binder) => self.select(binder, frame),
            Kind::Fold(accumulator, initial, step) => self.fold(*accumulator, initial, step, frame),
            Kind::Solutions(forgotten, action, value) => self.solutions(forgotten, action, value, frame),
            Kind::Fail(message, shown) => self.with_operands(shown, frame, |machine, first| {
                Err(Error::showing(message, &machine.operands[first..]).into())
            }),
            Kind::Not(_) | Kind::Equal(_) | Kind::In(_) | Kind::InRange(_) | Kind::InFilter(..) | Kind::Compare(..) => {
                self.decide(node, frame).map(Value::Bool)
            }
            Kind::And(_) | Kind::Or(_) | Kind::ForAll(_) | Kind::Exists(_) | Kind::Enabled(..) => {
                self.decide(node, frame).map(Value::Bool)
            }
        }
    }

    pub(super) fn variable(&self, variable: usize) -> Result<&Value, Error> {
        self.states[self.view.current as usize + variable].as_ref().ok_or_else(|| {
            let is_primed = self.view.current != self.start(Block::Current)
                && self.block(Block::Current).iter().any(Option::is_some);
            let name = format!("{}{}", self.program.variables[variable], if is_primed { "'" } else { "" });
            Error::new(format!("{name} is read before it has a value"))
        })
    }

    fn primed(&mut self, operand: &'p Node, frame: Frame) -> Result<Value> {
        let view = View { current: self.view.next, next: self.start(Block::Blank) };
        self.viewing(view, |machine| machine.eval(operand, frame))
    }

    /// Applies a binary operator without copying operands that are already there.
    #[inline(always)]
    fn with_both<T>(
        &mut self,
        [left, right]: &'p [Node; 2],
        frame: Frame,
        apply: impl FnOnce(&Value, &Value) -> Result<T, Error>,
    ) -> Result<T> {
        let (computed_left, computed_right);
        let operands = match (self.peek(left, frame), self.peek(right, frame)) {
            (Some(left), Some(right)) => (left, right),
            (Some(left), None) => {
                computed_left = left.clone();
                computed_right = self.computed(right, frame)?;
                (&computed_left, &computed_right)
            }
            (None, _) => {
                computed_left = self.computed(left, frame)?;
                computed_right = self.eval(right, frame)?;
                (&computed_left, &computed_right)
            }
        };
        Ok(apply(operands.0, operands.1)?)
    }

    /// Evaluates nodes onto the operand stack, and tells `apply` where the first of them is.
    #[inline(never)]
    fn with_operands(
        &mut self,
        nodes: &'p [Node],
        frame: Frame,
        apply: impl FnOnce(&mut Self, usize) -> Result<Value>,
    ) -> Result<Value> {
        let first = self.operands.len();
        let pushed = nodes.iter().try_for_each(|node| self.eval(node, frame).map(|value| self.operands.push(value)));
        let outcome = pushed.and_then(|()| apply(self, first));
        self.operands.truncate(first);
        outcome
    }

    #[inline]
    fn any_is(&mut self, wanted: bool, operands: &'p [Node], frame: Frame) -> Result<bool> {
        for operand in operands {
            if self.test(operand, frame)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn branch(&mut self, [condition, yes, no]: &'p [Node; 3], frame: Frame) -> Result<&'p Node> {
        Ok(if self.test(condition, frame)? { yes } else { no })
    }

    #[inline(never)]
    fn is_in_range(&mut self, [element, low, high]: &'p [Node; 3], frame: Frame) -> Result<bool> {
        let element = self.eval(element, frame)?;
        let (low, high) = (self.eval(low, frame)?.as_int()?, self.eval(high, frame)?.as_int()?);
        match element {
            Value::Int(number) => Ok(low <= number && number <= high),
            _ => Ok(Value::interval(low, high).contains(&element)?),
        }
    }

    #[inline(never)]
    fn record(&mut self, template: &Function, fields: &'p [(usize, Node)], frame: Frame) -> Result<Value> {
        let mut values = template.values().to_vec();
        for (position, value) in fields {
            values[*position] = self.eval(value, frame)?;
        }
        Ok(template.with_values(values).into())
    }

    #[inline(never)]
    fn except(&mut self, except: &'p Except, frame: Frame) -> Result<Value> {
        let function = self.eval(&except.function, frame)?;
        let apply = |machine: &mut Self, path: &[Value]| {
            function.except(path, |old| {
                machine.bind(frame + except.old, old);
                machine.eval(&except.value, frame)
            })
        };
        if let [key] = &except.path[..] {
            let key = self.eval(key, frame)?;
            return apply(self, &[key]);
        }
        let path = except.path.iter().map(|key| self.eval(key, frame)).collect::<Result<Vec<_>>>()?;
        apply(self, &path)
    }

    #[inline(never)]
    fn call(&mut self, definition: usize, arguments: &'p [Node], frame: Frame) -> Result<Value> {
        let Routine { body, slots, .. } =
            self.program.definitions[definition].as_deref().expect("callees are prepared");
        self.calling(*slots, arguments, frame, |machine, inner| machine.eval(body, inner))
    }

    #[inline(never)]
    fn recall(&mut self, definition: usize, arguments: &'p [Node], reads_state: bool, frame: Frame) -> Result<Value> {
        let state = match self.view.current {
            _ if !reads_state => Some(StateTag::default()),
            block if block == self.start(Block::Current) => Some(self.current_tag),
            block => self.next_tag.filter(|_| block == self.start(Block::Next)),
        };
        let call = state.and_then(|state| {
            arguments.iter().try_fold(Call::new(definition, state), |call, it| call.with(self.peek(it, frame)?))
        });
        let Some(call) = call else { return self.call(definition, arguments, frame) };
        if let Some(value) = self.memo.get(call) {
            return Ok(value.clone());
        }
        let value = self.call(definition, arguments, frame)?;
        self.memo.insert(call, value.clone());
        Ok(value)
    }
}
