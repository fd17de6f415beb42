//! Generates the Rust source of a checker.
//!
//! The input is a model that has been level-checked and bound, so nothing is left to reject: whatever has no static
//! shape is computed with dynamic values. The output depends only on the crate `tlac-typed`.

mod atoms;
mod code;
mod constant;
mod convert;
mod declare;
mod explain;
mod expr;
mod generator;
mod monitored;
mod names;
mod plan;
mod position;
mod print;
mod state;
mod ty;

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;
use tlac_engine::Description;
use tlac_interpreter::Evaluator;
use tlac_ir::{Expr, LocalId, Model};
use tlac_shapes::{Constants, Program, Reach};
use tlac_source::{Diagnostic, Sources, Span};
use tlac_value::{ConstantHost, Value};

use crate::generator::{Generator, Helper, Module, preamble, submodule};
pub use crate::monitored::generate_monitored;
pub use crate::names::{fields, variants};
pub use crate::print::print;

/// A generated source file.
#[derive(Clone, Debug)]
pub struct File {
    /// Its path in the cargo project.
    pub path: String,
    /// Its text.
    pub text: String,
}

/// The files of the module `model`, whose function `model()` gives the checker's `tlac_engine::Model`.
pub fn generate(model: &Model, sources: &Sources, description: Description) -> Result<Vec<File>, Diagnostic> {
    let modules = modules(model, &specialise_for(Reach::Constrained, model, sources), sources, description)?;
    let all: Vec<_> = modules.keys().copied().collect();
    let file = |(&module, items): (&Module, &TokenStream)| {
        let (path, tokens) = match (module, preamble(&all, |_| quote!(;))) {
            (Module::Root, preamble) => ("src/model.rs".into(), quote!(#preamble #items)),
            _ => (format!("src/model/{}.rs", module.name()), submodule(module, items)),
        };
        Ok(File { path, text: print::print(tokens)? })
    };
    modules.iter().map(file).collect()
}

/// The same module's contents with its submodules inline, for a macro. The name `tlac_typed` must resolve in it.
pub fn generate_inline(model: &Model, sources: &Sources, description: Description) -> Result<TokenStream, Diagnostic> {
    Ok(inline(&modules(model, &specialise(model, sources), sources, description)?))
}

fn inline(modules: &BTreeMap<Module, TokenStream>) -> TokenStream {
    let preamble = preamble(&Vec::from_iter(modules.keys().copied()), |module| {
        let contents = submodule(module, &modules[&module]);
        quote!({ #contents })
    });
    let items = &modules[&Module::Root];
    quote!(#preamble #items)
}

/// Each variable's layout and size in words, and for a dynamic value the line that made it so.
pub fn explain(model: &Model, sources: &Sources) -> String {
    Generator::new(model, &specialise_for(Reach::Constrained, model, sources), sources).explanation()
}

/// Infers a model's shapes, with the interpreter for its constants.
pub fn specialise(model: &Model, sources: &Sources) -> Program {
    specialise_for(Reach::Unconstrained, model, sources)
}

fn specialise_for(reach: Reach, model: &Model, sources: &Sources) -> Program {
    let evaluator = Evaluator::new(model.symbols.clone());
    tlac_shapes::specialise(model, &mut Interpreted { model, sources, evaluator, host: ConstantHost::default() }, reach)
}

fn modules(
    model: &Model,
    program: &Program,
    sources: &Sources,
    description: Description,
) -> Result<BTreeMap<Module, TokenStream>, Diagnostic> {
    generator(model, program, sources)?.modules(description)
}

fn generator<'g>(model: &'g Model, program: &'g Program, sources: &'g Sources) -> Result<Generator<'g>, Diagnostic> {
    let generator = Generator::new(model, program, sources);
    if generator.atoms.len() >= usize::from(u16::MAX) {
        let limit = format!("a compiled model can have at most {} strings and model values", u16::MAX - 1);
        return Err(Diagnostic::error(limit).help("check it with `--engine interpret`"));
    }
    Ok(generator)
}

struct Interpreted<'m> {
    model: &'m Model,
    sources: &'m Sources,
    evaluator: Evaluator,
    host: ConstantHost,
}

impl Constants for Interpreted<'_> {
    fn evaluate(&mut self, expr: &Expr, locals: &[(LocalId, Value)], fuel: Option<u64>) -> Option<Value> {
        self.evaluator.set_fuel(fuel);
        self.evaluator.evaluate(self.model, expr, locals, &mut self.host).ok()
    }

    fn is_library(&self, span: Span) -> bool {
        self.sources.is_built_in(span.file)
    }
}
