//! A finding as TLC's messages.

use super::{Class, Format, Framing};
use crate::report::{headline, step_heading};
use crate::{Activity, Description, Finding, Formula, Location, TraceEnding, TraceState, Violation};

pub fn describe(description: &Description, finding: &Finding, format: &Format) -> String {
    let error = |code, text: &str| format.message(code, Class::Error, text);
    let (code, headline) = (code(finding), headline(description, finding));
    let mut out = match (&finding.violation, &finding.trace.states[..]) {
        (Violation::Invariant(_) | Violation::InitialProperty(_), [only]) => {
            return error(code, &format!("{headline}\n{}", variables(description, only, None)));
        }
        (Violation::Error(fault, _) | Violation::Assumption { fault: Some(fault), .. }, _) => {
            error(code, &format!("{headline}\n{}", fault.error))
        }
        _ => error(code, &headline),
    };
    if !finding.trace.states.is_empty() {
        out += &match finding.violation {
            Violation::Temporal { .. } => error(2264, "The following behavior constitutes a counter-example:\n"),
            _ => error(2121, "The behavior up to this point is:"),
        };
        out += &trace(description, finding, format);
    }
    if let Violation::Error(fault, _) = &finding.violation {
        let Location { module, start, end, .. } = &fault.location;
        out += &error(
            2103,
            &format!(
                "The error occurred when TLC was evaluating the nested\nexpressions at the following positions:\n\
                 0. Line {}, column {} to line {}, column {} in {module}\n",
                start.line, start.column, end.line, end.column
            ),
        );
    }
    out
}

fn code(finding: &Finding) -> u32 {
    match &finding.violation {
        Violation::Assumption { fault: None, .. } => 2104,
        Violation::Assumption { .. } => 2105,
        Violation::Invariant(_) if finding.trace.states.len() == 1 => 2107,
        Violation::Invariant(_) => 2110,
        Violation::InitialProperty(_) => 2108,
        Violation::ActionProperty(_) => 2112,
        Violation::Deadlock => 2114,
        Violation::Temporal { .. } => 2116,
        Violation::Postcondition(_) => 2404,
        Violation::Error(_, Activity::Evaluating(Formula::Postcondition(_))) => 2405,
        Violation::Error(fault, _) if fault.error.is_assertion() => 2132,
        Violation::Error(_, Activity::Evaluating(Formula::Invariant(_)) | Activity::Invariants) => 2111,
        Violation::Error(..) => 1000,
    }
}

fn trace(description: &Description, finding: &Finding, format: &Format) -> String {
    let states = &finding.trace.states;
    let mut out = String::new();
    for (index, state) in states.iter().enumerate() {
        let heading = step_heading(description, state.action.as_ref(), index == 0);
        let previous = index.checked_sub(1).filter(|_| format.only_changes).map(|previous| &states[previous]);
        let text = format!("{}: {heading}\n{}", index + 1, variables(description, state, previous));
        out += &format.message(2217, Class::State, &text);
    }
    out + &match &finding.trace.ending {
        TraceEnding::Finite => String::new(),
        TraceEnding::Stuttering => format.message(2218, Class::State, &format!("{}: Stuttering", states.len() + 1)),
        TraceEnding::BackTo { index, action } => {
            let (number, heading) = (index + 1, step_heading(description, action.as_ref(), false));
            match format.framing {
                Some(Framing::Tool) => {
                    format.message(2122, Class::State, &format!("{number}: Back to state: {heading}\n"))
                }
                _ => format!("Back to state {number}: {heading}\n\n"),
            }
        }
    }
}

/// A line for each variable, less those that are as in `previous`.
pub(crate) fn variables(description: &Description, state: &TraceState, previous: Option<&TraceState>) -> String {
    let (shown, before) = (state.shown(description), previous.map(|previous| previous.shown(description)));
    let bullet = if shown.len() == 1 { "" } else { "/\\ " };
    let changed = shown.iter().filter(|entry| before.as_ref().is_none_or(|before| !before.contains(entry)));
    let text = |value: Option<&tlac_value::Value>| value.map_or_else(|| "null".to_owned(), |value| value.pretty());
    changed.map(|(name, value)| format!("{bullet}{name} = {}\n", text(*value))).collect()
}
