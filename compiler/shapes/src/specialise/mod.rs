//! The passes that infer shapes and build the typed tree.

mod actions;
mod arithmetic;
mod bounds;
mod calls;
mod expr;
mod facts;
mod functions;
mod growth;
mod logic;
mod membership;
mod operators;
mod precompute;
mod scope;
mod sets;

use std::rc::Rc;

use tlac_ir::{Expr, ExprKind, Formula, Model};

use self::calls::Instances;
use self::growth::Growing;
use self::precompute::Precomputer;
use self::scope::{Place, Places, Scope};
use crate::collect::{self, Probes};
use crate::shape::Thresholds;
use crate::usage::Usages;
use crate::{Check, Constants, Frame, Plan, Program, Shape};

/// In how many passes a variable's ranges may grow before they are widened.
const PATIENCE: u32 = 5;

/// Which states the program must find the successors of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Those within the state constraints, as in a search.
    Constrained,
    /// Every reachable one, as in a real run.
    Unconstrained,
}

/// Infers the shapes of a model and specialises all its formulas to them.
pub fn specialise(model: &Model, constants: &mut dyn Constants, reach: Reach) -> Program {
    let (model, probes) = collect::without_open_control(model);
    let mut specialiser = Specialiser {
        model: &model,
        reach,
        probes: &probes,
        usages: Usages::new(&model, &probes),
        precomputer: Precomputer::new(constants),
        variables: vec![Growing::new(Shape::never(), PATIENCE); model.state_width],
        instances: Instances::default(),
        thresholds: Thresholds::new(),
        slots: 0,
        pass: 0,
        grew: false,
        in_init: false,
    };
    loop {
        specialiser.pass += 1;
        specialiser.grew = false;
        let (init, next) = specialiser.behaviour();
        if !specialiser.grew {
            let program = specialiser.program(init, next);
            if !specialiser.grew {
                return program;
            }
        }
    }
}

struct Specialiser<'m> {
    model: &'m Model,
    reach: Reach,
    probes: &'m Probes,
    usages: Usages<'m>,
    precomputer: Precomputer<'m>,
    variables: Vec<Growing>,
    instances: Instances,
    thresholds: Thresholds,
    /// How many names have been made.
    slots: usize,
    pass: u32,
    /// Whether a shape grew in this pass, which makes what the pass built useless.
    grew: bool,
    in_init: bool,
}

impl<'m> Specialiser<'m> {
    fn places(&self, frame: Option<Frame>) -> Places {
        let stored = |variable| frame.filter(|_| variable < self.model.state_width);
        Rc::new((0..self.model.variables.len()).map(|v| stored(v).map_or(Place::Unassigned, Place::In)).collect())
    }

    fn behaviour(&mut self) -> (Plan, Plan) {
        let Some(behaviour) = &self.model.behaviour else { return Default::default() };
        self.in_init = true;
        let scope = Scope { primed: true, ..Scope::new([self.places(None), self.places(None)]) };
        let init = self.generate(&behaviour.init, &scope);
        self.in_init = false;
        self.close_under_symmetry();
        let mut scope = Scope::new([self.places(Some(Frame::Current)), self.places(None)]);
        if self.reach == Reach::Constrained {
            scope.bounded = self.within_constraints(&scope).into();
        }
        let next = self.generate(&behaviour.next, &scope);
        (init, next)
    }

    /// A view is taken of a state's least image, which the layout must therefore hold even if it is unreachable.
    fn close_under_symmetry(&mut self) {
        if self.model.view.is_none() {
            return;
        }
        let moved = self.model.symmetry.iter().filter_map(crate::values::entries).map(|(keys, _)| keys.to_vec());
        let mut classes: Vec<_> = moved.collect();
        classes.dedup();
        for (variable, declaration) in self.variables.iter_mut().zip(&self.model.variables) {
            let closed = variable.shape.closed_under(&classes);
            self.grew |= variable.absorb(&closed, self.pass, &self.thresholds, declaration.span);
        }
    }

    fn program(&mut self, init: Plan, next: Plan) -> Program {
        let (model, reach) = (self.model, self.reach);
        let nothing = Scope::new([self.places(None), self.places(None)]);
        let state = Scope::new([self.places(Some(Frame::Current)), self.places(None)]);
        let step = Scope::new([self.places(Some(Frame::Current)), self.places(Some(Frame::Next))]);
        let mut each = |formulas: &'m [Formula], scope: &Scope| -> Vec<_> {
            formulas.iter().map(|formula| self.condition(&formula.expr, scope)).collect()
        };
        Program {
            reach,
            init,
            next,
            action_constraints: each(&model.action_constraints, &step),
            initial_properties: each(&model.initial_properties, &state),
            action_properties: each(&model.action_properties, &step),
            state_atoms: each(&model.state_atoms, &state),
            action_atoms: each(&model.action_atoms, &step),
            postconditions: each(&model.postconditions, &nothing),
            invariants: model.invariants.iter().map(|formula| self.checks(&formula.expr, &state)).collect(),
            constraints: model.constraints.iter().map(|formula| self.checks(&formula.expr, &state)).collect(),
            view: model.view.as_ref().map(|view| self.value(view, &state)),
            alias: model.alias.as_ref().map(|alias| self.value(alias, &step)),
            variables: self.variables.iter().map(|variable| variable.shape.clone()).collect(),
            functions: self.instances.take_functions(self.pass),
        }
    }

    /// The conjuncts of a state predicate. None may rely on another, since any may be skipped.
    fn checks(&mut self, predicate: &'m Expr, scope: &Scope) -> Vec<Check> {
        match &predicate.kind {
            ExprKind::And(conjuncts) => conjuncts.iter().flat_map(|conjunct| self.checks(conjunct, scope)).collect(),
            ExprKind::Call(id, arguments) if arguments.is_empty() && !self.usages.is_recursive(*id) => {
                self.checks(&self.model[*id].body, scope)
            }
            _ => {
                let (holds, usage) = (self.condition(predicate, scope), self.usages.of(predicate));
                let reads = (!usage.has_effects()).then(|| usage.reads[0].clone());
                Vec::from_iter((!holds.is(true)).then_some(Check { holds, reads }))
            }
        }
    }
}
