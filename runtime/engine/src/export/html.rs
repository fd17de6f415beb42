//! The result of a run as one page that needs nothing else. `page/page.js` describes the data that it is given.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::{Value as Json, json};
use tlac_value::Value;

use crate::report::headline;
use crate::{Action, Description, Ending, Finding, Outcome, Statistics, TraceEnding, TraceState, Violation};

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
const SCRIPT: &str = include_str!("page/page.js");

/// The page that `--report` writes. Of several findings it shows the first.
pub fn html_report(description: &Description, outcome: &Outcome) -> String {
    let finding = outcome.findings.first();
    let mut values = Values::default();
    let (steps, loop_start) = finding.map(|finding| steps(description, finding, &mut values)).unwrap_or_default();
    let actions = description.steps.iter().map(|step| {
        let location = match &step.algorithm {
            Some(place) => format!("{place} · {}", step.location),
            None => step.location.to_string(),
        };
        // The text starts in the middle of a line, and its later lines are indented to match.
        let source = " ".repeat(step.location.start.column.saturating_sub(1) as usize) + &step.source;
        json!({"name": step.name, "location": location, "source": dedented(&source)})
    });
    let coverage = outcome.coverage.iter().enumerate().map(|(action, counts)| {
        let distinct = outcome.simulation.is_none().then_some(counts.distinct);
        json!({"action": action, "distinct": distinct, "generated": counts.generated})
    });
    let (verdict, details) = verdict(description, outcome);
    let data = json!({
        "model": description.name,
        "verdict": verdict,
        "details": details,
        "passed": outcome.is_success(),
        "counts": counts(outcome),
        "warnings": outcome.warnings.iter().map(|warning| warning.message.as_str()).collect::<Json>(),
        "notes": finding.map_or(&[][..], |finding| &finding.notes),
        "actions": actions.collect::<Json>(),
        "coverage": coverage.collect::<Json>(),
        "steps": steps,
        "loopStart": loop_start,
        "values": values.entries,
    });
    // Without `<`, nothing in the data can end its script element. It goes in last, so it is never searched for marks.
    let data = data.to_string().replace('<', "\\u003c");
    PAGE.replacen("/*STYLE*/", STYLE, 1).replacen("/*SCRIPT*/", SCRIPT, 1).replacen("/*DATA*/", &data, 1)
}

/// The result in a sentence, and what more there is to say.
fn verdict(description: &Description, outcome: &Outcome) -> (String, String) {
    if let Some(finding) = outcome.findings.first() {
        let details = match &finding.violation {
            Violation::Error(fault, _) => format!("{}\n{}\n{}", fault.error, fault.location, fault.location.excerpt),
            _ => String::new(),
        };
        return (headline(description, finding).trim_end_matches([':', '.']).to_owned(), details.trim_end().to_owned());
    }
    let (verdict, details) = match &outcome.ending {
        Ending::Complete => ("No error has been found", ""),
        Ending::Sampled => ("No error has been found in the behaviors simulated", ""),
        Ending::Exited => ("The spec ended the search; no error has been found so far", ""),
        Ending::Stopped | Ending::Cancelled | Ending::Suspended => {
            ("The search was interrupted, and has no result", "")
        }
        Ending::Failed(reason) | Ending::Crashed(reason) => ("The search failed", reason.as_str()),
    };
    (verdict.to_owned(), details.to_owned())
}

fn counts(outcome: &Outcome) -> Vec<(&'static str, u64)> {
    let Statistics { generated, distinct, queued, depth, elapsed, .. } = outcome.statistics;
    let mut counts = match outcome.simulation {
        Some(sample) => vec![("Behaviors", sample.behaviours), ("Longest", depth)],
        None => vec![("Distinct states", distinct), ("Left on queue", queued), ("Depth", depth)],
    };
    counts.extend([("States generated", generated), ("Milliseconds", elapsed.as_millis() as u64)]);
    counts.extend((outcome.finding_count > 1).then_some(("Violations", outcome.finding_count)));
    counts
}

