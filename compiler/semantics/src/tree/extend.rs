//! Adding to a spec, for commands that check formulas of their own making.

use tlac_source::Span;

use super::{
    DefId, Definition, DefinitionKind, Expr, ExprId, ExprKind, Level, LocalId, Operator, Spec, Stored, Symbol,
};

impl Spec {
    /// Adds an expression, unchecked. Its level is the highest of its operands' and that of what it names, so it must
    /// not be an operator such as a prime that has a level of its own; for those, set [`Expr::level`] afterwards.
    pub fn add_expr(&mut self, kind: ExprKind, span: Span) -> ExprId {
        let own = match kind {
            ExprKind::Apply(Operator::Definition { definition, .. }, _) => self[self[definition].body].level,
            ExprKind::Apply(Operator::Declaration(id), _) if self[id].kind == super::DeclarationKind::Variable => {
                Level::State
            }
            _ => Level::Constant,
        };
        let level = kind.children().into_iter().map(|child| self[child].level).fold(own, Level::max);
        Expr { kind, span, level }.store(self)
    }

    /// Adds a definition to the root module. It is in no scope until it is [exposed](Self::expose), or, if `nested`,
    /// listed in a LET.
    pub fn add_definition(&mut self, name: &str, parameters: Vec<LocalId>, body: ExprId, nested: bool) -> DefId {
        let (name, span, module, kind) = (name.to_owned(), self[body].span, self.root, DefinitionKind::Selection);
        Definition { name, name_span: span, span, module, kind, parameters, body, recursive: false, nested }.store(self)
    }

    /// Makes `definition` what its name means in the root module, so that a configuration can mention it.
    pub fn expose(&mut self, definition: DefId) {
        let (root, name) = (self.root, self[definition].name.clone());
        self[root].scope.insert(name, Symbol::Definition { path: Vec::new(), definition });
    }
}
