//! `\in` and `\subseteq`, which take symbolic sets apart instead of building them.
//!
//! Every test here is false for a value of the wrong kind. Where there may be such a value, a false answer is put to
//! the dynamic operator, which raises the error if there is one.

use tlac_value::{Op, Value};

use super::{Scope, Specialiser};
use crate::shape::MOST_BITS;
use crate::tree::Extent;
use crate::{Form, Kind, Node, Shape, Typed, Walk, values};

/// Whether a test met a value that it may be an error to test.
type Doubt<'d> = &'d mut bool;

impl Specialiser<'_> {
    /// `item \in set`
    pub(super) fn member(&mut self, item: Node, set: &Node, scope: &Scope) -> Node {
        if set.extent == Extent::Explicit && set.operands(Op::Set).is_none() {
            let checked = item.shape.may_clash(&set.shape.elements());
            return scope.search(item, set.clone(), checked);
        }
        self.naming("item", item, true, scope, |this, item| {
            let mut doubt = false;
            let inside = this.test(&item, set, scope, &mut doubt);
            this.confirmed(inside, doubt.then_some((Op::In, &item, set)), scope)
        })
    }

    /// `a \subseteq b`
    pub(super) fn subset(&mut self, a: Node, b: &Node, scope: &Scope) -> Node {
        if let (Some([a]), Some([b])) = (a.operands(Op::PowerSet), b.operands(Op::PowerSet)) {
            return self.subset(a.clone(), b, scope);
        }
        let a = self.walkable(a, scope);
        self.naming("subset", a, true, scope, |this, a| {
            let mut doubt = false;
            let inside = this.test_all(a.clone(), b, scope, &mut doubt);
            this.confirmed(inside, doubt.then_some((Op::SubsetOf, &a, b)), scope)
        })
    }

    fn confirmed(&mut self, inside: Node, doubt: Option<(Op, &Node, &Node)>, scope: &Scope) -> Node {
        let Some((op, item, set)) = doubt.filter(|_| inside.shape.may_equal(false)) else { return inside };
        let again = self.dynamic(op, vec![item.clone(), scope.dynamic_set(set.clone(), true)], scope);
        let refusal = self.after(again, scope.truth(false), scope);
        scope.junction(false, vec![inside, refusal])
    }

    /// Whether every element of a set, or item of a sequence, is in another set.
    fn test_all(&mut self, items: Node, set: &Node, scope: &Scope, doubt: Doubt) -> Node {
        let is_plain = |set: &Node| set.extent == Extent::Explicit && set.shape.is(&Kind::Set);
        if is_plain(&items) && is_plain(set) {
            *doubt |= items.shape.elements().may_clash(&set.shape.elements());
            let all = set.constant().is_some_and(|set| holds_all(set, &items.shape.elements()) == Some(true));
            return scope.op(Op::SubsetOf, vec![items, set.clone()], Shape::truth(!all, true), false);
        }
        self.naming("set", set.clone(), false, scope, |this, set| {
            this.quantifier(true, "element", items, scope, |this, item, scope| this.test(&item, &set, scope, doubt))
        })
    }

    /// Whether a path is in a set.
    fn test(&mut self, item: &Node, set: &Node, scope: &Scope, doubt: Doubt) -> Node {
        let item = &scope.refreshed(item);
        let symbolic = set.extent != Extent::Explicit;
        match &set.form {
            Form::Op(Op::Set, listed) if !symbolic && !set.fallible => {
                self.junction(false, listed, scope, |_, other, scope| {
                    let (item, other) = (scope.refreshed(item), other.clone());
                    *doubt |= item.shape.may_clash(&other.shape);
                    let possible = !item.shape.meet(&other.shape).is_never();
                    scope.op(Op::Equal, vec![item, other], Shape::truth(true, possible), false)
                })
            }
            Form::Op(op, parts) if symbolic && *op != Op::Set => {
                self.test_operator(item, (*op, parts), set, scope, doubt)
            }
            Form::Tables(keys, sets) => self.of_kind(Kind::Function, item, scope, doubt, |this, item, scope, doubt| {
                this.provided(scope.is(Kind::Domain(keys.clone()), item.clone()), scope, |this, scope| {
                    this.junction(true, keys.iter().zip(sets), scope, |this, (key, set), scope| {
                        let cell = scope.apply(scope.refreshed(&item), scope.literal(key.clone()), false);
                        this.naming("cell", cell, false, scope, |this, cell| this.test(&cell, set, scope, doubt))
                    })
                })
            }),
            Form::If([condition, then, otherwise]) if symbolic => {
                self.branch(condition.clone(), scope, |this, truth, scope| {
                    this.test(item, if truth { then } else { otherwise }, scope, doubt)
                })
            }
            Form::Let(binding, body) if symbolic => scope.binding(binding.clone(), self.test(item, body, scope, doubt)),
            Form::Loop(_, Walk { slot, domain, .. }, predicate) if symbolic => {
                let inside = self.test(item, domain, scope, doubt);
                let first = crate::Binding { slot: slot.clone(), value: item.clone(), lazy: false };
                scope.junction(true, vec![inside, scope.binding(first, predicate.clone())])
            }
            _ => {
                let set = self.materialised(set.clone(), scope);
                *doubt |= item.shape.may_clash(&set.shape.elements());
                scope.lookup(item.clone(), set)
            }
        }
    }

    fn test_operator(
        &mut self,
        item: &Node,
        (op, parts): (Op, &[Node]),
        set: &Node,
        scope: &Scope,
        doubt: Doubt,
    ) -> Node {
        match (op, parts) {
            (Op::Range, [low, high]) => self.of_kind(Kind::Integer, item, scope, doubt, |_, item, scope, _| {
                let above = scope.order(Op::LessOrEqual, low.clone(), item.clone());
                scope.junction(true, vec![above, scope.order(Op::LessOrEqual, item, high.clone())])
            }),
            (Op::Naturals, _) => self.of_kind(Kind::Integer, item, scope, doubt, |_, item, scope, _| {
                scope.order(Op::LessOrEqual, scope.literal(Value::Int(0)), item)
            }),
            (Op::Integers, _) => self.of_kind(Kind::Integer, item, scope, doubt, |_, _, scope, _| scope.truth(true)),
            (Op::Strings, _) => self.of_kind(Kind::String, item, scope, doubt, |_, _, scope, _| scope.truth(true)),
            (Op::Anything, _) => scope.truth(true),
            (Op::PowerSet, [base]) => self.of_kind(Kind::Set, item, scope, doubt, |this, item, scope, doubt| {
                this.test_all(item, base, scope, doubt)
            }),
            (Op::SequenceSet, [range]) | (Op::FunctionSet, [_, range]) => {
                self.of_kind(Kind::Function, item, scope, doubt, |this, item, scope, doubt| {
                    let has_domain = match (op, parts[0].constant().and_then(values::elements)) {
                        (Op::SequenceSet, _) => scope.is(Kind::Sequence, item.clone()),
                        (_, Some(keys)) => scope.is(Kind::Domain(keys.into()), item.clone()),
                        _ => this.has_domain(&item, &parts[0], scope),
                    };
                    this.provided(has_domain, scope, |this, scope| {
                        this.test_all(scope.values(scope.refreshed(&item)), range, scope, doubt)
                    })
                })
            }
            (Op::Union | Op::Intersection, _) => {
                self.junction(op == Op::Intersection, parts, scope, |this, part, scope| {
                    this.test(item, part, scope, doubt)
                })
            }
            (Op::Difference, [a, b]) => {
                let inside = self.test(item, a, scope, doubt);
                self.provided(inside, scope, |this, scope| scope.not(this.member(scope.refreshed(item), b, scope)))
            }
            (Op::UnionAll, [sets]) if !sets.shape.is_dynamic() => self.test_any(item, sets, scope, doubt),
            _ => self.dynamic(Op::In, vec![item.clone(), set.clone()], scope),
        }
    }

    fn has_domain(&mut self, function: &Node, domain: &Node, scope: &Scope) -> Node {
        if domain.extent == Extent::Unbounded {
            return self.dynamic(Op::Equal, vec![scope.domain(function.clone()), domain.clone()], scope);
        }
        let sides = vec![scope.domain(function.clone()), scope.built(domain.clone())];
        scope.op(Op::Equal, sides, Shape::boolean(), false)
    }

    /// Whether a path is in some element of a set of sets.
    fn test_any(&mut self, item: &Node, sets: &Node, scope: &Scope, doubt: Doubt) -> Node {
        match &sets.form {
            Form::Op(Op::Set, listed) => {
                self.junction(false, listed, scope, |this, set, scope| this.test(item, set, scope, doubt))
            }
            Form::Image(walks, set) => walks.iter().rfold(self.test(item, set, scope, doubt), |body, walk| {
                let checked = walk.domain.shape.is_dynamic();
                Typed::new(Form::Loop(crate::Loop::Exists, walk.clone(), body), Shape::boolean(), scope.span, checked)
                    .node()
            }),
            Form::Let(binding, body) => scope.binding(binding.clone(), self.test_any(item, body, scope, doubt)),
            _ => {
                let sets = self.walkable(sets.clone(), scope);
                self.quantifier(false, "set", sets, scope, |this, set, scope| this.test(item, &set, scope, doubt))
            }
        }
    }

    /// A test of a path that only values of one kind can pass.
    fn of_kind(
        &mut self,
        kind: Kind,
        item: &Node,
        scope: &Scope,
        doubt: Doubt,
        test: impl FnOnce(&mut Self, Node, &Scope, Doubt) -> Node,
    ) -> Node {
        *doubt |= !item.shape.except(&kind).is(&Kind::ModelValue);
        self.provided(scope.is(kind.clone(), item.clone()), scope, |this, scope| {
            test(this, scope.expect(kind, scope.refreshed(item)), scope, doubt)
        })
    }

    /// `condition /\ then`
    fn provided(&mut self, condition: Node, scope: &Scope, then: impl FnOnce(&mut Self, &Scope) -> Node) -> Node {
        let then = scope.assuming(&condition, true).map_or_else(|| scope.truth(false), |scope| then(self, &scope));
        scope.junction(true, vec![condition, then])
    }
}

