//! The result of a run as one JSON object. Within a version, fields are only ever added.

use serde_json::{Map, Value as Json, json};
use tlac_value::Value;

use super::headline;
use crate::{Action, Description, Ending, Finding, Location, Outcome, TraceEnding, TraceState, Violation};

const VERSION: u32 = 1;

/// The object that `--json` prints. `printed` is the output of `Print` and `PrintT`.
pub fn to_json(description: &Description, outcome: &Outcome, printed: &[String]) -> Json {
    let (ending, failure) = match &outcome.ending {
        Ending::Complete => ("complete", None),
        Ending::Sampled => ("sampled", None),
        Ending::Stopped => ("stopped", None),
        Ending::Exited => ("exited", None),
        Ending::Cancelled => ("cancelled", None),
        Ending::Suspended => ("suspended", None),
        Ending::Failed(reason) | Ending::Crashed(reason) => ("failed", Some(reason)),
    };
    let verdict = match outcome.findings.first() {
        Some(finding) => kind(&finding.violation),
        None if outcome.is_success() => "ok",
        None => "unknown",
    };
    let coverage = description.steps.iter().zip(&outcome.coverage).map(|(step, counts)| {
        json!({"action": step.name, "location": location(&step.location), "generated": counts.generated, "distinct": counts.distinct})
    });
    let warnings = (outcome.warnings.iter())
        .map(|warning| json!({"message": warning.message, "location": warning.location.as_ref().map(location)}));
    let statistics = &outcome.statistics;
    json!({
        "version": VERSION,
        "spec": description.name,
        "verdict": verdict,
        "exit_code": outcome.exit_code(),
        "ending": ending,
        "failure": failure,
        "generated": statistics.generated,
        "distinct": statistics.distinct,
        "initial": statistics.initial,
        "queued": statistics.queued,
        "depth": statistics.depth,
        "seconds": statistics.elapsed.as_secs_f64(),
        "spilled_bytes": statistics.spilled,
        "collision_odds": outcome.collision_odds,
        "simulation": outcome.simulation.map(|sample| json!({"seed": sample.seed, "behaviors": sample.behaviours})),
        "finding_count": outcome.finding_count,
        "findings": outcome.findings.iter().map(|found| finding(description, found)).collect::<Json>(),
        "warnings": warnings.collect::<Json>(),
        "coverage": coverage.collect::<Json>(),
        "printed": printed,
    })
}

fn kind(violation: &Violation) -> &'static str {
    match violation {
        Violation::Assumption { .. } => "assumption",
        Violation::Invariant(_) => "invariant",
        Violation::InitialProperty(_) => "initial_property",
        Violation::ActionProperty(_) => "action_property",
        Violation::Deadlock => "deadlock",
        Violation::Temporal { .. } => "temporal_property",
        Violation::Postcondition(_) => "postcondition",
        Violation::Error(fault, _) if fault.error.is_assertion() => "assertion",
        Violation::Error(..) => "evaluation_error",
    }
}

fn finding(description: &Description, finding: &Finding) -> Json {
    let error = (finding.violation.fault())
        .map(|fault| json!({"message": fault.error.message(), "location": location(&fault.location)}));
    let then = match &finding.trace.ending {
        TraceEnding::Finite => Json::Null,
        TraceEnding::Stuttering => json!({"kind": "stuttering"}),
        TraceEnding::BackTo { index, action: back } => {
            json!({"kind": "loop", "state": index + 1, "action": back.as_ref().map(|back| action(description, back))})
        }
    };
    json!({
        "kind": kind(&finding.violation),
        "names": finding.violation.names(description),
        "message": headline(description, finding),
        "error": error,
        "trace": finding.trace.states.iter().map(|shown| state(description, shown)).collect::<Json>(),
        "then": then,
        "notes": finding.notes,
    })
}

fn state(description: &Description, state: &TraceState) -> Json {
    let shown = state.shown(description);
    let each = |form: fn(&Value) -> Json| -> Map<_, _> {
        shown.iter().map(|(name, value)| ((*name).to_owned(), value.map_or(Json::Null, form))).collect()
    };
    json!({
        "action": state.action.as_ref().map(|taken| action(description, taken)),
        "values": each(plain),
        "text": each(|value| value.to_string().into()),
    })
}

fn action(description: &Description, action: &Action) -> Json {
    let step = &description.steps[action.step];
    json!({
        "name": step.name,
        "label": action.label(description),
        "parameters": step.parameters,
        "arguments": action.arguments.iter().map(|argument| argument.as_ref().map(plain)).collect::<Json>(),
        "location": location(&step.location),
        "algorithm": step.algorithm,
    })
}

/// An infinite value has no JSON form, and stands as its text.
fn plain(value: &Value) -> Json {
    value.to_json().unwrap_or_else(|_| value.to_string().into())
}

fn location(location: &Location) -> Json {
    json!({"file": location.file, "module": location.module, "start": location.start, "end": location.end})
}
