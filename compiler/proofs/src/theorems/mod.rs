//! Goes through the theorems of a spec and the steps of their proofs.
//!
//! Each claim is a sequent in the context of its proof ([`obligations`]). That becomes a few closed formulas
//! ([`question`]), which are added to the spec and bound like any configuration's. Temporal ones are then searched,
//! and the others tried state by state ([`steps`]).

mod context;
mod obligations;
mod question;
mod steps;
mod verdict;

use std::collections::{HashMap, HashSet};

use context::{Formulas, Frame, Sequent};
use question::{QuestionKind, StepQuestion};
use steps::{Lowered, Obstacle};
use tlac_driver::{Failure, LoadedSpec, Prepared, Session};
use tlac_engine::report::{self, Style};
use tlac_engine::{Ending, Options, Silent};
use tlac_semantics::{Builtin, ExprId, Fact, FactKind, Level, LocalId};
use tlac_source::Span;
use tlac_syntax::Name;
use tlac_syntax::config::Config;
pub use verdict::{Claim, Counterexample, Extent, Verdict};

use crate::{Budget, without_checks, written_span};

/// Checks the theorems of the root module and of the modules that it extends.
pub struct Theorems<'a> {
    session: &'a Session,
    loaded: LoadedSpec,
    config: Config,
    replaced: HashSet<String>,
    options: &'a Options,
    budget: Budget,
}

impl<'a> Theorems<'a> {
    /// Of `config`, only the constants, the constraints and the specification count. `options` are for searches.
    pub fn new(
        session: &'a Session,
        loaded: LoadedSpec,
        config: &Config,
        options: &'a Options,
        budget: Budget,
    ) -> Self {
        let replaced =
            config.constants.iter().filter_map(|entry| entry.name.text.rsplit('!').next()).map(String::from).collect();
        Theorems { session, loaded, config: without_checks(config), replaced, options, budget }
    }

    /// A model with the spec's assumptions, which the caller should check first, and nothing to search.
    pub fn assumptions(&self) -> Result<Prepared, Failure> {
        let mut model = self.session.prepare(&self.loaded, &self.config)?;
        model.model.behaviour = None;
        Ok(model)
    }

    /// Reports each theorem, and after it each of its steps, in the order written.
    pub fn check(mut self, mut report: impl FnMut(Claim)) {
        let spec = &self.loaded.spec;
        let facts = spec[spec.root].facts.iter().map(|&fact| &spec[fact]);
        let theorems: Vec<_> =
            facts.filter(|fact| fact.kind == FactKind::Theorem && !spec[fact.module].built_in).cloned().collect();
        for theorem in theorems {
            let name = self.name_of(&theorem);
            // A QED step often claims just what its parent does.
            let mut known = HashMap::new();
            for obligations::Obligation { path, span, sequent } in
                obligations::of_theorem(&mut self.formulas(), &theorem)
            {
                let verdict = match sequent {
                    Some(sequent) => known.entry(essence(&sequent)).or_insert_with(|| self.verdict(sequent)).clone(),
                    None => Verdict::NotCheckable(
                        "an earlier HAVE, TAKE or WITNESS does not fit the form of the goal".to_owned(),
                    ),
                };
                report(Claim { theorem: name.clone(), path, span, verdict });
            }
        }
    }

    fn name_of(&self, theorem: &Fact) -> String {
        theorem.name.clone().unwrap_or_else(|| format!("The theorem at {}", self.place(theorem.span)))
    }

    fn place(&self, span: Span) -> String {
        let location = self.session.sources.location(span);
        format!("line {} of module {}", location.start.line, location.module)
    }

