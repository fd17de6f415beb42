//! The rules of PlusCal that are neither grammar nor about where labels go.

use std::collections::{HashMap, HashSet};

use crate::ast::{AfterCall, Algorithm, Assignment, Call, Kind, Name, Statement, Unit, all_statements};
use crate::problem::{Problem, Result, Span};

/// The values of `pc` at the end of a process and of a procedure.
pub(crate) const DONE: &str = "Done";
pub(crate) const ERROR: &str = "Error";

/// Returns the errors, and adds the warnings to `warnings`.
pub(crate) fn check(algorithm: &Algorithm, warnings: &mut Vec<Problem>) -> Vec<Problem> {
    let mut results = vec![
        distinct(algorithm.globals.iter().map(|global| &global.name), "variable"),
        distinct(algorithm.procedures().map(|unit| &unit.name), "procedure"),
        distinct(algorithm.processes().map(|(unit, _)| &unit.name), "process"),
    ];
    let locals = algorithm.units.iter().flat_map(Unit::variables);
    let mut variables: HashSet<_> = algorithm.globals.iter().chain(locals).map(|v| v.name.text.as_str()).collect();
    variables.extend(algorithm.has_procedures().then_some("stack"));
    for unit in &algorithm.units {
        let labels: Vec<_> = unit.labels().into_iter().map(|label| &label.name).collect();
        results.push(distinct(unit.variables().map(|variable| &variable.name), "variable"));
        results.push(distinct(labels.iter().copied(), "label"));
        results.extend(
            labels.iter().filter(|label| is_reserved(label)).map(|label| {
                Err(Problem::new(label.span, format!("`{}` is reserved and cannot be a label", label.text)))
            }),
        );
        for statement in all_statements(&unit.body) {
            if let Some(target) = statement.target()
                && !is_reserved(target)
                && !labels.iter().any(|label| label.text == target.text)
            {
                let message = format!("{} has no label `{}`", unit.describe(), target.text);
                results.push(Err(Problem::new(target.span, message)));
            }
            results.push(match &statement.kind {
                Kind::Assign(assignments) => assignable(assignments, &variables),
                Kind::Call(call) => callable(algorithm, unit, statement, call, warnings),
                Kind::Return => may_return(unit, statement),
                _ => Ok(()),
            });
        }
    }
    results.into_iter().filter_map(Result::err).collect()
}

fn is_reserved(label: &Name) -> bool {
    label.text == DONE || label.text == ERROR
}

pub(crate) fn distinct<'a>(names: impl IntoIterator<Item = &'a Name>, what: &str) -> Result<()> {
    let mut seen = HashMap::new();
    for name in names {
        if let Some(first) = seen.insert(&name.text, name.span) {
            return Err(Problem::new(name.span, format!("{what} `{}` is declared twice", name.text))
                .related(first, "first declared here"));
        }
    }
    Ok(())
}

pub(crate) fn arity(callee: &Name, wanted: usize, given: usize, call: Span) -> Result<()> {
    if wanted == given {
        return Ok(());
    }
    let plural = if wanted == 1 { "" } else { "s" };
    Err(Problem::new(call, format!("`{}` takes {wanted} argument{plural}, not {given}", callee.text))
        .related(callee.span, "defined here"))
}

fn assignable(assignments: &[Assignment], variables: &HashSet<&str>) -> Result<()> {
    let mut first_assignment = HashMap::new();
    for assignment in assignments {
        let Name { text, span } = &assignment.variable;
        if !variables.contains(text.as_str()) {
            return Err(Problem::new(*span, format!("`{text}` is not a variable of the algorithm")));
        }
        if let Some(first) = first_assignment.insert(text, assignment)
            && (first.selectors.is_empty() || assignment.selectors.is_empty())
        {
            return Err(Problem::new(*span, format!("`{text}` is assigned twice in one statement"))
                .related(first.variable.span, "also assigned here"));
        }
    }
    Ok(())
}

fn callable(
    algorithm: &Algorithm,
    caller: &Unit,
    statement: &Statement,
    call: &Call,
    warnings: &mut Vec<Problem>,
) -> Result<()> {
    let Name { text, span } = &call.procedure;
    let callee =
        algorithm.procedure(text).ok_or_else(|| Problem::new(*span, format!("there is no procedure `{text}`")))?;
    arity(&callee.name, callee.parameters.len(), call.arguments.len(), statement.span)?;
    if !matches!(call.after, AfterCall::Return) {
        return Ok(());
    }
    if let Some(parameter) = caller.parameters.first().filter(|_| caller.name.text != *text) {
        let message = format!("this tail call does not restore the parameters of {}", caller.describe());
        warnings.push(
            Problem::new(statement.span, message)
                .related(parameter.name.span, "keeps its value after the return")
                .help("this is how PlusCal has always translated it; to restore them, put a label on the `return`"),
        );
    }
    may_return(caller, statement)
}

fn may_return(unit: &Unit, statement: &Statement) -> Result<()> {
    if unit.is_procedure() {
        return Ok(());
    }
    Err(Problem::new(statement.span, "`return` is allowed only in a procedure").help("to stop, write `goto Done`"))
}
