//! Level checking.
//!
//! The level of an expression depends on what replaces its parameters and constants. So each expression gets a
//! [`Summary`] that names the ones its level follows, and each parameter collects [`Limits`] on what may replace it.
//! The limits are enforced where arguments and substitutes are given.

mod apply;
mod expr;
mod fact;

use std::collections::HashMap;

use tlac_source::Diagnostic;

use crate::{DeclId, DefId, ExprId, FactId, InstanceId, LetItem, Level, LocalId, ModuleId, Spec};

/// Something to check.
#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Definition(DefId),
    Instance(InstanceId),
    Fact(FactId),
    Expr(ExprId),
}

impl From<LetItem> for Subject {
    fn from(item: LetItem) -> Subject {
        match item {
            LetItem::Definition(definition) => Subject::Definition(definition),
            LetItem::Instance(instance) => Subject::Instance(instance),
        }
    }
}

/// Checks `subjects` of `module` and records the level of each expression in them.
pub(crate) fn check(spec: &mut Spec, module: ModuleId, subjects: &[Subject]) -> Vec<Diagnostic> {
    let known = std::mem::take(&mut spec.levels);
    let mut checker =
        Checker { spec, known, module, levels: Vec::new(), errors: Vec::new(), recursion: false, grew: false };
    // Recursive definitions start as constants, and rise until nothing changes.
    loop {
        subjects.iter().for_each(|&subject| checker.subject(subject));
        if !(checker.recursion && std::mem::take(&mut checker.grew)) {
            break;
        }
        checker.errors.clear();
        checker.levels.clear();
    }
    let Checker { known, levels, mut errors, .. } = checker;
    spec.levels = known;
    for (expr, level) in levels {
        spec[expr].level = level;
    }
    for subject in subjects {
        if let Subject::Fact(fact) = subject {
            fact::check(spec, &spec[*fact], &mut errors);
        }
    }
    errors
}

/// A name that something else can replace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Parameter {
    Constant(DeclId),
    Local(LocalId),
}

/// The level of an expression is the highest of `level` and the levels of what replaces `follows`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Summary {
    level: Level,
    /// Sorted.
    follows: Vec<Parameter>,
}

impl Summary {
    fn of(level: Level) -> Summary {
        Summary { level, follows: Vec::new() }
    }

    fn join<'a>(parts: impl IntoIterator<Item = &'a Summary>) -> Summary {
        let mut joined = Summary::default();
        for part in parts {
            joined.level = joined.level.max(part.level);
            joined.follows.extend(&part.follows);
        }
        joined.follows.sort_unstable();
        joined.follows.dedup();
        joined
    }

    fn without(mut self, locals: &[LocalId]) -> Summary {
        self.follows.retain(|parameter| !matches!(parameter, Parameter::Local(local) if locals.contains(local)));
        self
    }

    /// The summary once each parameter for which `replacement` has something is replaced by that.
    fn replacing<'a>(&self, replacement: impl Fn(Parameter) -> Option<&'a Summary>) -> Summary {
        let kept = self.follows.iter().copied().filter(|&parameter| replacement(parameter).is_none()).collect();
        let kept = Summary { level: self.level, follows: kept };
        let replaced = Summary::join(self.follows.iter().filter_map(|&parameter| replacement(parameter)));
        Summary::join([&kept, &replaced])
    }
}

/// What the uses of a parameter demand of whatever replaces it.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Limits {
    highest: Level,
    /// Whether it stands under a prime, ENABLED or a temporal operator, where equal values are not interchangeable.
    non_leibniz: bool,
    /// For an operator, what it is applied to at each position.
    arguments: Vec<Summary>,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::at_most(Level::Temporal)
    }
}

impl Limits {
    fn at_most(highest: Level) -> Limits {
        Limits { highest, non_leibniz: false, arguments: Vec::new() }
    }

    fn tighten(&mut self, other: &Limits) {
        self.highest = self.highest.min(other.highest);
        self.non_leibniz |= other.non_leibniz;
        self.arguments.resize(self.arguments.len().max(other.arguments.len()), Summary::default());
        for (mine, theirs) in self.arguments.iter_mut().zip(&other.arguments) {
            *mine = Summary::join([mine, theirs]);
        }
    }
}

/// What has been learnt about all that is already checked.
#[derive(Clone, Debug, Default)]
pub(crate) struct Knowledge {
    definitions: HashMap<DefId, Summary>,
    substitutes: HashMap<InstanceId, HashMap<Parameter, Summary>>,
    locals: HashMap<LocalId, Limits>,
    /// A module that extends another may demand more of its constants.
    constants: HashMap<ModuleId, HashMap<DeclId, Limits>>,
}

impl Knowledge {
    /// Notes that `module` extends `extended`.
    pub fn inherit(&mut self, module: ModuleId, extended: ModuleId) {
        for (constant, limits) in self.constants.get(&extended).cloned().unwrap_or_default() {
            self.limits(module, Parameter::Constant(constant)).tighten(&limits);
        }
    }

    fn limits(&mut self, module: ModuleId, parameter: Parameter) -> &mut Limits {
        match parameter {
            Parameter::Constant(constant) => self.constants.entry(module).or_default().entry(constant).or_default(),
            Parameter::Local(local) => self.locals.entry(local).or_default(),
        }
    }
}

struct Checker<'a> {
    spec: &'a Spec,
    known: Knowledge,
    module: ModuleId,
    levels: Vec<(ExprId, Level)>,
    errors: Vec<Diagnostic>,
    /// Whether some definition was used before it had been checked.
    recursion: bool,
    /// Whether this round has changed the summary of a definition.
    grew: bool,
}

impl Checker<'_> {
    fn subject(&mut self, subject: Subject) {
        match subject {
            Subject::Definition(definition) => self.definition(definition),
            Subject::Instance(instance) => self.instance(instance),
            Subject::Fact(fact) => _ = self.expr(self.spec[fact].statement),
            Subject::Expr(expr) => _ = self.expr(expr),
        }
    }

    fn definition(&mut self, id: DefId) {
        let definition = &self.spec[id];
        let mut parts = vec![self.expr(definition.body)];
        // The body of a native operator says nothing about how it uses its arguments.
        if self.spec[definition.module].built_in {
            parts.push(Summary {
                level: Level::Constant,
                follows: definition.parameters.iter().copied().map(Parameter::Local).collect(),
            });
        }
        let summary = Summary::join(parts.iter().chain(self.known.definitions.get(&id)));
        self.grew |= self.known.definitions.insert(id, summary.clone()) != Some(summary);
        let is_primed = |parameter: &&LocalId| {
            self.known.locals.get(parameter).is_some_and(|limits| limits.highest < Level::Action && limits.non_leibniz)
        };
        if let Some(&primed) = definition.parameters.iter().find(is_primed).filter(|_| definition.recursive) {
            let error = Diagnostic::error(format!("the recursive operator `{}` primes its parameter", definition.name));
            self.errors.push(error.primary(self.spec[primed].span, "").help("pass the primed value as an argument"));
        }
    }
}

fn describe(level: Level) -> &'static str {
    match level {
        Level::Constant => "a constant expression",
        Level::State => "a state expression",
        Level::Action => "an action",
        Level::Temporal => "a temporal formula",
    }
}