/// The rows of a trace, and the one at which its loop starts.
fn steps(description: &Description, finding: &Finding, values: &mut Values) -> (Vec<Json>, Option<usize>) {
    let states = &finding.trace.states;
    let mut row = |label: String, action: Option<&Action>, state: &TraceState| json!({"label": label, "action": action.map(|action| action.step), "state": values.state(description, state)});
    let label = |action: Option<&Action>, otherwise: &str| {
        action.map_or(otherwise.to_owned(), |action| action.label(description))
    };
    let mut rows = Vec::new();
    for (index, state) in states.iter().enumerate() {
        let action = state.action.as_ref();
        rows.push(row(label(action, if index == 0 { "Initial state" } else { "Next" }), action, state));
    }
    let (start, label, action) = match &finding.trace.ending {
        TraceEnding::Finite => return (rows, None),
        TraceEnding::Stuttering => (states.len() - 1, "Stuttering for ever".to_owned(), None),
        TraceEnding::BackTo { index, action } => {
            (*index, format!("Back to state {}: {}", index + 1, label(action.as_ref(), "Next")), action.as_ref())
        }
    };
    rows.push(row(label, action, &states[start]));
    (rows, Some(start))
}

fn dedented(text: &str) -> String {
    let indentation = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let common = text.lines().filter(|line| !line.trim().is_empty()).map(indentation).min().unwrap_or(0);
    text.lines().map(|line| &line[common.min(indentation(line))..]).collect::<Vec<_>>().join("\n")
}

/// Each distinct value of a trace, once. Consecutive states share most of theirs.
#[derive(Default)]
struct Values {
    entries: Vec<Entry>,
    indices: HashMap<Entry, usize>,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
#[serde(untagged)]
enum Entry {
    Atom(String),
    Compound {
        kind: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        keys: Option<Vec<usize>>,
        items: Vec<usize>,
    },
}

impl Values {
    fn state(&mut self, description: &Description, state: &TraceState) -> usize {
        let (mut keys, mut items) = (Vec::new(), Vec::new());
        for (name, value) in state.shown(description) {
            keys.push(self.intern(Entry::Atom(name.to_owned())));
            items.push(match value {
                Some(value) => self.add(value),
                None => self.intern(Entry::Atom("(no value)".to_owned())),
            });
        }
        self.intern(Entry::Compound { kind: "record", keys: Some(keys), items })
    }

    fn add(&mut self, value: &Value) -> usize {
        let (kind, keys, items): (_, _, &[Value]) = match value {
            Value::Set(set) => ("set", None, set),
            Value::Function(function) => {
                let names: Option<Vec<_>> = function.pairs().map(|(key, _)| field_name(&key)).collect();
                let (kind, keys) = match (function.keys(), names) {
                    (None, _) => ("sequence", None),
                    (_, Some(names)) => ("record", Some(names.into_iter().map(|name| self.intern(name)).collect())),
                    (Some(keys), None) => ("function", Some(keys.iter().map(|key| self.add(key)).collect())),
                };
                (kind, keys, function.values())
            }
            _ => return self.intern(Entry::Atom(value.to_string())),
        };
        let items = items.iter().map(|item| self.add(item)).collect();
        self.intern(Entry::Compound { kind, keys, items })
    }

    fn intern(&mut self, entry: Entry) -> usize {
        *self.indices.entry(entry).or_insert_with_key(|entry| {
            self.entries.push(entry.clone());
            self.entries.len() - 1
        })
    }
}

/// A key as it is written in a record, if it can be.
fn field_name(key: &Value) -> Option<Entry> {
    let name = key.as_str().ok()?;
    let is_word = name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    (is_word && name.chars().any(|character| character.is_ascii_alphabetic())).then(|| Entry::Atom(name.to_owned()))
}
