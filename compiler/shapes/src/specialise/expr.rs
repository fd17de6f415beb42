//! Specialising each form of expression.

use std::rc::Rc;

use tlac_ir::{Bound, Expr, ExprKind, Update, VariableId};
use tlac_value::{Op, Value};

use super::growth::Growing;
use super::scope::Place;
use super::{Scope, Specialiser};
use crate::tree::Extent;
use crate::{Binding, Form, Frame, Kind, Loop, Node, Shape, Typed, Walk, values};

/// A quantifier over a constant set is unrolled while its copies stay within this many nodes.
const UNROLLED: usize = 64;

impl<'m> Specialiser<'m> {
    /// The scope of an expression, whose errors are reported in the user's own text.
    pub(super) fn at(&self, expr: &Expr, scope: &Scope) -> Scope {
        if self.precomputer.constants.is_library(expr.span) { scope.clone() } else { scope.at(expr.span) }
    }

    /// An expression as an ordinary value.
    pub(super) fn value(&mut self, expr: &'m Expr, scope: &Scope) -> Node {
        let node = self.symbolic(expr, scope);
        self.materialised(node, scope)
    }

    pub(super) fn condition(&mut self, expr: &'m Expr, scope: &Scope) -> Node {
        let node = self.value(expr, scope);
        self.at(expr, scope).expect(Kind::Boolean, node)
    }

    /// An expression, which is left unbuilt if it is a set such as `SUBSET S`.
    pub(super) fn symbolic(&mut self, expr: &'m Expr, scope: &Scope) -> Node {
        let scope = &self.at(expr, scope);
        if let Some(node) = self.precomputed(expr, scope) {
            return node;
        }
        match &expr.kind {
            ExprKind::Constant(value) => scope.literal(value.clone()),
            ExprKind::Variable(variable) => self.variable(*variable, scope.primed, scope),
            ExprKind::Local(local) => scope.refreshed(scope.local(*local)),
            ExprKind::Prime(_) if scope.primed => scope.fail("there is no next state here", Vec::new()),
            ExprKind::Prime(operand) => self.symbolic(operand, &Scope { primed: true, ..scope.clone() }),
            ExprKind::Op(op, operands) => self.operator(*op, operands, scope),
            ExprKind::Call(definition, arguments) => self.call(*definition, arguments, scope),
            ExprKind::Let(local, value, body) => {
                let value = self.symbolic(value, scope);
                let forced = !value.effectful && !value.is_path() && self.usages.of(body).needed.contains(local);
                self.naming(&self.model[*local].name, value, forced, scope, |this, value| {
                    this.symbolic(body, &scope.with_local(*local, value))
                })
            }
            ExprKind::And(operands) => self.junction(true, operands, scope, Self::condition),
            ExprKind::Or(operands) => self.junction(false, operands, scope, Self::condition),
            ExprKind::If(condition, then, otherwise) => {
                let condition = self.condition(condition, scope);
                self.branch(condition, scope, |this, truth, scope| {
                    this.symbolic(if truth { then } else { otherwise }, scope)
                })
            }
            ExprKind::ForAll(bound, body) => self.quantified(true, bound, body, scope),
            ExprKind::Exists(bound, body) => self.quantified(false, bound, body, scope),
            ExprKind::Choose(bound, body) => self.selection(Loop::Choose, bound, body, scope),
            ExprKind::Filter(bound, body) => self.selection(Loop::Filter, bound, body, scope),
            ExprKind::Select(bound, body) => self.selection(Loop::Select, bound, body, scope),
            ExprKind::Map(bounds, body) => self.image(bounds, body, scope),
            ExprKind::Function(bound, body) => self.function(bound, body, scope),
            ExprKind::Except(function, update) => {
                let function = self.value(function, scope);
                self.except(function, &update.path, update, scope)
            }
            ExprKind::Fold { accumulator, initial, item, body } => {
                let initial = self.value(initial, scope);
                let sequence = self.items(&item.domain, scope);
                self.fold((*accumulator, initial), (item.local, sequence), body, scope)
            }
            ExprKind::Enabled(fresh, action) => self.enabled(fresh, action, scope),
            ExprKind::Solutions(fresh, action, result) => self.solutions(fresh, action, result, scope),
            ExprKind::Fail(message, shown) => {
                let shown = shown.iter().map(|value| self.value(value, scope)).collect();
                scope.fail(message, shown)
            }
        }
    }

