//! From the IR to prepared code.

mod translate;

use std::collections::HashMap;
use std::sync::Arc;

use tlac_ir::{Action, Definition, Expr, LocalId, Model, Procedure, Variable};

use crate::code::{Act, Node, Program, Routine, Uses};
use translate::Translator;

/// The parts of a model that expressions refer to. They may grow between evaluations, but an entry that an evaluated
/// expression can reach must not change afterwards.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tables<'a> {
    /// As in [`Model::definitions`].
    pub definitions: &'a [Definition],
    /// As in [`Model::procedures`].
    pub procedures: &'a [Procedure],
    /// As in [`Model::variables`].
    pub variables: &'a [Variable],
}

impl<'a> From<&'a Model> for Tables<'a> {
    fn from(model: &'a Model) -> Self {
        Self { definitions: &model.definitions, procedures: &model.procedures, variables: &model.variables }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Callee {
    Definition(usize),
    Procedure(usize),
}

/// What is known of callees that are not prepared yet.
type Estimates = HashMap<Callee, Uses>;

impl Program {
    /// Prepares an expression, and all that it calls.
    pub(crate) fn add_expr(&mut self, tables: Tables<'_>, parameters: &[LocalId], expr: &Expr) -> Routine<Node> {
        self.add(tables, parameters, |translator| translator.expr(expr))
    }

    /// Prepares an action, and all that it calls.
    pub(crate) fn add_action(&mut self, tables: Tables<'_>, parameters: &[LocalId], action: &Action) -> Routine<Act> {
        self.add(tables, parameters, |translator| translator.action(action))
    }

    fn add<Body>(
        &mut self,
        tables: Tables<'_>,
        parameters: &[LocalId],
        translate: impl Fn(&mut Translator<'_>) -> Body,
    ) -> Routine<Body> {
        let known = self.variables.len();
        self.variables.extend(tables.variables.iter().skip(known).map(|variable| variable.name.clone()));
        self.definitions.resize(self.definitions.len().max(tables.definitions.len()), None);
        self.procedures.resize(self.procedures.len().max(tables.procedures.len()), None);

        let nothing = Estimates::new();
        let (routine, missing) = Translator::routine(self, &nothing, parameters, &translate);
        if missing.is_empty() {
            return routine;
        }
        let estimates = self.survey(tables, missing);
        let mut prepared = self.clone();
        for &callee in estimates.keys() {
            match callee {
                Callee::Definition(index) => {
                    prepared.definitions[index] =
                        Some(Arc::new(self.definition(&tables.definitions[index], &estimates).0));
                }
                Callee::Procedure(index) => {
                    prepared.procedures[index] =
                        Some(Arc::new(self.procedure(&tables.procedures[index], &estimates).0));
                }
            }
        }
        *self = prepared;
        Translator::routine(self, &nothing, parameters, &translate).0
    }

    /// What each routine uses that is reachable from these and not yet prepared. A trial translation finds what a
    /// routine uses itself and whom it calls.
    fn survey(&self, tables: Tables<'_>, mut pending: Vec<Callee>) -> Estimates {
        let nothing = Estimates::new();
        let mut estimates = Estimates::new();
        let mut callers: HashMap<Callee, Vec<Callee>> = HashMap::new();
        while let Some(caller) = pending.pop() {
            if estimates.contains_key(&caller) {
                continue;
            }
            let (uses, callees) = match caller {
                Callee::Definition(index) => {
                    let (routine, callees) = self.definition(&tables.definitions[index], &nothing);
                    (routine.uses, callees)
                }
                Callee::Procedure(index) => {
                    let (routine, callees) = self.procedure(&tables.procedures[index], &nothing);
                    (routine.uses, callees)
                }
            };
            estimates.insert(caller, uses);
            for callee in callees {
                callers.entry(callee).or_default().push(caller);
                pending.push(callee);
            }
        }
        let mut changed: Vec<Callee> = estimates.keys().copied().collect();
        while let Some(callee) = changed.pop() {
            for &caller in callers.get(&callee).into_iter().flatten() {
                let mut uses = estimates[&caller];
                uses |= match callee {
                    Callee::Definition(index) => {
                        estimates[&callee].when_called(!tables.definitions[index].parameters.is_empty())
                    }
                    Callee::Procedure(_) => estimates[&callee],
                };
                if estimates.insert(caller, uses) != Some(uses) {
                    changed.push(caller);
                }
            }
        }
        estimates
    }

    fn definition(&self, definition: &Definition, estimates: &Estimates) -> (Routine<Node>, Vec<Callee>) {
        let Definition { parameters, body, .. } = definition;
        let (mut routine, callees) = Translator::routine(self, estimates, parameters, &|it| it.expr(body));
        if routine.uses != routine.uses.when_called(!parameters.is_empty()) {
            routine.body = routine.body.cached();
        }
        (routine, callees)
    }

    fn procedure(&self, procedure: &Procedure, estimates: &Estimates) -> (Routine<Act>, Vec<Callee>) {
        Translator::routine(self, estimates, &procedure.parameters, &|it| it.action(&procedure.body))
    }
}