/// Whether a constant set holds every value of a shape, or else none; `None` if neither is known.
fn holds_all(set: &Value, shape: &Shape) -> Option<bool> {
    let elements = values::elements(set)?;
    let count = shape.count().filter(|&count| count <= (4 * MOST_BITS).max(elements.len()) as u64)?;
    match elements.iter().filter(|element| shape.holds(element)).count() as u64 {
        0 if count > 0 => Some(false),
        held => (held == count).then_some(true),
    }
}

impl Scope {
    /// Whether an explicit set holds an item, which is no error whatever the item.
    pub(super) fn lookup(&self, item: Node, set: Node) -> Node {
        self.search(item, set, false)
    }

    fn search(&self, item: Node, set: Node, checked: bool) -> Node {
        if set.shape.is_dynamic() {
            return Typed::new(Form::Dynamic(Op::In, vec![item, set]), Shape::boolean(), self.span, true).node();
        }
        let known = match (item.constant(), set.constant(), set.operands(Op::Domain)) {
            (Some(item), Some(set), _) => values::elements(set).map(|set| set.binary_search(item).is_ok()),
            (_, Some(set), _) => holds_all(set, &item.shape),
            (.., Some([function])) if function.shape.always_has(&item.shape) => Some(true),
            _ => None,
        };
        let known = known.or_else(|| item.shape.meet(&set.shape.elements()).is_never().then_some(false));
        let shape = Shape::truth(known != Some(true), known != Some(false));
        self.op(Op::In, vec![item, set], shape, checked && known != Some(true))
    }
}
