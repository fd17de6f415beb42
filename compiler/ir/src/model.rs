//! A whole model and its tables.

use std::ops::Index;
use std::sync::Arc;

use tlac_source::Span;
use tlac_value::{Symbols, Value};

use crate::{Action, Expr};

/// Everything that is to be checked.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// The root module's name.
    pub name: String,
    /// Every string and model value.
    pub symbols: Arc<Symbols>,
    /// The state's variables in TLC's order, then the auxiliary ones, which only ever have a next value.
    pub variables: Vec<Variable>,
    /// How many of [`Model::variables`] make up the state.
    pub state_width: usize,
    /// Every bound name. A binder may be copied, so an id is unique only among those in scope.
    pub locals: Vec<Local>,
    /// Operators evaluated for their value.
    pub definitions: Vec<Definition>,
    /// Recursive operators in generating mode.
    pub procedures: Vec<Procedure>,
    /// The named actions of the next-state relation.
    pub steps: Vec<Step>,
    /// `ASSUME`, in the order of checking.
    pub assumptions: Vec<Formula>,
    /// Absent when the configuration asks only for assumptions.
    pub behaviour: Option<Behaviour>,
    /// State predicates that bound the search.
    pub constraints: Vec<Formula>,
    /// Actions that bound the search.
    pub action_constraints: Vec<Formula>,
    /// State predicates that hold in every state.
    pub invariants: Vec<Formula>,
    /// State predicates that hold in every initial state.
    pub initial_properties: Vec<Formula>,
    /// Actions, `A \/ UNCHANGED v` for `[][A]_v`, that hold on every transition.
    pub action_properties: Vec<Formula>,
    /// The state predicates of the temporal formulas; the labels of a state.
    pub state_atoms: Vec<Formula>,
    /// The actions of the temporal formulas; the labels of a transition.
    pub action_atoms: Vec<Formula>,
    /// The temporal properties and what they may assume, over those atoms. With no property, all of it is empty.
    pub temporal: tlac_liveness::Problem,
    /// Formulas without variables, evaluated when the search ends.
    pub postconditions: Vec<Formula>,
    /// What identifies a state, if not all of it.
    pub view: Option<Expr>,
    /// The permutations of model values that generate the symmetry group; empty for none.
    pub symmetry: Vec<Value>,
    /// The record shown in place of a state; it may read the next state of the trace.
    pub alias: Option<Expr>,
    /// Whether a state without successors is an error.
    pub check_deadlock: bool,
}

/// The behaviours of a specification, fairness aside.
#[derive(Clone, Debug)]
pub struct Behaviour {
    /// The initial predicate.
    pub init: Action,
    /// The next-state relation.
    pub next: Action,
}

/// A Boolean expression with the name that reports give it.
#[derive(Clone, Debug)]
pub struct Formula {
    /// A definition's name, or a location.
    pub name: String,
    /// It has no free local.
    pub expr: Expr,
}

/// A declared variable.
#[derive(Clone, Debug)]
pub struct Variable {
    /// Its name in the spec.
    pub name: String,
    /// Its declaration.
    pub span: Span,
}

/// A bound name.
#[derive(Clone, Debug)]
pub struct Local {
    /// Its name in the spec.
    pub name: String,
}

/// An operator evaluated for its value. One without parameters that reads no variable and nothing of the run is
/// evaluated at most once.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Its name in the spec; specialised copies share it.
    pub name: String,
    /// Where it is defined.
    pub span: Span,
    /// The only free locals of the body.
    pub parameters: Vec<LocalId>,
    /// Its value.
    pub body: Expr,
}

/// A recursive operator in generating mode.
#[derive(Clone, Debug)]
pub struct Procedure {
    /// Its name in the spec.
    pub name: String,
    /// The only free locals of the body.
    pub parameters: Vec<LocalId>,
    /// What it generates.
    pub body: Action,
}

/// A named action.
#[derive(Clone, Debug)]
pub struct Step {
    /// The last definition entered on the way to it.
    pub name: String,
    /// The names of that definition's parameters.
    pub parameters: Vec<String>,
    /// Where traces locate it.
    pub span: Span,
}

macro_rules! ids {
    ($($id:ident => $table:ident: $entry:ident),* $(,)?) => {$(
        #[doc = concat!("An index into [`Model::", stringify!($table), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub usize);

        impl Index<$id> for Model {
            type Output = $entry;

            fn index(&self, id: $id) -> &$entry {
                &self.$table[id.0]
            }
        }
    )*};
}

ids! {
    VariableId => variables: Variable,
    LocalId => locals: Local,
    DefinitionId => definitions: Definition,
    ProcedureId => procedures: Procedure,
    StepId => steps: Step,
}
