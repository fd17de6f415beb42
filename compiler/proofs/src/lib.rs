//! Checks inductive invariants, theorems and proof steps on a finite model.
//!
//! Nothing is proved. A claim is tried in every state that its hypotheses allow, reachable or not, with the constants
//! of one configuration.

mod induct;
mod states;
mod theorems;

pub use induct::{Induction, induction};
pub use states::Budget;
pub use theorems::{Claim, Counterexample, Extent, Theorems, Verdict};
use tlac_source::{Sources, Span};
use tlac_syntax::config::Config;

/// What a configuration says about the model itself, as opposed to what is to be checked of it.
fn without_checks(config: &Config) -> Config {
    Config {
        specification: config.specification.clone(),
        init: config.init.clone(),
        next: config.next.clone(),
        constants: config.constants.clone(),
        texts: config.texts.clone(),
        constraints: config.constraints.clone(),
        action_constraints: config.action_constraints.clone(),
        check_deadlock: Some(false),
        ..Config::default()
    }
}

/// Where a user would look for an evaluation error.
fn written_span(failure: &tlac_interpreter::Failure, sources: &Sources) -> Option<Span> {
    failure.spans().iter().copied().find(|span| !sources.is_built_in(span.file))
}
