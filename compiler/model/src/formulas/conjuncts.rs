//! Flattens a specification or property into conjuncts, and tells their forms apart.

use tlac_ir::ExprKind as Lowered;
use tlac_semantics::{Bound, Builtin, ExprId, ExprKind, Level, Operator, Pattern, Quantifier};
use tlac_source::Diagnostic;
use tlac_value::Value;

use crate::lower::Lowerer;
use crate::scope::{Binding, Env, Term};
use crate::summary::Name;

/// How many instances a quantifier over temporal formulas may have.
const MAX_INSTANCES: usize = 100_000;

pub struct Conjunct {
    pub term: Term,
    pub form: Form,
    /// The definition of which it is the whole body, or which it calls.
    pub name: Option<String>,
}

pub enum Form {
    /// A state predicate.
    Initial,
    /// `[]P`, with `P`.
    Invariant(Term),
    Steps(Steps),
    /// A bare action, which is no formula of TLA.
    Action,
    /// `\EE`
    Hiding,
    Temporal,
}

/// `[][action]_subscript`
pub struct Steps {
    /// `[action]_subscript`
    pub formula: ExprId,
    pub action: ExprId,
    pub subscript: ExprId,
    pub env: Env,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// `\EE` adds variables to the state.
    Specification,
    Property,
    /// Only the forms are wanted, so a quantifier's body stands for all its instances.
    Outline,
}

