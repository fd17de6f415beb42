//! Definitions of operators and functions, and RECURSIVE.

use std::collections::HashMap;

use tlac_source::{Diagnostic, Span};
use tlac_syntax::Name;
use tlac_syntax::ast::{self, Item};

use super::scope::Binding;
use super::{Resolver, count_arguments};
use crate::{DefId, Definition, DefinitionKind, Expr, ExprId, ExprKind, LetItem, LocalId, Operator, Stored, Symbol};

/// The operators of one module or LET that are declared RECURSIVE and not yet defined.
pub(super) type Promises = HashMap<String, DefId>;

impl Resolver<'_> {
    /// The items of a LET or a DEFINE step, whose names stay in scope.
    pub(super) fn nested_items(&mut self, items: &[Item]) -> Vec<LetItem> {
        let was_nested = std::mem::replace(&mut self.nested, true);
        let mut promises = Promises::new();
        let items = items.iter().filter_map(|item| self.item(item, &mut promises)).collect();
        self.report_broken(promises);
        self.nested = was_nested;
        items
    }

    pub(super) fn item(&mut self, item: &Item, promises: &mut Promises) -> Option<LetItem> {
        let definition = match item {
            Item::Recursive(signatures) => {
                promises
                    .extend(signatures.iter().map(|signature| (signature.name.text.clone(), self.promise(signature))));
                return None;
            }
            Item::Instance(instance) => return self.instance(instance).map(LetItem::Instance),
            Item::Operator(name, parameters, body) => self.operator(name, parameters, body, promises),
            Item::Function(name, bounds, body) => self.function(name, bounds, body, promises),
        };
        Some(LetItem::Definition(definition))
    }

    pub(super) fn new_definition(
        &mut self,
        name: &Name,
        kind: DefinitionKind,
        parameters: Vec<LocalId>,
        body: ExprId,
    ) -> DefId {
        Definition {
            name: name.text.clone(),
            name_span: name.span,
            span: name.span.to(self.spec[body].span),
            module: self.module.id,
            kind,
            parameters,
            body,
            recursive: false,
            nested: self.nested,
        }
        .store(self.spec)
    }

    pub(super) fn bind_definition(&mut self, name: &Name, definition: DefId) {
        self.bind(name, Binding::Symbol(Symbol::Definition { path: Vec::new(), definition }));
    }

    /// Introduces a name whose body comes later.
    fn forward(&mut self, name: &Name, arity: usize) -> DefId {
        let parameters = (0..arity).map(|_| self.hidden_local("_", name.span)).collect();
        let body = self.placeholder(name.span);
        let definition = self.new_definition(name, DefinitionKind::Operator, parameters, body);
        self.bind_definition(name, definition);
        definition
    }

    fn promise(&mut self, signature: &ast::Signature) -> DefId {
        let definition = self.forward(&signature.name, signature.arity);
        self.spec[definition].recursive = true;
        definition
    }

    /// Where a [forward](Self::forward) definition has been used so far.
    fn first_use(&self, id: DefId) -> Option<Span> {
        let since_declaration = &self.spec.exprs[self.spec[id].body.0 as usize..];
        let uses = |expr: &&Expr| matches!(expr.kind, ExprKind::Apply(Operator::Definition { definition, .. }, _) if definition == id);
        since_declaration.iter().find(uses).map(|expr| expr.span)
    }

    /// Gives a [forward](Self::forward) definition its body.
    fn complete(&mut self, id: DefId, name: &Name, kind: DefinitionKind, parameters: Vec<LocalId>, body: ExprId) {
        let declared = self.spec[id].clone();
        if declared.parameters.len() != parameters.len() {
            let error = Diagnostic::error(format!("`{}` does not match its RECURSIVE declaration", name.text))
                .primary(name.span, format!("defined with {}", count_arguments(parameters.len())))
                .secondary(declared.name_span, format!("declared with {}", count_arguments(declared.parameters.len())));
            return self.report(error);
        }
        let span = name.span.to(self.spec[body].span);
        self.spec[id] = Definition { name_span: name.span, span, kind, parameters, body, ..declared };
    }

    fn operator(
        &mut self,
        name: &Name,
        parameters: &[ast::Signature],
        body: &ast::Expr,
        promises: &mut Promises,
    ) -> DefId {
        let end = body.span;
        if let Some(&promised) = promises.get(&name.text)
            && parameters.iter().any(|parameter| parameter.arity > 0)
            && let Some(early) = self.first_use(promised)
        {
            let error = Diagnostic::error(format!(
                "`{}` takes an operator, so it cannot be used before it is defined",
                name.text
            ));
            self.report(error.primary(early, "").secondary(name.span, "defined here"));
        }
        let (parameters, body) = self.scoped(|resolver| {
            let parameters = resolver.bind_parameters(parameters);
            // RECURSIVE does not say which parameters are operators, and calls in the body need to know.
            if let Some(&promised) = promises.get(&name.text)
                && resolver.spec[promised].parameters.len() == parameters.len()
            {
                resolver.spec[promised].parameters.clone_from(&parameters);
            }
            (parameters, resolver.with_labels(|resolver| resolver.expr(body)))
        });
        let definition = if let Some(promised) = promises.remove(&name.text) {
            self.complete(promised, name, DefinitionKind::Operator, parameters, body);
            promised
        } else {
            let definition = self.new_definition(name, DefinitionKind::Operator, parameters, body);
            self.bind_definition(name, definition);
            definition
        };
        self.spec[definition].span = name.span.to(end);
        definition
    }

    fn function(&mut self, name: &Name, bounds: &[ast::Bound], body: &ast::Expr, promises: &mut Promises) -> DefId {
        let (definition, function) = self.with_labels(|resolver| {
            let sets = resolver.bound_sets(bounds);
            let definition = promises.remove(&name.text).unwrap_or_else(|| resolver.forward(name, 0));
            let (bounds, value) = resolver.under_bounds(bounds, sets, body);
            resolver.spec[definition].recursive |= resolver.first_use(definition).is_some();
            (definition, resolver.add(ExprKind::Function(bounds, value), name.span.to(body.span)))
        });
        self.complete(definition, name, DefinitionKind::Function, Vec::new(), function);
        definition
    }

    pub(super) fn report_broken(&mut self, promises: Promises) {
        let mut broken: Vec<_> = promises.into_values().collect();
        broken.sort();
        for definition in broken {
            let Definition { name, name_span, .. } = &self.spec[definition];
            let error =
                Diagnostic::error(format!("`{name}` is declared RECURSIVE but never defined")).primary(*name_span, "");
            self.report(error.note("the definition must be in the same module or LET as the declaration"));
        }
    }
}
