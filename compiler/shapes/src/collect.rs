//! Rewrites the two forms of action whose control flow has no fixed depth.
//!
//! A recursive action and a `\A` that assigns both become a set of partial assignments, computed by an ordinary
//! recursive definition or fold and then walked. A partial assignment is a record with a field for each variable that
//! the action may assign: `<<value>>`, or `<<>>` for none.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use tlac_ir::{
    Action, ActionKind, Bound, Definition, DefinitionId, Expr, ExprKind, Local, LocalId, Model, Node, NodeMut,
    ProcedureId, VariableId,
};
use tlac_source::Span;
use tlac_value::{Op, Value};

/// Definitions that stand for a variable's entry in the partial assignment so far. The IR cannot say that.
pub type Probes = HashMap<DefinitionId, VariableId>;

/// The model without [`ActionKind::ForAll`] and [`ActionKind::Call`].
pub fn without_open_control(model: &Model) -> (Cow<'_, Model>, Probes) {
    if !model.reachable(model.roots()).any(|node| matches!(node, Node::Action(action) if is_open(action))) {
        return (Cow::Borrowed(model), Probes::new());
    }
    let mut rewritten = model.clone();
    let mut collector = Collector {
        source: model,
        definitions: Vec::new(),
        locals: Vec::new(),
        probes: Probes::new(),
        procedures: HashMap::new(),
        span: Span::default(),
    };
    rewritten.edit(|node| collector.rewrite(node));
    rewritten.definitions.extend(collector.definitions);
    rewritten.locals.extend(collector.locals);
    (Cow::Owned(rewritten), collector.probes)
}

fn is_open(action: &Action) -> bool {
    matches!(action.kind, ActionKind::ForAll(..) | ActionKind::Call(..))
}

struct Collector<'m> {
    source: &'m Model,
    definitions: Vec<Definition>,
    locals: Vec<Local>,
    probes: Probes,
    procedures: HashMap<ProcedureId, DefinitionId>,
    span: Span,
}

impl Collector<'_> {
    /// Rewrites one node. What was inside it is still there, and is rewritten next.
    fn rewrite(&mut self, node: &mut NodeMut) {
        let NodeMut::Action(action) = node else { return };
        if !is_open(action) {
            return;
        }
        let mut assigned = BTreeSet::new();
        self.assigned_by(action, &mut assigned, &mut BTreeSet::new());
        let assigned = Vec::from_iter(assigned);
        self.span = action.span;
        let outcomes = match action.kind.clone() {
            ActionKind::ForAll(bound, body) => self.conjunction(*bound, *body, &assigned),
            ActionKind::Call(procedure, arguments) => ExprKind::Call(self.procedure(procedure, &assigned), arguments),
            _ => return,
        };
        self.span = action.span;
        let local = self.local("outcome");
        let bound = Bound { local, domain: self.expr(outcomes) };
        action.kind = ActionKind::Exists(Box::new(bound), Box::new(self.restore(local, &assigned)));
    }

    fn assigned_by(&self, action: &Action, assigned: &mut BTreeSet<VariableId>, seen: &mut BTreeSet<ProcedureId>) {
        match &action.kind {
            ActionKind::Assign(variable, _) | ActionKind::Pick(variable, _) | ActionKind::Unchanged(variable) => {
                assigned.insert(*variable);
            }
            ActionKind::Call(procedure, _) if seen.insert(*procedure) => {
                self.assigned_by(&self.source[*procedure].body, assigned, seen);
            }
            _ => {}
        }
        for child in Node::Action(action).children() {
            if let Node::Action(part) = child {
                self.assigned_by(part, assigned, seen);
            }
        }
    }

    fn conjunction(&mut self, bound: Bound, body: Action, assigned: &[VariableId]) -> ExprKind {
        let (outcomes, outcome) = (self.local("outcomes"), self.local("outcome"));
        let continued = self.action(ActionKind::All(vec![self.restore(outcome, assigned), body]));
        let solutions = self.solutions(continued, assigned);
        let each = Bound { local: outcome, domain: self.expr(ExprKind::Local(outcomes)) };
        let start = self.snapshot(assigned);
        ExprKind::Fold {
            accumulator: outcomes,
            initial: Box::new(self.op(Op::Set, vec![start])),
            item: Box::new(Bound { local: bound.local, domain: self.op(Op::SetToSequence, vec![bound.domain]) }),
            body: Box::new(self.op(Op::UnionAll, vec![self.expr(ExprKind::Map(vec![each], Box::new(solutions)))])),
        }
    }

    fn procedure(&mut self, id: ProcedureId, assigned: &[VariableId]) -> DefinitionId {
        if let Some(definition) = self.procedures.get(&id) {
            return *definition;
        }
        let procedure = &self.source[id];
        let definition = self.define(&procedure.name, procedure.parameters.clone());
        self.procedures.insert(id, definition);
        let mut body = procedure.body.clone();
        NodeMut::Action(&mut body).edit(|node| self.rewrite(node));
        self.definitions[definition.0 - self.source.definitions.len()].body = self.solutions(body, assigned);
        definition
    }

    fn solutions(&mut self, action: Action, assigned: &[VariableId]) -> Expr {
        let snapshot = self.snapshot(assigned);
        self.expr(ExprKind::Solutions(Vec::new(), Box::new(action), Box::new(snapshot)))
    }

    fn snapshot(&mut self, assigned: &[VariableId]) -> Expr {
        let entries = assigned.iter().flat_map(|&variable| {
            let probe = self.define("assigned", Vec::new());
            self.probes.insert(probe, variable);
            [self.field(variable), self.expr(ExprKind::Call(probe, Vec::new()))]
        });
        let entries = entries.collect();
        self.op(Op::Record, entries)
    }

    /// The variables of two instances may have one name.
    fn field(&self, variable: VariableId) -> Expr {
        let name = format!("{} {}", self.source[variable].name, variable.0);
        self.expr(ExprKind::Constant(self.source.symbols.string(&name)))
    }

    fn restore(&self, outcome: LocalId, assigned: &[VariableId]) -> Action {
        let each = assigned.iter().map(|&variable| {
            let entry = self.op(Op::Apply, vec![self.expr(ExprKind::Local(outcome)), self.field(variable)]);
            let is_empty = self.op(Op::Equal, vec![entry.clone(), self.op(Op::Tuple, Vec::new())]);
            let value = self.op(Op::Apply, vec![entry, self.expr(ExprKind::Constant(Value::Int(1)))]);
            let [skip, assign] = [ActionKind::All(Vec::new()), ActionKind::Assign(variable, value)];
            self.action(ActionKind::If(is_empty, Box::new(self.action(skip)), Box::new(self.action(assign))))
        });
        self.action(ActionKind::All(each.collect()))
    }

    fn define(&mut self, name: &str, parameters: Vec<LocalId>) -> DefinitionId {
        let body = self.op(Op::Tuple, Vec::new());
        self.definitions.push(Definition { name: name.into(), span: self.span, parameters, body });
        DefinitionId(self.source.definitions.len() + self.definitions.len() - 1)
    }

    fn local(&mut self, name: &str) -> LocalId {
        self.locals.push(Local { name: name.into() });
        LocalId(self.source.locals.len() + self.locals.len() - 1)
    }

    fn op(&self, op: Op, operands: Vec<Expr>) -> Expr {
        self.expr(ExprKind::Op(op, operands))
    }

    fn expr(&self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span }
    }

    fn action(&self, kind: ActionKind) -> Action {
        Action { kind, span: self.span }
    }
}