impl Lowerer<'_> {
    pub(super) fn conjuncts(&mut self, term: &Term, name: Option<&str>, reading: Reading) -> Vec<Conjunct> {
        let level = self.scopes.level(term.expr, &term.env);
        let name = self.definition_name(term.expr).or(name.map(str::to_owned));
        let whole = |form| vec![Conjunct { term: term.clone(), form, name: name.clone() }];
        if level < Level::Temporal {
            return whole(if level == Level::Action { Form::Action } else { Form::Initial });
        }
        let (node, env) = (&self.spec[term.expr], &term.env);
        let part = |expr| Term { expr, env: env.clone() };
        let (parts, name) = match &node.kind {
            ExprKind::Apply(Operator::Builtin(Builtin::And), parts) => {
                (parts.iter().copied().map(part).collect(), None)
            }
            ExprKind::Apply(Operator::Builtin(Builtin::Or), parts) if parts.len() == 1 => (vec![part(parts[0])], name),
            ExprKind::Apply(Operator::Builtin(Builtin::Implies), parts)
                if reading == Reading::Specification
                    && let Some(truth) = self.known_truth(&part(parts[0])) =>
            {
                (Vec::from_iter(truth.then(|| part(parts[1]))), name)
            }
            ExprKind::Apply(Operator::Builtin(Builtin::Always), operand) => {
                return whole(self.always(part(operand[0])));
            }
            ExprKind::Quantified(Quantifier::Forall, _, body) if reading == Reading::Outline => {
                let unknown = node
                    .kind
                    .bound_locals()
                    .into_iter()
                    .map(|it| (Name::Local(it), Binding::Value(self.new_local("any").1)));
                (vec![Term { expr: *body, env: env.with(unknown) }], name)
            }
            ExprKind::Quantified(Quantifier::Forall, ..)
                if reading == Reading::Specification && self.is_only_temporal(term) =>
            {
                return whole(Form::Temporal);
            }
            ExprKind::Quantified(Quantifier::Forall, bounds, body) => (self.instances(bounds, *body, env), name),
            ExprKind::Quantified(Quantifier::TemporalExists, ..) if reading != Reading::Specification => {
                return whole(Form::Hiding);
            }
            ExprKind::Quantified(Quantifier::TemporalExists, _, body) => {
                let variables = node.kind.bound_locals().into_iter().map(|local| {
                    let declared = &self.spec[local];
                    let name = self.unused_variable_name(&declared.name);
                    (Name::Local(local), Binding::Variable(self.add_state_variable(&name, declared.span)))
                });
                let env = env.with(variables);
                self.own_width = self.model.state_width;
                (vec![Term { expr: *body, env }], name)
            }
            ExprKind::If(condition, yes, no) if let Some(truth) = self.known_truth(&part(*condition)) => {
                (vec![part(if truth { *yes } else { *no })], name)
            }
            _ => match self.unfold(term, reading != Reading::Outline) {
                Some(inner) => (vec![inner], name),
                None => return whole(Form::Temporal),
            },
        };
        let flatten =
            |this: &mut Self| parts.iter().flat_map(|it| this.conjuncts(it, name.as_deref(), reading)).collect();
        self.expand(node.span, flatten).unwrap_or_default()
    }

    /// Whether a formula says nothing of safety, so that the sets of its quantifiers may never be needed.
    fn is_only_temporal(&mut self, term: &Term) -> bool {
        self.conjuncts(term, None, Reading::Outline).iter().all(|conjunct| matches!(conjunct.form, Form::Temporal))
    }

    fn always(&mut self, operand: Term) -> Form {
        let level = self.scopes.level(operand.expr, &operand.env);
        let Term { expr, env } = self.peel(operand.expr, &operand.env).term;
        match &self.spec[expr].kind {
            ExprKind::Apply(Operator::Builtin(Builtin::BoxAction), parts) => {
                Form::Steps(Steps { formula: expr, action: parts[0], subscript: parts[1], env })
            }
            _ if level <= Level::State => Form::Invariant(operand),
            _ => Form::Temporal,
        }
    }

    pub(super) fn unused_variable_name(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.model.variables.iter().any(|variable| variable.name == name) {
            name.push('_');
        }
        name
    }

    /// The name of the definition that an expression calls.
    pub(super) fn definition_name(&self, expr: ExprId) -> Option<String> {
        match &self.spec[expr].kind {
            ExprKind::Apply(operator @ Operator::Definition { definition, .. }, _)
                if !self.spec[self.spec[*definition].module].built_in =>
            {
                Some(self.name_of(operator))
            }
            _ => None,
        }
    }

    pub(super) fn refuse_action(&mut self, conjunct: &Conjunct, role: &str) {
        let error = Diagnostic::error(format!("an action cannot be a conjunct of a {role}"))
            .primary(self.spec[conjunct.term.expr].span, "this is about one step")
            .help("to say that every step satisfies `A` or leaves `vars` unchanged, write `[][A]_vars`");
        self.report(error);
    }

    /// The value of a constant formula, if it has one.
    pub(super) fn known_truth(&mut self, term: &Term) -> Option<bool> {
        if self.scopes.level(term.expr, &term.env) > Level::Constant || self.scopes.summaries.of(term.expr).has_effects
        {
            return None;
        }
        let expr = self.value(term.expr, &term.env);
        self.evaluate(&expr, None).ok()?.as_bool().ok()
    }

    /// The elements of a set that must be known now. Reports why they are not.
    pub(super) fn constant_set(&mut self, set: &Term, what: &str) -> Option<Vec<Value>> {
        let (expr, span) = (self.value(set.expr, &set.env), self.spec[set.expr].span);
        let elements = match self.evaluate(&expr, None) {
            Ok(value) => value.explicit().and_then(|value| Ok(value.as_set()?.to_vec())),
            Err(failure) => Err(failure.error().clone()),
        };
        let message = match elements {
            Ok(elements) => return Some(elements),
            // The cause may be a constant without a value, which has its own message.
            Err(_) if self.has_errors() => return None,
            Err(_) if self.scopes.level(set.expr, &set.env) > Level::Constant => format!("{what} must be constant"),
            Err(error) => format!("{what} cannot be evaluated: {}", error.message()),
        };
        self.report(Diagnostic::error(message).primary(span, ""));
        None
    }

    /// The body of a quantifier for each element of its constant sets.
    pub(super) fn instances(&mut self, bounds: &[Bound], body: ExprId, env: &Env) -> Vec<Term> {
        let mut envs = vec![env.clone()];
        for bound in bounds {
            let span = bound.set.map_or(self.spec[bound.pattern.locals()[0]].span, |set| self.spec[set].span);
            let refuse = |this: &mut Self, message: &str| {
                this.report(Diagnostic::error(message).primary(span, ""));
                Vec::new()
            };
            let Some(expr) = bound.set else { return refuse(self, "a quantifier over a temporal formula needs a set") };
            let what = "the set of a quantifier over a temporal formula";
            let elements = self.constant_set(&Term { expr, env: env.clone() }, what).unwrap_or_default();
            if envs.len().saturating_mul(elements.len()) > MAX_INSTANCES {
                return refuse(self, &format!("this makes more than {MAX_INSTANCES} temporal formulas"));
            }
            let bindings = elements.iter().map(|element| self.bind_element(&bound.pattern, element));
            let Some(bindings) = bindings.collect::<Option<Vec<_>>>() else {
                return refuse(self, "an element of this set is not a tuple that fits the bound names");
            };
            envs = envs.iter().flat_map(|env| bindings.iter().map(|bindings| env.with(bindings.clone()))).collect();
        }
        envs.into_iter().map(|env| Term { expr: body, env }).collect()
    }

    fn bind_element(&mut self, pattern: &Pattern, element: &Value) -> Option<Vec<(Name, Binding)>> {
        let values = match pattern {
            Pattern::Name(_) => std::slice::from_ref(element),
            Pattern::Tuple(locals) => element.as_sequence().ok().filter(|items| items.len() == locals.len())?,
        };
        let bindings = pattern.locals().iter().zip(values).map(|(&local, value)| {
            let declared = &self.spec[local];
            let slot = self.new_slot(&declared.name, Lowered::Constant(value.clone()).at(declared.span));
            (Name::Local(local), Binding::Value(slot))
        });
        Some(bindings.collect())
    }
}