    pub(super) fn variable(&mut self, variable: VariableId, next: bool, scope: &Scope) -> Node {
        let missing = || {
            let prime = if next && !self.in_init { "'" } else { "" };
            scope.fail(format!("`{}{prime}` is read before it has a value", self.model[variable].name), Vec::new())
        };
        match &scope.states[usize::from(next)][variable.0] {
            Place::Unassigned => missing(),
            Place::In(frame) => {
                let bounded = scope.bounded.get(variable.0).filter(|_| *frame == Frame::Current);
                let shape = bounded.unwrap_or(&self.variables[variable.0].shape).clone();
                scope.path(Typed::new(Form::Variable(*frame, variable), shape, scope.span, false))
            }
            Place::Value(node) => scope.refreshed(node),
            Place::Maybe(node) => {
                let missing = missing();
                self.branch(scope.is_assigned(node), scope, |_, assigned, scope| match assigned {
                    true => scope.assigned(node),
                    false => missing.clone(),
                })
            }
        }
    }

    /// A set that is about to be walked.
    pub(super) fn domain(&mut self, expr: &'m Expr, scope: &Scope) -> Node {
        let node = self.symbolic(expr, scope);
        self.walkable(node, &self.at(expr, scope))
    }

    fn items(&mut self, expr: &'m Expr, scope: &Scope) -> Node {
        let node = self.value(expr, scope);
        scope.values(self.at(expr, scope).expect(Kind::Sequence, node))
    }

    /// A name for each element of a set or item of a sequence.
    pub(super) fn walk(&mut self, name: &str, domain: Node) -> Walk {
        let shape = domain.shape.elements().join(&domain.shape.cells());
        Walk { slot: self.slot(name, shape.clone()), domain, relevant: shape }
    }

    fn quantified(&mut self, all: bool, bound: &'m Bound, body: &'m Expr, scope: &Scope) -> Node {
        let domain = self.domain(&bound.domain, scope);
        let each =
            |this: &mut Self, element, scope: &Scope| this.condition(body, &scope.with_local(bound.local, element));
        match domain.constant().and_then(values::elements) {
            Some(elements) if elements.len() == 1 || elements.len() * self.usages.of(body).size <= UNROLLED => self
                .junction(all, elements, scope, |this, element, scope| {
                    each(this, scope.literal(element.clone()), scope)
                }),
            _ => self.quantifier(all, &self.model[bound.local].name, domain, scope, each),
        }
    }

    pub(super) fn quantifier(
        &mut self,
        all: bool,
        name: &str,
        domain: Node,
        scope: &Scope,
        body: impl FnOnce(&mut Self, Node, &Scope) -> Node,
    ) -> Node {
        let mut walk = self.walk(name, domain);
        let body = (!walk.slot.shape.is_never()).then(|| body(self, scope.read(&walk.slot), scope));
        let checked = walk.domain.shape.is_dynamic();
        let Some(body) = body.filter(|body| checked || !body.is(all)) else {
            return self.after(walk.domain, scope.truth(all), scope);
        };
        walk.relevant = scope.relevant(&walk, scope.guards(&body, !all), !all);
        let decides = body.shape.may_equal(!all);
        let (kind, shape) =
            if all { (Loop::ForAll, Shape::truth(decides, true)) } else { (Loop::Exists, Shape::truth(true, decides)) };
        Typed::new(Form::Loop(kind, walk, body), shape, scope.span, checked).node()
    }

