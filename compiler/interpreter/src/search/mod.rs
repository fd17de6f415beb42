//! A model that the engine can search without compiling it.

mod emitter;
mod state;
mod worker;

use std::collections::HashSet;
use std::sync::Arc;

use tlac_engine::{Description, Fault, Location, Worker};
use tlac_ir::{DefinitionId, Expr, ExprKind, Formula, Model};
use tlac_source::Span;
use tlac_value::{Error, Group};

use crate::code::{Act, Node, Program, Routine};
use crate::{Evaluator, Failure};

/// The group of conjuncts that can change even if no variable does.
const ALWAYS_RECHECKED: u32 = 1 << 31;

/// An interpreted model.
pub struct Interpreter {
    description: Description,
    locate: Box<Locate>,
    program: Arc<Program>,
    width: usize,
    init: Option<Routine<Act>>,
    next: Option<Routine<Act>>,
    constraints: Vec<Routine<Node>>,
    action_constraints: Vec<Routine<Node>>,
    invariants: Vec<Routine<Node>>,
    /// The invariants taken apart, each conjunct with the index of its invariant.
    conjuncts: Vec<(usize, Routine<Node>)>,
    /// The groups that some conjunct belongs to.
    checked_groups: u32,
    initial_properties: Vec<Routine<Node>>,
    action_properties: Vec<Routine<Node>>,
    state_atoms: Vec<Routine<Node>>,
    action_atoms: Vec<Routine<Node>>,
    postconditions: Vec<Routine<Node>>,
    view: Option<Routine<Node>>,
    alias: Option<Routine<Node>>,
    symmetry: Option<Result<Group, Error>>,
}

type Locate = dyn Fn(&[Span]) -> Location + Send + Sync;

impl Interpreter {
    /// Prepares a model. `locate` chooses the place to show among [`Failure::spans`].
    pub fn new(
        model: &Model,
        description: Description,
        locate: impl Fn(&[Span]) -> Location + Send + Sync + 'static,
    ) -> Self {
        let mut evaluator = Evaluator::new(Arc::clone(&model.symbols));
        let behaviour = model.behaviour.as_ref();
        let init = behaviour.map(|behaviour| evaluator.prepare_action(model, &[], &behaviour.init).0);
        let next = behaviour.map(|behaviour| evaluator.prepare_action(model, &[], &behaviour.next).0);
        let mut prepare = |expr: &Expr| evaluator.prepare(model, &[], expr).0;
        let (view, alias) = (model.view.as_ref().map(&mut prepare), model.alias.as_ref().map(&mut prepare));
        let conjuncts: Vec<_> = conjuncts(model).into_iter().map(|(index, expr)| (index, prepare(expr))).collect();
        let mut all = |formulas: &[Formula]| formulas.iter().map(|formula| prepare(&formula.expr)).collect();
        Self {
            description,
            locate: Box::new(locate),
            width: model.state_width,
            init,
            next,
            constraints: all(&model.constraints),
            action_constraints: all(&model.action_constraints),
            invariants: all(&model.invariants),
            checked_groups: conjuncts.iter().fold(0, |groups, (_, conjunct)| groups | groups_of(conjunct)),
            conjuncts,
            initial_properties: all(&model.initial_properties),
            action_properties: all(&model.action_properties),
            state_atoms: all(&model.state_atoms),
            action_atoms: all(&model.action_atoms),
            postconditions: all(&model.postconditions),
            view,
            alias,
            symmetry: (!model.symmetry.is_empty()).then(|| Group::new(&model.symmetry)),
            program: evaluator.program,
        }
    }

    fn fault(&self, failure: &Failure) -> Fault {
        Fault::new(failure.error().clone(), (self.locate)(failure.spans()))
    }
}

impl tlac_engine::Model for Interpreter {
    fn description(&self) -> &Description {
        &self.description
    }

    fn worker(&self) -> Box<dyn Worker + '_> {
        Box::new(worker::Interpreting::new(self))
    }
}

/// The groups of variables whose change can change a conjunct's value.
fn groups_of(conjunct: &Routine<Node>) -> u32 {
    conjunct.uses.variables | if conjunct.uses.has_effects() { ALWAYS_RECHECKED } else { 0 }
}

/// The conjuncts of the invariants in order, through definitions without parameters.
fn conjuncts(model: &Model) -> Vec<(usize, &Expr)> {
    let mut conjuncts = Vec::new();
    let mut opened: HashSet<DefinitionId> = HashSet::new();
    for (index, invariant) in model.invariants.iter().enumerate() {
        let mut pending = vec![&invariant.expr];
        while let Some(expr) = pending.pop() {
            match &expr.kind {
                ExprKind::And(operands) => pending.extend(operands.iter().rev()),
                ExprKind::Call(definition, arguments) if arguments.is_empty() && opened.insert(*definition) => {
                    pending.push(&model[*definition].body);
                }
                _ => conjuncts.push((index, expr)),
            }
        }
    }
    conjuncts
}
