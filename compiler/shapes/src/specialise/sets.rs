//! Operators that make sets.
//!
//! Sets such as `SUBSET S` stay symbolic for as long as possible: a test of membership takes them apart, and a loop
//! walks them. Only a use as a value builds one.

use std::rc::Rc;

use itertools::Itertools;
use tlac_ir::Expr;
use tlac_value::{ConstantHost, MAX_SET_SIZE, Op, Value};

use super::functions::fields;
use super::precompute::MOST_NODES;
use super::{Scope, Specialiser};
use crate::shape::{MOST_BITS, MOST_ITEMS, tuple_keys};
use crate::tree::Extent;
use crate::{Cells, Form, Keys, Kind, Loop, Node, Shape, Typed, Walk, is_tuple, values};

impl<'m> Specialiser<'m> {
    /// An expression that must be a set, left symbolic.
    pub(super) fn set(&mut self, expr: &'m Expr, scope: &Scope) -> Node {
        let node = self.symbolic(expr, scope);
        self.at(expr, scope).as_set(node)
    }

    pub(super) fn set_operator(&mut self, op: Op, operands: &[Node], scope: &Scope) -> Option<Node> {
        let set = |operand: &Node| scope.as_set(operand.clone());
        let element = |operand: &Node| operand.shape.elements();
        let former = |operands, element| scope.former(Form::Op(op, operands), element, Extent::Symbolic);
        let unbounded = |operands, element| scope.former(Form::Op(op, operands), element, Extent::Unbounded);
        let is_symbolic = operands.iter().any(|operand| operand.extent != Extent::Explicit);
        let is_dynamic = operands.iter().any(|operand| operand.shape.is_dynamic());
        let is_constant = operands.iter().all(|operand| operand.constant().is_some());
        Some(match (op, operands) {
            (Op::In, [item, set]) => {
                let item = self.materialised(item.clone(), scope);
                self.note_thresholds([set]);
                self.member(item, &scope.as_set(set.clone()), scope)
            }
            (Op::SubsetOf, [a, b]) if !a.shape.is_dynamic() => self.subset(set(a), &set(b), scope),
            (Op::Range, [low, high]) => self.range(low, high, scope),
            (Op::Naturals, []) => unbounded(Vec::new(), Shape::between(0, i64::MAX)),
            (Op::Integers, []) => unbounded(Vec::new(), Shape::integer()),
            (Op::Strings | Op::Anything, []) => unbounded(Vec::new(), Shape::dynamic(scope.span)),
            (Op::SequenceSet, [items]) => unbounded(vec![set(items)], Shape::sequence_of(element(items))),
            (Op::PowerSet, [base]) => former(vec![set(base)], Shape::set_of(element(base))),
            (Op::FunctionSet, [domain, range]) => {
                let domain = self.folded(set(domain), scope);
                let function = scope.functions_on(&domain, element(range));
                former(vec![domain, set(range)], function)
            }
            (Op::Product, _) => scope.tables(tuple_keys(operands.len()), operands.iter().map(set).collect()),
            (Op::RecordSet, _) => {
                fields(operands).map(|(keys, sets)| scope.tables(keys, sets.iter().map(set).collect()))?
            }
            _ if is_constant || (is_dynamic && !is_symbolic && op != Op::Set) => return None,
            (Op::Set, _) => {
                let item = Shape::union(operands.iter().map(|operand| &operand.shape));
                let checked = operands.len() > 1 && item.may_clash(&item);
                let extent = operands.iter().map(|operand| operand.extent).max()?;
                Typed::new(Form::Op(op, operands.to_vec()), Shape::set_of(item), scope.span, checked)
                    .with_extent(extent)
                    .node()
            }
            (Op::Union, [a, b]) => scope.union(op, vec![set(a), set(b)], element(a).join(&element(b))),
            (Op::UnionAll, [sets]) if element(sets).is(&Kind::Set) => {
                scope.union(op, vec![set(sets)], element(sets).elements())
            }
            (Op::Intersection, [a, b]) if a.extent > b.extent => self.sift(op, set(b), set(a), scope),
            (Op::Intersection | Op::Difference, [a, b]) => self.sift(op, set(a), set(b), scope),
            (Op::Cardinality | Op::IsFinite, [s]) if is_symbolic && s.operands(Op::Range).is_none() => {
                self.dynamic(op, operands.to_vec(), scope)
            }
            (Op::IsFinite, [s]) => self.after(set(s), scope.truth(true), scope),
            (Op::Cardinality, [s]) => {
                let most = match s.operands(Op::Range) {
                    Some(_) => return Some(self.dynamic(op, operands.to_vec(), scope)),
                    None => element(s).count().map_or(MOST_ITEMS.into(), |count| count.min(MOST_ITEMS as u64) as i64),
                };
                scope.op(op, vec![set(s)], Shape::between(0, most), false)
            }
            (Op::Max | Op::Min | Op::SetToSequence, [s]) => {
                let s = self.walkable(s.clone(), scope);
                let is_listed = s.operands(Op::Set).is_some_and(|items| !items.is_empty());
                match op {
                    _ if s.shape.is_dynamic() => return None,
                    Op::SetToSequence => scope.op(op, vec![s.clone()], Shape::sequence_of(element(&s)), false),
                    _ if !element(&s).is(&Kind::Integer) => return None,
                    _ => scope.op(op, vec![s.clone()], element(&s), !is_listed),
                }
            }
            _ => return None,
        })
    }

