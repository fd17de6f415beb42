//! Which names an expression uses, and how, once overrides are applied.
//!
//! Definitions are seen through: the names of their bodies count where they are called. What is left are locals, `LET`
//! values, constants and variables, which is all that an environment binds.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::rc::Rc;

use tlac_semantics::{
    Builtin, DeclId, DeclarationKind, DefId, ExprId, ExprKind, InstanceId, InstanceStep, LetItem, Level, LocalId,
    Operator, Quantifier, Spec,
};
use tlac_value::{Effect, Op};

use crate::overrides::{Given, Native, Overrides, native};

/// What an environment binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Name {
    Declaration(DeclId),
    Local(LocalId),
    /// A `LET` definition that has no parameters and is not recursive.
    Let(DefId),
    /// The innermost instance with variables, whose own variables an `ENABLED` ranges over.
    Instance,
    /// The state between the two parts of `A \cdot B`, from which `B` reads. It is in no summary: all inherit it.
    Intermediate,
}

bitflags::bitflags! {
    /// The ways in which a name is used.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Use: u8 {
        /// Its level counts towards the expression's.
        const LEVEL = 1;
        /// If it is of state level, the expression is an action.
        const RAISED = 2;
        /// It is read in another state than the current one.
        const PRIMED = 4;
        /// It is used under `ENABLED`, where primes mean something else.
        const ENABLED = 8;
        /// Its value is needed, not just its domain or its result for a key.
        const WHOLE = 16;
    }
}

impl Use {
    const PLAIN: Self = Self::LEVEL.union(Self::WHOLE);
    const PRIME: Self = Self::LEVEL.union(Self::RAISED).union(Self::PRIMED);
    const BY_NAME: Self = Self::PRIMED.union(Self::ENABLED);

    /// The use of a name in an operand that is itself used as `self`.
    fn around(self, inner: Self) -> Self {
        let raises = |one: Self, other: Self| one.contains(Self::RAISED) && other.contains(Self::LEVEL);
        let mut combined = (self & inner & Self::LEVEL) | ((self | inner) & Self::BY_NAME) | (inner & Self::WHOLE);
        combined.set(Self::RAISED, raises(self, inner) || raises(inner, self));
        combined
    }

    /// What an operand of this level contributes to the level of the expression.
    pub fn level(self, operand: Level) -> Level {
        match operand {
            Level::State if self.contains(Self::RAISED) => Level::Action,
            _ if self.contains(Self::LEVEL) => operand,
            _ => Level::Constant,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// The level if every name stands for a constant, or for a variable if it is declared as one.
    pub level: Level,
    /// Whether evaluating it reads or changes the world outside the spec.
    pub has_effects: bool,
    pub names: BTreeMap<Name, Use>,
}

impl Summary {
    pub fn uses(&self, name: Name) -> Option<Use> {
        self.names.get(&name).copied()
    }

    fn mention(&mut self, name: Name, usage: Use) {
        *self.names.entry(name).or_default() |= usage;
    }

    fn merge(&mut self, operand: &Summary, usage: Use) {
        self.level = self.level.max(usage.level(operand.level));
        self.has_effects |= operand.has_effects;
        for (&name, &inner) in &operand.names {
            self.mention(name, usage.around(inner));
        }
    }

    fn without(&self, locals: &[LocalId]) -> Summary {
        let mut rest = self.clone();
        for &local in locals {
            rest.names.remove(&Name::Local(local));
        }
        rest
    }
}

/// Computes summaries on demand; those of recursive definitions by iterating to a fixed point.
pub struct Summaries<'a> {
    spec: &'a Spec,
    overrides: &'a Overrides,
    known: HashMap<ExprId, Rc<Summary>>,
    /// The entries of `known` that may rest on an estimate.
    tentative: Vec<ExprId>,
    open: HashSet<DefId>,
    /// For each definition that was met inside itself, what is known so far.
    estimates: HashMap<DefId, Rc<Summary>>,
    has_grown: bool,
    /// What any operator that is passed around may do with its arguments.
    passed: Use,
    /// The `LET` definitions that are bound as [`Name::Let`].
    let_values: HashSet<DefId>,
}

impl<'a> Summaries<'a> {
    pub fn new(spec: &'a Spec, overrides: &'a Overrides) -> Self {
        let mut summaries = Self {
            spec,
            overrides,
            known: HashMap::new(),
            tentative: Vec::new(),
            open: HashSet::new(),
            estimates: HashMap::new(),
            has_grown: false,
            passed: Use::PLAIN,
            let_values: let_values(spec),
        };
        let lambdas = spec.exprs().filter_map(|(_, expr)| match &expr.kind {
            ExprKind::Lambda(parameters, body) => Some((parameters, *body)),
            _ => None,
        });
        let replacements = overrides.replacements().map(|id| (&spec[id].parameters, spec[id].body));
        let mut passed = Use::PLAIN;
        for (parameters, body) in lambdas.chain(replacements) {
            passed |= summaries.parameter_uses(parameters, body) & Use::BY_NAME;
        }
        if passed != summaries.passed {
            summaries.passed = passed;
            summaries.known.clear();
        }
        summaries
    }

