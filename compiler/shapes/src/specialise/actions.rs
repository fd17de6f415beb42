//! Turning actions into plans: what follows a formula is built inside it, knowing what it has assigned.

use std::cell::RefCell;
use std::rc::Rc;

use tlac_ir::{Action, ActionKind, Expr, VariableId};

use super::scope::{Locals, Place};
use super::{Scope, Specialiser};
use crate::shape::tuple_keys;
use crate::tree::Extent;
use crate::{Binder, Form, Frame, Node, Plan, Shape, Typed};

/// What follows a branching is copied into each branch if it is no larger than this.
const COPIED: usize = 12;

/// What is left to do once a formula has succeeded.
enum Then<'t, 'm> {
    Emit,
    Succeed,
    Collect(&'m Expr, &'t Locals),
    /// Go to a join, leaving the scope with it.
    Jump(usize, &'t RefCell<Vec<Scope>>),
    Do(&'m [Action], &'t Locals, &'t Then<'t, 'm>),
}

impl<'m> Specialiser<'m> {
    /// The plan of Init or Next; each variable's shape grows to hold what the plan gives it.
    pub(super) fn generate(&mut self, action: &'m Action, scope: &Scope) -> Plan {
        self.act(action, scope, &Then::Emit)
    }

    pub(super) fn enabled(&mut self, fresh: &[VariableId], action: &'m Action, scope: &Scope) -> Node {
        let plan = self.act(action, &forgetting(fresh, scope), &Then::Succeed);
        as_condition(plan, scope)
    }

    pub(super) fn solutions(
        &mut self,
        fresh: &[VariableId],
        action: &'m Action,
        result: &'m Expr,
        scope: &Scope,
    ) -> Node {
        // With nothing to forget, the action goes on with the assignment under way, also in Init.
        let inner = if fresh.is_empty() { scope.clone() } else { forgetting(fresh, scope) };
        let plan = self.act(action, &inner, &Then::Collect(result, &scope.locals));
        let shape = Shape::set_of(collected(&plan));
        Typed::new(Form::Solutions(plan), shape, scope.span, false).node()
    }

    fn act(&mut self, action: &'m Action, scope: &Scope, then: &Then<'_, 'm>) -> Plan {
        let scope = &scope.at(action.span);
        match &action.kind {
            ActionKind::Test(expr) => {
                let condition = self.condition(expr, scope);
                self.guard(condition, scope, then)
            }
            ActionKind::Assign(variable, expr) => {
                let value = self.value(expr, scope);
                self.assign(*variable, value, scope, then)
            }
            ActionKind::Unchanged(variable) => {
                let value = self.variable(*variable, false, scope);
                self.assign(*variable, value, scope, then)
            }
            ActionKind::Pick(variable, set) => self.pick(*variable, set, scope, then),
            ActionKind::All(actions) => self.resume(&Then::Do(actions, &scope.locals, then), scope),
            ActionKind::Any(actions) => self.joined(scope, then, |this, then| {
                Plan::branches(actions.iter().map(|action| this.act(action, scope, then)).collect::<Vec<_>>())
            }),
            ActionKind::If(condition, yes, no) => {
                let condition = self.condition(condition, scope);
                self.fork(condition, scope, then, |this, truth, scope, then| {
                    this.act(if truth { yes } else { no }, scope, then)
                })
            }
            ActionKind::Exists(bound, body) => {
                let domain = self.domain(&bound.domain, scope);
                self.each(&self.model[bound.local].name, domain, scope, |this, element| {
                    this.act(body, &scope.with_local(bound.local, element), then)
                })
            }
            ActionKind::Let(local, value, body) => {
                let value = self.symbolic(value, scope);
                if value.is_path() || value.extent != Extent::Explicit {
                    return self.act(body, &scope.with_local(*local, value), then);
                }
                let slot = self.lazy_slot(&self.model[*local].name, &value);
                let body = self.act(body, &scope.with_local(*local, scope.read(&slot)), then);
                Plan::bind(slot, value, body)
            }
            ActionKind::Step(step, arguments, body) => {
                let arguments = arguments.iter().map(|argument| self.value(argument, scope)).collect();
                Plan::step(*step, arguments, self.act(body, scope, then))
            }
            ActionKind::ForAll(..) | ActionKind::Call(..) => unreachable!("rewritten by `collect`"),
        }
    }

    fn resume(&mut self, then: &Then<'_, 'm>, scope: &Scope) -> Plan {
        match then {
            Then::Emit => self.emit(scope),
            Then::Succeed => Plan::Succeed,
            Then::Collect(result, locals) => Plan::Collect(self.value(result, &scope.with_locals(locals))),
            Then::Jump(label, arrivals) => {
                // Until the join knows its parameters, the jump keeps every next value alive.
                let held = scope.states[1].iter().filter_map(|place| match place {
                    Place::Value(node) | Place::Maybe(node) => Some(node.clone()),
                    _ => None,
                });
                let arrival = scope.literal((arrivals.borrow().len() as i32).into());
                arrivals.borrow_mut().push(scope.clone());
                Plan::Jump(*label, [arrival].into_iter().chain(held).collect())
            }
            Then::Do([], _, then) => self.resume(then, scope),
            Then::Do([first, rest @ ..], locals, then) => {
                self.act(first, &scope.with_locals(locals), &Then::Do(rest, locals, then))
            }
        }
    }

    fn guard(&mut self, condition: Node, scope: &Scope, then: &Then<'_, 'm>) -> Plan {
        let passed = scope.assuming(&condition, true).map_or(Plan::Nothing, |scope| self.resume(then, &scope));
        let conjuncts = if let Form::And(conjuncts) = &condition.form { conjuncts.clone() } else { vec![condition] };
        conjuncts
            .into_iter()
            .filter(|conjunct| !conjunct.is(true))
            .rfold(passed, |plan, conjunct| Plan::when(conjunct, plan, Plan::Nothing))
    }

    fn fork(
        &mut self,
        condition: Node,
        scope: &Scope,
        then: &Then<'_, 'm>,
        mut branch: impl FnMut(&mut Self, bool, &Scope, &Then<'_, 'm>) -> Plan,
    ) -> Plan {
        match [true, false].map(|truth| scope.assuming(&condition, truth).map(|scope| (truth, scope))) {
            [Some((_, yes)), Some((_, no))] => self.joined(scope, then, |this, then| {
                let yes = branch(this, true, &yes, then);
                Plan::when(condition, yes, branch(this, false, &no, then))
            }),
            [only, None] | [None, only] => {
                let plan = only.map_or(Plan::Nothing, |(truth, scope)| branch(self, truth, &scope, then));
                Plan::force(self.slot("_", condition.shape.clone()), condition, plan)
            }
        }
    }

    fn each(&mut self, name: &str, domain: Node, scope: &Scope, body: impl FnOnce(&mut Self, Node) -> Plan) -> Plan {
        let mut walk = self.walk(name, domain);
        let body = if walk.slot.shape.is_never() { Plan::Nothing } else { body(self, scope.read(&walk.slot)) };
        let guards = std::iter::successors(Some(&body), |plan| plan.children().first().copied());
        let guards = guards.map_while(|plan| match plan {
            Plan::If(guard, _, otherwise) if otherwise.is_nothing() && !guard.fallible => Some(guard.clone()),
            _ => None,
        });
        walk.relevant = scope.relevant(&walk, &guards.collect::<Vec<_>>(), true);
        Plan::each(walk, body)
    }

    /// Continues with a variable known to have a next value, or known to have none.
    fn decided(
        &mut self,
        variable: VariableId,
        scope: &Scope,
        then: &Then<'_, 'm>,
        mut onward: impl FnMut(&mut Self, bool, &Scope, &Then<'_, 'm>) -> Plan,
    ) -> Plan {
        match &scope.states[1][variable.0] {
            Place::Maybe(maybe) => self.fork(scope.is_assigned(maybe), scope, then, |this, assigned, scope, then| {
                let place = if assigned { Place::Value(scope.assigned(maybe)) } else { Place::Unassigned };
                onward(this, assigned, &scope.with_next(variable.0, place), then)
            }),
            place => onward(self, !matches!(place, Place::Unassigned), scope, then),
        }
    }

    fn assign(&mut self, variable: VariableId, value: Node, scope: &Scope, then: &Then<'_, 'm>) -> Plan {
        if value.shape.is_never() {
            return Plan::Evaluate(value);
        }
        let place = match (&scope.states[1][variable.0], &value.form, &scope.states[0][variable.0]) {
            (Place::In(_) | Place::Value(_), ..) => {
                let same = scope.equal(self.variable(variable, true, scope), value);
                return self.guard(same, scope, then);
            }
            (_, Form::Constant(new), Place::In(frame))
                if self.variable(variable, false, scope).constant() == Some(new) =>
            {
                Place::In(*frame)
            }
            (_, Form::Variable(frame, source), _) if *source == variable => Place::In(*frame),
            _ if value.is_path() && !value.fallible => Place::Value(value.clone()),
            _ => {
                let binder = self.binder(&self.model[variable].name, value.shape.clone());
                let slot = Rc::new(Binder { variable: Some(variable), ..binder });
                let rest = self.settle(variable, Place::Value(scope.read(&slot)), scope, then);
                return Plan::force(slot, value, rest);
            }
        };
        self.settle(variable, place, scope, then)
    }

    /// Goes on with a variable in its place. If the way here may have assigned it, the values must agree; either way
    /// what follows is the same, and exists once.
    fn settle(&mut self, variable: VariableId, place: Place, scope: &Scope, then: &Then<'_, 'm>) -> Plan {
        let onward = scope.with_next(variable.0, place);
        let Place::Maybe(maybe) = &scope.states[1][variable.0] else { return self.resume(then, &onward) };
        let value = self.variable(variable, true, &onward);
        let agrees = self.branch(scope.is_assigned(maybe), scope, |_, assigned, scope| match assigned {
            true => scope.equal(scope.assigned(maybe), value.clone()),
            false => scope.truth(true),
        });
        self.guard(agrees, &onward, then)
    }

    fn pick(&mut self, variable: VariableId, set: &'m Expr, scope: &Scope, then: &Then<'_, 'm>) -> Plan {
        self.decided(variable, scope, then, |this, assigned, scope, then| {
            let set = this.set(set, scope);
            if assigned {
                let value = this.variable(variable, true, scope);
                let inside = this.member(value, &set, scope);
                return this.guard(inside, scope, then);
            }
            let domain = this.walkable(set, scope);
            this.each(&this.model[variable].name, domain, scope, |this, element| {
                this.resume(then, &scope.with_next(variable.0, Place::Value(element)))
            })
        })
    }

    fn emit(&mut self, scope: &Scope) -> Plan {
        let places = &scope.states[1][..self.model.state_width];
        let missing = places.iter().zip(&self.model.variables).filter(|(place, _)| matches!(place, Place::Unassigned));
        let (formula, prime) = if self.in_init { ("the initial predicate", "") } else { ("the action", "'") };
        let missing: Vec<_> = missing.map(|(_, variable)| format!("`{}{prime}`", variable.name)).collect();
        if !missing.is_empty() {
            let message = format!("{formula} gives no value to {}", missing.join(", "));
            let values = (0..places.len()).map(|variable| self.optional(VariableId(variable), scope)).collect();
            let failure = Typed::new(Form::Incomplete(message, values), Shape::never(), scope.span, true);
            return Plan::Evaluate(failure.node());
        }
        if let Some(open) = places.iter().position(|place| matches!(place, Place::Maybe(_))) {
            return self.decided(VariableId(open), scope, &Then::Emit, |this, _, scope, _| this.emit(scope));
        }
        let values = places.iter().enumerate().map(|(variable, place)| {
            let changed = !matches!(place, Place::In(Frame::Current));
            let value = changed.then(|| self.variable(VariableId(variable), true, scope))?;
            self.grew |= self.variables[variable].absorb(&value.shape, self.pass, &self.thresholds, value.span);
            Some(value)
        });
        Plan::Emit(values.collect())
    }

    /// `<<next value>>`, or `<<>>` if the variable has none yet.
    pub(super) fn optional(&mut self, variable: VariableId, scope: &Scope) -> Node {
        match &scope.states[1][variable.0] {
            Place::Maybe(maybe) => scope.refreshed(maybe),
            Place::Unassigned => scope.table(tuple_keys(0), Vec::new()),
            _ => scope.table(tuple_keys(1), vec![self.variable(variable, true, scope)]),
        }
    }

    fn size_of(&mut self, then: &Then<'_, 'm>) -> usize {
        let Then::Do(actions, _, then) = then else { return 0 };
        let mut size = 0;
        for action in actions.iter() {
            size += self.usages.of_action(action).size;
            if size > COPIED {
                return size;
            }
        }
        size + self.size_of(then)
    }

    /// Branches that all go on with `then`.
    fn joined(
        &mut self,
        scope: &Scope,
        then: &Then<'_, 'm>,
        branches: impl FnOnce(&mut Self, &Then<'_, 'm>) -> Plan,
    ) -> Plan {
        if self.size_of(then) <= COPIED {
            return branches(self, then);
        }
        self.slots += 1;
        let (label, arrivals) = (self.slots, RefCell::default());
        let mut branches = branches(self, &Then::Jump(label, &arrivals));
        let arrivals = arrivals.into_inner();
        if arrivals.is_empty() {
            return branches;
        }
        let (mut onward, mut parameters) = (scope.clone(), Vec::new());
        let mut arguments = vec![Vec::new(); arrivals.len()];
        for (variable, before) in scope.states[1].iter().enumerate() {
            let places = || arrivals.iter().map(|arrival| &arrival.states[1][variable]);
            let place = match places().next() {
                _ if matches!(before, Place::In(_) | Place::Value(_)) => continue,
                _ if places().all(|place| matches!(place, Place::Unassigned)) => Place::Unassigned,
                Some(Place::In(frame)) if places().all(|place| matches!(place, Place::In(f) if f == frame)) => {
                    Place::In(*frame)
                }
                _ => {
                    let certain = places().all(|place| matches!(place, Place::In(_) | Place::Value(_)));
                    let id = VariableId(variable);
                    let value =
                        |arrival| if certain { self.variable(id, true, arrival) } else { self.optional(id, arrival) };
                    let values: Vec<_> = arrivals.iter().map(value).collect();
                    let binder =
                        self.binder(&self.model[id].name, Shape::union(values.iter().map(|value| &value.shape)));
                    let slot = Rc::new(Binder { variable: certain.then_some(id), ..binder });
                    arguments.iter_mut().zip(values).for_each(|(arguments, value)| arguments.push(value));
                    parameters.push(slot.clone());
                    if certain { Place::Value(scope.read(&slot)) } else { Place::Maybe(scope.read(&slot)) }
                }
            };
            onward = onward.with_next(variable, place);
        }
        complete_jumps(&mut branches, label, &arguments);
        let rest = self.resume(then, &onward);
        Plan::Join { label, parameters, branches: Box::new(branches), rest: Box::new(rest) }
    }
}

fn complete_jumps(plan: &mut Plan, label: usize, arguments: &[Vec<Node>]) {
    match plan {
        Plan::Jump(target, held) if *target == label => {
            let arrival = held[0].shape.integers.expect("a jump starts with its number").low;
            held.clone_from(&arguments[arrival as usize]);
        }
        _ => plan.children_mut().into_iter().for_each(|child| complete_jumps(child, label, arguments)),
    }
}

/// The scope of an action that starts from the state being read, with no next value for these variables.
fn forgetting(fresh: &[VariableId], scope: &Scope) -> Scope {
    let mut next = scope.states[1].to_vec();
    fresh.iter().for_each(|variable| next[variable.0] = Place::Unassigned);
    Scope { states: [scope.reading().clone(), Rc::new(next)], primed: false, ..scope.clone() }
}

fn collected(plan: &Plan) -> Shape {
    match plan {
        Plan::Collect(value) => value.shape.clone(),
        _ => plan.children().into_iter().fold(Shape::never(), |all, child| all.join(&collected(child))),
    }
}

/// Whether a plan succeeds, as a plain condition for as long as it only tests.
fn as_condition(plan: Plan, scope: &Scope) -> Node {
    match plan {
        Plan::Nothing => scope.truth(false),
        Plan::Succeed => scope.truth(true),
        Plan::If(condition, yes, no) => {
            scope.conditional(condition, as_condition(*yes, scope), as_condition(*no, scope))
        }
        Plan::Branches(plans) => {
            scope.junction(false, plans.into_iter().map(|plan| as_condition(plan, scope)).collect())
        }
        plan => Typed::new(Form::Enabled(plan), Shape::boolean(), scope.span, false).node(),
    }
}
