//! Modules and their statements.

use tlac_source::Diagnostic;
use tlac_syntax::ast::{self, Item, UnitKind};
use tlac_syntax::{Name, with_stack};

use super::definition::Promises;
use super::scope::Binding;
use super::{ModuleState, Resolver};
use crate::{Declaration, DeclarationKind, FactKind, LetItem, Module, ModuleId, Stored, Symbol};

impl Resolver<'_> {
    pub(super) fn module(&mut self, syntax: &ast::Module, mut state: ModuleState) -> ModuleId {
        let (name, built_in, nested) = (syntax.name.text.clone(), state.built_in, state.nested);
        let id = Module { name, span: syntax.span, built_in, nested, ..Module::default() }.store(self.spec);
        state.id = id;
        state.written.extend(syntax.units.iter().filter_map(|unit| match &unit.kind {
            UnitKind::Public(Item::Operator(name, ..)) | UnitKind::Local(Item::Operator(name, ..)) => {
                Some((name.text.clone(), name.span))
            }
            _ => None,
        }));
        let outer = std::mem::replace(&mut self.module, state);
        for name in &syntax.extends {
            self.extend(name);
        }
        let mut promises = Promises::new();
        for unit in &syntax.units {
            self.unit(unit, &mut promises);
            if promises.is_empty() {
                self.check_levels();
            }
        }
        self.report_broken(promises);
        self.check_levels();
        let state = std::mem::replace(&mut self.module, outer);
        self.spec[id].incomplete = state.incomplete;
        self.spec[id].scope.extend(state.scope.bindings.into_iter().filter_map(|(name, binding)| match binding {
            Binding::Symbol(symbol) => Some((name, symbol)),
            _ => None,
        }));
        id
    }

    fn unit(&mut self, unit: &ast::Unit, promises: &mut Promises) {
        let may_precede_definition = matches!(
            unit.kind,
            UnitKind::Public(_) | UnitKind::Local(_) | UnitKind::Assumption(_) | UnitKind::Axiom(_)
        );
        if let Some(&promised) = promises.values().min().filter(|_| !may_precede_definition) {
            let promised = &self.spec[promised];
            let error = Diagnostic::error(format!(
                "this cannot stand between `RECURSIVE {}` and its definition",
                promised.name
            ));
            self.report(error.primary(unit.start, "").secondary(promised.name_span, "not yet defined"));
        }
        match &unit.kind {
            UnitKind::Constants(constants) => {
                constants
                    .iter()
                    .for_each(|constant| self.declare(&constant.name, DeclarationKind::Constant, constant.arity));
            }
            UnitKind::Variables(names) => {
                names.iter().for_each(|name| self.declare(name, DeclarationKind::Variable, 0))
            }
            UnitKind::Public(item) => self.top_level_item(item, true, promises),
            UnitKind::Local(item) => self.top_level_item(item, false, promises),
            UnitKind::Assumption(fact) => self.fact(FactKind::Assumption, fact, unit.start),
            UnitKind::Axiom(fact) => self.fact(FactKind::Axiom, fact, unit.start),
            UnitKind::Theorem(fact) => self.fact(FactKind::Theorem, fact, unit.start),
            UnitKind::Use(citation) => self.in_theorem(|resolver| resolver.citation(citation)),
            UnitKind::Module(nested) => self.nested_module(nested),
        }
    }

    pub(super) fn current(&mut self) -> &mut Module {
        &mut self.spec[self.module.id]
    }

    fn declare(&mut self, name: &Name, kind: DeclarationKind, arity: usize) {
        if let Some(Binding::Symbol(Symbol::Declaration(first))) = self.module.scope.get(&name.text)
            && (self.spec[first].kind, self.spec[first].arity) == (kind, arity)
        {
            let warning = Diagnostic::warning(format!("`{}` is declared twice", name.text)).primary(name.span, "");
            return self.report(warning.secondary(self.spec[first].span, "first declared here"));
        }
        let declaration = Declaration { name: name.text.clone(), span: name.span, module: self.module.id, kind, arity };
        let id = declaration.store(self.spec);
        self.bind(name, Binding::Symbol(Symbol::Declaration(id)));
        self.current().declarations.push(id);
        self.current().exports.insert(name.text.clone());
    }

    fn top_level_item(&mut self, item: &Item, public: bool, promises: &mut Promises) {
        let Some(resolved) = self.item(item, promises) else { return };
        self.unchecked.push(resolved.into());
        let names = match resolved {
            LetItem::Definition(definition) => {
                self.current().definitions.push(definition);
                vec![self.spec[definition].name.clone()]
            }
            LetItem::Instance(instance) => {
                self.current().instances.push(instance);
                self.names_introduced_by(instance)
            }
        };
        if public {
            self.current().exports.extend(names);
        }
    }

    fn nested_module(&mut self, syntax: &ast::Module) {
        if let Some(&other) = self.module.imports.get(&syntax.name.text) {
            let error = Diagnostic::error(format!("there is already a module named `{}`", syntax.name.text));
            self.report(
                error
                    .primary(syntax.name.span, "")
                    .note(format!("`{}` is imported or defined above", self.spec[other].name)),
            );
        }
        let id = with_stack(|| self.module(syntax, ModuleState { nested: true, ..self.module.clone() }));
        self.module.imports.insert(syntax.name.text.clone(), id);
        self.current().nested_modules.push(id);
    }
}