    pub fn of(&mut self, expr: ExprId) -> Rc<Summary> {
        loop {
            let summary = self.expr(expr);
            let tentative = std::mem::take(&mut self.tentative);
            if !std::mem::take(&mut self.has_grown) {
                return summary;
            }
            for expr in tentative {
                self.known.remove(&expr);
            }
        }
    }

    /// Whether a definition may call itself, as declared or through overrides.
    pub fn is_recursive(&mut self, definition: DefId) -> bool {
        self.of(self.spec[definition].body);
        self.spec[definition].recursive || self.estimates.contains_key(&definition)
    }

    pub fn is_let_value(&self, definition: DefId) -> bool {
        self.let_values.contains(&definition)
    }

    /// The values of a `LET` that are used, in order, and how.
    pub fn used_values(&mut self, items: &[LetItem], body: ExprId) -> Vec<(DefId, Use)> {
        self.let_in(items, body, Self::of).1
    }

    /// How an operator uses its parameters, all taken together.
    pub fn parameter_uses(&mut self, parameters: &[LocalId], body: ExprId) -> Use {
        let summary = self.of(body);
        parameters.iter().filter_map(|&parameter| summary.uses(Name::Local(parameter))).collect()
    }

    fn expr(&mut self, expr: ExprId) -> Rc<Summary> {
        if let Some(known) = self.known.get(&expr) {
            return Rc::clone(known);
        }
        let summary = Rc::new(tlac_syntax::with_stack(|| self.compute(expr)));
        self.known.insert(expr, Rc::clone(&summary));
        self.tentative.push(expr);
        summary
    }

    fn compute(&mut self, expr: ExprId) -> Summary {
        let spec = self.spec;
        let kind = &spec[expr].kind;
        let mut summary = Summary::default();
        match kind {
            ExprKind::Apply(operator, arguments) => return self.application(operator, arguments, 0),
            ExprKind::Let(items, body) => return self.let_in(items, *body, Self::expr).0,
            ExprKind::Lambda(parameters, body) => {
                let body = self.expr(*body);
                summary = body.without(parameters);
                if parameters.iter().filter_map(|&it| body.uses(Name::Local(it))).any(|it| it.contains(Use::RAISED)) {
                    summary.level = summary.level.max(Level::Action);
                }
            }
            ExprKind::Index(function, key) => {
                summary = self.function(*function);
                summary.merge(&self.expr(*key), Use::PLAIN);
            }
            _ => {
                kind.children().into_iter().for_each(|child| summary.merge(&self.expr(child), Use::PLAIN));
                summary = summary.without(&kind.bound_locals());
            }
        }
        match kind {
            ExprKind::Except(_, updates) => summary.without(&updates.iter().map(|it| it.at).collect::<Vec<_>>()),
            ExprKind::Quantified(Quantifier::TemporalForall | Quantifier::TemporalExists, ..) => {
                Summary { level: Level::Temporal, ..summary }
            }
            _ => summary,
        }
    }

    /// The summary of a function that is only applied, or asked for its domain.
    fn function(&mut self, function: ExprId) -> Summary {
        let mut summary = Summary::clone(&self.expr(function));
        let name = match self.spec[function].kind {
            ExprKind::Apply(Operator::Local(local), _) => Name::Local(local),
            ExprKind::Apply(Operator::Definition { definition, .. }, _) => Name::Let(definition),
            _ => return summary,
        };
        summary.names.entry(name).and_modify(|usage| usage.remove(Use::WHOLE));
        summary
    }

    fn let_in(
        &mut self,
        items: &[LetItem],
        body: ExprId,
        summarise: fn(&mut Self, ExprId) -> Rc<Summary>,
    ) -> (Summary, Vec<(DefId, Use)>) {
        let mut summary = Summary::clone(&summarise(self, body));
        let mut used = Vec::new();
        for item in items.iter().rev() {
            if let LetItem::Definition(definition) = *item
                && let Some(usage) = summary.names.remove(&Name::Let(definition))
            {
                summary.merge(&summarise(self, self.spec[definition].body), usage);
                used.push((definition, usage));
            }
        }
        used.reverse();
        (summary, used)
    }

    fn application(&mut self, operator: &Operator, arguments: &[ExprId], replaced: usize) -> Summary {
        let spec = self.spec;
        let mut summary = Summary::default();
        let mut usage = self.passed;
        match *operator {
            Operator::Builtin(builtin) => return self.builtin(builtin, arguments),
            Operator::Local(local) => summary.mention(Name::Local(local), Use::PLAIN),
            Operator::Declaration(declaration) => {
                summary.mention(Name::Declaration(declaration), Use::PLAIN);
                if spec[declaration].kind == DeclarationKind::Variable {
                    summary.level = Level::State;
                }
            }
            Operator::Definition { definition, .. } if self.is_let_value(definition) => {
                summary.mention(Name::Let(definition), Use::PLAIN);
            }
            Operator::Definition { ref path, definition } => {
                usage = Use::PLAIN;
                match (self.overrides.given(operator), native(spec, definition)) {
                    (Some(Given::Replacement(by)), _) if replaced < MAX_REPLACEMENTS => {
                        return self.application(by, arguments, replaced + 1);
                    }
                    (Some(_), _) | (None, Some(Native::Select | Native::Fold)) => {}
                    (None, Some(Native::Op(op))) => {
                        summary.has_effects = op.effect() != Effect::Pure;
                        if matches!(op, Op::Get | Op::GetOrDefault | Op::Trace) {
                            summary.level = Level::State;
                        }
                    }
                    (None, None) => return self.call(path, definition, arguments),
                }
            }
        }
        arguments.iter().for_each(|&argument| summary.merge(&self.expr(argument), usage));
        summary
    }

