//! Lowers expressions and actions. This file keeps the tables that are being filled.

mod action;
mod binders;
mod function;
mod names;
mod nature;
mod priming;
mod steps;
mod tabulate;
mod value;

use std::collections::{BTreeMap, HashMap, HashSet, VecDeque};
use std::sync::Arc;

pub use action::Mode;
use function::Demand;
pub use names::{Meaning, Passing};
use nature::Nature;
use tlac_interpreter::{Evaluator, Failure};
use tlac_ir::{self as ir, Action, DefinitionId, Expr, ExprKind, Model, ProcedureId, VariableId};
use tlac_semantics::{DeclId, DeclarationKind, ExprId, InstanceId, Spec};
use tlac_source::{Diagnostic, Sources, Span};
use tlac_value::{ConstantHost, Value};

use crate::overrides::Overrides;
use crate::scope::{Closure, Scopes, Slot, TemplateId, Term};

/// How many copies of one recursive operator are made for arguments that are passed by name.
const MAX_COPIES: usize = 200;

/// Values that are to be bound, in order, around what uses them.
pub type Lets = Vec<(ir::LocalId, Expr)>;

/// What a lowered definition computes of its closure.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    /// It meets a [`Demand`], whose keys are the last parameters.
    Part { keys: usize, domain: bool },
    /// `UNCHANGED` of it.
    Unchanged,
    /// `ENABLED <<A>>_v` of a fairness condition.
    Enabled,
}

impl Role {
    const VALUE: Self = Self::Part { keys: 0, domain: false };
}

/// A callee whose body is still to be lowered.
enum Job {
    Definition(DefinitionId, Closure, Role),
    Procedure(ProcedureId, Closure, Role, Mode),
}

struct SlotContents {
    name: String,
    /// A local, constant or variable; for the argument of a call, which is read once, any expression.
    value: Expr,
}

pub struct Lowerer<'a> {
    pub spec: &'a Spec,
    pub sources: &'a Sources,
    pub overrides: &'a Overrides,
    pub scopes: Scopes<'a>,
    pub model: Model,
    /// How many of the state's variables are the spec's own. The others serve to check properties.
    pub own_width: usize,
    diagnostics: Vec<Diagnostic>,
    variables: HashMap<DeclId, VariableId>,
    /// The auxiliary variables that stand for those of an instance under `ENABLED`.
    stand_ins: HashMap<(InstanceId, DeclId), VariableId>,
    slots: Vec<SlotContents>,
    definitions: HashMap<(TemplateId, Role), DefinitionId>,
    procedures: HashMap<(TemplateId, Role, Mode), ProcedureId>,
    /// The specialisations of each recursive body.
    copies: HashMap<ExprId, HashSet<TemplateId>>,
    jobs: VecDeque<Job>,
    natures: HashMap<TemplateId, Nature>,
    /// The functions that capture no slot and are applied by rule. The constant ones may yet be tabulated.
    closed_functions: BTreeMap<TemplateId, tabulate::Applications>,
    /// How many definitions are being expanded in place.
    depth: usize,
    /// How many have been.
    expansions: usize,
    evaluator: Evaluator,
}

impl<'a> Lowerer<'a> {
    pub fn new(spec: &'a Spec, sources: &'a Sources, overrides: &'a Overrides, diagnostics: Vec<Diagnostic>) -> Self {
        let symbols = Arc::clone(&overrides.symbols);
        let mut lowerer = Self {
            spec,
            sources,
            overrides,
            scopes: Scopes::new(spec, overrides),
            evaluator: Evaluator::new(Arc::clone(&symbols)),
            model: Model { name: spec[spec.root].name.clone(), symbols, ..Model::default() },
            own_width: 0,
            diagnostics,
            variables: HashMap::new(),
            stand_ins: HashMap::new(),
            slots: Vec::new(),
            definitions: HashMap::new(),
            procedures: HashMap::new(),
            copies: HashMap::new(),
            jobs: VecDeque::new(),
            natures: HashMap::new(),
            closed_functions: BTreeMap::new(),
            depth: 0,
            expansions: 0,
        };
        for &id in spec[spec.root].declarations.iter().filter(|&&id| spec[id].kind == DeclarationKind::Variable) {
            let variable = lowerer.add_state_variable(&spec[id].name, spec[id].span);
            lowerer.variables.insert(id, variable);
        }
        lowerer.own_width = lowerer.model.state_width;
        lowerer
    }

