//! `\EE h : Spec` as a property, with no refinement mapping.
//!
//! The state gets one more variable: the set of the values of `h` that fit the behaviour so far. It is closed under
//! the steps of `Spec` that change only `h`, and the property is violated when it is empty.

use tlac_ir::{self as ir, Action, ActionKind, DefinitionId, Expr, ExprKind, Formula, VariableId};
use tlac_semantics::{self as tree, LocalId, Quantifier};
use tlac_source::{Diagnostic, Span};
use tlac_value::Op;

use super::Named;
use super::composition::conjoin;
use super::conjuncts::{Conjunct, Form, Reading};
use crate::lower::{Lets, Lowerer, Mode};
use crate::scope::{Binding, Slot, Term};
use crate::summary::Name;

pub struct Hidden {
    name: String,
    /// What the quantifiers bind, and their body.
    locals: Vec<LocalId>,
    body: Term,
    /// Holds the values of the hidden variables that fit: tuples, if there are several.
    candidates: VariableId,
    span: Span,
}

impl Lowerer<'_> {
    pub(super) fn hidden_specifications(&mut self, properties: &[(Vec<Conjunct>, &Named)]) -> Vec<Hidden> {
        let spec = self.spec;
        let mut found = Vec::new();
        for (conjuncts, property) in properties {
            for conjunct in conjuncts.iter().filter(|conjunct| matches!(conjunct.form, Form::Hiding)) {
                let (mut locals, mut body) = (Vec::new(), conjunct.term.clone());
                while let kind @ tree::ExprKind::Quantified(Quantifier::TemporalExists, _, inner) =
                    &spec[body.expr].kind
                {
                    locals.extend(kind.bound_locals());
                    body.expr = *inner;
                }
                let names: Vec<_> = locals.iter().map(|&local| spec[local].name.as_str()).collect();
                let name = self.unused_variable_name(&format!("possible_{}", names.join("_")));
                let span = spec[conjunct.term.expr].span;
                let candidates = self.add_state_variable(&name, span);
                found.push(Hidden { name: property.name.clone(), locals, body, candidates, span });
            }
        }
        found
    }

    /// Makes the behaviour keep the set of candidates, and checks that it is never empty.
    pub(super) fn track(&mut self, hidden: Hidden) {
        let (spec, candidates, span) = (self.spec, hidden.candidates, hidden.span);
        let variables: Vec<_> =
            hidden.locals.iter().map(|&it| self.add_variable(&spec[it].name, spec[it].span)).collect();
        let closure = self.closure_under_hidden_steps(&hidden, &variables);
        let closed = |this: &mut Self, seeds: Expr| {
            let mut lets = Lets::new();
            let seeds = this.share("seeds", seeds, &mut lets);
            (ExprKind::Call(closure, vec![this.read(seeds, span); 2]).at(span), lets)
        };

        let start = self.hidden_start(&hidden, &variables);
        let (first, lets) = closed(self, solutions(variables.clone(), start, &variables));
        let first = ActionKind::Assign(candidates, first.under(lets)).at(span);

        let current = ExprKind::Variable(candidates).at(span);
        let seeds = self.hidden_successors(&hidden, &variables, current.clone(), false);
        let (next, lets) = closed(self, seeds);
        let body = next.primed().under(lets);
        let advance = DefinitionId(self.model.definitions.len());
        self.model.definitions.push(ir::Definition {
            name: "Candidates".to_owned(),
            span,
            parameters: Vec::new(),
            body,
        });
        let next = ActionKind::Assign(candidates, ExprKind::Call(advance, Vec::new()).at(span)).at(span);

        if let Some(behaviour) = &mut self.model.behaviour {
            behaviour.init = Action::all(vec![behaviour.init.clone(), first], behaviour.init.span);
            conjoin(&mut behaviour.next, &next);
        }
        self.model.view = self.model.view.take().map(|view| Expr::op(Op::Tuple, [view, current.clone()], span));
        let remains = |set| Formula { name: hidden.name.clone(), expr: is_empty(set).negated() };
        self.model.initial_properties.push(remains(current.clone()));
        self.model.action_properties.push(remains(current.primed()));
    }

    fn hidden_conjuncts(&mut self, hidden: &Hidden, bindings: Vec<Binding>) -> Vec<Conjunct> {
        let env = hidden.body.env.with(hidden.locals.iter().map(|&local| Name::Local(local)).zip(bindings));
        self.conjuncts(&Term { expr: hidden.body.expr, env }, None, Reading::Property)
    }

    /// Assigns the first values of the hidden variables.
    fn hidden_start(&mut self, hidden: &Hidden, variables: &[VariableId]) -> Action {
        // The conjuncts are told apart by level while the hidden variables are of state level, and then read as next
        // values, because those are what `Solutions` assigns.
        let conjuncts = self.hidden_conjuncts(hidden, variables.iter().copied().map(Binding::Variable).collect());
        let (mut initial, mut invariants) = (Vec::new(), Vec::new());
        for conjunct in conjuncts {
            match conjunct.form {
                Form::Initial => initial.push(conjunct.term),
                Form::Invariant(predicate) => invariants.push(predicate),
                Form::Steps(_) => {}
                Form::Action => self.refuse_action(&conjunct, "property"),
                Form::Hiding | Form::Temporal => {
                    let error = Diagnostic::error("only the safety part of a formula under `\\EE` can be checked")
                        .primary(self.spec[conjunct.term.expr].span, "this is not `Init`, `[]P` or `[][Next]_v`")
                        .secondary(hidden.span, "")
                        .help("to check fairness, give the hidden variables a refinement mapping with `INSTANCE ... WITH`");
                    self.report(error);
                }
            }
        }
        let mut as_next = |binding: &Binding| match binding {
            Binding::Variable(variable) if variables.contains(variable) => Some(Binding::Next(*variable)),
            _ => None,
        };
        let parts = initial.into_iter().chain(invariants).map(|Term { expr, env }| {
            let mut rewrite = crate::scope::Rewrite::new(crate::scope::Intermediate::Keep, &mut as_next);
            let env = self.scopes.rewritten(expr, &env, &mut rewrite);
            self.action(expr, &env, Mode::Next)
        });
        Action::all(parts.collect(), hidden.span)
    }

    /// The hidden values that can follow those of a set, in the step being taken or in one that is `silent`.
    fn hidden_successors(&mut self, hidden: &Hidden, variables: &[VariableId], from: Expr, silent: bool) -> Expr {
        let span = hidden.span;
        let (local, candidate) = self.new_local("candidate");
        let mut lets = Lets::new();
        let bindings = variables.iter().enumerate().map(|(position, &variable)| {
            let current = self.hidden_value(candidate, position, variables, &mut lets);
            Binding::Split(Binding::Value(current).into(), variable)
        });
        let bindings = bindings.collect();
        let (mut parts, mut invariants, mut forgotten) = (Vec::new(), Vec::new(), variables.to_vec());
        if silent {
            parts.extend((0..self.own_width).map(|index| ActionKind::Unchanged(VariableId(index)).at(span)));
            forgotten.splice(0..0, self.state_variables());
        }
        for conjunct in self.hidden_conjuncts(hidden, bindings) {
            match conjunct.form {
                Form::Steps(steps) => parts.push(self.action(steps.formula, &steps.env, Mode::Next)),
                Form::Invariant(predicate) => invariants.push(self.holds_next(predicate.expr, &predicate.env)),
                _ => {}
            }
        }
        parts.extend(invariants);
        let successors = solutions(forgotten, Action::all(parts, span), variables).under(lets);
        let each = ExprKind::Map(vec![ir::Bound { local, domain: from }], successors.into()).at(span);
        Expr::op(Op::UnionAll, [each], span)
    }

    fn hidden_value(&mut self, candidate: Slot, position: usize, variables: &[VariableId], lets: &mut Lets) -> Slot {
        if variables.len() == 1 {
            return candidate;
        }
        let ir::Variable { name, span } = self.model[variables[position]].clone();
        self.share(&name, self.read(candidate, span).item(position), lets)
    }

    /// `Close(seen, newest)`: all that silent steps lead to.
    fn closure_under_hidden_steps(&mut self, hidden: &Hidden, variables: &[VariableId]) -> DefinitionId {
        let span = hidden.span;
        let [seen, newest, found] = ["seen", "newest", "found"].map(|name| self.new_local(name).0);
        let read = |local| ExprKind::Local(local).at(span);
        let successors = self.hidden_successors(hidden, variables, read(newest), true);
        let id = DefinitionId(self.model.definitions.len());
        let again =
            ExprKind::Call(id, vec![Expr::op(Op::Union, [read(seen), read(found)], span), read(found)]).at(span);
        let body = Expr::branch(is_empty(read(found)), read(seen), again, span)
            .under(vec![(found, Expr::op(Op::Difference, [successors, read(seen)], span))]);
        self.model.definitions.push(ir::Definition {
            name: "Close".to_owned(),
            span,
            parameters: vec![seen, newest],
            body,
        });
        id
    }
}

fn solutions(forgotten: Vec<VariableId>, action: Action, hidden: &[VariableId]) -> Expr {
    let span = action.span;
    let mut values: Vec<_> = hidden.iter().map(|&variable| Expr::next(variable, span)).collect();
    let value = if values.len() == 1 { values.remove(0) } else { Expr::op(Op::Tuple, values, span) };
    ExprKind::Solutions(forgotten, action.into(), value.into()).at(span)
}

fn is_empty(set: Expr) -> Expr {
    let span = set.span;
    Expr::op(Op::Equal, [set, Expr::op(Op::Set, [], span)], span)
}
