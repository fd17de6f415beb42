//! Ties a spec to Rust programs: makes its model into a monitor's, and generates the module with its public types.

mod facade;
mod guides;
mod probes;
mod ranges;
mod schema;

use proc_macro2::TokenStream;
use quote::quote;
use tlac_driver::Prepared;
use tlac_ir::{self as ir, ActionKind, Behaviour, Model};
use tlac_monitor::Schema;
use tlac_shapes::{Program, Shape};
use tlac_source::Diagnostic;
use tlac_syntax::config::Config;

use crate::facade::Facade;

/// A model made ready to judge logs.
pub struct Monitored {
    /// Its initial predicate, actions and invariants, with the steps that a [`Schema`] describes.
    pub prepared: Prepared,
    /// What its logs may say.
    pub schema: Schema,
    program: Program,
    /// For each action of the schema, the shapes of its arguments.
    arguments: Vec<Vec<Shape>>,
}

impl Monitored {
    /// The monitor for a model whose assumptions have been checked. An error if the model has no behaviours.
    pub fn new(checked: &Prepared) -> Result<Self, Diagnostic> {
        let Prepared { session, model: original, description } = checked;
        let Some(Behaviour { init, next }) = &original.behaviour else {
            let help = "give it `SPECIFICATION Spec`, or `INIT Init` and `NEXT Next`";
            return Err(Diagnostic::error("the configuration names no behaviour").help(help));
        };
        let branches = guides::split(next, original);
        let plain = ActionKind::Any(branches.iter().map(|branch| branch.plain.clone()).collect()).at(next.span);
        let (probing, probes) = probes::add(plain, original);
        let gate = ir::Step { name: "Probes".to_owned(), parameters: Vec::new(), span: next.span };
        let probe_steps =
            original.steps.iter().map(|step| ir::Step { name: format!("Probe {}", step.name), ..step.clone() });
        let guided = branches.iter().map(|branch| branch.guided.clone()).chain([probing]).collect();
        // A real run is not bound by constraints, so neither may the shapes be.
        let model = Model {
            name: original.name.clone(),
            symbols: original.symbols.clone(),
            variables: original.variables.clone(),
            state_width: original.state_width,
            locals: original.locals.clone(),
            definitions: original.definitions.clone(),
            procedures: original.procedures.clone(),
            steps: original.steps.iter().cloned().chain(probe_steps).chain([gate]).collect(),
            behaviour: Some(Behaviour { init: init.clone(), next: ActionKind::Any(guided).at(next.span) }),
            invariants: original.invariants.clone(),
            ..Model::default()
        };
        let program = tlac_codegen::specialise(&model, &session.sources);
        let (mut schema, arguments) = schema::describe(original, &program, &probes, &session.sources);
        for branch in branches {
            schema.actions[schema.steps[branch.step.0].action].picks.extend(branch.picks);
        }
        let mut prepared = Prepared::new(session.clone(), model, &[]);
        prepared.description.registers = description.registers.clone();
        Ok(Self { prepared, schema, program, arguments })
    }

    /// The contents of the module `model`, in which `monitored::model()` and `schema::JSON` make up the compiled monitor.
    /// The name `tlac_typed` must resolve in it.
    pub fn model(&self) -> Result<TokenStream, Diagnostic> {
        let Prepared { session, model, description } = &self.prepared;
        let code = tlac_codegen::generate_monitored(model, &self.program, &session.sources, description.clone())?;
        let schema = self.schema.to_json();
        Ok(quote! {
            #code

            pub mod schema {
                pub const JSON: &str = #schema;
            }
        })
    }

    /// The public items of a spec's module, beside which lies the module [`model`](Self::model). The name `tlac_embed`
    /// must resolve in it. With `has_checker`, so does the module `checker` of the original model, and the items
    /// include those that search it. Types are named after the constants of `config`.
    pub fn facade(&self, config: &Config, has_checker: bool) -> TokenStream {
        Facade::new(self, config).items(has_checker)
    }
}