    fn selection(&mut self, kind: Loop, bound: &'m Bound, body: &'m Expr, scope: &Scope) -> Node {
        let domain = match kind {
            Loop::Select => self.items(&bound.domain, scope),
            Loop::Filter => self.set(&bound.domain, scope),
            _ => self.domain(&bound.domain, scope),
        };
        self.select(kind, &self.model[bound.local].name, domain, scope, |this, element, scope| {
            this.condition(body, &scope.with_local(bound.local, element))
        })
    }

    /// `CHOOSE`, a filter or `SelectSeq`.
    pub(super) fn select(
        &mut self,
        kind: Loop,
        name: &str,
        domain: Node,
        scope: &Scope,
        body: impl FnOnce(&mut Self, Node, &Scope) -> Node,
    ) -> Node {
        let extent = match kind {
            Loop::Filter if domain.operands(Op::Range).is_none() => domain.extent,
            _ => Extent::Explicit,
        };
        let mut walk = self.walk(name, domain);
        let body =
            if walk.slot.shape.is_never() { scope.truth(false) } else { body(self, scope.read(&walk.slot), scope) };
        walk.relevant = scope.relevant(&walk, scope.guards(&body, true), true);
        let kept = scope.relevant(&walk, std::slice::from_ref(&body), true);
        let shape = match kind {
            Loop::Choose => kept,
            Loop::Filter => Shape::set_of(kept),
            _ => Shape::sequence_of(kept),
        };
        let checked = kind == Loop::Choose || walk.domain.shape.is_dynamic();
        Typed::new(Form::Loop(kind, walk, body), shape, scope.span, checked).with_extent(extent).node()
    }

    fn image(&mut self, bounds: &'m [Bound], body: &'m Expr, scope: &Scope) -> Node {
        let (mut inner, mut walks) = (scope.clone(), Vec::new());
        for bound in bounds {
            let domain = self.domain(&bound.domain, &inner);
            let walk = self.walk(&self.model[bound.local].name, domain);
            inner = inner.with_local(bound.local, scope.read(&walk.slot));
            walks.push(walk);
        }
        let body = match walks.iter().any(|walk| walk.slot.shape.is_never()) {
            true => Rc::new(Typed::new(Form::Fail(String::new(), Vec::new()), Shape::never(), scope.span, false)),
            false => self.symbolic(body, &inner),
        };
        scope.image(walks, body)
    }

    fn function(&mut self, bound: &'m Bound, body: &'m Expr, scope: &Scope) -> Node {
        let domain = self.domain(&bound.domain, scope);
        let walk = self.walk(&self.model[bound.local].name, domain);
        if walk.slot.shape.is_never() {
            return self.after(walk.domain, scope.literal(values::function(&[], Vec::new())), scope);
        }
        let body = self.value(body, &scope.with_local(bound.local, scope.read(&walk.slot)));
        let kind = match walk.domain.constant().and_then(values::elements) {
            Some(keys) if Shape::can_index(keys) => Loop::Array,
            _ if walk.domain.is_numbering() => Loop::Sequence,
            _ => Loop::Map,
        };
        let shape = scope.functions_on(&walk.domain, body.shape.clone());
        let checked = walk.domain.shape.is_dynamic();
        Typed::new(Form::Loop(kind, walk, body), shape, scope.span, checked).node()
    }

    fn except(&mut self, function: Node, path: &'m [Expr], update: &'m Update, scope: &Scope) -> Node {
        let Some((key_expr, rest)) = path.split_first() else {
            return self.naming("old", function, false, scope, |this, old| {
                this.value(&update.value, &scope.with_local(update.old, old))
            });
        };
        let is_literal = matches!(key_expr.kind, ExprKind::Constant(_));
        let key = self.value(key_expr, scope);
        self.replace(function, (key, is_literal), scope, |this, old, scope| this.except(old, rest, update, scope), None)
    }

