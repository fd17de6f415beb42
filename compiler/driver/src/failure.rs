//! Why a spec could not be made into a model.

use tlac_source::Diagnostic;

/// What was at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// A module: its file, syntax, names or levels.
    Module,
    /// The configuration, or the way it fits the spec.
    Configuration,
    /// An assumption that is false or cannot be evaluated.
    Assumption,
    /// An expression that cannot be evaluated.
    Evaluation,
}

impl Stage {
    /// TLC's exit code for a failure at this stage.
    pub fn exit_code(self) -> u8 {
        match self {
            Stage::Module => 150,
            Stage::Configuration => 151,
            Stage::Assumption => 10,
            Stage::Evaluation => 75,
        }
    }

    /// A failure at this stage.
    pub fn fail(self, diagnostics: impl IntoIterator<Item = Diagnostic>) -> Failure {
        Failure { stage: self, diagnostics: diagnostics.into_iter().collect() }
    }
}

/// One or more errors, with any warnings that came with them.
#[derive(Clone, Debug)]
pub struct Failure {
    /// What was at fault.
    pub stage: Stage,
    /// To be rendered against the sources of the session that failed.
    pub diagnostics: Vec<Diagnostic>,
}
