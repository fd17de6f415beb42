//! Binds a spec to its configuration and lowers it to the model.
//!
//! The work is a partial evaluation. Names are looked up in an *environment* that binds each either to a value that
//! the lowered code computes, or *by name* to an expression with its own environment. Instances, operator arguments and
//! primed arguments are all by-name bindings, and vanish as a definition is specialised to those that it uses.
//!
//! | Module | Job |
//! |---|---|
//! | `overrides` | what the configuration's constants mean |
//! | `summary` | which names an expression uses, and how |
//! | `scope` | environments, and closures as the keys of specialised definitions |
//! | `lower` | expressions and actions |
//! | `formulas` | specifications and properties, taken apart |

mod describe;
mod formulas;
mod lower;
mod overrides;
mod prune;
mod scope;
mod summary;

pub use describe::{describe, locate, warning};
use formulas::Request;
use lower::Lowerer;
use overrides::Overrides;
use scope::Env;
use tlac_ir::{Expr, Model};
use tlac_semantics::{DefId, Spec};
use tlac_source::{Diagnostic, Sources};
use tlac_syntax::config::Config;

/// What a command line adds to a configuration.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Constants or definitions, and the definitions that replace them. They win over the configuration's entries.
    pub constants: Vec<(String, DefId)>,
    /// Invariants to check after the configuration's.
    pub invariants: Vec<DefId>,
}

/// The outcome of [`bind`].
#[derive(Clone, Debug)]
pub struct Bound {
    /// What is to be checked.
    pub model: Model,
    /// Why a result may mean less than it seems to.
    pub warnings: Vec<Diagnostic>,
}

/// Makes the model of a spec. Its assumptions are lowered, not checked.
///
/// Every error is one of the configuration, or of the way in which it fits the spec; warnings may come with them.
pub fn bind(spec: &Spec, config: &Config, sources: &Sources, options: &Options) -> Result<Bound, Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let spec = &mut spec.clone();
    let request = Request::new(spec, config, options, &mut diagnostics);
    let overrides = Overrides::new(spec, config, options, &mut diagnostics);
    diagnostics.extend(overrides.missing_constants(spec, config));
    let mut lowerer = Lowerer::new(spec, sources, &overrides, diagnostics);
    lowerer.formulas(&request, config);
    let (mut model, warnings) = lowerer.finish(None)?;
    prune::prune(&mut model);
    Ok(Bound { model, warnings })
}

/// Lowers one definition without parameters, and what it calls. Only the constants of the configuration count, and
/// one without a value is an error only if it is used.
pub fn expression(
    spec: &Spec,
    config: &Config,
    sources: &Sources,
    options: &Options,
    definition: DefId,
) -> Result<(Model, Expr), Vec<Diagnostic>> {
    let mut diagnostics = Vec::new();
    let overrides = Overrides::new(spec, config, options, &mut diagnostics);
    let mut lowerer = Lowerer::new(spec, sources, &overrides, diagnostics);
    let mut expr = lowerer.value(spec[definition].body, &Env::default());
    let (model, _) = lowerer.finish(Some(&mut expr))?;
    Ok((model, expr))
}
