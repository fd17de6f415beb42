//! Findings and results as text. Lines that scripts know from TLC keep its wording.

use std::fmt::Write;
use std::time::Duration;

use tlac_value::Value;

use crate::{
    Action, Activity, Description, Ending, Fault, Finding, Formula, Location, Outcome, Sample, Statistics, TraceEnding,
    TraceState, Violation, Warning,
};

/// Whether to use terminal colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// For logs and tests.
    Plain,
    /// With ANSI escapes.
    Colour,
}

const BAD: &str = "1;31";
const GOOD: &str = "1;32";
const NOTABLE: &str = "1;33";
const STRONG: &str = "1";
const FAINT: &str = "2";

/// The most lines of source that are shown with an error.
const EXCERPT_LINES: usize = 6;

impl Style {
    fn paint(self, code: &str, text: &str) -> String {
        match self {
            Self::Colour if !text.is_empty() => format!("\x1b[{code}m{text}\x1b[0m"),
            _ => text.to_owned(),
        }
    }

    fn error(self, text: &str) -> String {
        format!("{} {}\n", self.paint(BAD, "Error:"), self.paint(STRONG, text))
    }
}

/// A finding in one sentence.
pub fn headline(description: &Description, finding: &Finding) -> String {
    let names = finding.violation.names(description);
    let name = names.first().copied().unwrap_or_default();
    match &finding.violation {
        Violation::Assumption { location, fault: None } => format!("Assumption {location} is false."),
        Violation::Assumption { location, .. } => format!("Evaluating assumption {location} failed."),
        Violation::Invariant(_) if finding.trace.states.len() == 1 => {
            format!("Invariant {name} is violated by the initial state:")
        }
        Violation::Invariant(_) => format!("Invariant {name} is violated."),
        Violation::InitialProperty(_) => format!("Property {name} is violated by the initial state:"),
        Violation::ActionProperty(_) => format!("Action property {name} is violated."),
        Violation::Deadlock => "Deadlock reached.".to_owned(),
        Violation::Temporal { .. } => match &names[..] {
            [] | [_] => format!("Temporal property {name} was violated."),
            [first, second] => format!("Temporal properties {first} and {second} were violated."),
            [most @ .., last] => format!("Temporal properties {}, and {last} were violated.", most.join(", ")),
        },
        Violation::Postcondition(index) => {
            format!("Postcondition {name} at {} is false.", description.postconditions[*index].location)
        }
        Violation::Error(fault, activity) => {
            format!("Evaluating {} failed.", subject(description, fault, activity, name))
        }
    }
}

fn subject(description: &Description, fault: &Fault, activity: &Activity, name: &str) -> String {
    match (activity, &fault.context) {
        (Activity::Evaluating(Formula::Invariant(_)), _) => format!("invariant {name}"),
        (Activity::Evaluating(Formula::Postcondition(_)), _) => format!("postcondition {name}"),
        (Activity::Evaluating(Formula::View), _) => "the view".to_owned(),
        (Activity::Evaluating(Formula::Alias), _) => "the alias".to_owned(),
        (Activity::Evaluating(_), _) => format!("property {name}"),
        (_, Some(context)) => context.clone(),
        (Activity::Init, None) => "the initial predicate".to_owned(),
        (Activity::Next(Some(action)), None) => format!("action {}", action.label(description)),
        (Activity::Next(None), None) => "the next-state relation".to_owned(),
        (Activity::Invariants, None) => "the invariants".to_owned(),
    }
}

/// A finding with its trace, ending in a newline.
pub fn describe(description: &Description, finding: &Finding, style: Style) -> String {
    let mut out = style.error(&headline(description, finding));
    if let Some(fault) = finding.violation.fault() {
        let _ = writeln!(out, "{}", fault.error);
        out += &excerpt(&fault.location, style);
    } else if let Violation::Assumption { location, .. } = &finding.violation {
        out += &excerpt(location, style);
    }
    match (&finding.violation, &finding.trace.states[..]) {
        (_, []) => {}
        (Violation::Invariant(_) | Violation::InitialProperty(_), [only]) => {
            write_state(&mut out, description, only, None, style);
        }
        (violation, _) => {
            out += &style.error(match violation {
                Violation::Temporal { .. } => "The following behavior constitutes a counter-example:",
                _ => "The behavior up to this point is:",
            });
            write_trace(&mut out, description, finding, style);
        }
    }
    for note in &finding.notes {
        let _ = writeln!(out, "{note}");
    }
    out
}

/// What TLC writes after `State 3: `, such as `<Send(p1) line 20, col 5 to line 23, col 30 of module Spec>`.
pub fn step_heading(description: &Description, action: Option<&Action>, is_first: bool) -> String {
    match action {
        Some(action) => format!("<{} {}>", action.label(description), description.steps[action.step].location),
        None if is_first => "<Initial predicate>".to_owned(),
        None => "<Next-state relation>".to_owned(),
    }
}