    /// A function with a new value at a key, or `otherwise` (by default itself) if it lacks the key.
    pub(super) fn replace(
        &mut self,
        function: Node,
        (key, is_literal): (Node, bool),
        scope: &Scope,
        mut new: impl FnMut(&mut Self, Node, &Scope) -> Node,
        otherwise: Option<Node>,
    ) -> Node {
        self.naming("function", scope.expect(Kind::Function, function), true, scope, |this, function| {
            this.naming("key", key, true, scope, |this, key| {
                let present = scope.has_key(&function, &key);
                this.branch(present, scope, |this, present, scope| {
                    let (function, key) = (scope.refreshed(&function), scope.refreshed(&key));
                    let dynamic = function.shape.is_dynamic();
                    if !present && otherwise.is_none() && key.shape.may_clash(&function.shape.keys()) {
                        // Only the dynamic operator knows which missing keys are errors.
                        let probe = Form::Replace([function.clone(), key.clone(), key]);
                        let probe = Typed::new(probe, Shape::dynamic(scope.span), scope.span, true).node();
                        return this.after(probe, function, scope);
                    }
                    if !present {
                        return otherwise.clone().unwrap_or(function);
                    }
                    let value = new(this, scope.apply(function.clone(), key.clone(), false), scope);
                    if value.shape.is_never() {
                        return value;
                    }
                    let shape = function.shape.replaced(&key.shape, is_literal, &value.shape);
                    Typed::new(Form::Replace([function, key, value]), shape, scope.span, dynamic).node()
                })
            })
        })
    }

    fn fold(
        &mut self,
        (accumulator, initial): (tlac_ir::LocalId, Node),
        (item, sequence): (tlac_ir::LocalId, Node),
        body: &'m Expr,
        scope: &Scope,
    ) -> Node {
        let walk = self.walk(&self.model[item].name, sequence);
        if walk.slot.shape.is_never() || initial.shape.is_never() {
            return self.after(walk.domain, initial, scope);
        }
        let mut held = Growing::new(initial.shape.clone(), 1);
        for pass in 1.. {
            let slot = self.slot(&self.model[accumulator].name, held.shape.clone());
            let inner = scope.with_local(accumulator, scope.read(&slot)).with_local(item, scope.read(&walk.slot));
            let body = self.value(body, &inner);
            if !held.absorb(&body.shape, pass, &self.thresholds, scope.span) {
                let first = Binding { slot, value: initial, lazy: false };
                return Typed::new(Form::Fold(first, walk, body), held.shape, scope.span, false).node();
            }
        }
        unreachable!("shapes stop growing")
    }
}

impl Scope {
    /// The leading operands of a body that all come out as `truth` when it does, and cannot fail.
    fn guards<'n>(&self, body: &'n Node, truth: bool) -> &'n [Node] {
        let operands = match (&body.form, truth) {
            (Form::And(operands), true) | (Form::Or(operands), false) => operands,
            _ => std::slice::from_ref(body),
        };
        &operands[..operands.iter().take_while(|operand| !operand.fallible).count()]
    }

    /// The elements of a walk for which all these conditions can come out as `truth`.
    pub(super) fn relevant(&self, walk: &Walk, conditions: &[Node], truth: bool) -> Shape {
        let scope = conditions.iter().try_fold(self.clone(), |scope, condition| scope.assuming(condition, truth));
        scope.map_or_else(Shape::never, |scope| scope.read(&walk.slot).shape.clone())
    }

    pub(super) fn image(&self, walks: Vec<Walk>, body: Node) -> Node {
        let checked = body.shape.may_clash(&body.shape) || walks.iter().any(|walk| walk.domain.shape.is_dynamic());
        let extent = if body.operands(Op::Range).is_some() { Extent::Explicit } else { body.extent };
        let shape = Shape::set_of(body.shape.clone());
        Typed::new(Form::Image(walks, body), shape, self.span, checked).with_extent(extent).node()
    }

    /// Whether a [`Place::Maybe`] holds a value.
    pub(super) fn is_assigned(&self, maybe: &Node) -> Node {
        self.is(Kind::Domain([Value::Int(1)].into()), self.refreshed(maybe))
    }

    /// The value that a [`Place::Maybe`] is known to hold.
    pub(super) fn assigned(&self, maybe: &Node) -> Node {
        self.apply(self.refreshed(maybe), self.literal(Value::Int(1)), false)
    }
}
