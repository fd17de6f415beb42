//! A model specialised to its shapes.

use std::collections::BTreeSet;

use tlac_ir::VariableId;
use tlac_source::Span;

use crate::{Node, Plan, Reach, Shape, Slot};

/// Everything that a checker evaluates. The lists of formulas follow those of the model.
pub struct Program {
    /// What each variable of the state may hold.
    pub variables: Vec<Shape>,
    /// By [`crate::FunctionId`]; `None` for those that only an earlier pass called.
    pub functions: Vec<Option<Function>>,
    /// The states that `next` is right for.
    pub reach: Reach,
    /// Generates the initial states.
    pub init: Plan,
    /// Generates the successors of the current state.
    pub next: Plan,
    /// The conjuncts of each invariant that the shapes do not prove.
    pub invariants: Vec<Vec<Check>>,
    /// Likewise for each state constraint.
    pub constraints: Vec<Vec<Check>>,
    /// On the current and the next state.
    pub action_constraints: Vec<Node>,
    /// On the current state.
    pub initial_properties: Vec<Node>,
    /// On the current and the next state.
    pub action_properties: Vec<Node>,
    /// On the current state.
    pub state_atoms: Vec<Node>,
    /// On the current and the next state.
    pub action_atoms: Vec<Node>,
    /// On no state.
    pub postconditions: Vec<Node>,
    /// On the current state.
    pub view: Option<Node>,
    /// On the current and the next state.
    pub alias: Option<Node>,
}

/// A state predicate that need not be evaluated again after a step that leaves its variables alone.
pub struct Check {
    /// The predicate.
    pub holds: Node,
    /// The variables it reads; `None` if it depends on the run too.
    pub reads: Option<BTreeSet<VariableId>>,
}

/// A definition, for the calls whose arguments have like shapes.
pub struct Function {
    /// Its name in the spec.
    pub name: String,
    /// Where it is defined.
    pub span: Span,
    /// Whether it takes the current state, and the next.
    pub frames: [bool; 2],
    /// Its own parameters, then the variables that it reads from a state still being built.
    pub parameters: Vec<Parameter>,
    /// What it returns.
    pub result: Shape,
    /// Its value.
    pub body: Node,
    /// Whether it may call itself.
    pub recursive: bool,
}

/// A parameter of a [`Function`].
pub struct Parameter {
    /// Its name and shape.
    pub slot: Slot,
    /// Whether the argument may fail or have effects yet go unused, so that the callee decides when to evaluate it.
    pub lazy: bool,
}

impl Program {
    /// Visits every expression that is no operand of another.
    pub fn each_root<'p>(&'p self, visit: &mut dyn FnMut(&'p Node)) {
        self.init.each_node(visit);
        self.next.each_node(visit);
        let checks = self.invariants.iter().chain(&self.constraints).flatten().map(|check| &check.holds);
        let formulas = [
            &self.action_constraints,
            &self.initial_properties,
            &self.action_properties,
            &self.state_atoms,
            &self.action_atoms,
            &self.postconditions,
        ];
        let bodies = self.functions.iter().flatten().map(|function| &function.body);
        checks.chain(formulas.into_iter().flatten()).chain(bodies).chain(&self.view).chain(&self.alias).for_each(visit);
    }
}
