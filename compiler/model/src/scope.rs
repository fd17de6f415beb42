//! Environments and closures.
//!
//! A closure is an interned *template*, which holds an expression and the bindings of just the names that it uses,
//! and the slots that those bindings capture. Closures that differ only in their slots share a template, and so share
//! one lowered definition, whose parameters are the slots.

use std::collections::HashMap;
use std::rc::Rc;

use tlac_ir::VariableId;
use tlac_semantics::{DeclId, ExprId, InstanceId, Level, Operator, Spec};

use crate::overrides::{Given, Overrides};
use crate::summary::{Name, Summaries, Use};

/// Holds a value that the lowered code has at hand. Inside a template, an index into the closure's captures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TemplateId(usize);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Closure {
    pub template: TemplateId,
    /// No slot occurs twice.
    pub captured: Vec<Slot>,
}

/// What a name stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Binding {
    /// One value, the same in every state.
    Value(Slot),
    /// An expression or operator, by name.
    Closure(Closure),
    Variable(VariableId),
    /// What an instance puts in the place of one of its variables.
    Substitute(InstanceId, DeclId, Box<Binding>),
    /// Unprimed the binding, and primed a variable.
    Split(Box<Binding>, VariableId),
    /// The next value of a variable.
    Next(VariableId),
    /// The meaning of [`Name::Instance`].
    Instance(InstanceId),
    /// The meaning of [`Name::Intermediate`]: a tuple of the values of these variables.
    State(Slot, Vec<VariableId>),
}

impl Binding {
    fn with_slots(&self, rename: &mut impl FnMut(Slot) -> Slot) -> Binding {
        match self {
            Binding::Value(slot) => Binding::Value(rename(*slot)),
            Binding::Closure(Closure { template, captured }) => Binding::Closure(Closure {
                template: *template,
                captured: captured.iter().copied().map(rename).collect(),
            }),
            Binding::Substitute(instance, variable, inner) => {
                Binding::Substitute(*instance, *variable, inner.with_slots(rename).into())
            }
            Binding::Split(current, next) => Binding::Split(current.with_slots(rename).into(), *next),
            Binding::State(values, variables) => Binding::State(rename(*values), variables.clone()),
            Binding::Variable(_) | Binding::Next(_) | Binding::Instance(_) => self.clone(),
        }
    }
}

/// The bindings in force. A constant that has none means what the configuration says.
#[derive(Clone, Default)]
pub struct Env(Option<Rc<Frame>>);

struct Frame {
    bindings: Vec<(Name, Binding)>,
    outer: Env,
}

impl Env {
    pub fn get(&self, name: Name) -> Option<&Binding> {
        let frames = std::iter::successors(self.0.as_deref(), |frame| frame.outer.0.as_deref());
        frames.flat_map(|frame| &frame.bindings).find(|(bound, _)| *bound == name).map(|(_, binding)| binding)
    }

    pub fn with(&self, bindings: impl IntoIterator<Item = (Name, Binding)>) -> Env {
        Env(Some(Rc::new(Frame { bindings: bindings.into_iter().collect(), outer: self.clone() })))
    }

    /// The environment of the root module, in the same state.
    pub fn root(&self) -> Env {
        Env::default().with(self.get(Name::Intermediate).map(|state| (Name::Intermediate, state.clone())))
    }
}

/// An expression in its environment.
#[derive(Clone)]
pub struct Term {
    pub expr: ExprId,
    pub env: Env,
}

#[derive(PartialEq, Eq, Hash)]
struct Template {
    expr: ExprId,
    bindings: Vec<(Name, Binding)>,
}

struct Interned {
    template: Rc<Template>,
    level: Level,
    /// Whether a prime changes what some binding in it means.
    is_split: bool,
}

/// A change to every binding of a closure, however deep.
pub struct Rewrite<'a> {
    /// The new binding for one that is to change; what is inside it is then left alone.
    replace: &'a mut dyn FnMut(&Binding) -> Option<Binding>,
    intermediate: Intermediate,
    done: HashMap<Closure, Closure>,
}

/// What a [`Rewrite`] does with [`Name::Intermediate`].
pub enum Intermediate {
    Keep,
    Become(Option<Binding>),
}

impl<'a> Rewrite<'a> {
    pub fn new(intermediate: Intermediate, replace: &'a mut dyn FnMut(&Binding) -> Option<Binding>) -> Self {
        Self { replace, intermediate, done: HashMap::new() }
    }
}

pub struct Scopes<'a> {
    spec: &'a Spec,
    overrides: &'a Overrides,
    pub summaries: Summaries<'a>,
    templates: Vec<Interned>,
    ids: HashMap<Rc<Template>, TemplateId>,
    constant_levels: HashMap<DeclId, Level>,
}

impl<'a> Scopes<'a> {
    pub fn new(spec: &'a Spec, overrides: &'a Overrides) -> Self {
        let summaries = Summaries::new(spec, overrides);
        Self { spec, overrides, summaries, templates: Vec::new(), ids: HashMap::new(), constant_levels: HashMap::new() }
    }

    pub fn close(&mut self, expr: ExprId, env: &Env) -> Closure {
        let summary = self.summaries.of(expr);
        let mut captured = Vec::new();
        let mut number = |slot| {
            Slot(captured.iter().position(|&known| known == slot).unwrap_or_else(|| {
                captured.push(slot);
                captured.len() - 1
            }))
        };
        let names = summary.names.keys().copied().chain([Name::Intermediate]);
        let bindings = names.filter_map(|name| Some((name, env.get(name)?.with_slots(&mut number)))).collect();
        let template = Template { expr, bindings };
        if let Some(&template) = self.ids.get(&template) {
            return Closure { template, captured };
        }
        let is_split = template.bindings.iter().any(|(name, it)| *name == Name::Intermediate || self.is_split(it));
        let (template, id, level) = (Rc::new(template), TemplateId(self.templates.len()), self.level(expr, env));
        self.ids.insert(Rc::clone(&template), id);
        self.templates.push(Interned { template, level, is_split });
        Closure { template: id, captured }
    }

