//! The translator's part of the configuration file.

use crate::Translation;
use crate::lexer::Lexer;

/// Everything above this line belongs to the translator.
const DIVIDER: &str = "\\* Add statements after this line.";

impl Translation {
    /// The new text of the configuration file, given its present text, which is empty if there is none.
    pub fn config(&self, present: &str) -> String {
        let line_end = crate::file::line_end(present, 0);
        let (divider, users) = match present.find(DIVIDER) {
            Some(at) => (String::new(), &present[at..]),
            None => (format!("{DIVIDER}{line_end}"), present),
        };
        let names_behaviour = Lexer::new(users, 0).any(|token| matches!(token.text, "SPECIFICATION" | "INIT" | "NEXT"));
        let statements = [
            (!names_behaviour, "SPECIFICATION Spec"),
            (self.checks_termination, "PROPERTY Termination"),
            (self.uses_default_value, "CONSTANT defaultInitValue = defaultInitValue"),
        ];
        let ours = statements.into_iter().filter(|(wanted, _)| *wanted).flat_map(|(_, line)| [line, line_end]);
        ours.chain([divider.as_str(), users]).collect()
    }
}
