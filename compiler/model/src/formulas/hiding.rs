//! `\EE h : Spec` as a property, with no refinement mapping.
//!
//! The state gets one more variable: the set of the values of `h` that fit the behaviour so far. It is closed under
//! the steps of `Spec` that change only `h`, and the property is violated when it is empty.

use tlac_ir::{self as ir, Action, ActionKind, DefinitionId, Expr, ExprKind, Formula, VariableId};
use tlac_semantics::{self as tree, LocalId};
use tlac_source::{Diagnostic, Span};
use tlac_value::{Op, Value};

use super::Named;
use super::composition::conjoin;
use super::conjuncts::{Conjunct, Form, Reading};
use super::schedule::scheduled;
use crate::lower::{Lets, Lowerer, Mode};
use crate::scope::{Binding, Intermediate, Rewrite, Slot, Term};
use crate::summary::Name;

/// How many steps in a row may change only hidden variables and still reach new values.
const MAX_SILENT_STEPS: i32 = 1000;

pub struct Hidden {
    name: String,
    formula: Term,
    /// What its quantifiers bind, however deep.
    locals: Vec<LocalId>,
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
                let (formula, mut locals) = (conjunct.term.clone(), Vec::new());
                // Only the forms are wanted here, for which any variable will do.
                self.unhide(&formula, &mut |local| {
                    locals.push(local);
                    Binding::Variable(VariableId(0))
                });
                let names: Vec<_> = locals.iter().map(|&local| spec[local].name.as_str()).collect();
                let name = self.unused_variable_name(&format!("possible_{}", names.join("_")));
                let span = spec[conjunct.term.expr].span;
                let candidates = self.add_state_variable(&name, span);
                found.push(Hidden { name: property.name.clone(), formula, locals, candidates, span });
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
            let arguments = vec![this.read(seeds, span), this.read(seeds, span), integer(MAX_SILENT_STEPS, span)];
            (ExprKind::Call(closure, arguments).at(span), lets)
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

    /// The conjuncts under a `\EE`, and under each `\EE` among those.
    fn unhide(&mut self, formula: &Term, bind: &mut dyn FnMut(LocalId) -> Binding) -> Vec<Conjunct> {
        let node = &self.spec[formula.expr];
        let tree::ExprKind::Quantified(.., body) = node.kind else { unreachable!("hiding is a quantifier") };
        let env = formula.env.with(node.kind.bound_locals().into_iter().map(|it| (Name::Local(it), bind(it))));
        let open = |this: &mut Self| {
            let conjuncts = this.conjuncts(&Term { expr: body, env }, None, Reading::Property).into_iter();
            let opened = conjuncts.flat_map(|conjunct| match conjunct.form {
                Form::Hiding => this.unhide(&conjunct.term, bind),
                _ => vec![conjunct],
            });
            opened.collect()
        };
        self.expand(node.span, open).unwrap_or_default()
    }

    /// Its conjuncts, given a binding for each of its locals.
    fn hidden_conjuncts(&mut self, hidden: &Hidden, bindings: Vec<Binding>) -> Vec<Conjunct> {
        let mut bindings = bindings.into_iter();
        self.unhide(&hidden.formula, &mut |_| bindings.next().expect("a formula always has the same quantifiers"))
    }

    /// Assigns the first values of the hidden variables.
    fn hidden_start(&mut self, hidden: &Hidden, variables: &[VariableId]) -> Action {
        // The conjuncts are told apart by level while the hidden variables are of state level, and then read as next
        // values, because those are what `Solutions` assigns.
        let conjuncts = self.hidden_conjuncts(hidden, variables.iter().copied().map(Binding::Variable).collect());
        let (mut initial, mut invariants, mut covering) = (Vec::new(), Vec::new(), Vec::new());
        for conjunct in conjuncts {
            match conjunct.form {
                Form::Initial => initial.push(conjunct.term),
                Form::Invariant(predicate) => {
                    covering.push(self.value(predicate.expr, &predicate.env));
                    invariants.push(predicate);
                }
                Form::Steps(steps) => covering.push(self.value(steps.subscript, &steps.env)),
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
        if let Some(names) = self.unmentioned(variables, &covering) {
            let error = Diagnostic::error(format!("nothing says which next values {names} may have"))
                .primary(hidden.span, "")
                .help("put a hidden variable in the subscript of `[][Next]_v`, or bound it with `[](h \\in S)`");
            self.report(error);
        }
        let mut as_next = |binding: &Binding| match binding {
            Binding::Variable(variable) if variables.contains(variable) => Some(Binding::Next(*variable)),
            _ => None,
        };
        let parts = initial.into_iter().chain(invariants).map(|Term { expr, env }| {
            let mut rewrite = Rewrite::new(Intermediate::Keep, &mut as_next);
            let env = self.scopes.rewritten(expr, &env, &mut rewrite);
            self.action(expr, &env, Mode::Next)
        });
        let parts = parts.collect();
        self.in_order(parts, Mode::Next, hidden.span)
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
        self.lower_callees();
        let visible = if silent { Vec::new() } else { self.state_variables() };
        let step = scheduled(&self.model, parts, Mode::Next, visible.into_iter().collect(), span);
        let successors = solutions(forgotten, step, variables).under(lets);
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

    /// `Close(seen, newest, steps)`: all that silent steps lead to.
    fn closure_under_hidden_steps(&mut self, hidden: &Hidden, variables: &[VariableId]) -> DefinitionId {
        let span = hidden.span;
        let [seen, newest, steps, found] = ["seen", "newest", "steps", "found"].map(|name| self.new_local(name).0);
        let read = |local| ExprKind::Local(local).at(span);
        let successors = self.hidden_successors(hidden, variables, read(newest), true);
        let id = DefinitionId(self.model.definitions.len());
        let grown = Expr::op(Op::Union, [read(seen), read(found)], span);
        let fewer = Expr::op(Op::Subtract, [read(steps), integer(1, span)], span);
        let endless =
            format!("the hidden variables reach new values after {MAX_SILENT_STEPS} steps of their own; bound them");
        let again = Expr::branch(
            Expr::op(Op::Greater, [read(steps), integer(0, span)], span),
            ExprKind::Call(id, vec![grown, read(found), fewer]).at(span),
            ExprKind::Fail(endless, Vec::new()).at(span),
            span,
        );
        let body = Expr::branch(is_empty(read(found)), read(seen), again, span)
            .under(vec![(found, Expr::op(Op::Difference, [successors, read(seen)], span))]);
        self.model.definitions.push(ir::Definition {
            name: "Close".to_owned(),
            span,
            parameters: vec![seen, newest, steps],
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

fn integer(number: i32, span: Span) -> Expr {
    ExprKind::Constant(Value::Int(number)).at(span)
}