fn write_trace(out: &mut String, description: &Description, finding: &Finding, style: Style) {
    let heading = |action: Option<&Action>, is_first: bool| {
        let heading = step_heading(description, action, is_first);
        match action.and_then(|action| description.steps[action.step].algorithm.as_ref()) {
            Some(place) => format!("{heading} {place}"),
            None => heading,
        }
    };
    let states = &finding.trace.states;
    for (index, state) in states.iter().enumerate() {
        let number = style.paint(STRONG, &format!("State {}:", index + 1));
        let _ = writeln!(out, "{number} {}", heading(state.action.as_ref(), index == 0));
        write_state(out, description, state, index.checked_sub(1).map(|previous| &states[previous]), style);
    }
    let (label, rest) = match &finding.trace.ending {
        TraceEnding::Finite => return,
        TraceEnding::Stuttering => (format!("State {}:", states.len() + 1), "Stuttering".to_owned()),
        TraceEnding::BackTo { index, action } => {
            (format!("Back to state {}:", index + 1), heading(action.as_ref(), false))
        }
    };
    let _ = writeln!(out, "{} {rest}\n", style.paint(STRONG, &label));
}

fn write_state(
    out: &mut String,
    description: &Description,
    state: &TraceState,
    previous: Option<&TraceState>,
    style: Style,
) {
    let (shown, before) = (state.shown(description), previous.map(|previous| previous.shown(description)));
    let bullet = if shown.len() == 1 { "" } else { "/\\ " };
    for &(name, value) in &shown {
        let next_line = format!("\n{:width$}", "", width = format!("{bullet}{name} = ").chars().count());
        let aligned = |value: &Value| value.pretty().replace('\n', &next_line);
        let text = value.map_or_else(|| "null".to_owned(), aligned);
        let old = before.iter().flatten().find(|(old_name, _)| *old_name == name).and_then(|(_, old)| *old);
        let line = match old {
            Some(old) if style == Style::Colour && Some(old) == value => {
                style.paint(FAINT, &format!("{bullet}{name} = {text}"))
            }
            Some(old) if style == Style::Colour => {
                format!("{bullet}{} = {}", style.paint(NOTABLE, name), highlight(&aligned(old), &text, style))
            }
            _ => format!("{bullet}{name} = {text}"),
        };
        let _ = writeln!(out, "{line}");
    }
    out.push('\n');
}

/// The new text, with the words marked that lie between the start and the end that it shares with the old.
fn highlight(old: &str, new: &str, style: Style) -> String {
    fn words(text: &str) -> Vec<&[u8]> {
        let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_\"".contains(byte);
        text.as_bytes().chunk_by(|left, right| in_word(left) && in_word(right)).collect()
    }
    let (old_words, new_words) = (words(old), words(new));
    let same = |(left, right): &(&&[u8], &&[u8])| left == right;
    let start = old_words.iter().zip(&new_words).take_while(same).count();
    let end = old_words[start..].iter().rev().zip(new_words[start..].iter().rev()).take_while(same).count();
    let offset = |count: usize| new_words[..count].iter().map(|word| word.len()).sum::<usize>();
    let (from, to) = (offset(start), offset(new_words.len() - end));
    format!("{}{}{}", &new[..from], style.paint(NOTABLE, &new[from..to]), &new[to..])
}

/// A location with its source lines underlined.
pub fn excerpt(location: &Location, style: Style) -> String {
    let Location { file, start, end, .. } = location;
    if start.line == 0 {
        return String::new();
    }
    let lines = || (start.line..=end.line).zip(location.excerpt.lines()).take(EXCERPT_LINES);
    let width = lines().last().map_or(start.line, |(number, _)| number).to_string().len();
    let mut out = format!("{:width$}--> {file}:{}:{}\n", "", start.line, start.column);
    for (number, line) in lines() {
        let indentation = line.chars().take_while(|character| character.is_whitespace()).count();
        let from = if number == start.line { start.column.saturating_sub(1) as usize } else { indentation };
        let to = if number == end.line { end.column as usize } else { line.trim_end().chars().count() };
        let marks = style.paint(BAD, &"^".repeat(to.saturating_sub(from)));
        let _ = writeln!(out, "{number:width$} | {}\n{:width$} | {:from$}{marks}", line.replace('\t', " "), "", "");
    }
    out
}

pub(super) fn warning(warning: &Warning, style: Style) -> String {
    let place = warning.location.as_ref().map(|at| format!(" ({}:{}:{})", at.file, at.start.line, at.start.column));
    format!("{} {}{}\n", style.paint(NOTABLE, "Warning:"), warning.message, place.unwrap_or_default())
}

