//! What each expression of the IR depends on, whatever the shapes.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use tlac_ir::{Action, ActionKind, DefinitionId, Expr, ExprKind, LocalId, Model, VariableId};
use tlac_value::{Effect, Op};

use crate::collect::Probes;

/// A definition no larger than this is expanded at each call.
const SMALL: usize = 32;

/// The dependencies of an expression or action, through the definitions it calls.
#[derive(Clone, Default, PartialEq)]
pub struct Usage {
    /// Its free locals.
    pub free: BTreeSet<LocalId>,
    /// Those that every evaluation reads.
    pub needed: BTreeSet<LocalId>,
    /// The variables it reads from the current state, and from the next.
    pub reads: [BTreeSet<VariableId>; 2],
    /// Whether it draws at random.
    pub random: bool,
    /// Whether it reads or changes the run.
    pub run: bool,
    /// Whether it holds a loop or recursion.
    pub loops: bool,
    /// Whether it is a set better not built, such as `SUBSET S`.
    pub symbolic: bool,
    /// Its number of nodes once small definitions are expanded, with loops counted more.
    pub size: usize,
}

impl Usage {
    pub fn reads_state(&self) -> bool {
        self.reads.iter().any(|variables| !variables.is_empty())
    }

    pub fn has_effects(&self) -> bool {
        self.random || self.run
    }

    /// Adds a part that may not be evaluated.
    fn maybe(&mut self, part: &Self) {
        self.free.extend(&part.free);
        self.inherit(part);
        self.size += part.size;
    }

    fn always(&mut self, part: &Self) {
        self.maybe(part);
        self.needed.extend(&part.needed);
    }

    fn inherit(&mut self, part: &Self) {
        self.reads.iter_mut().zip(&part.reads).for_each(|(ours, theirs)| ours.extend(theirs));
        self.random |= part.random;
        self.run |= part.run;
        self.loops |= part.loops;
    }

    fn unbind(&mut self, local: LocalId) {
        self.free.remove(&local);
        self.needed.remove(&local);
    }
}

/// Computes and remembers [`Usage`]s.
pub struct Usages<'m> {
    model: &'m Model,
    probes: &'m Probes,
    /// Of each definition's body; for one under way, the last pass's.
    definitions: Vec<Rc<Usage>>,
    recursive: Vec<bool>,
    visited: Vec<bool>,
    under_way: Vec<DefinitionId>,
    known: HashMap<*const Expr, Rc<Usage>>,
}

impl<'m> Usages<'m> {
    pub fn new(model: &'m Model, probes: &'m Probes) -> Self {
        let hopeful =
            |parameters: &[LocalId]| Usage { needed: parameters.iter().copied().collect(), ..Usage::default() };
        let count = model.definitions.len();
        let mut usages = Self {
            model,
            probes,
            definitions: model.definitions.iter().map(|definition| Rc::new(hopeful(&definition.parameters))).collect(),
            recursive: vec![false; count],
            visited: Vec::new(),
            under_way: Vec::new(),
            known: HashMap::new(),
        };
        loop {
            let before = usages.definitions.clone();
            usages.visited = vec![false; count];
            usages.known.clear();
            (0..count).for_each(|id| drop(usages.definition(DefinitionId(id))));
            if !usages.recursive.contains(&true) || usages.definitions == before {
                return usages;
            }
        }
    }

    pub fn definition(&mut self, id: DefinitionId) -> Rc<Usage> {
        if self.under_way.contains(&id) {
            self.recursive[id.0] = true;
        } else if !std::mem::replace(&mut self.visited[id.0], true) {
            self.under_way.push(id);
            self.definitions[id.0] = self.of(&self.model[id].body);
            self.under_way.pop();
        }
        self.definitions[id.0].clone()
    }

    /// Whether a definition is where some cycle of calls is cut.
    pub fn is_recursive(&self, id: DefinitionId) -> bool {
        self.recursive[id.0]
    }

