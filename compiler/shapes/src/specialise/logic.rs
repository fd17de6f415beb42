//! Building conditions and bindings, simplified by what the shapes decide.

use std::rc::Rc;

use tlac_value::{Op, Value};

use super::{Scope, Specialiser};
use crate::tree::Extent;
use crate::{Binder, Binding, Form, Node, Shape, Slot, Typed};

impl Scope {
    pub fn literal(&self, value: Value) -> Node {
        Typed::literal(value, self.span)
    }

    pub fn truth(&self, truth: bool) -> Node {
        self.literal(Value::Bool(truth))
    }

    pub fn fail(&self, message: impl Into<String>, shown: Vec<Node>) -> Node {
        Typed::new(Form::Fail(message.into(), shown), Shape::never(), self.span, true).node()
    }

    pub fn read(&self, slot: &Slot) -> Node {
        self.path(Typed::new(Form::Local(slot.clone()), slot.shape.clone(), self.span, false))
    }

    pub fn not(&self, operand: Node) -> Node {
        if let Some([inner]) = operand.operands(Op::Not) {
            return inner.clone();
        }
        let shape = Shape::truth(operand.shape.may_equal(true), operand.shape.may_equal(false));
        Typed::new(Form::Op(Op::Not, vec![operand]), shape, self.span, false).node()
    }

    /// The conjunction of the operands, or if not `all` their disjunction.
    pub fn junction(&self, all: bool, operands: Vec<Node>) -> Node {
        let mut flat = Vec::new();
        for operand in operands {
            match (&operand.form, all) {
                (Form::And(inner), true) | (Form::Or(inner), false) => flat.extend(inner.iter().cloned()),
                _ if operand.is(all) => {}
                _ => flat.push(operand),
            }
        }
        if flat.len() < 2 {
            return flat.pop().unwrap_or_else(|| self.truth(all));
        }
        let passes = flat.iter().all(|operand| operand.shape.may_equal(all));
        let stops = flat.iter().any(|operand| operand.shape.may_equal(!all));
        let (form, shape) = if all {
            (Form::And(flat), Shape::truth(stops, passes))
        } else {
            (Form::Or(flat), Shape::truth(passes, stops))
        };
        Typed::new(form, shape, self.span, false).node()
    }

    pub fn conditional(&self, condition: Node, then: Node, otherwise: Node) -> Node {
        let boolean = [&then, &otherwise].iter().all(|branch| branch.shape.is(&crate::Kind::Boolean));
        match () {
            () if boolean && otherwise.is(false) => self.junction(true, vec![condition, then]),
            () if boolean && then.is(true) => self.junction(false, vec![condition, otherwise]),
            () if boolean && otherwise.is(true) => self.junction(false, vec![self.not(condition), then]),
            () if boolean && then.is(false) => self.junction(true, vec![self.not(condition), otherwise]),
            () => {
                let (shape, extent) = (then.shape.join(&otherwise.shape), then.extent.max(otherwise.extent));
                Typed::new(Form::If([condition, then, otherwise]), shape, self.span, false).with_extent(extent).node()
            }
        }
    }

    pub fn binding(&self, binding: Binding, body: Node) -> Node {
        let (shape, extent) = (body.shape.clone(), body.extent);
        Typed::new(Form::Let(binding, body), shape, self.span, false).with_extent(extent).node()
    }