/// The closing lines of a run.
pub(super) fn summary(description: &Description, outcome: &Outcome, coverage: bool, style: Style) -> String {
    let mut out = String::new();
    if let [Finding { violation: Violation::Assumption { .. }, .. }] = outcome.findings[..] {
        return out;
    }
    if coverage {
        out += "Coverage by action, as distinct states : states generated\n";
        for (step, counts) in description.steps.iter().zip(&outcome.coverage) {
            let _ = writeln!(out, "<{} {}>: {}:{}", step.name, step.location, counts.distinct, counts.generated);
        }
    }
    out += &match (&outcome.ending, outcome.finding_count) {
        (Ending::Complete, 0) => style.paint(GOOD, "Model checking completed. No error has been found.") + "\n",
        (Ending::Sampled, 0) => style.paint(GOOD, "Simulation completed. No error has been found.") + "\n",
        (Ending::Cancelled, 0) if outcome.simulation.is_some() => {
            "The simulation was interrupted. No error has been found so far.\n".to_owned()
        }
        (Ending::Exited, 0) => "The spec ended the search. No error has been found so far.\n".to_owned(),
        (Ending::Complete | Ending::Sampled | Ending::Exited | Ending::Stopped, 0 | 1) => String::new(),
        (Ending::Complete | Ending::Sampled | Ending::Exited | Ending::Stopped, count) => {
            style.error(&format!("{count} violations were found."))
        }
        (Ending::Cancelled, _) => "The search was abandoned, and has no result.\n".to_owned(),
        (Ending::Suspended, _) => "The search is suspended. Run it again with --resume to go on.\n".to_owned(),
        (Ending::Failed(reason), _) => return style.error(reason),
        (Ending::Crashed(reason), _) => {
            return style
                .error(&format!("the search failed through a bug in tlac; please report it with the spec: {reason}"));
        }
    };
    let Statistics { generated, distinct, queued, depth, elapsed, .. } = outcome.statistics;
    if let Some(Sample { seed, behaviours }) = outcome.simulation {
        let _ = writeln!(out, "{generated} states generated in {behaviours} behaviors, the longest of {depth} states.");
        return out + &format!("Finished in {}. To repeat this run, add --seed {seed}.\n", duration(elapsed));
    }
    if outcome.ending == Ending::Complete && distinct > 1 {
        out += &match outcome.collision_odds {
            0.0 => "  States were compared exactly, so none was lost to a fingerprint collision.\n".to_owned(),
            odds => format!("  The odds that a state was lost to a fingerprint collision are {odds:.1e}.\n"),
        };
    }
    let _ =
        writeln!(out, "{generated} states generated, {distinct} distinct states found, {queued} states left on queue.");
    let _ = writeln!(out, "The depth of the complete state graph search is {depth}.");
    let _ = writeln!(out, "Finished in {}.", duration(elapsed));
    out
}

/// The counts so far, with the rate of new states since an earlier moment.
pub(super) fn progress(now: &Statistics, earlier: &Statistics) -> String {
    let seconds = now.elapsed.saturating_sub(earlier.elapsed).as_secs_f64().max(1e-3);
    // Only a simulation makes progress without distinct states.
    if now.distinct == 0 {
        let rate = grouped((now.generated.saturating_sub(earlier.generated) as f64 / seconds) as u64);
        return format!(
            "Progress after {}: {} states generated ({rate}/s)",
            duration(now.elapsed),
            grouped(now.generated)
        );
    }
    let rate = (now.distinct.saturating_sub(earlier.distinct) as f64 / seconds) as u64;
    format!(
        "Progress({}) after {}: {} distinct ({}/s), {} queued",
        now.depth,
        duration(now.elapsed),
        grouped(now.distinct),
        grouped(rate),
        grouped(now.queued)
    )
}

fn duration(time: Duration) -> String {
    match time.as_secs() {
        0 => format!("{} ms", time.as_millis()),
        1..60 => format!("{:.1} s", time.as_secs_f64()),
        seconds @ 60..3600 => format!("{} min {:02} s", seconds / 60, seconds % 60),
        seconds => format!("{} h {:02} min", seconds / 3600, seconds / 60 % 60),
    }
}

pub(crate) fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Position;

    #[test]
    fn only_the_changed_words_are_highlighted() {
        let marked = highlight(r#"[a |-> "working", b |-> 10]"#, r#"[a |-> "waiting", b |-> 10]"#, Style::Colour);
        assert_eq!(marked, "[a |-> \x1b[1;33m\"waiting\"\x1b[0m, b |-> 10]");
        assert_eq!(highlight("<<1, 1>>", "<<1>>", Style::Colour), "<<1>>");
    }

    #[test]
    fn an_excerpt_underlines_characters_not_bytes() {
        let (start, end) = (Position { line: 9, column: 3 }, Position { line: 10, column: 4 });
        let location =
            Location { file: "A.tla".into(), start, end, excerpt: "∧ f[\n  é] = 1".into(), ..Location::default() };
        assert_eq!(
            excerpt(&location, Style::Plain),
            "  --> A.tla:9:3\n 9 | ∧ f[\n   |   ^^\n10 |   é] = 1\n   |   ^^\n"
        );
    }
}