    /// Whether calls of a definition are replaced by its body. A function of the state that loops is not, so that
    /// its value can be kept with the state.
    pub fn is_expanded(&mut self, id: DefinitionId) -> bool {
        let body = self.definition(id);
        let kept = self.model[id].parameters.is_empty() && body.loops && body.reads_state();
        !self.is_recursive(id) && (body.symbolic || (body.size <= SMALL && !kept))
    }

    /// Whether a definition has one value for the whole run, even if that is drawn at random.
    pub fn is_constant(&mut self, id: DefinitionId) -> bool {
        let body = self.definition(id);
        self.model[id].parameters.is_empty() && !body.reads_state() && !body.run && !self.probes.contains_key(&id)
    }

    pub fn of(&mut self, expr: &'m Expr) -> Rc<Usage> {
        if let Some(known) = self.known.get(&std::ptr::from_ref(expr)) {
            return known.clone();
        }
        let usage = Rc::new(self.compute(expr));
        self.known.insert(expr, usage.clone());
        usage
    }

    fn compute(&mut self, expr: &'m Expr) -> Usage {
        let mut usage = Usage { size: 1, ..Usage::default() };
        match &expr.kind {
            ExprKind::Constant(_) => {}
            ExprKind::Variable(variable) => drop(usage.reads[0].insert(*variable)),
            ExprKind::Local(local) => (usage.free, usage.needed) = ([*local].into(), [*local].into()),
            ExprKind::Prime(operand) => {
                usage = (*self.of(operand)).clone();
                let [current, next] = &mut usage.reads;
                next.append(current);
            }
            ExprKind::Op(Op::Fails, operands) => operands.iter().for_each(|operand| usage.maybe(&self.of(operand))),
            ExprKind::Op(op, operands) => {
                operands.iter().for_each(|operand| usage.always(&self.of(operand)));
                usage.random |= op.effect() == Effect::Random;
                usage.run |= op.effect() == Effect::Run;
                usage.symbolic = match op {
                    Op::Union | Op::Intersection | Op::Difference | Op::UnionAll | Op::Set => {
                        operands.iter().any(|operand| self.of(operand).symbolic)
                    }
                    Op::PowerSet | Op::Product | Op::FunctionSet | Op::RecordSet | Op::SequenceSet => true,
                    op => matches!(op, Op::Naturals | Op::Integers | Op::Strings | Op::Anything),
                };
            }
            ExprKind::Call(id, arguments) => self.call(*id, arguments, &mut usage),
            ExprKind::Let(local, value, body) => {
                usage = (*self.of(body)).clone();
                let (needed, value) = (usage.needed.contains(local), self.of(value));
                usage.unbind(*local);
                if needed {
                    usage.always(&value)
                } else {
                    usage.maybe(&value)
                }
                usage.symbolic |= value.symbolic && matches!(body.kind, ExprKind::Local(_));
            }
            ExprKind::And(operands) | ExprKind::Or(operands) => {
                operands.iter().take(1).for_each(|first| usage.always(&self.of(first)));
                operands.iter().skip(1).for_each(|operand| usage.maybe(&self.of(operand)));
            }
            ExprKind::If(condition, then, otherwise) => {
                let (then, otherwise) = (self.of(then), self.of(otherwise));
                usage.always(&self.of(condition));
                usage.maybe(&then);
                usage.maybe(&otherwise);
                usage.needed.extend(then.needed.intersection(&otherwise.needed));
                usage.symbolic = then.symbolic || otherwise.symbolic;
            }
            ExprKind::ForAll(bound, body)
            | ExprKind::Exists(bound, body)
            | ExprKind::Choose(bound, body)
            | ExprKind::Function(bound, body)
            | ExprKind::Select(bound, body) => usage = self.walk(&[bound.local], [&bound.domain], body),
            ExprKind::Filter(bound, body) => {
                usage = self.walk(&[bound.local], [&bound.domain], body);
                usage.symbolic = self.of(&bound.domain).symbolic;
            }
            ExprKind::Map(bounds, body) => {
                let locals: Vec<_> = bounds.iter().map(|bound| bound.local).collect();
                usage = self.walk(&locals, bounds.iter().map(|bound| &bound.domain), body);
                usage.symbolic = self.of(body).symbolic;
            }
            ExprKind::Fold { accumulator, initial, item, body } => {
                usage = self.walk(&[*accumulator, item.local], [&**initial, &item.domain], body);
            }
            ExprKind::Except(function, update) => {
                usage.maybe(&self.of(&update.value));
                usage.unbind(update.old);
                update.path.iter().for_each(|key| usage.maybe(&self.of(key)));
                usage.always(&self.of(function));
            }
            ExprKind::Enabled(fresh, action) | ExprKind::Solutions(fresh, action, _) => {
                usage.maybe(&self.of_action(action));
                if let ExprKind::Solutions(.., result) = &expr.kind {
                    usage.maybe(&self.of(result));
                }
                usage.reads[1].retain(|variable| !fresh.contains(variable));
                usage.loops = true;
            }
            ExprKind::Fail(_, shown) => shown.iter().for_each(|value| usage.maybe(&self.of(value))),
        }
        usage
    }