    /// Binds a value as late as it can be, which mostly spares it from being lazy.
    pub fn bind(&self, slot: Slot, value: Node, body: Node) -> Node {
        if !body.uses(&slot) {
            return body;
        }
        let inside = |node: &Node| self.bind(slot.clone(), value.clone(), node.clone());
        match &body.form {
            Form::Local(_) => return value,
            Form::And(operands) | Form::Or(operands) if !operands[0].uses(&slot) => {
                let all = matches!(body.form, Form::And(_));
                let (before, after) = operands.split_at(operands.iter().take_while(|o| !o.uses(&slot)).count());
                return self.junction(all, [before, &[inside(&self.junction(all, after.to_vec()))]].concat());
            }
            Form::If([condition, then, otherwise])
                if !condition.uses(&slot) && then.uses(&slot) != otherwise.uses(&slot) =>
            {
                return self.conditional(condition.clone(), inside(then), inside(otherwise));
            }
            Form::Let(inner, rest) if !inner.value.uses(&slot) => return self.binding(inner.clone(), inside(rest)),
            _ => {}
        }
        let lazy = value.effectful || ((value.fallible || value.costly) && !body.needs(&slot));
        self.binding(Binding { slot, value, lazy }, body)
    }
}

impl Specialiser<'_> {
    pub(super) fn slot(&mut self, name: &str, shape: Shape) -> Slot {
        Rc::new(self.binder(name, shape))
    }

    pub(super) fn binder(&mut self, name: &str, shape: Shape) -> Binder {
        self.slots += 1;
        Binder { id: self.slots, name: name.into(), shape, variable: None, fallible: false, effectful: false }
    }

    /// A name for a value that is evaluated when the name is first read.
    pub(super) fn lazy_slot(&mut self, name: &str, value: &Node) -> Slot {
        Rc::new(Binder {
            fallible: value.fallible,
            effectful: value.effectful,
            ..self.binder(name, value.shape.clone())
        })
    }

    /// A body that may read a value, which is evaluated at most once. If `forced`, it is evaluated first.
    pub(super) fn naming(
        &mut self,
        name: &str,
        value: Node,
        forced: bool,
        scope: &Scope,
        body: impl FnOnce(&mut Self, Node) -> Node,
    ) -> Node {
        let forced = forced && value.fallible;
        if value.extent != Extent::Explicit || (value.is_path() && !forced) {
            return body(self, value);
        }
        if !forced {
            let slot = self.lazy_slot(name, &value);
            let body = body(self, scope.read(&slot));
            return scope.bind(slot, value, body);
        }
        if value.shape.is_never() {
            return value;
        }
        let slot = self.slot(name, value.shape.clone());
        let body = body(self, scope.read(&slot));
        scope.binding(Binding { slot, value, lazy: false }, body)
    }

    /// The second, once the first has been evaluated for its errors and effects.
    pub(super) fn after(&mut self, first: Node, second: Node, scope: &Scope) -> Node {
        let first = scope.built(first);
        self.naming("_", Rc::clone(&first), true, scope, |_, _| second)
    }

    /// `IF`, with each branch built knowing how the condition came out.
    pub(super) fn branch(
        &mut self,
        condition: Node,
        scope: &Scope,
        mut branch: impl FnMut(&mut Self, bool, &Scope) -> Node,
    ) -> Node {
        match [true, false].map(|truth| scope.assuming(&condition, truth).map(|scope| branch(self, truth, &scope))) {
            [Some(then), Some(otherwise)] => scope.conditional(condition, then, otherwise),
            [Some(only), None] | [None, Some(only)] => self.after(condition, only, scope),
            [None, None] => {
                self.after(condition, scope.fail("this point was inferred to be unreachable", Vec::new()), scope)
            }
        }
    }

    /// A conjunction or disjunction, with each operand built knowing how those before it came out.
    pub(super) fn junction<T>(
        &mut self,
        all: bool,
        items: impl IntoIterator<Item = T>,
        scope: &Scope,
        mut operand: impl FnMut(&mut Self, T, &Scope) -> Node,
    ) -> Node {
        let (mut here, mut operands) = (scope.clone(), Vec::new());
        for item in items {
            let node = operand(self, item, &here);
            let onward = here.assuming(&node, all);
            let decides = !node.shape.may_equal(all);
            operands.push(node);
            let Some(onward) = onward else {
                operands.extend((!decides).then(|| scope.truth(!all)));
                break;
            };
            here = onward;
        }
        scope.junction(all, operands)
    }
}