    fn range(&mut self, low: &Node, high: &Node, scope: &Scope) -> Node {
        let ends = [low, high].map(|end| scope.expect(Kind::Integer, end.clone()));
        let Some((from, to)) = ends[0].shape.integers.zip(ends[1].shape.integers) else {
            return ends[usize::from(!ends[0].shape.is_never())].clone();
        };
        let element = Shape::between(from.low.into(), to.high.into());
        match ends.iter().all(|end| end.constant().is_some()).then(|| element.values(4 * MOST_BITS)).flatten() {
            Some(elements) => scope.literal(values::set(elements)),
            None => scope.former(Form::Op(Op::Range, ends.into()), element, Extent::Symbolic),
        }
    }

    /// `a \cap b` or `a \ b`.
    fn sift(&mut self, op: Op, a: Node, b: Node, scope: &Scope) -> Node {
        let (element, other) = (a.shape.elements(), b.shape.elements());
        let kept = match (op, b.constant().and_then(values::elements)) {
            (Op::Intersection, _) => element.meet(&other),
            (_, Some(removed)) if removed.len() <= 64 => {
                removed.iter().fold(element.clone(), |e, value| e.without(value))
            }
            _ => element.clone(),
        };
        let is_plain = |set: &Node| set.extent == Extent::Explicit && !set.shape.is_dynamic();
        if is_plain(&a) && is_plain(&b) && !element.may_clash(&other) {
            return scope.op(op, vec![a, b], Shape::set_of(kept), false);
        }
        if a.extent == Extent::Unbounded || a.shape.is_dynamic() {
            return scope.former(Form::Op(op, vec![a, b]), kept, Extent::Unbounded);
        }
        self.naming("other", b, true, scope, |this, b| {
            this.select(Loop::Filter, "element", a, scope, |this, element, scope| {
                let inside = this.member(element, &b, scope);
                if op == Op::Intersection { inside } else { scope.not(inside) }
            })
        })
    }

    /// The value of a symbolic set whose parts are all constant, perhaps still symbolic.
    fn closed(&self, set: &Node) -> Option<Value> {
        let (op, operands) = match &set.form {
            Form::Constant(value) => return Some(value.clone()),
            _ if set.extent == Extent::Explicit => return None,
            Form::Op(op, operands) => (*op, operands.clone()),
            Form::Tables(keys, sets) => tables_operator(keys, sets),
            _ => return None,
        };
        let operands: Vec<_> = operands.iter().map(|operand| self.closed(operand)).collect::<Option<_>>()?;
        op.apply(&operands, &self.model.symbols, &mut ConstantHost::default()).ok()
    }

    /// A symbolic set as a constant, if it is one and is small.
    pub(super) fn folded(&self, set: Node, scope: &Scope) -> Node {
        let small = |value: &Value| value.size_bound().is_some_and(|size| size <= MOST_BITS as u64);
        let explicit =
            (set.extent != Extent::Explicit).then(|| self.closed(&set).filter(small)?.explicit().ok()).flatten();
        explicit.filter(|value| values::size(value) <= MOST_NODES).map_or(set, |value| scope.literal(value))
    }

    /// A set in a form that a loop can walk.
    pub(super) fn walkable(&mut self, set: Node, scope: &Scope) -> Node {
        let set = self.folded(scope.as_set(set), scope);
        if set.extent == Extent::Unbounded { scope.as_dynamic(set) } else { set }
    }

    /// An expression as an ordinary value.
    pub(super) fn materialised(&mut self, node: Node, scope: &Scope) -> Node {
        if node.extent == Extent::Explicit {
            return node;
        }
        let is_huge = |value: Value| value.size_bound().is_none_or(|size| size > MAX_SET_SIZE as u64);
        match self.closed(&node).is_some_and(is_huge) {
            true => scope.as_dynamic(node),
            false => scope.built(self.folded(node, scope)),
        }
    }
}