    fn call(&mut self, id: DefinitionId, arguments: &'m [Expr], usage: &mut Usage) {
        let body = self.definition(id);
        usage.inherit(&body);
        usage.reads[1].extend(self.probes.get(&id));
        usage.loops |= self.is_recursive(id);
        usage.random &= !self.is_constant(id);
        if self.is_expanded(id) {
            usage.size = body.size;
            usage.symbolic = body.symbolic;
        }
        for (parameter, argument) in self.model[id].parameters.iter().zip(arguments) {
            let argument = self.of(argument);
            if body.needed.contains(parameter) { usage.always(&argument) } else { usage.maybe(&argument) }
        }
    }

    fn walk(&mut self, locals: &[LocalId], domains: impl IntoIterator<Item = &'m Expr>, body: &'m Expr) -> Usage {
        let mut usage = Usage { loops: true, size: 2, ..Usage::default() };
        usage.maybe(&self.of(body));
        usage.size *= 2;
        domains.into_iter().for_each(|domain| usage.always(&self.of(domain)));
        locals.iter().for_each(|local| usage.unbind(*local));
        usage
    }

    /// Its `needed` locals mean nothing. `UNCHANGED` adds no size, as it mostly makes no code.
    pub fn of_action(&mut self, action: &'m Action) -> Usage {
        let mut usage = Usage::default();
        match &action.kind {
            ActionKind::Test(expr) => usage.maybe(&self.of(expr)),
            ActionKind::Assign(variable, expr) | ActionKind::Pick(variable, expr) => {
                usage.maybe(&self.of(expr));
                usage.reads[1].insert(*variable);
            }
            ActionKind::Unchanged(variable) => usage.reads = [[*variable].into(), [*variable].into()],
            ActionKind::All(actions) => actions.iter().for_each(|action| usage.maybe(&self.of_action(action))),
            ActionKind::Any(actions) => {
                actions.iter().for_each(|action| usage.maybe(&self.of_action(action)));
                usage.size += 8 * actions.len();
            }
            ActionKind::If(condition, then, otherwise) => {
                usage.size = 16;
                usage.maybe(&self.of(condition));
                usage.maybe(&self.of_action(then));
                usage.maybe(&self.of_action(otherwise));
            }
            ActionKind::Exists(bound, body) | ActionKind::ForAll(bound, body) => {
                usage = self.of_action(body);
                usage.unbind(bound.local);
                usage.maybe(&self.of(&bound.domain));
            }
            ActionKind::Let(local, value, body) => {
                usage = self.of_action(body);
                usage.unbind(*local);
                usage.maybe(&self.of(value));
            }
            ActionKind::Call(_, arguments) => arguments.iter().for_each(|argument| usage.maybe(&self.of(argument))),
            ActionKind::Step(_, arguments, body) => {
                usage = self.of_action(body);
                arguments.iter().for_each(|argument| usage.maybe(&self.of(argument)));
            }
        }
        usage
    }
}
