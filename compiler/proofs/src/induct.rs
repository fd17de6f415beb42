//! Whether an invariant is inductive, as an ordinary model.
//!
//! Its initial states are those of the spec and every state that satisfies the invariant. A successor then either is
//! one of them or breaks the invariant, so the search ends after one step and a counterexample has two states.

use tlac_driver::{Failure, LoadedSpec, Prepared, Session, Stage};
use tlac_ir::{Action, ActionKind, Bound, Expr, ExprKind, Formula, Local, LocalId, Model, VariableId};
use tlac_source::{Diagnostic, Sources, Span};
use tlac_syntax::config::Config;
use tlac_value::{Set, Value};

use crate::states::{Budget, Machine, NoStates, States, conjuncts};
use crate::{without_checks, written_span};

/// How much of a conjunct's text its name shows.
const SHOWN_LENGTH: usize = 60;

/// A model whose invariants hold exactly if the given ones are inductive together.
pub struct Induction {
    /// It has one invariant for each conjunct, so that a report names the one that breaks.
    pub model: Prepared,
    /// The number of states drawn, if there are too many to try them all. Success then shows less.
    pub sample: Option<usize>,
}

/// The model that checks `Init => I` and `I /\ [Next]_v => I'`, where `I` is the conjunction of the invariants of
/// `config`. A step is only tried from a state that satisfies the configuration's constraints.
pub fn induction(
    session: &Session,
    loaded: &LoadedSpec,
    config: &Config,
    budget: Budget,
) -> Result<Induction, Failure> {
    let refuse = |error: Diagnostic| Stage::Configuration.fail([error]);
    let config = Config { invariants: config.invariants.clone(), ..without_checks(config) };
    let Prepared { mut model, description, .. } = session.prepare(loaded, &config)?;
    let Some(span) = model.invariants.first().map(|first| first.expr.span) else {
        return Err(refuse(Diagnostic::error("there is no invariant to check").help("name one with `--invariant`")));
    };
    let Some(mut behaviour) = model.behaviour.take() else {
        return Err(refuse(Diagnostic::error("the configuration has neither SPECIFICATION nor INIT and NEXT")));
    };
    let invariant: Vec<_> = model.invariants.iter().flat_map(|formula| conjuncts(&model, formula)).collect();
    let variables = (0..model.state_width).map(VariableId).collect();
    let states = Machine::new(&model).states(&invariant, &variables, budget).map_err(|cause| match cause {
        NoStates::Unranged(variable) => refuse(unranged(&model, variable, span)),
        NoStates::Failed(failure) => {
            let error = Diagnostic::error(failure.to_string())
                .note("this came up in listing the states that satisfy the invariant");
            Stage::Evaluation.fail([error.primary(written_span(&failure, &session.sources).unwrap_or(span), "")])
        }
    })?;
    let (start, sample) = match states {
        States::All(start) => (start, None),
        States::Sample(states) if states.is_empty() => {
            let error =
                Diagnostic::error("too many states to list, and none of those drawn at random satisfies the invariant");
            return Err(refuse(error.help("make the model smaller, or raise `--limit` or `--samples`")));
        }
        States::Sample(states) => {
            // Successors are checked against the invariants, and go no further.
            model.action_constraints.push(Formula { name: "one step".to_owned(), expr: Expr::truth(false, span) });
            let count = states.len();
            (one_of(&mut model, states, span), Some(count))
        }
    };
    behaviour.init = Action::any(vec![behaviour.init, start], span);
    model.behaviour = Some(behaviour);
    model.invariants = invariant.into_iter().map(|conjunct| with_its_text(conjunct, &session.sources)).collect();
    let mut model = Prepared::new(session.clone(), model, &[]);
    model.description.warnings = description.warnings;
    Ok(Induction { model, sample })
}

fn unranged(model: &Model, variable: VariableId, invariant: Span) -> Diagnostic {
    let name = &model[variable].name;
    Diagnostic::error(format!("the invariant does not say which values `{name}` may have"))
        .primary(invariant, "")
        .secondary(model[variable].span, "declared here")
        .help(format!(
            r"give it a conjunct `{name} \in S`, `{name} \subseteq S` or `{name} = e`, usually by including TypeOK"
        ))
}

/// The initial predicate that generates exactly these states.
fn one_of(model: &mut Model, states: Vec<Vec<Value>>, span: Span) -> Action {
    let local = LocalId(model.locals.len());
    model.locals.push(Local { name: "state".to_owned() });
    let domain = ExprKind::Constant(Value::Set(Set::new(states.into_iter().map(Value::tuple).collect()))).at(span);
    let assign = |index| ActionKind::Assign(VariableId(index), ExprKind::Local(local).at(span).item(index)).at(span);
    Action::exists(Bound { local, domain }, Action::all((0..model.state_width).map(assign).collect(), span), span)
}

/// Renames a conjunct to `Inv (line 7: x > 0)`.
fn with_its_text(Formula { name, expr }: Formula, sources: &Sources) -> Formula {
    let text = sources.slice(sources.original(expr.span)).split_whitespace().collect::<Vec<_>>().join(" ");
    let shown = &text[..text.floor_char_boundary(SHOWN_LENGTH)];
    let ellipsis = if shown.len() < text.len() { " ..." } else { "" };
    let line = sources.location(expr.span).start.line;
    Formula { name: if text == name { name } else { format!("{name} (line {line}: {shown}{ellipsis})") }, expr }
}
