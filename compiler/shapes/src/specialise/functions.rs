//! Operators on functions, records, sequences and bags.

use itertools::Itertools;
use tlac_value::{Op, Value};

use super::{Scope, Specialiser};
use crate::shape::tuple_keys;
use crate::{Cells, Form, Keys, Kind, Node, Shape, Typed, is_record, is_tuple, values};

/// Records are merged variant by variant up to this many pairs of variants.
const MOST_MERGES: usize = 16;

/// A path, and the domain that it is known to have.
type Variant = (Node, Keys);

/// The constant field names and the values of a record's operands, in the order of the names.
pub fn fields(operands: &[Node]) -> Option<(Keys, Vec<Node>)> {
    let pairs: Vec<_> = operands
        .iter()
        .tuples()
        .map(|(key, value)| Some((key.constant()?.clone(), value.clone())))
        .collect::<Option<_>>()?;
    let (keys, cells): (Vec<_>, _) = pairs.into_iter().sorted_by(|a, b| a.0.cmp(&b.0)).unzip();
    keys.iter().all_unique().then(|| (keys.into(), cells))
}

impl Specialiser<'_> {
    pub(super) fn function_operator(&mut self, op: Op, operands: &[Node], scope: &Scope) -> Option<Node> {
        let is_typed = |operand: &Node| !operand.shape.is_dynamic();
        let is_list = |operand: &Node| is_typed(operand) && !operand.shape.may_be(&Kind::String);
        let function = |operand: &Node| scope.expect(Kind::Function, operand.clone());
        let sequence = |operand: &Node| scope.expect(Kind::Sequence, operand.clone());
        let integer = |operand: &Node| scope.expect(Kind::Integer, operand.clone());
        let items = |operand: &Node| operand.shape.only(&Kind::Sequence).cells();
        let may_be_empty = |operand: &Node| operand.shape.lengths().holds(&Value::Int(0));
        Some(match (op, operands) {
            (Op::Tuple, _) => scope.table(tuple_keys(operands.len()), operands.to_vec()),
            (Op::Record, _) => fields(operands).map(|(keys, cells)| scope.table(keys, cells))?,
            (Op::Apply, [f, key]) => scope.apply(f.clone(), key.clone(), true),
            (Op::Domain, [f]) => scope.domain(f.clone()),
            (Op::Singleton, [key, value]) => match key.constant() {
                Some(key) if Shape::can_index(std::slice::from_ref(key)) => {
                    scope.table([key.clone()].into(), vec![value.clone()])
                }
                _ => scope.op(op, operands.to_vec(), Shape::map_of(key.shape.clone(), value.shape.clone()), false),
            },
            (Op::Merge, [a, b]) if is_typed(a) && is_typed(b) => self.merge(function(a), function(b), scope),
            (Op::BagAdd | Op::BagSubtract, [a, b])
                if operands.iter().all(|bag| bag.shape.cells().is(&Kind::Integer)) =>
            {
                scope.bags(op, function(a), function(b))
            }
            (Op::Len, [s]) if is_list(s) => scope.op(op, vec![sequence(s)], sequence(s).shape.lengths(), false),
            (Op::Head, [s]) if is_typed(s) => {
                scope.op(op, vec![sequence(s)], sequence(s).shape.at(&Shape::between(1, 1)), may_be_empty(s))
            }
            (Op::Tail, [s]) if is_list(s) => {
                scope.op(op, vec![sequence(s)], Shape::sequence_of(items(s)), may_be_empty(s))
            }
            (Op::Append, [s, item]) if is_typed(s) => {
                scope.op(op, vec![sequence(s), item.clone()], Shape::sequence_of(items(s).join(&item.shape)), false)
            }
            (Op::Concat, [a, b]) if is_list(a) && is_list(b) => {
                scope.op(op, vec![sequence(a), sequence(b)], Shape::sequence_of(items(a).join(&items(b))), false)
            }
            (Op::SubSequence, [s, from, to])
                if is_list(s)
                    && from
                        .constant()
                        .zip(to.constant())
                        .is_some_and(|ends| matches!(ends, (Value::Int(from), Value::Int(to)) if from > to)) =>
            {
                self.after(sequence(s), scope.table(tuple_keys(0), Vec::new()), scope)
            }
            (Op::SubSequence, [s, from, to]) if is_list(s) => {
                scope.op(op, vec![sequence(s), integer(from), integer(to)], Shape::sequence_of(items(s)), true)
            }
            _ => return None,
        })
    }

    /// `a @@ b`, which keeps records records and arrays arrays where it can.
    fn merge(&mut self, a: Node, b: Node, scope: &Scope) -> Node {
        if let Some([key, value]) = a.operands(Op::Singleton)
            && b.shape.always_has(&key.shape)
            && !value.fallible
        {
            return self.replace(b.clone(), (key.clone(), false), scope, |_, _, _| value.clone(), Some(b));
        }
        let is_small = |f: &Node| f.shape.sole_table().is_some_and(|table| table.keys.len() <= MOST_MERGES);
        let variants = a.shape.tables.len() * b.shape.tables.len();
        if (a.shape.is_records() && b.shape.is_records() && variants <= MOST_MERGES)
            || (is_small(&a) && is_small(&b) && a.shape.keys().join(&b.shape.keys()).is_flat())
        {
            return self.naming("left", a, true, scope, |this, a| {
                this.naming("right", b, true, scope, |this, b| {
                    this.each_table(&a, 0, scope, &mut |this, a, scope| {
                        this.each_table(&b, 0, scope, &mut |_, b, scope| scope.merge_tables(&a, &b))
                    })
                })
            });
        }
        let shape = Shape::map_of(a.shape.keys().join(&b.shape.keys()), a.shape.cells().join(&b.shape.cells()));
        scope.op(Op::Merge, vec![a, b], shape, false)
    }

    /// A case for each table that a path may be, from the one at `first` on.
    fn each_table(
        &mut self,
        path: &Node,
        first: usize,
        scope: &Scope,
        case: &mut dyn FnMut(&mut Self, Variant, &Scope) -> Node,
    ) -> Node {
        let Some(keys) = path.shape.tables.get(first).map(|table| table.keys.clone()) else { return path.clone() };
        if first + 1 == path.shape.tables.len() {
            return case(self, (scope.refreshed(path), keys), scope);
        }
        self.branch(scope.is(Kind::Domain(keys.clone()), path.clone()), scope, |this, matches, scope| match matches {
            true => case(this, (scope.refreshed(path), keys.clone()), scope),
            false => this.each_table(path, first + 1, scope, case),
        })
    }
}