fn tables_operator(keys: &Keys, sets: &[Node]) -> (Op, Vec<Node>) {
    let named = keys.iter().zip(sets).flat_map(|(key, set)| [Typed::literal(key.clone(), set.span), set.clone()]);
    if is_tuple(keys) { (Op::Product, sets.to_vec()) } else { (Op::RecordSet, named.collect()) }
}

impl Scope {
    pub(super) fn as_set(&self, node: Node) -> Node {
        if node.shape.is_dynamic() || node.extent != Extent::Explicit { node } else { self.expect(Kind::Set, node) }
    }

    /// A symbolic set. One with a part that cannot be walked cannot be either.
    fn former(&self, form: Form, element: Shape, mut extent: Extent) -> Node {
        form.each_child(&mut |part| {
            extent = extent.max(if part.shape.is_dynamic() { Extent::Unbounded } else { part.extent })
        });
        Typed::new(form, Shape::set_of(element), self.span, false).with_extent(extent).node()
    }

    fn tables(&self, keys: Keys, sets: Vec<Node>) -> Node {
        let element = Shape::table(keys.clone(), Cells::Each(sets.iter().map(|set| set.shape.elements()).collect()));
        self.former(Form::Tables(keys, sets), element, Extent::Symbolic)
    }

    fn union(&self, op: Op, operands: Vec<Node>, element: Shape) -> Node {
        let unwalkable = operands.iter().any(|operand| operand.shape.is_dynamic());
        let extent = operands.iter().map(|operand| operand.extent).fold(Extent::Explicit, Extent::max);
        let checked = element.may_clash(&element);
        let union = Typed::new(Form::Op(op, operands), Shape::set_of(element), self.span, checked);
        union.with_extent(if unwalkable { Extent::Unbounded } else { extent }).node()
    }

    /// The shape of the functions from a set to some values.
    pub(super) fn functions_on(&self, domain: &Node, cell: Shape) -> Shape {
        let keys = domain.constant().and_then(values::elements);
        match keys {
            Some(keys) if Shape::can_index(keys) => Shape::table(keys.into(), Cells::Uniform(cell)),
            _ if domain.is_numbering() => Shape::sequence_of(cell),
            _ => Shape::map_of(domain.shape.elements(), cell),
        }
    }

    /// A symbolic set as a value that generated code builds, or else as a dynamic one.
    pub(super) fn built(&self, node: Node) -> Node {
        match node.extent {
            Extent::Explicit => node,
            Extent::Unbounded => self.as_dynamic(node),
            Extent::Symbolic => {
                let shape = node.shape.clone();
                Typed::new(Form::Build(node), shape, self.span, false).node()
            }
        }
    }

    /// A symbolic set as a dynamic value, which stays symbolic.
    pub(super) fn as_dynamic(&self, node: Node) -> Node {
        self.dynamic_set(node, false)
    }

    /// Likewise; if `roughly`, without its filters.
    pub(super) fn dynamic_set(&self, node: Node, roughly: bool) -> Node {
        let part = |part: &Node| self.dynamic_set(part.clone(), roughly);
        let (op, operands) = match &node.form {
            _ if node.extent == Extent::Explicit => return node,
            Form::Op(op, operands) => (*op, operands.clone()),
            Form::Tables(keys, sets) => tables_operator(keys, sets),
            Form::If([condition, a, b]) => return self.conditional(condition.clone(), part(a), part(b)),
            Form::Let(binding, body) => return self.binding(binding.clone(), part(body)),
            Form::Image(walks, body) => return self.image(walks.clone(), part(body)),
            Form::Loop(_, walk, _) if roughly => return part(&walk.domain),
            Form::Loop(kind, walk, body) if node.extent == Extent::Unbounded => {
                let walk = Walk { domain: part(&walk.domain), ..walk.clone() };
                return Typed::new(Form::Loop(*kind, walk, body.clone()), node.shape.clone(), node.span, true).node();
            }
            _ => return self.built(node),
        };
        let form = Form::Dynamic(op, operands.iter().map(part).collect_vec());
        Rc::new(Typed::new(form, Shape::dynamic(node.span), node.span, true))
    }
}

impl Typed {
    /// Whether it is a set that is always some `1..n`.
    pub fn is_numbering(&self) -> bool {
        self.constant().and_then(values::elements).is_some_and(is_tuple)
            || self.operands(Op::Range).is_some_and(|ends| ends[0].constant() == Some(&Value::Int(1)))
            || self.operands(Op::Domain).is_some_and(|function| function[0].shape.is(&Kind::Sequence))
    }
}
