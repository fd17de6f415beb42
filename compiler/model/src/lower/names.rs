//! What a name means, and how arguments and `LET` values are bound.

use tlac_ir::Expr;
use tlac_semantics::{DeclarationKind, DefId, ExprId, ExprKind, InstanceStep, LetItem, Level, LocalId, Operator};
use tlac_source::{Diagnostic, Span};

use super::nature::Nature;
use super::{Lets, Lowerer};
use crate::overrides::{Given, Native, missing_constant, native};
use crate::scope::{Binding, Env, Slot, Term};
use crate::summary::{MAX_REPLACEMENTS, Name, Use, has_variables};

/// How many definitions deep a formula may be expanded in place.
pub const MAX_DEPTH: usize = 2000;

/// How many expansions there may be in all. Definitions that each use the one before twice double them with each line.
const MAX_EXPANSIONS: usize = 1_000_000;

/// What an operator that is not built into the language stands for.
pub enum Meaning<'a> {
    /// Something without parameters that the environment binds.
    Bound(Binding),
    /// A value or a table of the configuration.
    Given(&'a Given),
    Native(Native),
    Callee(Callee<'a>),
    /// Nothing, which has been reported.
    Missing,
}

/// A definition or a `LAMBDA`.
pub struct Callee<'a> {
    pub definition: Option<DefId>,
    pub parameters: &'a [LocalId],
    pub body: ExprId,
    /// The environment of the body, short of the parameters.
    pub env: Env,
    pub is_recursive: bool,
}

/// The lowest level at which arguments go by name, whatever the callee does with them.
#[derive(Clone, Copy)]
pub struct Passing(pub(super) Level);

impl Passing {
    /// Everything, for looking at the structure of a formula.
    pub const BY_NAME: Self = Self(Level::Constant);
    /// Nothing that has a value.
    pub const BY_VALUE: Self = Self(Level::Temporal);
}

/// An argument or `LET` value whose slot is still empty.
pub struct Pending {
    slot: Slot,
    term: Term,
}

/// An expression with all names followed that can be.
pub struct Peeled {
    pub term: Term,
    /// What it stands for, if it is a name after all.
    pub binding: Option<Binding>,
}

