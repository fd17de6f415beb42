//! The resolved tree.
//!
//! Everything lives in arenas of one [`Spec`], which ids index: `spec[id]`. A module is resolved once, however often it
//! is extended or instantiated; nothing is copied or substituted. Instead each use of a definition carries the chain of
//! instances it is reached through (see [`Operator::Definition`]).

mod expr;
mod extend;
mod proof;

use std::collections::{BTreeSet, HashMap};
use std::ops::{Index, IndexMut};

pub use expr::*;
pub use proof::*;
use tlac_source::Span;

/// A root module and all that it imports, free of name, arity and level errors.
#[derive(Clone, Debug, Default)]
pub struct Spec {
    /// The module that was asked for.
    pub root: ModuleId,
    /// Identifiers and string literals in the order in which TLC first sees them, which is its order of strings, field
    /// names and model values. No duplicates. The configuration's own texts come before all of these.
    pub texts: Vec<String>,
    pub(crate) modules: Vec<Module>,
    pub(crate) declarations: Vec<Declaration>,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) instances: Vec<Instance>,
    pub(crate) locals: Vec<Local>,
    pub(crate) exprs: Vec<Expr>,
    pub(crate) facts: Vec<Fact>,
    pub(crate) levels: crate::levels::Knowledge,
}

/// What has an arena in [`Spec`].
pub(crate) trait Stored {
    type Id;

    fn store(self, spec: &mut Spec) -> Self::Id;
}

macro_rules! arenas {
    ($($id:ident indexes $field:ident of $item:ident;)*) => {$(
        #[doc = concat!("Names one [`", stringify!($item), "`] of a [`Spec`].")]
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl Index<$id> for Spec {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Spec {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$field[id.0 as usize]
            }
        }

        impl Stored for $item {
            type Id = $id;

            fn store(self, spec: &mut Spec) -> $id {
                spec.$field.push(self);
                $id(spec.$field.len() as u32 - 1)
            }
        }

        impl Spec {
            #[doc = concat!("Every [`", stringify!($item), "`] of every loaded module.")]
            pub fn $field(&self) -> impl Iterator<Item = ($id, &$item)> {
                (0..).map($id).zip(&self.$field)
            }
        }
    )*};
}

arenas! {
    ModuleId indexes modules of Module;
    DeclId indexes declarations of Declaration;
    DefId indexes definitions of Definition;
    InstanceId indexes instances of Instance;
    LocalId indexes locals of Local;
    ExprId indexes exprs of Expr;
    FactId indexes facts of Fact;
}

impl Spec {
    /// What `name` means at the end of `module`, whose LOCAL names count. `name` may be a path such as `I!J!Op`.
    pub fn lookup(&self, module: ModuleId, name: &str) -> Option<Symbol> {
        if let Some(symbol) = self[module].scope.get(name) {
            return Some(symbol.clone());
        }
        let (first, rest) = name.split_once('!')?;
        let Symbol::Instance { path, instance } = self[module].scope.get(first)? else { return None };
        let outer: Vec<_> = path.iter().copied().chain([*instance]).collect();
        self.lookup(self[*instance].module, rest)?.through(&outer)
    }

    /// Every name that [`lookup`](Self::lookup) finds in `module` without a `!`, in no particular order.
    pub fn names(&self, module: ModuleId) -> impl Iterator<Item = &str> {
        self[module].scope.keys().map(String::as_str)
    }

    /// The loaded module of this name; the user's, if a built-in one shares it.
    pub fn module_named(&self, name: &str) -> Option<ModuleId> {
        let named = self.modules().filter(|(_, module)| module.name == name);
        named.min_by_key(|(_, module)| module.built_in).map(|(id, _)| id)
    }
}

/// What a module-level name stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A constant or variable.
    Declaration(DeclId),
    /// A definition, or a named theorem or assumption.
    Definition {
        /// The instances it is reached through, outermost first.
        path: Vec<InstanceId>,
        /// The definition.
        definition: DefId,
    },
    /// The `I` of `I == INSTANCE M`.
    Instance {
        /// The instances it is reached through, outermost first.
        path: Vec<InstanceId>,
        /// The instance.
        instance: InstanceId,
    },
}

impl Symbol {
    /// The symbol as seen from outside the instances `outer`, where declarations are not visible.
    pub(crate) fn through(mut self, outer: &[InstanceId]) -> Option<Symbol> {
        let (Symbol::Definition { path, .. } | Symbol::Instance { path, .. }) = &mut self else { return None };
        path.splice(0..0, outer.iter().copied());
        Some(self)
    }
}