    fn formulas(&mut self) -> Formulas<'_> {
        Formulas { spec: &mut self.loaded.spec, replaced: &self.replaced }
    }

    fn verdict(&mut self, sequent: Sequent) -> Verdict {
        if let Some(directions) = self.formulas().temporal_implications(&sequent) {
            return match directions.map(|direction| self.verdict(direction)) {
                [verdict @ Verdict::False(_), _] | [_, verdict @ Verdict::False(_)] => verdict,
                [Verdict::Holds(_), verdict] | [verdict, _] => verdict,
            };
        }
        let verdict = self.formulas().question(sequent).and_then(|question| {
            let verdict = match question.kind {
                QuestionKind::Temporal { specification, property } => self.temporal(specification, property),
                QuestionKind::Step(step) => self.step(&step),
            };
            match (verdict, question.left_out) {
                (Ok(Verdict::False(_)) | Err(_), Some(reason)) => Err(reason),
                (verdict, _) => verdict,
            }
        });
        verdict.unwrap_or_else(Verdict::NotCheckable)
    }

    /// Lets a configuration mention `formula`. The names have spaces, so that they hide none of the spec's.
    fn name(&mut self, name: &str, formula: ExprId) -> Name {
        let spec = &mut self.loaded.spec;
        let definition = spec.add_definition(name, Vec::new(), formula, false);
        spec.expose(definition);
        Name { text: name.to_owned(), span: spec[formula].span }
    }

    fn bind(&self, config: &Config) -> Result<Prepared, String> {
        self.session.prepare(&self.loaded, config).map_err(|failure| {
            failure
                .diagnostics
                .into_iter()
                .find(|diagnostic| diagnostic.is_error())
                .map(|error| error.message)
                .unwrap_or_default()
        })
    }

    fn temporal(&mut self, specification: ExprId, property: ExprId) -> Result<Verdict, String> {
        let specification = Some(self.name("(the hypotheses)", specification));
        let properties = vec![self.name("(the claim)", property)];
        let model = self.bind(&Config { specification, init: None, next: None, properties, ..self.config.clone() })?;
        self.search(model, Extent::Behaviours)
    }

    fn search(&self, mut model: Prepared, extent: impl FnOnce(u64) -> Extent) -> Result<Verdict, String> {
        // They may set registers that the search reads.
        model.check_assumptions(self.options).or(Err("an assumption is false"))?;
        let outcome = tlac_engine::check(&model.interpreter(), self.options, &Silent);
        match (outcome.findings.first(), &outcome.ending) {
            (Some(finding), _) => match finding.violation.fault() {
                Some(fault) => Err(format!(
                    "{} (line {} of module {})",
                    one_line(&fault.error),
                    fault.location.start.line,
                    fault.location.module
                )),
                None => Ok(Verdict::False(Counterexample::Behaviour(report::describe(
                    &model.description,
                    finding,
                    Style::Plain,
                )))),
            },
            (None, Ending::Complete) => Ok(Verdict::Holds(extent(outcome.statistics.distinct))),
            (None, Ending::Failed(reason) | Ending::Crashed(reason)) => Err(reason.clone()),
            (None, _) => Err("the search ended early".to_owned()),
        }
    }

    fn step(&mut self, question: &StepQuestion) -> Result<Verdict, String> {
        let precondition = self.name("(the hypotheses)", question.precondition);
        let action =
            question.action.unwrap_or_else(|| self.formulas().builtin(Builtin::True, Vec::new(), question.claim));
        let config = Config {
            specification: None,
            init: Some(precondition.clone()),
            next: Some(self.name("(the action)", action)),
            invariants: vec![precondition],
            action_constraints: vec![self.name("(the claim)", question.claim)],
            alias: Some(self.name("(the witness)", question.witness)),
            ..self.config.clone()
        };
        let model = &self.bind(&config)?.model;
        let (Some(behaviour), [precondition], [claim], Some(witness)) =
            (&model.behaviour, &model.invariants[..], &model.action_constraints[..], &model.alias)
        else {
            unreachable!("a model has what its configuration asks for");
        };
        let (has_action, names) = (question.action.is_some(), &question.names[..]);
        let lowered = Lowered { model, claim: &claim.expr, precondition, behaviour, has_action, witness, names };
        match steps::check(&lowered, self.budget) {
            Ok(verdict) => Ok(verdict),
            Err(Obstacle::Open { variable, primed }) => {
                let name = model[variable].name.clone() + if primed { "'" } else { "" };
                self.where_reachable(question.claim, format!("no hypothesis says which values `{name}` may have"))
            }
            Err(Obstacle::EmptySample) => self.where_reachable(
                question.claim,
                "there are too many, and no random one satisfies its hypotheses".to_owned(),
            ),
            Err(Obstacle::Failed(failure)) => {
                let place =
                    written_span(&failure, &self.session.sources).map(|span| format!(" ({})", self.place(span)));
                Err(one_line(&failure) + &place.unwrap_or_default())
            }
        }
    }

    /// Falls back on the states and steps of the configuration's specification, where a counterexample is still one.
    fn where_reachable(&mut self, claim: ExprId, reason: String) -> Result<Verdict, String> {
        if self.config.specification.is_none() && self.config.init.is_none() {
            return Err(reason);
        }
        let mut config = self.config.clone();
        config.action_constraints.push(self.name("(the claim)", claim));
        let mut model = self.bind(&config)?.model;
        let is_action = self.loaded.spec[claim].level == Level::Action;
        let checks = if is_action { &mut model.action_properties } else { &mut model.invariants };
        checks.extend(model.action_constraints.pop());
        self.search(Prepared::new(self.session.clone(), model, &[]), |states| Extent::Reachable { states, reason })
    }
}

/// The names that a frame introduces, and its set or formula.
type FrameEssence = (Vec<LocalId>, Option<ExprId>);

/// What tells two sequents of one proof apart. Definitions do not: the formulas refer to them by identity.
fn essence(sequent: &Sequent) -> (ExprId, Vec<FrameEssence>) {
    let frames = sequent.context.iter().filter_map(|frame| match frame {
        Frame::New(bound) => Some((bound.pattern.locals().to_vec(), bound.set)),
        Frame::Assume(formula) => Some((Vec::new(), Some(*formula))),
        Frame::Define(_) => None,
    });
    (sequent.goal, frames.collect())
}

fn one_line(error: &impl ToString) -> String {
    error.to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}
