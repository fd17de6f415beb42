//! Names with their arguments, and paths through instances.

use tlac_source::{Diagnostic, Span};
use tlac_syntax::Name;
use tlac_syntax::ast::{self, Selector, SelectorKind};

use super::scope::{Binding, StepName};
use super::{Resolver, count_arguments};
use crate::{Builtin, DefId, ExprId, ExprKind, InstanceId, InstanceStep, LocalId, Operator, Symbol};

/// What the place of a reference calls for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Expression,
    /// An operator of this many arguments.
    Operator(usize),
    /// What BY cites: an expression, an ASSUME/PROVE, or any step.
    Fact,
}

/// A name and the arguments written with it.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub name: &'a str,
    pub span: Span,
    pub arguments: &'a [ast::Expr],
}

impl<'a> Call<'a> {
    pub fn of(selector: &'a Selector) -> Option<Call<'a>> {
        let SelectorKind::Name(name) = &selector.kind else { return None };
        Some(Call { name, span: selector.span, arguments: &selector.arguments })
    }
}

/// One reference being resolved.
pub(super) struct Reference {
    pub span: Span,
    pub wanted: Wanted,
    /// Where an operator is wanted, the stand-ins for the arguments that are not written.
    abstracted: Vec<LocalId>,
}

/// The reference is faulty and that has been reported, or it leads into a module that we do not have.
pub(super) struct Unknown;

impl Resolver<'_> {
    pub(super) fn reference(&mut self, selectors: &[Selector], span: Span, wanted: Wanted) -> ExprId {
        match Call::of(&selectors[0]) {
            Some(head) => self.application(head, &selectors[1..], span, wanted),
            None => self.refuse(span, "expected a name"),
        }
    }

    pub(super) fn operation(&mut self, name: &Name, operands: &[ast::Expr], span: Span) -> ExprId {
        if name.text == r"\X" {
            let product = self.builtin(Builtin::Product, operands);
            return self.add(product, span);
        }
        self.application(Call { name: &name.text, span: name.span, arguments: operands }, &[], span, Wanted::Expression)
    }

    fn application(&mut self, mut head: Call, rest: &[Selector], span: Span, wanted: Wanted) -> ExprId {
        if head.name == "-" && wanted == Wanted::Operator(1) {
            head.name = "-.";
        }
        let mut reference = Reference { span, wanted, abstracted: Vec::new() };
        let Ok(kind) = self.follow(head, rest, &mut reference) else {
            return self.add(ExprKind::Unresolved(head.name.to_owned()), span);
        };
        let applied = self.add(kind, span);
        match wanted {
            Wanted::Operator(arity) if arity == reference.abstracted.len() => {
                self.add(ExprKind::Lambda(reference.abstracted, applied), span)
            }
            Wanted::Operator(arity) => {
                let (wanted, found) = (count_arguments(arity), count_arguments(reference.abstracted.len()));
                self.refuse(span, format!("expected an operator that takes {wanted}, but this takes {found}"))
            }
            _ => applied,
        }
    }

    fn follow(&mut self, head: Call, rest: &[Selector], reference: &mut Reference) -> Result<ExprKind, Unknown> {
        let Some(binding) = self.module.scope.get(head.name) else {
            self.report_undefined(head.name, head.span);
            self.check_arguments_of_unknown(head.arguments);
            return Err(Unknown);
        };
        let origin = self.origin(&binding);
        let (operator, arity) = match binding {
            Binding::Builtin(builtin, arity) => (Operator::Builtin(builtin), arity),
            Binding::Local(local) => (Operator::Local(local), self.spec[local].arity),
            Binding::Symbol(Symbol::Declaration(id)) => (Operator::Declaration(id), self.spec[id].arity),
            Binding::Symbol(symbol) => return self.follow_symbol(symbol, head, rest, reference),
            Binding::Step(StepName { is_formula: false, .. })
                if rest.is_empty() && reference.wanted != Wanted::Fact =>
            {
                return self.unknown(head.span, format!("step {} is not a formula", head.name));
            }
            Binding::Step(step) => return self.use_definition(Vec::new(), step.definition, head, rest, reference),
        };
        if let Some(selector) = rest.first() {
            return self.unknown(
                selector.span,
                format!("`{}` is neither an instance nor a definition, so `!` cannot follow it", head.name),
            );
        }
        Ok(ExprKind::Apply(operator, self.arguments(head, &vec![0; arity], origin, reference)?))
    }

    /// Finds the mistakes in arguments, as far as one can without knowing which of them are operators.
    fn check_arguments_of_unknown(&mut self, arguments: &[ast::Expr]) {
        for argument in arguments {
            match &argument.kind {
                ast::ExprKind::Lambda(parameters, _) => _ = self.argument(argument, parameters.len()),
                ast::ExprKind::Reference(selectors)
                    if selectors.iter().all(|selector| selector.arguments.is_empty()) =>
                {
                    self.mentioned(selectors);
                }
                _ => _ = self.expr(argument),
            }
        }
    }

    /// Checks that a name exists where it is only mentioned, as after DEF. Returns what its `!` path leads to.
    pub(super) fn mentioned(&mut self, selectors: &[Selector]) -> Option<Binding> {
        let mut calls = selectors.iter().map_while(Call::of);
        let head = calls.next()?;
        let Some(mut binding) = self.module.scope.get(head.name) else {
            self.report_undefined(head.name, head.span);
            return None;
        };
        while let Binding::Symbol(Symbol::Instance { instance, .. }) = binding
            && let Some(call) = calls.next()
        {
            binding = Binding::Symbol(self.member(instance, call).ok()?);
        }
        Some(binding)
    }