    fn builtin(&mut self, builtin: Builtin, arguments: &[ExprId]) -> Summary {
        let (plain, prime, enabled) = (Use::PLAIN, Use::PRIME, Use::ENABLED);
        let (level, uses) = match builtin {
            Builtin::Domain => return self.function(arguments[0]),
            Builtin::Prime | Builtin::Unchanged => (Level::Constant, [prime; 2]),
            Builtin::BoxAction | Builtin::AngleAction => (Level::Constant, [plain, prime]),
            Builtin::Enabled => (Level::State, [enabled; 2]),
            Builtin::Compose => (Level::Action, [enabled, Use::PRIMED]),
            Builtin::WeakFairness | Builtin::StrongFairness => (Level::Temporal, [prime, enabled]),
            Builtin::Always | Builtin::Eventually | Builtin::LeadsTo | Builtin::Guarantees => {
                (Level::Temporal, [plain; 2])
            }
            _ => (Level::Constant, [plain; 2]),
        };
        let mut summary = Summary { level, ..Summary::default() };
        for (&argument, usage) in arguments.iter().zip(uses.into_iter().cycle()) {
            summary.merge(&self.expr(argument), usage);
        }
        if matches!(builtin, Builtin::Enabled | Builtin::WeakFairness | Builtin::StrongFairness) {
            summary.mention(Name::Instance, Use::empty());
        }
        summary
    }

    fn call(&mut self, path: &[InstanceStep], definition: DefId, arguments: &[ExprId]) -> Summary {
        let spec = self.spec;
        let mut summary = Summary::clone(&self.body(definition));
        // Arguments belong to the scope of the call, so no instance on the path substitutes in them.
        let mut passed = Vec::new();
        let mut pass = |summary: &mut Summary, parameters: &[LocalId], arguments: &[ExprId]| {
            for (&parameter, &argument) in parameters.iter().zip(arguments) {
                passed.extend(summary.names.remove(&Name::Local(parameter)).map(|usage| (argument, usage)));
            }
        };
        pass(&mut summary, &spec[definition].parameters, arguments);
        for step in path.iter().rev() {
            let instance = &spec[step.instance];
            let mut used = Vec::new();
            for &(declaration, substitute) in &instance.substitutions {
                used.extend(summary.names.remove(&Name::Declaration(declaration)).map(|usage| (substitute, usage)));
            }
            if has_variables(spec, step.instance) {
                summary.names.remove(&Name::Instance);
            }
            used.into_iter().for_each(|(substitute, usage)| summary.merge(&self.expr(substitute), usage));
            pass(&mut summary, &instance.parameters, &step.arguments);
        }
        passed.into_iter().for_each(|(argument, usage)| summary.merge(&self.expr(argument), usage));
        summary
    }

    fn body(&mut self, definition: DefId) -> Rc<Summary> {
        if !self.open.insert(definition) {
            return Rc::clone(self.estimates.entry(definition).or_default());
        }
        let summary = self.expr(self.spec[definition].body);
        self.open.remove(&definition);
        if let Some(estimate) = self.estimates.get_mut(&definition)
            && *estimate != summary
        {
            *estimate = Rc::clone(&summary);
            self.has_grown = true;
        }
        summary
    }
}

/// How long a chain `A <- B`, `B <- C`, ... may be before it is taken for a cycle.
pub const MAX_REPLACEMENTS: usize = 64;

pub fn has_variables(spec: &Spec, instance: InstanceId) -> bool {
    spec[instance].substitutions.iter().any(|&(declaration, _)| spec[declaration].kind == DeclarationKind::Variable)
}

/// A definition that stands between a `RECURSIVE` and its operator may be needed before its turn, so it is no value.
fn let_values(spec: &Spec) -> HashSet<DefId> {
    let mut values = HashSet::new();
    for (_, expr) in spec.exprs() {
        let ExprKind::Let(items, _) = &expr.kind else { continue };
        let mut first_promise = DefId(u32::MAX);
        for item in items.iter().rev() {
            match *item {
                LetItem::Definition(id) if spec[id].recursive => first_promise = first_promise.min(id),
                LetItem::Definition(id) if spec[id].parameters.is_empty() && id < first_promise => {
                    values.insert(id);
                }
                _ => {}
            }
        }
    }
    values
}
