//! The translator's options, from a command line or from the file's `PlusCal options (...)`.

use std::ops::Range;

use crate::lexer::is_word_character;
use crate::problem::{Problem, Result};

const MIN_LINE_WIDTH: usize = 60;

/// The fairness that an option asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fairness {
    Weak,
    Strong,
    WeakNext,
    None,
}

/// How to translate. The options are those of the Java translator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) fairness: Option<Fairness>,
    pub(crate) termination: bool,
    pub(crate) done_disjunct: bool,
    pub(crate) add_labels: bool,
    pub(crate) label_root: String,
    pub(crate) line_width: usize,
    /// Before version 1.5 every translation had `pc` and `Termination`.
    pub(crate) always_pc: bool,
    /// Whether the user wants to be told of added labels (`-reportLabels`).
    pub report_labels: bool,
    /// Whether the whole file is to be saved with `\n` for its line ends (`-unixEOL`).
    pub unix_line_ends: bool,
    /// Whether to write the configuration file (no `-nocfg`).
    pub write_config: bool,
    /// Whether to keep the previous text as a `.old` file (no `-noold`).
    pub keep_old: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            fairness: None,
            termination: false,
            done_disjunct: true,
            add_labels: false,
            label_root: "Lbl_".to_owned(),
            line_width: 78,
            unix_line_ends: false,
            always_pc: false,
            report_labels: false,
            write_config: true,
            keep_old: true,
        }
    }
}

impl Options {
    /// Reads options such as `-wf` and `-labelRoot L`. Dashes are optional.
    ///
    /// # Errors
    /// A sentence about the first word that is wrong.
    pub fn parse<'a>(words: impl IntoIterator<Item = &'a str>) -> std::result::Result<Options, String> {
        let mut options = Options::default();
        options.apply(words)?;
        Ok(options)
    }

    /// These options with those of the file's `PlusCal options (...)`, whose fairness wins.
    pub(crate) fn with_those_in(&self, text: &str) -> Result<Options> {
        let mut options = self.clone();
        if let Some(list) = find_list(text)? {
            options.fairness = None;
            let words = text[list.clone()].split(|c: char| c == ',' || c.is_whitespace()).filter(|w| !w.is_empty());
            options.apply(words).map_err(|message| Problem::new(list, message))?;
            options.fairness = options.fairness.or(self.fairness);
        }
        Ok(options)
    }

    pub(crate) fn effective_fairness(&self) -> Option<Fairness> {
        self.fairness.or(self.termination.then_some(Fairness::Weak))
    }

    fn apply<'a>(&mut self, words: impl IntoIterator<Item = &'a str>) -> std::result::Result<(), String> {
        let mut words = words.into_iter();
        while let Some(word) = words.next() {
            let mut value = || words.next().ok_or_else(|| format!("the option `{word}` needs a value"));
            match word.trim_start_matches('-') {
                "wf" => self.set_fairness(Fairness::Weak)?,
                "sf" => self.set_fairness(Fairness::Strong)?,
                "wfNext" => self.set_fairness(Fairness::WeakNext)?,
                "nof" => self.set_fairness(Fairness::None)?,
                "termination" => self.termination = true,
                "noDoneDisjunct" => self.done_disjunct = false,
                "label" => self.add_labels = true,
                "reportLabels" => (self.add_labels, self.report_labels) = (true, true),
                "nocfg" => self.write_config = false,
                "noold" => self.keep_old = false,
                "unixEOL" => self.unix_line_ends = true,
                "debug" => {}
                "labelRoot" => {
                    let root = value()?;
                    if !root.chars().all(is_word_character) || !root.contains(|c: char| c.is_ascii_alphabetic()) {
                        return Err(format!("`{root}` cannot start a label"));
                    }
                    self.label_root = root.to_owned();
                }
                "lineWidth" => {
                    let width = value()?.parse().ok().filter(|width| *width >= MIN_LINE_WIDTH);
                    self.line_width = width.ok_or(format!("`{word}` needs a number of at least {MIN_LINE_WIDTH}"))?;
                }
                "version" => {
                    let version = value()?;
                    let numbers: Option<Vec<u32>> = version.split('.').map(|number| number.parse().ok()).collect();
                    let numbers = numbers.ok_or_else(|| format!("`{version}` is not a version of PlusCal"))?;
                    self.always_pc = numbers < vec![1, 5];
                }
                "spec" | "myspec" | "spec2" | "myspec2" | "writeAST" => {
                    return Err(format!("`{word}` serves to test the Java translator itself, and is not supported"));
                }
                _ => return Err(format!("`{word}` is not an option of the PlusCal translator")),
            }
        }
        Ok(())
    }

    fn set_fairness(&mut self, fairness: Fairness) -> std::result::Result<(), String> {
        match self.fairness.replace(fairness) {
            Some(other) if other != fairness => Err("give only one of `-wf`, `-sf`, `-wfNext` and `-nof`".to_owned()),
            _ => Ok(()),
        }
    }
}

/// What is between the parentheses of `PlusCal options (...)`.
fn find_list(text: &str) -> Result<Option<Range<usize>>> {
    for (at, word) in text.match_indices("PlusCal") {
        let after = text[at + word.len()..].trim_start().strip_prefix("options");
        let Some(list) = after.and_then(|after| after.trim_start().strip_prefix('(')) else { continue };
        let start = text.len() - list.len();
        let length = list.find(')').ok_or_else(|| Problem::new(at..start, "the list of options is never closed"))?;
        return Ok(Some(start..start + length));
    }
    Ok(None)
}
