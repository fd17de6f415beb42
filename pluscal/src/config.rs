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
        [self.statements(users, line_end).as_str(), &divider, users].concat()
    }

    /// The statements that the translator would add to a configuration, and that `present` lacks.
    pub fn missing_statements(&self, present: &str) -> String {
        let is_missing = |line: &&str| match line.trim_end() {
            "PROPERTY Termination" => !mentions(present, &["Termination"]),
            line => !line.starts_with("CONSTANT") || !assigns(present, "defaultInitValue"),
        };
        self.statements(present, "\n").split_inclusive('\n').filter(is_missing).collect()
    }

    fn statements(&self, users: &str, line_end: &str) -> String {
        let statements = [
            (!mentions(users, &["SPECIFICATION", "INIT", "NEXT"]), "SPECIFICATION Spec"),
            (self.checks_termination && !mentions(users, &["INIT", "NEXT"]), "PROPERTY Termination"),
            (self.uses_default_value, "CONSTANT defaultInitValue = defaultInitValue"),
        ];
        statements.into_iter().filter(|(wanted, _)| *wanted).flat_map(|(_, line)| [line, line_end]).collect()
    }
}

fn mentions(config: &str, words: &[&str]) -> bool {
    Lexer::new(config, 0).any(|token| words.contains(&token.text))
}

fn assigns(config: &str, constant: &str) -> bool {
    let tokens: Vec<_> = Lexer::new(config, 0).collect();
    tokens.windows(2).any(|pair| pair[0].is(constant) && matches!(pair[1].text, "=" | "<"))
}
