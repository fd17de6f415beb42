//! Translating one routine.

use std::sync::{Arc, OnceLock};

use tlac_ir::{Action, ActionKind, Bound, Expr, ExprKind, LocalId, VariableId};
use tlac_value::{Effect, Function, Op, Value};

use super::{Callee, Estimates};
use crate::code::{Act, ActKind, Binder, Except, Kind, Need, Node, Program, Routine, SlotIndex, Uses, variable_group};
use crate::machine::MAX_ARGUMENTS;

pub(super) struct Translator<'a> {
    program: &'a Program,
    estimates: &'a Estimates,
    scope: Vec<(LocalId, SlotIndex)>,
    slots: usize,
    /// What the code translated so far uses, and every slot that it reads; see [`Self::measured`].
    uses: Uses,
    reads: Vec<SlotIndex>,
    unprepared: Vec<Callee>,
}

impl<'a> Translator<'a> {
    /// The routine, and those of its callees that the program lacks.
    pub(super) fn routine<Body>(
        program: &'a Program,
        estimates: &'a Estimates,
        parameters: &[LocalId],
        translate: &impl Fn(&mut Translator<'_>) -> Body,
    ) -> (Routine<Body>, Vec<Callee>) {
        let scope = parameters.iter().copied().zip(0..).collect();
        let (slots, uses) = (parameters.len(), Uses::default());
        let mut translator = Self { program, estimates, scope, slots, uses, reads: Vec::new(), unprepared: Vec::new() };
        let body = translate(&mut translator);
        (Routine { body, slots: translator.slots, uses: translator.uses }, translator.unprepared)
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> Node {
        self.needed(expr, Need::Unknown)
    }

    fn needed(&mut self, expr: &Expr, need: Need) -> Node {
        let (kind, uses, captured) = self.measured(|this| this.kind(expr, need));
        let node = Node { kind, span: expr.span };
        if uses.is_constant() && captured.is_empty() { node.cached() } else { node }
    }

    /// Translates a part, and also returns what it uses and which slots bound outside it it reads.
    fn measured<T>(&mut self, translate: impl FnOnce(&mut Self) -> T) -> (T, Uses, &[SlotIndex]) {
        let (outer_uses, outer_reads) = (std::mem::take(&mut self.uses), self.reads.len());
        let first_inner = self.slots;
        let part = translate(self);
        let mut captured = self.reads.split_off(outer_reads);
        captured.retain(|&slot| slot < first_inner);
        captured.sort_unstable();
        captured.dedup();
        self.reads.append(&mut captured);
        let uses = self.uses;
        self.uses |= outer_uses;
        (part, uses, &self.reads[outer_reads..])
    }

    fn kind(&mut self, expr: &Expr, need: Need) -> Kind {
        match &expr.kind {
            ExprKind::Constant(value) => Kind::Constant(value.clone()),
            ExprKind::Variable(variable) => Kind::Variable(self.variable(*variable)),
            ExprKind::Local(local) => match self.scope.iter().rfind(|(other, _)| other == local) {
                Some(&(_, slot)) => {
                    self.reads.push(slot);
                    Kind::Local(slot)
                }
                None => Kind::Fail("the expression uses a bound name that has no value here".into(), [].into()),
            },
            ExprKind::Prime(operand) => {
                let (operand, uses, _) = self.measured(|this| Box::new(this.needed(operand, need)));
                self.uses.next_state = true;
                if uses.run { Kind::PrimeWithLevel(operand) } else { Kind::Prime(operand) }
            }
            ExprKind::Op(op, arguments) => self.operator(*op, arguments),
            ExprKind::Call(definition, arguments) => {
                let uses = self.uses_of(Callee::Definition(definition.0)).when_called(!arguments.is_empty());
                self.uses |= uses;
                let is_worth_it = if arguments.is_empty() { uses.variables != 0 } else { uses.loops };
                if is_worth_it && arguments.len() <= MAX_ARGUMENTS && !uses.next_state && !uses.has_effects() {
                    return Kind::Remembered(definition.0, self.all(arguments), uses.variables != 0);
                }
                Kind::Call(definition.0, self.all(arguments))
            }
            ExprKind::Let(local, value, body) => {
                let value = self.expr(value);
                let (slot, body) = self.binding(*local, |this| this.needed(body, need));
                Kind::Let(slot, Box::new([value, body]))
            }
            ExprKind::And(operands) => Kind::And(self.all(operands)),
            ExprKind::Or(operands) => Kind::Or(self.all(operands)),
            ExprKind::If(condition, yes, no) => {
                Kind::If(Box::new([self.expr(condition), self.needed(yes, need), self.needed(no, need)]))
            }
            ExprKind::ForAll(bound, body) => Kind::ForAll(Box::new(self.walk(bound, body))),
            ExprKind::Exists(bound, body) => Kind::Exists(Box::new(self.walk(bound, body))),
            ExprKind::Choose(bound, body) => Kind::Choose(Box::new(self.walk(bound, body))),
            ExprKind::Select(bound, body) => Kind::Select(Box::new(self.walk(bound, body))),
            ExprKind::Filter(bound, body) => Kind::Filter(self.shared(bound, body, need), need),
            ExprKind::Function(bound, body) => Kind::Function(self.shared(bound, body, need), need),
            ExprKind::Map(bounds, body) => self.map(bounds, body, Value::set),
            ExprKind::Except(function, update) => {
                let (function, path) = (self.needed(function, need), self.all(&update.path));
                let (old, value) = self.binding(update.old, |this| this.needed(&update.value, need));
                Kind::Except(Box::new(Except { function, path, old, value }))
            }
            ExprKind::Fold { accumulator, initial, item, body } => {
                let initial = Box::new(self.expr(initial));
                let items = self.needed(&item.domain, Need::Everything);
                let (slot, step) =
                    self.binding(*accumulator, |this| this.binder(item.local, items, |it| it.expr(body)));
                Kind::Fold(slot, initial, Box::new(step))
            }
            ExprKind::Enabled(forgotten, action) => Kind::Enabled(indices(forgotten), Box::new(self.action(action))),
            ExprKind::Solutions(forgotten, action, value) => {
                Kind::Solutions(indices(forgotten), Box::new(self.action(action)), Box::new(self.expr(value)))
            }
            ExprKind::Fail(message, shown) => Kind::Fail(message.as_str().into(), self.all(shown)),
        }
    }

    fn map(&mut self, bounds: &[Bound], body: &Expr, finish: fn(Vec<Value>) -> tlac_value::Result<Value>) -> Kind {
        self.uses.loops = true;
        let outer = self.scope.len();
        let domains: Vec<Node> = bounds.iter().map(|bound| self.needed(&bound.domain, Need::Everything)).collect();
        let bounds = bounds.iter().map(|bound| self.bind(bound.local)).zip(domains).collect();
        let body = self.expr(body);
        self.scope.truncate(outer);
        Kind::Map(bounds, Box::new(body), finish)
    }

    fn operator(&mut self, op: Op, arguments: &[Expr]) -> Kind {
        self.uses.random |= op.effect() == Effect::Random;
        self.uses.run |= op.effect() == Effect::Run;
        match (op, arguments) {
            (Op::Not, [operand]) => Kind::Not(Box::new(self.expr(operand))),
            (Op::Equal, [left, right]) => Kind::Equal(self.pair(left, right)),
            (Op::In, [element, set]) => match &set.kind {
                ExprKind::Op(Op::Range, ends) if ends.len() == 2 => {
                    Kind::InRange(Box::new([self.expr(element), self.expr(&ends[0]), self.expr(&ends[1])]))
                }
                ExprKind::Filter(bound, body) => {
                    Kind::InFilter(Box::new(self.expr(element)), self.shared(bound, body, Need::Unknown))
                }
                _ => Kind::In(self.pair(element, set)),
            },
            (Op::Less | Op::LessOrEqual | Op::Greater | Op::GreaterOrEqual, [left, right]) => {
                Kind::Compare(op, self.pair(left, right))
            }
            (Op::Add | Op::Subtract | Op::Multiply | Op::Divide | Op::Modulo, [left, right]) => {
                Kind::Arithmetic(op, self.pair(left, right))
            }
            (Op::Apply, [function, key]) => match &function.kind {
                ExprKind::Function(bound, body) => {
                    Kind::ApplyAtOnce(self.shared(bound, body, Need::Unknown), Box::new(self.expr(key)))
                }
                _ => Kind::Apply(self.pair(function, key)),
            },
            // A set of sets would build each of them.
            (Op::UnionAll, [Expr { kind: ExprKind::Map(bounds, body), .. }]) => {
                self.map(bounds, body, |sets| Value::union_of(&sets))
            }
            (Op::UnionAll, [Expr { kind: ExprKind::Op(Op::Set, sets), .. }]) => Kind::UnionOf(self.all(sets)),
            (Op::Fails, [operand]) => Kind::Fails(Box::new(self.expr(operand))),
            (Op::Cardinality | Op::SetToSequence | Op::Max | Op::Min | Op::UnionAll, [set]) => {
                Kind::Op(op, [self.needed(set, Need::Everything)].into())
            }
            (Op::Record, _) if let Some((template, positions)) = record_layout(arguments) => {
                let values = arguments.iter().skip(1).step_by(2).map(|value| self.expr(value));
                Kind::Record(template, positions.into_iter().zip(values).collect())
            }
            _ => Kind::Op(op, self.all(arguments)),
        }
    }

    pub(super) fn action(&mut self, action: &Action) -> Act {
        self.uses.next_state = true;
        let kind = match &action.kind {
            ActionKind::Test(test) => ActKind::Test(self.expr(test)),
            ActionKind::Assign(variable, value) => ActKind::Assign(variable.0, self.needed(value, Need::Everything)),
            ActionKind::Pick(variable, set) => ActKind::Pick(variable.0, self.expr(set)),
            ActionKind::Unchanged(variable) => ActKind::Unchanged(self.variable(*variable)),
            ActionKind::All(parts) => ActKind::All(parts.iter().map(|part| self.action(part)).collect()),
            ActionKind::Any(parts) => ActKind::Any(parts.iter().map(|part| self.action(part)).collect()),
            ActionKind::Exists(bound, body) => ActKind::Exists(self.quantified(bound, body)),
            ActionKind::ForAll(bound, body) => ActKind::ForAll(self.quantified(bound, body)),
            ActionKind::If(condition, yes, no) => {
                ActKind::If(self.expr(condition), Box::new([self.action(yes), self.action(no)]))
            }
            ActionKind::Let(local, value, body) => {
                let value = self.expr(value);
                let (slot, body) = self.binding(*local, |this| this.action(body));
                ActKind::Let(slot, value, Box::new(body))
            }
            ActionKind::Call(procedure, arguments) => {
                let uses = self.uses_of(Callee::Procedure(procedure.0));
                self.uses |= uses;
                ActKind::Call(procedure.0, self.all(arguments))
            }
            ActionKind::Step(step, arguments, body) => {
                ActKind::Step(step.0, self.all(arguments), Box::new(self.action(body)))
            }
        };
        Act { kind, span: action.span }
    }

    fn variable(&mut self, variable: VariableId) -> usize {
        self.uses.variables |= variable_group(variable.0);
        variable.0
    }

    fn uses_of(&mut self, callee: Callee) -> Uses {
        let prepared = match callee {
            Callee::Definition(index) => self.program.definitions[index].as_ref().map(|routine| routine.uses),
            Callee::Procedure(index) => self.program.procedures[index].as_ref().map(|routine| routine.uses),
        };
        prepared.unwrap_or_else(|| {
            self.unprepared.push(callee);
            self.estimates.get(&callee).copied().unwrap_or_default()
        })
    }

    fn all(&mut self, exprs: &[Expr]) -> Box<[Node]> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    fn pair(&mut self, left: &Expr, right: &Expr) -> Box<[Node; 2]> {
        Box::new([self.expr(left), self.expr(right)])
    }

    fn walk(&mut self, bound: &Bound, body: &Expr) -> Binder<Node> {
        let domain = self.needed(&bound.domain, Need::Everything);
        self.binder(bound.local, domain, |this| this.expr(body))
    }

    fn shared(&mut self, bound: &Bound, body: &Expr, need: Need) -> Arc<Binder<Node>> {
        let domain = self.needed(&bound.domain, need);
        Arc::new(self.binder(bound.local, domain, |this| this.expr(body)))
    }

    fn quantified(&mut self, bound: &Bound, body: &Action) -> Box<Binder<Act>> {
        let domain = self.needed(&bound.domain, Need::Everything);
        Box::new(self.binder(bound.local, domain, |this| this.action(body)))
    }

    fn binder<Body>(&mut self, local: LocalId, domain: Node, body: impl FnOnce(&mut Self) -> Body) -> Binder<Body> {
        self.uses.loops = true;
        let ((slot, body), uses, captured) = self.measured(|this| this.binding(local, body));
        Binder { slot, domain, body, captured: captured.into(), slots: self.slots, uses }
    }

    fn binding<T>(&mut self, local: LocalId, translate: impl FnOnce(&mut Self) -> T) -> (SlotIndex, T) {
        let slot = self.bind(local);
        let part = translate(self);
        self.scope.pop();
        (slot, part)
    }

    fn bind(&mut self, local: LocalId) -> SlotIndex {
        self.scope.push((local, self.slots));
        self.slots += 1;
        self.slots - 1
    }
}

impl Node {
    pub(super) fn cached(self) -> Node {
        match self.kind {
            Kind::Constant(_) | Kind::Cached(_) => self,
            _ => Node { span: self.span, kind: Kind::Cached(Box::new((OnceLock::new(), self))) },
        }
    }
}

fn indices(variables: &[VariableId]) -> Box<[usize]> {
    variables.iter().map(|variable| variable.0).collect()
}

/// A record with these fields and the position of each in it, if their names are distinct constants.
fn record_layout(arguments: &[Expr]) -> Option<(Function, Vec<usize>)> {
    let names = arguments.iter().step_by(2).map(|name| match &name.kind {
        ExprKind::Constant(name) => Some(name),
        _ => None,
    });
    let names: Vec<&Value> = names.collect::<Option<_>>()?;
    let template = Function::from_pairs(names.iter().map(|&name| (name.clone(), Value::Bool(false))).collect());
    let positions = names.iter().map(|name| template.position(name)).collect::<Option<_>>()?;
    (template.len() == names.len()).then_some((template, positions))
}
