//! The model as the engine's reports see it.

use std::sync::Arc;

use tlac_engine::{Description, Location, Named, Position, Step, Warning};
use tlac_ir::{Expr, ExprKind, Formula, Model, Node};
use tlac_source::{Diagnostic, Sources, Span};
use tlac_value::{Effect, Op};

/// How many source lines a location carries.
const EXCERPT_LINES: u32 = 6;

/// Everything of a [`Description`] that the model alone decides: not its identity, registers, warnings or sites.
pub fn describe(model: &Model, sources: &Sources) -> Description {
    let named = |name: &str, span| Named { name: name.to_owned(), location: locate(sources, &[span]) };
    let formulas = |formulas: &[Formula]| formulas.iter().map(|it| named(&it.name, it.expr.span)).collect();
    let steps = model.steps.iter().map(|step| Step {
        name: step.name.clone(),
        parameters: step.parameters.clone(),
        location: locate(sources, &[step.span]),
        source: sources.slice(sources.original(step.span)).to_owned(),
        ..Step::default()
    });
    Description {
        variables: model.variables[..model.state_width].iter().map(|it| named(&it.name, it.span)).collect(),
        steps: steps.collect(),
        invariants: formulas(&model.invariants),
        initial_properties: formulas(&model.initial_properties),
        action_properties: formulas(&model.action_properties),
        state_atoms: formulas(&model.state_atoms),
        action_atoms: formulas(&model.action_atoms),
        temporal: model.temporal.clone(),
        postconditions: formulas(&model.postconditions),
        constraints: formulas(&model.constraints),
        action_constraints: formulas(&model.action_constraints),
        init: model.behaviour.as_ref().map(|behaviour| named("Init", behaviour.init.span)),
        check_deadlock: model.check_deadlock,
        has_view: model.view.is_some(),
        has_alias: model.alias.is_some(),
        symmetry: model.symmetry.clone(),
        run_dependent: is_run_dependent(model),
        ..Description::new(&model.name, Arc::clone(&model.symbols))
    }
}

/// Where to show a fault, given the expression and then its callers: the first of them that the user wrote.
pub fn locate(sources: &Sources, spans: &[Span]) -> Location {
    let is_written = |span: &&Span| !sources.is_built_in(span.file);
    let Some(&span) = spans.iter().find(is_written).or(spans.first()) else { return Location::default() };
    let tlac_source::Location { file, module, start, end } = sources.location(span);
    let lines = (start.line..=end.line.min(start.line + EXCERPT_LINES - 1)).map(|line| sources.line(file, line));
    let [start, end] = [start, end].map(|it| Position { line: it.line, column: it.column });
    Location { file: sources.name(file).to_owned(), module, start, end, excerpt: lines.collect::<Vec<_>>().join("\n") }
}

/// A warning as a checker repeats it on every run.
pub fn warning(diagnostic: &Diagnostic, sources: &Sources) -> Warning {
    let parts = [&diagnostic.message].into_iter().chain(&diagnostic.notes).chain(&diagnostic.help);
    Warning {
        message: parts.map(String::as_str).collect::<Vec<_>>().join("; "),
        location: diagnostic.span().map(|span| locate(sources, &[span])),
    }
}

fn is_run_dependent(model: &Model) -> bool {
    let outside: Vec<_> =
        model.assumptions.iter().chain(&model.postconditions).map(|it| &it.expr).chain(&model.alias).collect();
    let is_in_search =
        |root: &Node| !matches!(root, Node::Expr(expr) if outside.iter().any(|it| std::ptr::eq(*it, *expr)));
    model.reachable(model.roots().into_iter().filter(is_in_search)).any(|node| match node {
        Node::Expr(Expr { kind: ExprKind::Op(op, arguments), .. }) => match (op, &arguments[..]) {
            (Op::Print | Op::PrintT | Op::Time, _) => false,
            (Op::Get, [Expr { kind: ExprKind::Constant(key), .. }]) => !key.as_str().is_ok_and(|key| key == "level"),
            _ => op.effect() == Effect::Run,
        },
        _ => false,
    })
}