impl Scope {
    pub(super) fn table(&self, keys: Keys, cells: Vec<Node>) -> Node {
        if let Some(constants) = cells.iter().map(|cell| cell.constant().cloned()).collect() {
            return self.literal(values::function(&keys, constants));
        }
        let shapes = cells.iter().map(|cell| &cell.shape);
        let shapes = match is_tuple(&keys) || is_record(&keys) {
            true => Cells::Each(shapes.cloned().collect()),
            false => Cells::Uniform(Shape::union(shapes)),
        };
        Typed::new(Form::Table(keys.clone(), cells), Shape::table(keys, shapes), self.span, false).node()
    }

    fn merge_tables(&self, a: &Variant, b: &Variant) -> Node {
        let keys: Keys = a.1.iter().merge(b.1.iter()).dedup().cloned().collect();
        let source = |key| if a.1.contains(key) { a.0.clone() } else { b.0.clone() };
        self.table(
            keys.clone(),
            keys.iter().map(|key| self.apply(source(key), self.literal(key.clone()), false)).collect(),
        )
    }

    fn bags(&self, op: Op, a: Node, b: Node) -> Node {
        let counts = |bag: &Node| bag.shape.cells().integers.map_or((0, 0), |range| range.wide());
        let (x, y) = (counts(&a), counts(&b));
        let (keys, counts, high) = match op {
            Op::BagAdd => {
                let sums = Shape::between(x.0 + y.0, x.1 + y.1);
                (
                    a.shape.keys().join(&b.shape.keys()),
                    Shape::union([&sums, &a.shape.cells(), &b.shape.cells()]),
                    x.1 + y.1,
                )
            }
            _ => (a.shape.keys(), Shape::between(1, x.1 - y.0.min(0)), x.1 - y.0.min(0)),
        };
        self.op(op, vec![a, b], Shape::map_of(keys, counts), high > i32::MAX.into() || x.0.min(y.0) < 0)
    }

    /// `function[key]`; unless `checked`, the key is known to be in the domain.
    pub(super) fn apply(&self, function: Node, key: Node, checked: bool) -> Node {
        if let (Some(function), Some(key)) = (function.constant(), key.constant())
            && let Ok(value) = function.apply(key)
        {
            return self.literal(value);
        }
        if let (Form::Table(keys, cells), Some(key), false) = (&function.form, key.constant(), function.fallible)
            && let Ok(position) = keys.binary_search(key)
        {
            return cells[position].clone();
        }
        if function.shape.is_dynamic() {
            let shape = function.shape.clone();
            return Typed::new(Form::Dynamic(Op::Apply, vec![function, key]), shape, self.span, true).node();
        }
        let function = self.expect(Kind::Function, function);
        let shape = function.shape.at(&key.shape);
        let checked = shape.is_never() || (checked && !function.shape.always_has(&key.shape));
        self.path(Typed::new(Form::Op(Op::Apply, vec![function, key]), shape, self.span, checked))
    }

    pub(super) fn domain(&self, function: Node) -> Node {
        if function.shape.is_dynamic() {
            let shape = function.shape.clone();
            return Typed::new(Form::Dynamic(Op::Domain, vec![function]), shape, self.span, true).node();
        }
        let function = self.expect(Kind::Function, function);
        match function.shape.sole_table() {
            Some(table) if !function.fallible => self.literal(values::set(table.keys.to_vec())),
            _ => self.op(Op::Domain, vec![function.clone()], Shape::set_of(function.shape.keys()), false),
        }
    }

    /// Whether a function has a key, which is no error whatever the key.
    pub(super) fn has_key(&self, function: &Node, key: &Node) -> Node {
        self.lookup(key.clone(), self.domain(function.clone()))
    }

    pub(super) fn values(&self, function: Node) -> Node {
        let (shape, checked) = (Shape::sequence_of(function.shape.cells()), function.shape.is_dynamic());
        if function.shape.is_never() || (!checked && function.shape.map.is_none() && function.shape.tables.is_empty()) {
            return function;
        }
        Typed::new(Form::Values(function), shape, self.span, checked).node()
    }
}
