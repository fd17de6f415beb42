//! The level rules for giving arguments to a definition, and substitutes to a module.

use std::collections::HashMap;

use tlac_source::Diagnostic;

use super::expr::Operand;
use super::{Checker, Limits, Parameter, Summary, describe};
use crate::{DeclarationKind, DefId, ExprKind, InstanceId, InstanceStep, Level, LocalId, ModuleId, Symbol};

impl Checker<'_> {
    /// `operands` holds the arguments of each step of `path`, then those of the definition.
    pub(super) fn apply(&mut self, path: &[InstanceStep], id: DefId, operands: &[Operand]) -> Summary {
        let definition = &self.spec[id];
        let of_instances = path.iter().flat_map(|step| &self.spec[step.instance].parameters);
        let parameters: Vec<_> =
            of_instances.chain(&definition.parameters).map(|&local| Parameter::Local(local)).collect();
        let given: HashMap<_, _> =
            parameters.iter().copied().zip(operands.iter().map(|(_, summary)| summary.clone())).collect();
        for (&parameter, operand) in parameters.iter().zip(operands) {
            let limits = self.known.limits(self.module, parameter).clone();
            if limits != Limits::default() {
                self.replace(operand, &limits, &given, &format!("this argument of `{}`", definition.name));
            }
        }
        self.recursion |= !self.known.definitions.contains_key(&id);
        let mut summary = self.known.definitions.get(&id).cloned().unwrap_or_default();
        // What the arguments follow belongs to the caller, so they go in last, safe from the substitutions.
        for substitutes in path.iter().rev().filter_map(|step| self.known.substitutes.get(&step.instance)) {
            summary = summary.replacing(|parameter| substitutes.get(&parameter));
        }
        summary.replacing(|parameter| given.get(&parameter))
    }

    /// Checks what replaces one parameter. `given` is what replaces it and its fellows.
    fn replace(&mut self, operand: &Operand, limits: &Limits, given: &HashMap<Parameter, Summary>, role: &str) {
        self.limit(operand, limits, role);
        let ExprKind::Lambda(positions, _) = &self.spec[operand.0].kind else { return };
        for (position, applied_to) in positions.iter().zip(&limits.arguments) {
            let Some(accepted) = self.known.locals.get(position).cloned() else { continue };
            let applied_to = applied_to.replacing(|parameter| given.get(&parameter));
            self.limit(&(operand.0, applied_to), &accepted, "what this operator gets applied to");
        }
    }

    pub(super) fn instance(&mut self, id: InstanceId) {
        let instance = &self.spec[id];
        let operands: Vec<Operand> =
            instance.substitutions.iter().map(|&(_, value)| (value, self.expr(value))).collect();
        let declarations = instance.substitutions.iter().map(|&(declaration, _)| declaration);
        let given: HashMap<_, _> = declarations
            .clone()
            .zip(&operands)
            .map(|(id, (_, summary))| (Parameter::Constant(id), summary.clone()))
            .collect();
        let is_constant_module = operands.is_empty() || self.is_constant(instance.module);
        for (id, operand) in declarations.zip(&operands) {
            let declaration = &self.spec[id];
            let mut limits = self.known.limits(instance.module, Parameter::Constant(id)).clone();
            match declaration.kind {
                DeclarationKind::Variable => limits.highest = Level::State,
                DeclarationKind::Constant if !is_constant_module => limits.highest = Level::Constant,
                DeclarationKind::Constant => {}
            }
            let kind = if declaration.kind == DeclarationKind::Variable { "variable" } else { "constant" };
            self.replace(operand, &limits, &given, &format!("the substitute for the {kind} `{}`", declaration.name));
            self.require_leibniz(operand, &declaration.name);
        }
        self.known.substitutes.insert(id, given);
    }

    fn require_leibniz(&mut self, (expr, summary): &Operand, constant: &str) {
        let ExprKind::Lambda(positions, _) = &self.spec[*expr].kind else { return };
        let is_non_leibniz =
            |position: &LocalId| self.known.locals.get(position).is_some_and(|limits| limits.non_leibniz);
        if positions.iter().any(is_non_leibniz) {
            let error = Diagnostic::error(format!("this operator cannot be substituted for the constant `{constant}`"))
                .primary(self.spec[*expr].span, format!("it gives {}", describe(summary.level)))
                .note("it primes its argument, or applies ENABLED or a temporal operator to it, so equal arguments can give different results");
            self.errors.push(error);
        }
    }

    /// Whether the module has neither variables nor anything above the constant level.
    fn is_constant(&self, module: ModuleId) -> bool {
        let module = &self.spec[module];
        module.exports.iter().filter_map(|name| module.scope.get(name)).all(|symbol| match symbol {
            Symbol::Declaration(id) => self.spec[*id].kind == DeclarationKind::Constant,
            Symbol::Definition { path, definition } if path.is_empty() => {
                self.known.definitions.get(definition).is_none_or(|summary| summary.level == Level::Constant)
            }
            _ => true,
        })
    }
}
