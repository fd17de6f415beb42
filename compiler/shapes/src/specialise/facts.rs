//! What a test reveals of the paths in it.

use std::rc::Rc;

use tlac_value::{Op, Value};

use super::Scope;
use crate::{Form, Kind, Node, Shape, Typed, values};

impl Scope {
    /// A path with the narrowest shape known for it here.
    pub fn path(&self, mut path: Typed) -> Node {
        if let Some((_, known)) = self.facts.iter().find(|(fact, _)| fact.is_same_path(&path)) {
            path.shape = path.shape.meet(known);
        }
        path.node()
    }

    /// An expression from earlier on the way here, with what has been learnt since.
    pub fn refreshed(&self, node: &Node) -> Node {
        match &node.form {
            Form::Local(slot) => self.path(Typed::new(Form::Local(slot.clone()), node.shape.clone(), node.span, false)),
            &Form::Variable(frame, id) => {
                self.path(Typed::new(Form::Variable(frame, id), node.shape.clone(), node.span, false))
            }
            Form::Expect(kind, operand) if node.is_path() => {
                self.at(node.span).expect(kind.clone(), self.refreshed(operand))
            }
            Form::Op(Op::Apply, operands) if node.is_path() => {
                self.at(node.span).apply(self.refreshed(&operands[0]), self.refreshed(&operands[1]), node.checked)
            }
            _ => node.clone(),
        }
    }

    /// The scope in which a condition has come out this way, unless it cannot.
    pub fn assuming(&self, condition: &Node, truth: bool) -> Option<Self> {
        let mut scope = self.clone();
        scope.learn(condition, truth)?;
        Some(scope)
    }

    fn learn(&mut self, condition: &Node, truth: bool) -> Option<()> {
        condition.shape.may_equal(truth).then_some(())?;
        match (&condition.form, truth) {
            (Form::And(operands), true) | (Form::Or(operands), false) => {
                operands.iter().try_for_each(|operand| self.learn(operand, truth))
            }
            (Form::Let(_, body), _) => self.learn(body, truth),
            (Form::Is(kind, operand), true) => self.narrow(operand, |shape| shape.meet(&shape.only(kind))),
            (Form::Is(kind, operand), false) => self.narrow(operand, |shape| shape.except(kind)),
            (Form::Op(op, operands), _) => match (op, &operands[..]) {
                (Op::Not, [operand]) => self.learn(operand, !truth),
                (Op::Equal, [a, b]) => self.learn_equal(a, b, truth).and_then(|()| self.learn_equal(b, a, truth)),
                (Op::Less, [a, b]) if truth => self.learn_order(a, b, 1),
                (Op::Less, [a, b]) => self.learn_order(b, a, 0),
                (Op::LessOrEqual, [a, b]) if truth => self.learn_order(a, b, 0),
                (Op::LessOrEqual, [a, b]) => self.learn_order(b, a, 1),
                (Op::In, [element, set]) => self.learn_member(element, set, truth),
                _ => self.narrow(condition, |shape| shape.without(&Value::Bool(!truth))),
            },
            _ => self.narrow(condition, |shape| shape.without(&Value::Bool(!truth))),
        }
    }

    fn learn_equal(&mut self, path: &Node, other: &Node, truth: bool) -> Option<()> {
        match (truth, other.constant()) {
            (true, _) => self.narrow(path, |shape| shape.meet(&other.shape)),
            (false, Some(value)) => self.narrow(path, |shape| shape.without(value)),
            (false, None) => Some(()),
        }
    }

    /// `a + gap <= b`
    fn learn_order(&mut self, a: &Node, b: &Node, gap: i64) -> Option<()> {
        let (least, greatest) = (a.shape.integers?.wide().0, b.shape.integers?.wide().1);
        self.narrow(a, |shape| shape.meet(&Shape::between(i64::MIN, greatest - gap)))?;
        self.narrow(b, |shape| shape.meet(&Shape::between(least + gap, i64::MAX)))
    }

    fn learn_member(&mut self, element: &Node, set: &Node, truth: bool) -> Option<()> {
        if let (Some(key), Some([function])) = (element.constant(), set.operands(Op::Domain)) {
            let has = |shape: &Shape| shape.with_cell(key, &Shape::dynamic(set.span));
            return self.narrow(function, |shape| if truth { has(shape) } else { shape.without_key(key) });
        }
        match (truth, set.constant().and_then(values::elements)) {
            (true, _) => self.narrow(element, |shape| shape.meet(&set.shape.elements())),
            (false, Some(absent)) if absent.len() <= 64 => {
                self.narrow(element, |shape| absent.iter().fold(shape.clone(), |shape, value| shape.without(value)))
            }
            (false, _) => Some(()),
        }
    }

    /// Narrows a path, and with it the record that it is a field of; `None` if nothing is left.
    fn narrow(&mut self, node: &Node, narrower: impl FnOnce(&Shape) -> Shape) -> Option<()> {
        if let Form::Expect(_, operand) = &node.form {
            let shape = narrower(&node.shape);
            return self.record(operand, operand.shape.meet(&shape));
        }
        let known = self.facts.iter().find(|(fact, _)| fact.is_same_path(node));
        let shape = known.map_or(node.shape.clone(), |(_, known)| node.shape.meet(known));
        self.record(node, narrower(&shape))
    }

    fn record(&mut self, node: &Node, shape: Shape) -> Option<()> {
        (!shape.is_never()).then_some(())?;
        if shape == node.shape || node.shape.is_dynamic() || node.effectful || !node.is_path() {
            return Some(());
        }
        self.facts = self.facts.with((Rc::clone(node), shape.clone()));
        match node.operands(Op::Apply).map(|operands| (&operands[0], operands[1].constant())) {
            Some((function, Some(key))) => self.narrow(function, |whole| whole.with_cell(key, &shape)),
            _ => Some(()),
        }
    }

    /// The operand, checked to be of a kind.
    pub fn expect(&self, kind: Kind, operand: Node) -> Node {
        if operand.shape.is(&kind) {
            return operand;
        }
        let shape = operand.shape.only(&kind);
        Typed::new(Form::Expect(kind, operand), shape, self.span, true).node()
    }

    /// Whether the operand is of a kind.
    pub fn is(&self, kind: Kind, operand: Node) -> Node {
        let shape = Shape::truth(!operand.shape.is(&kind), operand.shape.may_be(&kind));
        Typed::new(Form::Is(kind, operand), shape, self.span, false).node()
    }
}