    pub fn open(&self, closure: &Closure) -> Term {
        Term { expr: self.expr(closure), env: Env::default().with(self.bindings(closure)) }
    }

    pub fn expr(&self, closure: &Closure) -> ExprId {
        self.templates[closure.template.0].template.expr
    }

    fn bindings(&self, closure: &Closure) -> Vec<(Name, Binding)> {
        let bindings = self.templates[closure.template.0].template.bindings.iter();
        bindings.map(|(name, binding)| (*name, binding.with_slots(&mut |slot| closure.captured[slot.0]))).collect()
    }

    /// The level of an expression as bound, or a higher one.
    pub fn level(&mut self, expr: ExprId, env: &Env) -> Level {
        let summary = self.summaries.of(expr);
        let levels = summary.names.iter().map(|(&name, usage)| {
            usage.level(match (env.get(name), name) {
                (Some(binding), _) => self.level_of(binding),
                (None, Name::Declaration(constant)) => self.constant_level(constant),
                (None, _) => Level::Constant,
            })
        });
        levels.fold(summary.level, Level::max)
    }

    pub fn level_of(&self, binding: &Binding) -> Level {
        match binding {
            Binding::Value(_) | Binding::Instance(_) | Binding::State(..) => Level::Constant,
            Binding::Closure(closure) => self.templates[closure.template.0].level,
            Binding::Substitute(.., inner) => self.level_of(inner),
            Binding::Variable(_) | Binding::Split(..) => Level::State,
            Binding::Next(_) => Level::Action,
        }
    }

    /// A configuration may replace a constant by a definition of any level.
    fn constant_level(&mut self, constant: DeclId) -> Level {
        if let Some(&level) = self.constant_levels.get(&constant) {
            return level;
        }
        self.constant_levels.insert(constant, Level::Constant);
        let level = match self.overrides.given(&Operator::Declaration(constant)) {
            Some(Given::Replacement(Operator::Definition { definition, .. })) => {
                let definition = &self.spec[*definition];
                let uses = self.summaries.parameter_uses(&definition.parameters, definition.body);
                let least = if uses.contains(Use::RAISED) { Level::Action } else { Level::Constant };
                self.level(definition.body, &Env::default()).max(least)
            }
            Some(Given::Replacement(Operator::Declaration(other))) => match self.spec[*other].kind {
                tlac_semantics::DeclarationKind::Variable => Level::State,
                tlac_semantics::DeclarationKind::Constant => self.constant_level(*other),
            },
            _ => Level::Constant,
        };
        self.constant_levels.insert(constant, level);
        level
    }

    fn is_split(&self, binding: &Binding) -> bool {
        match binding {
            Binding::Split(..) => true,
            Binding::Closure(closure) => self.templates[closure.template.0].is_split,
            Binding::Substitute(.., inner) => self.is_split(inner),
            _ => false,
        }
    }

    /// The environment in which `expr` means under a prime what it should.
    pub fn primed(&mut self, expr: ExprId, env: &Env) -> Env {
        let closure = self.close(expr, env);
        if !self.templates[closure.template.0].is_split {
            return env.clone();
        }
        let mut next = |binding: &Binding| match binding {
            Binding::Split(_, next) => Some(Binding::Variable(*next)),
            _ => None,
        };
        self.rewritten(expr, env, &mut Rewrite::new(Intermediate::Become(None), &mut next))
    }

    /// Every binding that an expression uses, however deep.
    pub fn all_bindings(&mut self, expr: ExprId, env: &Env) -> Vec<Binding> {
        let mut found = Vec::new();
        let mut note = |binding: &Binding| {
            found.push(binding.clone());
            None
        };
        self.rewritten(expr, env, &mut Rewrite::new(Intermediate::Keep, &mut note));
        found
    }

    pub fn rewritten(&mut self, expr: ExprId, env: &Env, rewrite: &mut Rewrite) -> Env {
        let closure = self.close(expr, env);
        let closure = self.rewrite_closure(&closure, rewrite);
        self.open(&closure).env
    }

    fn rewrite_closure(&mut self, closure: &Closure, rewrite: &mut Rewrite) -> Closure {
        if let Some(done) = rewrite.done.get(closure) {
            return done.clone();
        }
        let mut bindings = self.bindings(closure);
        for (_, binding) in &mut bindings {
            *binding = tlac_syntax::with_stack(|| self.rewrite_binding(binding, rewrite));
        }
        if let Intermediate::Become(state) = &rewrite.intermediate {
            bindings.retain(|(name, _)| *name != Name::Intermediate);
            bindings.extend(state.clone().map(|state| (Name::Intermediate, state)));
        }
        let done = self.close(self.expr(closure), &Env::default().with(bindings));
        rewrite.done.insert(closure.clone(), done.clone());
        done
    }

    fn rewrite_binding(&mut self, binding: &Binding, rewrite: &mut Rewrite) -> Binding {
        (rewrite.replace)(binding).unwrap_or_else(|| match binding {
            Binding::Closure(closure) => Binding::Closure(self.rewrite_closure(closure, rewrite)),
            Binding::Substitute(instance, variable, inner) => {
                Binding::Substitute(*instance, *variable, self.rewrite_binding(inner, rewrite).into())
            }
            Binding::Split(current, next) => Binding::Split(self.rewrite_binding(current, rewrite).into(), *next),
            _ => binding.clone(),
        })
    }
}
