//! Finds the statements that must have a label, and reports or labels those that lack one.

use std::collections::{BTreeMap, HashSet};

use crate::ast::{AfterCall, Algorithm, Binding, Kind, Label, Name, Statement, Unit};
use crate::options::Options;
use crate::problem::{Problem, Span};

/// Returns the labels that were added, or the errors.
pub(crate) fn place(algorithm: &mut Algorithm, options: &Options) -> Result<Vec<Name>, Vec<Problem>> {
    let taken: HashSet<_> = algorithm.units.iter().flat_map(Unit::labels).map(|l| l.name.text.clone()).collect();
    let automatic = options.add_labels || (taken.is_empty() && !algorithm.is_multiprocess());
    let root = automatic.then_some(options.label_root.as_str());
    let mut placer = Placer { root, taken, count: 0, added: Vec::new(), errors: Vec::new() };
    // Added labels are numbered as the Java translator does: those of processes before those of procedures.
    let mut units: Vec<_> = algorithm.units.iter_mut().collect();
    units.sort_by_key(|unit| unit.identity().is_none());
    for unit in units {
        let first = Reason::First(unit.describe());
        let variables = unit.parameters.iter().chain(&unit.locals).collect();
        let scope = Scope { procedure: &unit.name.text, variables, with: None };
        placer.block(&mut unit.body, Some(first), &mut Assigned::new(), &scope);
    }
    if placer.errors.is_empty() { Ok(placer.added) } else { Err(placer.errors) }
}

/// The variables assigned on some path of the current step, and where.
type Assigned = BTreeMap<String, Span>;

/// The rule that requires a label.
#[derive(Clone)]
enum Reason {
    First(String),
    While,
    After(&'static str, Span),
    /// The statement before contains a label or a jump.
    AfterBranching(&'static str, Span),
    Reassigns(String, Span),
}

#[derive(Clone)]
struct Scope<'a> {
    procedure: &'a str,
    variables: Vec<&'a Binding>,
    /// The `with` statement around this place.
    with: Option<Span>,
}

struct Placer<'a> {
    /// How added labels begin, if labels may be added.
    root: Option<&'a str>,
    taken: HashSet<String>,
    count: usize,
    added: Vec<Name>,
    errors: Vec<Problem>,
}