/// A module.
#[derive(Clone, Debug, Default)]
pub struct Module {
    /// Its name.
    pub name: String,
    /// From its header to its closing line.
    pub span: Span,
    /// Whether it is one of tlac's own modules rather than a user's file.
    pub built_in: bool,
    /// The modules that it names in EXTENDS.
    pub extends: Vec<ModuleId>,
    /// Its constants and variables, with those of extended modules first, each once.
    pub declarations: Vec<DeclId>,
    /// The definitions written at its own top level, in order, LOCAL ones included.
    pub definitions: Vec<DefId>,
    /// The instances written at its own top level, named or not, in order.
    pub instances: Vec<InstanceId>,
    /// Its assumptions, axioms and theorems in order, with those of extended modules first, each once.
    pub facts: Vec<FactId>,
    pub(crate) scope: HashMap<String, Symbol>,
    /// The names of `scope` that are not LOCAL.
    pub(crate) exports: BTreeSet<String>,
    /// The modules nested in it or in those it extends.
    pub(crate) nested_modules: Vec<ModuleId>,
    /// Whether it is nested in another module, whose declarations it then sees.
    pub(crate) nested: bool,
    /// Whether one of its imports is missing, so that unknown names are no news.
    pub(crate) incomplete: bool,
}

/// A module's CONSTANT or VARIABLE.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// Its name.
    pub name: String,
    /// Where the name is declared.
    pub span: Span,
    /// The module that declares it.
    pub module: ModuleId,
    /// Constant or variable.
    pub kind: DeclarationKind,
    /// The number of arguments of a constant operator; otherwise 0.
    pub arity: usize,
}

/// The two kinds of [`Declaration`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeclarationKind {
    /// CONSTANT.
    Constant,
    /// VARIABLE.
    Variable,
}

/// `Name(parameters) == body`, at the top of a module, in a LET or in a proof.
#[derive(Clone, Debug)]
pub struct Definition {
    /// Its name. Symbols have one spelling: `\leq`, `\geq`, `\o`, `\div`, `\oplus`, `..`, and `-.` for negation.
    pub name: String,
    /// Where the name is written.
    pub name_span: Span,
    /// The whole definition.
    pub span: Span,
    /// The module whose text holds it.
    pub module: ModuleId,
    /// How it was written.
    pub kind: DefinitionKind,
    /// Its parameters.
    pub parameters: Vec<LocalId>,
    /// Its body.
    pub body: ExprId,
    /// Whether it was declared RECURSIVE, or is a function that mentions itself.
    pub recursive: bool,
    /// Whether it belongs to a LET or a proof, so that its body may use the locals in scope there.
    pub nested: bool,
}

/// How a [`Definition`] was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DefinitionKind {
    /// `F == e` or `F(x) == e`.
    Operator,
    /// `f[x \in S] == e`. It has no parameters, and its body is an [`ExprKind::Function`] in which it may occur itself.
    Function,
    /// The name of a theorem, assumption or proof step.
    Fact,
    /// Stands for a subexpression such as `F(a)!lab(b)!2`. Its parameters are the parameters and bound names on the way
    /// there. It shares these [`LocalId`]s, and its body, with the definition that it selects from.
    Selection,
}

/// `I(parameters) == INSTANCE module WITH substitutions`, or an INSTANCE without a name.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The `I`, if there is one.
    pub name: Option<String>,
    /// The whole statement.
    pub span: Span,
    /// The parameters of `I`.
    pub parameters: Vec<LocalId>,
    /// The instantiated module.
    pub module: ModuleId,
    /// One for each of that module's [declarations](Module::declarations), in their order, implicit ones included.
    /// The expressions belong to the scope in which the INSTANCE is written, plus `parameters`.
    ///
    /// A module nested in another also sees the declarations of the outer one. They are not listed here: they keep the
    /// meaning that they have where the INSTANCE is written.
    pub substitutions: Vec<(DeclId, ExprId)>,
    /// Whether it belongs to a LET or a proof, so that its substitutions may use the locals in scope there.
    pub nested: bool,
}

/// A parameter, a bound name, the `@` of an EXCEPT, or a name that a proof introduces.
#[derive(Clone, Debug)]
pub struct Local {
    /// Its name.
    pub name: String,
    /// Where it is introduced.
    pub span: Span,
    /// The number of arguments of an operator parameter such as `op(_, _)`; otherwise 0.
    pub arity: usize,
    /// Constant, except for NEW VARIABLE, NEW STATE, NEW ACTION and NEW TEMPORAL.
    pub level: Level,
}

/// What an expression may depend on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Level {
    /// Nothing that changes.
    #[default]
    Constant,
    /// One state.
    State,
    /// A pair of states.
    Action,
    /// A whole behaviour.
    Temporal,
}