    fn follow_symbol<'s>(
        &mut self,
        mut symbol: Symbol,
        mut call: Call<'s>,
        mut rest: &'s [Selector],
        reference: &mut Reference,
    ) -> Result<ExprKind, Unknown> {
        let mut steps = Vec::new();
        let unnamed =
            |path: Vec<InstanceId>| path.into_iter().map(|instance| InstanceStep { instance, arguments: Vec::new() });
        loop {
            match symbol {
                Symbol::Declaration(_) => {
                    return self.unknown(
                        call.span,
                        format!("`{}` is a constant or variable, which an instance replaces", call.name),
                    );
                }
                Symbol::Definition { path, definition } => {
                    steps.extend(unnamed(path));
                    return self.use_definition(steps, definition, call, rest, reference);
                }
                Symbol::Instance { path, instance } => {
                    let parameters = self.spec[instance].parameters.clone();
                    let arguments = self.arguments_for(call, &parameters, self.spec[instance].span, reference)?;
                    steps.extend(unnamed(path).chain([InstanceStep { instance, arguments }]));
                    let Some(next) = rest.first().and_then(Call::of) else {
                        let message =
                            format!("`{0}` is an instance; name one of its definitions, as in `{0}!Spec`", call.name);
                        return self.unknown(call.span, message);
                    };
                    (symbol, call, rest) = (self.member(instance, next)?, next, &rest[1..]);
                }
            }
        }
    }

    fn member(&mut self, instance: InstanceId, call: Call) -> Result<Symbol, Unknown> {
        let module = &self.spec[self.spec[instance].module];
        let name = if call.name == "-" && call.arguments.len() == 1 { "-." } else { call.name };
        let error = match module.scope.get(name) {
            Some(symbol) if module.exports.contains(name) => return Ok(symbol.clone()),
            _ if self.excuses_unknown_names() => return Err(Unknown),
            Some(_) if !module.nested => Diagnostic::error(format!("`{name}` is LOCAL to module `{}`", module.name)),
            _ => Diagnostic::error(format!("module `{}` does not define `{name}`", module.name))
                .suggest(name, module.exports.iter().map(String::as_str)),
        };
        self.report(error.primary(call.span, ""));
        Err(Unknown)
    }

    fn use_definition(
        &mut self,
        path: Vec<InstanceStep>,
        definition: DefId,
        call: Call,
        selectors: &[Selector],
        reference: &mut Reference,
    ) -> Result<ExprKind, Unknown> {
        let parameters = self.spec[definition].parameters.clone();
        let arguments = self.arguments_for(call, &parameters, self.spec[definition].name_span, reference)?;
        if selectors.iter().any(|selector| selector.kind != SelectorKind::Body) {
            return self.select(path, definition, arguments, selectors, reference);
        }
        self.require_expression(self.spec[definition].body, reference)?;
        Ok(ExprKind::Apply(Operator::Definition { path, definition }, arguments))
    }

    pub(super) fn require_expression(&mut self, meaning: ExprId, reference: &Reference) -> Result<(), Unknown> {
        if reference.wanted != Wanted::Fact && matches!(self.spec[meaning].kind, ExprKind::AssumeProve(..)) {
            return self.unknown(reference.span, "this names an ASSUME/PROVE, which is not an expression");
        }
        Ok(())
    }

    pub(super) fn arguments_for(
        &mut self,
        call: Call,
        parameters: &[LocalId],
        origin: Span,
        reference: &mut Reference,
    ) -> Result<Vec<ExprId>, Unknown> {
        let arities: Vec<_> = parameters.iter().map(|&parameter| self.spec[parameter].arity).collect();
        self.arguments(call, &arities, Some(origin), reference)
    }

    fn arguments(
        &mut self,
        call: Call,
        arities: &[usize],
        origin: Option<Span>,
        reference: &mut Reference,
    ) -> Result<Vec<ExprId>, Unknown> {
        if call.arguments.len() == arities.len() {
            return Ok(call
                .arguments
                .iter()
                .zip(arities)
                .map(|(argument, &arity)| self.argument(argument, arity))
                .collect());
        }
        if call.arguments.is_empty() && matches!(reference.wanted, Wanted::Operator(_)) {
            if arities.iter().any(|&arity| arity > 0) {
                return self.unknown(
                    call.span,
                    format!("`{}` takes an operator, so it cannot be an argument itself", call.name),
                );
            }
            let stand_in = |_| {
                let local = self.hidden_local(&format!("arg{}", reference.abstracted.len() + 1), call.span);
                reference.abstracted.push(local);
                self.add(ExprKind::Apply(Operator::Local(local), Vec::new()), call.span)
            };
            return Ok(arities.iter().map(stand_in).collect());
        }
        let mut error = Diagnostic::error(format!("`{}` takes {}", call.name, count_arguments(arities.len())))
            .primary(call.span, format!("given {}", count_arguments(call.arguments.len())));
        if let Some(origin) = origin {
            error = error.secondary(origin, "defined here");
        }
        if arities.is_empty() {
            error = error.help(format!("a function is applied with square brackets: `{}[...]`", call.name));
        }
        self.report(error);
        self.check_arguments_of_unknown(call.arguments);
        Err(Unknown)
    }

    pub(super) fn unknown<T>(&mut self, span: Span, message: impl Into<String>) -> Result<T, Unknown> {
        self.report(Diagnostic::error(message).primary(span, ""));
        Err(Unknown)
    }
}
