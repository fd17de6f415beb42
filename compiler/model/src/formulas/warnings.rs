//! What a check of this model leaves out.

use tlac_semantics::FactKind;
use tlac_source::Diagnostic;
use tlac_syntax::config::Config;

use super::Request;
use crate::lower::Lowerer;

impl Lowerer<'_> {
    pub(super) fn warn_of_gaps(&mut self, request: &Request, config: &Config) {
        if self.model.behaviour.is_none()
            && !self.has_errors()
            && let Some(name) = request.invariants.iter().chain(&request.properties).chain(&request.possible).next()
        {
            let error = Diagnostic::error(format!("there is no behaviour of which to check `{}`", name.name))
                .primary(name.span, "")
                .help("add `SPECIFICATION Spec`, or `INIT Init` and `NEXT Next`, to the configuration");
            self.report(error);
        }
        if !self.model.temporal.properties.is_empty() {
            self.warn_of_reductions(config);
        }
        self.warn_of_unchecked_assumptions();
    }

    fn warn_of_reductions(&mut self, config: &Config) {
        let mut warn = |span, what: &str, note: &str| {
            let warning = Diagnostic::warning(format!("temporal properties are checked under {what}"));
            self.report(warning.primary(span, "").note(note));
        };
        if let Some(constraint) = config.constraints.iter().chain(&config.action_constraints).next() {
            let note = "a fair behaviour that the constraint cuts off is not examined, so a false property can pass";
            warn(constraint.span, "a constraint", note);
        }
        if let Some(view) = &config.view {
            warn(view.span, "a view", "merging states can hide a violation, or make up one");
        }
    }

    fn warn_of_unchecked_assumptions(&mut self) {
        let spec = self.spec;
        let checked = &spec[spec.root].facts;
        let mut unchecked = spec.facts().filter(|(id, fact)| {
            let module = &spec[fact.module];
            fact.kind == FactKind::Assumption && !module.built_in && !checked.contains(id)
        });
        if let Some((_, fact)) = unchecked.next() {
            let message = format!("the assumptions of module `{}` are not checked", spec[fact.module].name);
            let note = "as in TLC, only those of the root module and of what it extends are, not those of an instance";
            self.report(Diagnostic::warning(message).primary(fact.span, "").note(note));
        }
    }
}