impl<'a> Lowerer<'a> {
    pub fn meaning(&mut self, operator: &Operator, env: &Env, span: Span) -> Meaning<'a> {
        let (spec, overrides) = (self.spec, self.overrides);
        let (mut operator, mut env) = (operator, env.clone());
        for _ in 0..=MAX_REPLACEMENTS {
            if let Some(binding) = self.binding(operator, &env) {
                return self.bound(binding);
            }
            match (overrides.given(operator), operator) {
                (Some(Given::Replacement(by)), Operator::Declaration(_)) => (operator, env) = (by, env.root()),
                (Some(Given::Replacement(by)), _) => operator = by,
                (Some(given), _) => return Meaning::Given(given),
                (None, Operator::Definition { path, definition }) => {
                    if let Some(native) = native(spec, *definition) {
                        return Meaning::Native(native);
                    }
                    return Meaning::Callee(Callee {
                        definition: Some(*definition),
                        parameters: &spec[*definition].parameters,
                        body: spec[*definition].body,
                        env: self.enter_instances(path, &env),
                        is_recursive: self.scopes.summaries.is_recursive(*definition),
                    });
                }
                (None, Operator::Declaration(constant)) => return self.missing(missing_constant(spec, *constant)),
                (None, _) => return self.missing(Diagnostic::error("this name has no value here").primary(span, "")),
            }
        }
        self.missing(Diagnostic::error("the configuration's `<-` entries for this name form a cycle").primary(span, ""))
    }

    fn missing(&mut self, error: Diagnostic) -> Meaning<'a> {
        self.report(error);
        Meaning::Missing
    }

    fn bound(&mut self, binding: Binding) -> Meaning<'a> {
        if let Binding::Closure(closure) = &binding
            && let ExprKind::Lambda(parameters, body) = &self.spec[self.scopes.expr(closure)].kind
        {
            let env = self.scopes.open(closure).env;
            return Meaning::Callee(Callee { definition: None, parameters, body: *body, env, is_recursive: false });
        }
        Meaning::Bound(binding)
    }

    fn binding(&self, operator: &Operator, env: &Env) -> Option<Binding> {
        match *operator {
            Operator::Local(local) => env.get(Name::Local(local)).cloned(),
            Operator::Declaration(id) => env
                .get(Name::Declaration(id))
                .cloned()
                .or_else(|| self.variables.get(&id).copied().map(Binding::Variable)),
            Operator::Definition { definition, .. } if self.scopes.summaries.is_let_value(definition) => {
                env.get(Name::Let(definition)).cloned()
            }
            _ => None,
        }
    }

    /// The operator's name as written.
    pub fn name_of(&self, operator: &Operator) -> String {
        let spec = self.spec;
        match operator {
            Operator::Local(local) => spec[*local].name.clone(),
            Operator::Declaration(declaration) => spec[*declaration].name.clone(),
            Operator::Definition { path, definition } => {
                let instances = path.iter().filter_map(|step| spec[step.instance].name.as_deref());
                instances.chain([spec[*definition].name.as_str()]).collect::<Vec<_>>().join("!")
            }
            Operator::Builtin(builtin) => format!("{builtin:?}"),
        }
    }

    fn enter_instances(&mut self, path: &[InstanceStep], caller: &Env) -> Env {
        let spec = self.spec;
        let mut env = caller.clone();
        for step in path {
            let instance = &spec[step.instance];
            let arguments = instance.parameters.iter().zip(&step.arguments);
            env = env.with(arguments.map(|(&name, &argument)| (Name::Local(name), self.by_name(argument, caller))));
            let mut bindings = Vec::new();
            for &(declaration, substitute) in &instance.substitutions {
                let binding = match spec[declaration].kind {
                    DeclarationKind::Variable => {
                        Binding::Substitute(step.instance, declaration, self.by_name(substitute, &env).into())
                    }
                    _ if self.bare_operator(substitute) == Some(&Operator::Declaration(declaration)) => continue,
                    DeclarationKind::Constant => self.by_name(substitute, &env),
                };
                bindings.push((Name::Declaration(declaration), binding));
            }
            bindings.extend(
                has_variables(spec, step.instance).then_some((Name::Instance, Binding::Instance(step.instance))),
            );
            env = env.with(bindings);
        }
        env
    }

    /// The operator that an expression merely names.
    fn bare_operator(&self, expr: ExprId) -> Option<&'a Operator> {
        let spec = self.spec;
        let (parameters, body) = match &spec[expr].kind {
            ExprKind::Lambda(parameters, body) => (&parameters[..], *body),
            _ => (&[][..], expr),
        };
        let ExprKind::Apply(operator, arguments) = &spec[body].kind else { return None };
        let is_passed_on = |(&parameter, &argument): (&LocalId, &ExprId)| matches!(spec[argument].kind, ExprKind::Apply(Operator::Local(local), _) if local == parameter);
        (parameters.len() == arguments.len() && parameters.iter().zip(arguments).all(is_passed_on)).then_some(operator)
    }

    /// A name that is just passed on keeps its binding, so that recursion needs no new copy of the callee.
    pub fn by_name(&mut self, expr: ExprId, env: &Env) -> Binding {
        let alias = self.bare_operator(expr).and_then(|operator| self.binding(operator, env));
        alias.unwrap_or_else(|| Binding::Closure(self.scopes.close(expr, env)))
    }

    fn goes_by_name(&mut self, expr: ExprId, env: &Env, usage: Use, passing: Passing, is_recursive: bool) -> bool {
        let mut least = passing.0;
        if usage.contains(Use::PRIMED) {
            least = least.min(Level::State);
        } else if usage.contains(Use::ENABLED) {
            least = least.min(Level::Action);
        }
        matches!(self.spec[expr].kind, ExprKind::Lambda(..))
            || self.scopes.level(expr, env) >= least
            || match self.nature(expr, env) {
                Nature::InfiniteFunction => true,
                Nature::InfiniteSet => !is_recursive,
                Nature::Constructor => {
                    !is_recursive && !usage.contains(Use::WHOLE) && !self.scopes.summaries.of(expr).has_effects
                }
                Nature::Other => false,
            }
    }

    fn postpone(&mut self, name: &str, expr: ExprId, env: &Env, pending: &mut Vec<Pending>) -> Binding {
        let slot = self.new_slot(name, Expr::truth(false, self.spec[expr].span));
        pending.push(Pending { slot, term: Term { expr, env: env.clone() } });
        Binding::Value(slot)
    }

    /// The environment of a callee's body, and the arguments that go by value.
    pub fn enter(&mut self, callee: &Callee, arguments: &[ExprId], env: &Env, passing: Passing) -> (Env, Vec<Pending>) {
        let (spec, summary) = (self.spec, self.scopes.summaries.of(callee.body));
        let mut pending = Vec::new();
        let bindings = callee.parameters.iter().zip(arguments).map(|(&parameter, &argument)| {
            let binding = match summary.uses(Name::Local(parameter)) {
                Some(usage) if !self.goes_by_name(argument, env, usage, passing, callee.is_recursive) => {
                    self.postpone(&spec[parameter].name, argument, env, &mut pending)
                }
                _ => self.by_name(argument, env),
            };
            (Name::Local(parameter), binding)
        });
        (callee.env.with(bindings), pending)
    }

    /// The environment of a `LET`'s body, and the definitions that go by value.
    pub fn enter_let(&mut self, items: &[LetItem], body: ExprId, env: &Env, passing: Passing) -> (Env, Vec<Pending>) {
        let (mut env, mut pending) = (env.clone(), Vec::new());
        for (id, usage) in self.scopes.summaries.used_values(items, body) {
            let definition = &self.spec[id];
            let binding = if self.goes_by_name(definition.body, &env, usage, passing, false) {
                self.by_name(definition.body, &env)
            } else {
                self.postpone(&definition.name, definition.body, &env, &mut pending)
            };
            env = env.with([(Name::Let(id), binding)]);
        }
        (env, pending)
    }

    /// Fills the slots for a body that is expanded in place.
    pub fn bind_lazily(&mut self, pending: Vec<Pending>) -> Lets {
        let mut lets = Lets::new();
        for Pending { slot, term } in pending {
            let (name, value) = (self.slots[slot.0].name.clone(), self.value(term.expr, &term.env));
            let shared = self.share(&name, value, &mut lets);
            self.slots[slot.0].value = self.slots[shared.0].value.clone();
        }
        lets
    }

    /// Fills the slots for a body that is called.
    pub fn bind_for_call(&mut self, pending: Vec<Pending>) {
        for Pending { slot, term } in pending {
            self.slots[slot.0].value = self.value(term.expr, &term.env);
        }
    }

    /// The expression that a binding stands for by name, if it does.
    pub fn term_of(&self, binding: &Binding) -> Option<Term> {
        match binding {
            Binding::Closure(closure) => Some(self.scopes.open(closure)),
            Binding::Substitute(.., inner) => self.term_of(inner),
            _ => None,
        }
    }

    /// Takes one step through a label, a `LET`, a name or a call, with everything bound by name.
    pub fn unfold(&mut self, term: &Term, through_recursion: bool) -> Option<Term> {
        let (node, env) = (&self.spec[term.expr], &term.env);
        match &node.kind {
            ExprKind::Label(.., body) => Some(Term { expr: *body, env: env.clone() }),
            ExprKind::Let(items, body) => {
                Some(Term { expr: *body, env: self.enter_let(items, *body, env, Passing::BY_NAME).0 })
            }
            ExprKind::Apply(Operator::Builtin(_), _) => None,
            ExprKind::Apply(operator, arguments) => match self.meaning(operator, env, node.span) {
                Meaning::Bound(binding) => self.term_of(&binding),
                Meaning::Callee(callee) if through_recursion || !callee.is_recursive => {
                    Some(Term { expr: callee.body, env: self.enter(&callee, arguments, env, Passing::BY_NAME).0 })
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub fn peel(&mut self, expr: ExprId, env: &Env) -> Peeled {
        let mut term = Term { expr, env: env.clone() };
        for _ in 0..MAX_DEPTH {
            let Some(inner) = self.unfold(&term, false) else { break };
            term = inner;
        }
        let node = &self.spec[term.expr];
        let binding = match &node.kind {
            ExprKind::Apply(Operator::Builtin(_), _) => None,
            ExprKind::Apply(operator, _) => match self.meaning(operator, &term.env, node.span) {
                Meaning::Bound(binding) => Some(without_substitutes(binding)),
                _ => None,
            },
            _ => None,
        };
        Peeled { term, binding }
    }

    /// Runs the expansion of a definition in place, unless there seems to be no end to those.
    pub fn expand<T>(&mut self, span: Span, expansion: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.expansions += 1;
        if self.depth >= MAX_DEPTH || self.expansions > MAX_EXPANSIONS {
            let error = if self.depth >= MAX_DEPTH {
                Diagnostic::error(format!("this formula expands through more than {MAX_DEPTH} definitions"))
                    .note("it may be a recursion without end")
            } else {
                Diagnostic::error(format!("the spec's actions and formulas have more than {MAX_EXPANSIONS} parts"))
                    .note("each use of a definition in them counts as a copy")
            };
            if !self.has_errors() {
                self.report(error.primary(span, ""));
            }
            // Every expansion under way gives up, or one that branches would take for ever.
            self.depth = usize::MAX / 2;
            return None;
        }
        self.depth += 1;
        let expanded = tlac_syntax::with_stack(|| expansion(self));
        self.depth -= 1;
        Some(expanded)
    }
}

pub fn without_substitutes(mut binding: Binding) -> Binding {
    while let Binding::Substitute(.., inner) = binding {
        binding = *inner;
    }
    binding
}