    /// The model and the warnings. `extra` is an expression that calls the model's definitions but is not part of it.
    pub fn finish(mut self, extra: Option<&mut Expr>) -> Result<(Model, Vec<Diagnostic>), Vec<Diagnostic>> {
        self.lower_callees();
        if !self.has_errors() {
            self.tabulate_constant_functions(extra);
        }
        let has_errors = self.has_errors();
        let mut seen = HashSet::new();
        self.diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
        if has_errors { Err(self.diagnostics) } else { Ok((self.model, self.diagnostics)) }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// All variables of the state are added before anything that reads a variable is lowered.
    pub fn add_state_variable(&mut self, name: &str, span: Span) -> VariableId {
        debug_assert_eq!(self.model.state_width, self.model.variables.len());
        self.model.state_width += 1;
        self.add_variable(name, span)
    }

    pub fn add_variable(&mut self, name: &str, span: Span) -> VariableId {
        self.model.variables.push(ir::Variable { name: name.to_owned(), span });
        VariableId(self.model.variables.len() - 1)
    }

    pub fn state_variables(&self) -> Vec<VariableId> {
        (0..self.model.state_width).map(VariableId).collect()
    }

    pub fn new_slot(&mut self, name: &str, value: Expr) -> Slot {
        self.slots.push(SlotContents { name: name.to_owned(), value });
        Slot(self.slots.len() - 1)
    }

    /// A new local, and a slot that holds it.
    pub fn new_local(&mut self, name: &str) -> (ir::LocalId, Slot) {
        self.model.locals.push(ir::Local { name: name.to_owned() });
        let local = ir::LocalId(self.model.locals.len() - 1);
        (local, self.new_slot(name, ExprKind::Local(local).at(Span::default())))
    }

    /// A slot for a value that may be read many times; unless reading it is trivial, it joins `lets`.
    pub fn share(&mut self, name: &str, value: Expr, lets: &mut Lets) -> Slot {
        if matches!(value.kind, ExprKind::Constant(_) | ExprKind::Local(_) | ExprKind::Variable(_)) {
            return self.new_slot(name, value);
        }
        let (local, slot) = self.new_local(name);
        lets.push((local, value));
        slot
    }

    pub fn read(&self, slot: Slot, span: Span) -> Expr {
        match &self.slots[slot.0].value {
            Expr { kind: kind @ (ExprKind::Local(_) | ExprKind::Constant(_)), .. } => kind.clone().at(span),
            value => value.clone(),
        }
    }

    pub fn string(&self, text: &str, span: Span) -> Expr {
        ExprKind::Constant(self.model.symbols.string(text)).at(span)
    }

    /// A call of the definition that computes `role` of a closure, short of any key.
    pub fn call(&mut self, closure: Closure, role: Role, name: &str, span: Span) -> Expr {
        let arguments = closure.captured.iter().map(|&slot| self.read(slot, span)).collect();
        ExprKind::Call(self.definition(closure, role, name), arguments).at(span)
    }

    fn definition(&mut self, closure: Closure, role: Role, name: &str) -> DefinitionId {
        *self.definitions.entry((closure.template, role)).or_insert_with(|| {
            let (id, span) = (DefinitionId(self.model.definitions.len()), self.spec[self.scopes.expr(&closure)].span);
            let (name, body) = (name.to_owned(), Expr::truth(false, span));
            self.model.definitions.push(ir::Definition { name, span, parameters: Vec::new(), body });
            self.jobs.push_back(Job::Definition(id, closure, role));
            id
        })
    }

    fn procedure(&mut self, closure: Closure, role: Role, mode: Mode, name: &str) -> ProcedureId {
        *self.procedures.entry((closure.template, role, mode)).or_insert_with(|| {
            let id = ProcedureId(self.model.procedures.len());
            let body = Action::test(Expr::truth(false, Span::default()));
            self.model.procedures.push(ir::Procedure { name: name.to_owned(), parameters: Vec::new(), body });
            self.jobs.push_back(Job::Procedure(id, closure, role, mode));
            id
        })
    }

    /// An argument by name that grows with each recursive call would need copies without end. Past a limit, the call
    /// becomes this error.
    fn excess_copy(&mut self, closure: &Closure, name: &str, span: Span) -> Option<Expr> {
        let copies = self.copies.entry(self.scopes.expr(closure)).or_default();
        if copies.len() < MAX_COPIES {
            copies.insert(closure.template);
        }
        (!copies.contains(&closure.template)).then(|| {
            let message = format!(
                "the recursion of `{name}` is too deep: each call passes on a new operator, or a new expression that \
                 gets primed, and at most {MAX_COPIES} of those are followed"
            );
            ExprKind::Fail(message, Vec::new()).at(span)
        })
    }

    /// Lowers the body of everything that has been called so far.
    pub fn lower_callees(&mut self) {
        while let Some(job) = self.jobs.pop_front() {
            match job {
                Job::Definition(id, closure, role) => {
                    let (parameters, Term { expr, env }, keys) = self.parameters(closure, role);
                    let body = match role {
                        Role::Part { domain, .. } => self.lower(expr, &env, Demand { keys: &keys, domain }),
                        Role::Unchanged => self.unchanged(expr, &env, self.spec[expr].span),
                        Role::Enabled => self.enabled(expr, &env),
                    };
                    let definition = &mut self.model.definitions[id.0];
                    (definition.parameters, definition.body) = (parameters, body);
                }
                Job::Procedure(id, closure, role, mode) => {
                    let (parameters, Term { expr, env }, keys) = self.parameters(closure, role);
                    let body = match keys[..] {
                        [key] => self.function_action(expr, &env, key, mode),
                        _ => self.action(expr, &env, mode),
                    };
                    let procedure = &mut self.model.procedures[id.0];
                    (procedure.parameters, procedure.body) = (parameters, body);
                }
            }
        }
    }

    /// Opens a closure with a new parameter for each of its slots, and for each key.
    fn parameters(&mut self, mut closure: Closure, role: Role) -> (Vec<ir::LocalId>, Term, Vec<Slot>) {
        let mut parameters = Vec::new();
        let mut declare = |this: &mut Self, name: &str| {
            let (local, slot) = this.new_local(name);
            parameters.push(local);
            slot
        };
        for slot in &mut closure.captured {
            let name = self.slots[slot.0].name.clone();
            *slot = declare(self, &name);
        }
        let keys = if let Role::Part { keys, .. } = role { keys } else { 0 };
        let keys = (0..keys).map(|_| declare(self, "key")).collect();
        (parameters, self.scopes.open(&closure), keys)
    }

    /// The value of a constant expression. Not for use while a callee is being lowered.
    pub fn evaluate(&mut self, expr: &Expr, fuel: Option<u64>) -> Result<Value, Failure> {
        self.lower_callees();
        self.evaluator.set_fuel(fuel);
        self.evaluator.evaluate(&self.model, expr, &[], &mut ConstantHost::default())
    }
}
