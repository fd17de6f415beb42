//! The names of a configuration, resolved.

use tlac_semantics::{ExprId, ExprKind, Operator, Spec};
use tlac_source::{Diagnostic, Span};
use tlac_syntax::Name;
use tlac_syntax::config::Config;

use crate::Options;
use crate::overrides::{count_arguments, operator, undefined};

/// A definition that is asked for by name.
#[derive(Clone)]
pub struct Named {
    pub name: String,
    /// Where it is asked for.
    pub span: Span,
    /// The name as an expression of the root module.
    pub reference: ExprId,
}

/// The formulas of a [`Config`], less those whose names are in error.
pub struct Request {
    pub specification: Option<Named>,
    pub init: Option<Named>,
    pub next: Option<Named>,
    pub view: Option<Named>,
    pub symmetry: Option<Named>,
    pub alias: Option<Named>,
    pub invariants: Vec<Named>,
    pub properties: Vec<Named>,
    pub constraints: Vec<Named>,
    pub action_constraints: Vec<Named>,
    pub postconditions: Vec<Named>,
    pub possible: Vec<Named>,
}

impl Request {
    /// Adds an expression to `spec` for each name.
    pub fn new(spec: &mut Spec, config: &Config, options: &Options, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let mut all = |names: &[Name]| -> Vec<Named> {
            names.iter().filter_map(|name| resolve(spec, name).map_err(|error| diagnostics.push(error)).ok()).collect()
        };
        let mut request = Self {
            specification: all(config.specification.as_slice()).pop(),
            init: all(config.init.as_slice()).pop(),
            next: all(config.next.as_slice()).pop(),
            view: all(config.view.as_slice()).pop(),
            symmetry: all(config.symmetry.as_slice()).pop(),
            alias: all(config.alias.as_slice()).pop(),
            invariants: all(&config.invariants),
            properties: all(&config.properties),
            constraints: all(&config.constraints),
            action_constraints: all(&config.action_constraints),
            postconditions: all(&config.postconditions),
            possible: all(&config.possible),
        };
        for &definition in &options.invariants {
            let name = Name { text: spec[definition].name.clone(), span: spec[definition].span };
            request.invariants.push(refer(spec, &name, Operator::Definition { path: Vec::new(), definition }));
        }
        request
    }
}

fn resolve(spec: &mut Spec, name: &Name) -> Result<Named, Diagnostic> {
    let symbol = spec.lookup(spec.root, &name.text).ok_or_else(|| undefined(spec, name))?;
    match operator(spec, &symbol, name.span)? {
        (operator, 0) => Ok(refer(spec, name, operator)),
        (_, arity) => Err(Diagnostic::error(format!("`{}` takes {}", name.text, count_arguments(arity)))
            .primary(name.span, "")
            .help("a configuration can only name a definition without parameters")),
    }
}

fn refer(spec: &mut Spec, name: &Name, operator: Operator) -> Named {
    let reference = spec.add_expr(ExprKind::Apply(operator, Vec::new()), name.span);
    Named { name: name.text.clone(), span: name.span, reference }
}