impl Placer<'_> {
    /// Returns the span of a label or a jump in the block, if it has one.
    fn block(
        &mut self,
        block: &mut [Statement],
        mut pending: Option<Reason>,
        assigned: &mut Assigned,
        scope: &Scope,
    ) -> Option<Span> {
        let mut boundary = None;
        for statement in block {
            let reason =
                if matches!(statement.kind, Kind::While { .. }) { Some(Reason::While) } else { pending.take() };
            let reason = reason.or_else(|| reassignment(statement, assigned, scope));
            match (&statement.label, scope.with) {
                (Some(label), Some(with)) => self.errors.push(
                    Problem::new(label.name.span, "a `with` statement cannot contain a label")
                        .related(with, "its body is part of one step"),
                ),
                (None, _) if let Some(reason) = reason => self.require(statement, reason, scope),
                _ => {}
            }
            if let Some(label) = &statement.label {
                boundary = Some(label.name.span);
                assigned.clear();
            }
            pending = self.statement(statement, assigned, scope);
            if let Some(Reason::After(_, span) | Reason::AfterBranching(_, span)) = pending {
                boundary = Some(span);
            }
        }
        boundary
    }

    /// Returns why the next statement needs a label, if it does.
    fn statement(&mut self, statement: &mut Statement, assigned: &mut Assigned, scope: &Scope) -> Option<Reason> {
        let site = statement.site();
        assigned.extend(assigned_by(statement, scope).into_iter().map(|name| (name, site)));
        let keyword = match &mut statement.kind {
            Kind::Goto(_) => return Some(Reason::After("goto", site)),
            Kind::Call(_) => return Some(Reason::After("call", site)),
            Kind::Return => return Some(Reason::After("return", site)),
            Kind::While { body, .. } => {
                self.block(body, None, &mut Assigned::new(), scope);
                return None;
            }
            Kind::With { body, .. } => {
                // A clash with what came before has put a label on the `with` itself.
                let mut inner = Assigned::new();
                let boundary = self.block(body, None, &mut inner, &Scope { with: Some(site), ..scope.clone() });
                assigned.append(&mut inner);
                return boundary.map(|span| Reason::AfterBranching("a `with`", span));
            }
            Kind::If { .. } => "an `if`",
            Kind::Either(_) => "an `either`",
            _ => return None,
        };
        let before = assigned.clone();
        let mut boundary = None;
        for branch in statement.blocks_mut() {
            let mut inner = before.clone();
            boundary = boundary.or(self.block(branch, None, &mut inner, scope));
            assigned.append(&mut inner);
        }
        boundary.map(|span| Reason::AfterBranching(keyword, span))
    }

    fn require(&mut self, statement: &mut Statement, reason: Reason, scope: &Scope) {
        let site = statement.site();
        let mut name = Name { text: String::new(), span: site };
        if let Some(with) = scope.with {
            let problem = explain(statement, reason, "needs a label, but is inside a `with`");
            let problem = if problem.related.is_none() { problem.related(with, "the `with`") } else { problem };
            self.errors.push(problem.help("the body of a `with` is part of one step, so move this out of it"));
        } else if let Some(root) = self.root {
            while name.text.is_empty() || self.taken.contains(&name.text) {
                self.count += 1;
                name.text = format!("{root}{}", self.count);
            }
            self.added.push(name.clone());
        } else {
            let help = if statement.expanded_from.is_some() {
                "label the macro call or change the macro; `PlusCal options (label)` adds every missing label"
            } else {
                "write `name:` before it; `PlusCal options (label)` adds every missing label"
            };
            self.errors.push(explain(statement, reason, "needs a label").help(help));
        }
        // Going on as if the label were there reports each missing label once.
        statement.label = Some(Label { name, modifier: None });
    }
}

fn explain(statement: &Statement, reason: Reason, fault: &str) -> Problem {
    let subject = if statement.expanded_from.is_some() { "a statement of this macro" } else { "this statement" };
    let problem = |rule: String| Problem::new(statement.site(), format!("{subject} {fault}: {rule}"));
    match reason {
        Reason::First(unit) => problem(format!("it is the first of {unit}")),
        Reason::While => problem("every `while` starts a step".to_owned()),
        Reason::After(keyword, span) => {
            problem(format!("it follows a `{keyword}`")).related(span, "the step ends here")
        }
        Reason::AfterBranching(what, span) => {
            problem(format!("it follows {what} that contains a label, `call`, `return` or `goto`"))
                .related(span, "a step ends here")
        }
        Reason::Reassigns(variable, span) => problem(format!("`{variable}` can be assigned only once in a step"))
            .related(span, format!("`{variable}` is already assigned here")),
    }
}

/// The variables that the statement itself assigns.
fn assigned_by(statement: &Statement, scope: &Scope) -> Vec<String> {
    let own_frame = match &statement.kind {
        Kind::Assign(assignments) => return assignments.iter().map(|a| a.variable.text.clone()).collect(),
        Kind::Call(call) => call.procedure.text == scope.procedure || matches!(call.after, AfterCall::Return),
        Kind::Return => true,
        _ => return Vec::new(),
    };
    let variables = scope.variables.iter().filter(|_| own_frame).map(|variable| variable.name.text.clone());
    variables.chain(["stack".to_owned()]).collect()
}

fn reassignment(statement: &Statement, assigned: &Assigned, scope: &Scope) -> Option<Reason> {
    let statements = match &statement.kind {
        Kind::With { body, .. } => crate::ast::all_statements(body),
        _ => vec![statement],
    };
    let mut variables = statements.into_iter().flat_map(|statement| assigned_by(statement, scope));
    variables.find_map(|variable| assigned.get(&variable).map(|&span| Reason::Reassigns(variable.clone(), span)))
}
