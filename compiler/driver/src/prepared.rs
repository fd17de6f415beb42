//! A model that is ready for either engine.

use tlac_engine::parts::Surroundings;
use tlac_engine::{Description, Fault, Options, Simulation, Violation};
use tlac_interpreter::Interpreter;
use tlac_ir::{Expr, ExprKind, Formula, Model, Node};
use tlac_source::{Diagnostic, Span};
use tlac_syntax::config::Config;
use tlac_value::{Effect, Host, Op, Value};
use xxhash_rust::xxh3::xxh3_128;

use crate::identity::identity;
use crate::{Failure, LoadedSpec, Session, Stage};

/// A spec bound to its configuration.
#[derive(Clone, Debug)]
pub struct Prepared {
    /// The compilation that led to it.
    pub session: Session,
    /// What is to be checked.
    pub model: Model,
    /// What reports say of it.
    pub description: Description,
}

impl Session {
    /// Binds a spec to a configuration.
    pub fn prepare(&self, loaded: &LoadedSpec, config: &Config) -> Result<Prepared, Failure> {
        let bound = tlac_model::bind(&loaded.spec, config, &self.sources, &Default::default());
        let bound = bound.map_err(|errors| Stage::Configuration.fail(errors))?;
        Ok(Prepared::new(self.clone(), bound.model, &bound.warnings))
    }

    /// The value of a constant expression in the scope of a spec. What it prints goes to `host`.
    pub fn evaluate(
        &mut self,
        loaded: &mut LoadedSpec,
        config: &Config,
        text: &str,
        host: &mut dyn Host,
    ) -> Result<Value, Failure> {
        let defined = loaded.spec.define(&mut self.sources, "expression", text);
        let definition = defined.map_err(|errors| Stage::Module.fail(errors))?;
        let lowered = tlac_model::expression(&loaded.spec, config, &self.sources, &Default::default(), definition);
        let (model, expr) = lowered.map_err(|errors| Stage::Evaluation.fail(errors))?;
        let value = tlac_interpreter::Evaluator::new(model.symbols.clone()).evaluate(&model, &expr, &[], host);
        value.map_err(|failure| {
            let is_users = |span: &&Span| !self.sources.is_built_in(span.file);
            let span = failure.spans().iter().find(is_users).unwrap_or(&expr.span);
            let mut error = Diagnostic::error(failure.error().to_string()).primary(*span, "");
            if model.variables.iter().any(|variable| variable.name == self.sources.slice(*span)) {
                error = error.note("it is a variable, and only constant expressions can be evaluated");
            }
            Stage::Evaluation.fail([error])
        })
    }
}

impl Prepared {
    /// Describes a model. Every run of it will show `warnings`.
    pub fn new(session: Session, model: Model, warnings: &[Diagnostic]) -> Self {
        let mut description = tlac_model::describe(&model, &session.sources);
        description.warnings.extend(warnings.iter().map(|warning| tlac_model::warning(warning, &session.sources)));
        for (step, described) in model.steps.iter().zip(&mut description.steps) {
            described.algorithm = session.algorithms.step(&step.name, step.span);
        }
        description.identity = identity(&session.sources, &model);
        Self { session, model, description }
    }

    /// The model with one more invariant, which fails on reaching a level. It needs no module that the spec may lack.
    pub fn stopping_at(self, level: i32) -> Self {
        let Self { mut session, mut model, description } = self;
        let name = format!("TLCGet(\"level\") < {level}");
        let span = Span::new(session.sources.add("-invlevel", name.as_str()), 0..name.len());
        let [key, level] = [model.symbols.string("level"), level.into()].map(|it| ExprKind::Constant(it).at(span));
        let expr = Expr::op(Op::Less, [Expr::op(Op::Get, [key], span), level], span);
        model.invariants.push(Formula { name, expr });
        let mut prepared = Self::new(session, model, &[]);
        prepared.description.warnings = description.warnings;
        prepared
    }

    /// Checks the assumptions. What they print and store becomes part of the description.
    pub fn check_assumptions(&mut self, options: &Options) -> Result<(), Violation> {
        self.check_assumptions_before(None, options)
    }

    /// Like [`Self::check_assumptions`], for a run that may be a simulation, which they can ask about.
    pub fn check_assumptions_before(
        &mut self,
        simulation: Option<Simulation>,
        options: &Options,
    ) -> Result<(), Violation> {
        let mut surroundings = Surroundings::new(&self.description, options);
        if let Some(simulation) = simulation {
            surroundings.show_simulation(simulation);
        }
        let checked = tlac_interpreter::check_assumptions(&self.model, &mut surroundings.visit(0, 0));
        let Surroundings { printed, registers, .. } = surroundings;
        self.description.printed.extend(printed);
        self.description.registers = registers.into_iter().collect();
        checked.map_err(|failed| {
            let locate = |spans: &[Span]| tlac_model::locate(&self.session.sources, spans);
            Violation::Assumption {
                location: locate(&[self.model.assumptions[failed.index].expr.span]),
                fault: failed.failure.map(|failure| Fault::new(failure.error().clone(), locate(failure.spans()))),
            }
        })
    }

    /// The model, for the search to run without compiling it.
    pub fn interpreter(&self) -> Interpreter {
        let sources = self.session.sources.clone();
        Interpreter::new(&self.model, self.description.clone(), move |spans| tlac_model::locate(&sources, spans))
    }

    /// Whether a search may change anything outside itself, so that it must not be run twice.
    pub fn has_side_effects(&self) -> bool {
        use Op::{Execute, WriteCsv, WriteCsvRecord, WriteJson, WriteJsonLines, WriteText, WriteValue};
        let writes = [Execute, WriteCsv, WriteCsvRecord, WriteJson, WriteJsonLines, WriteText, WriteValue];
        expressions(&self.model).any(|kind| matches!(kind, ExprKind::Op(op, _) if writes.contains(op)))
    }

    /// A digest of all that generated code depends on; `None` if the model has yet to read a file or the environment.
    pub fn digest(&self) -> Option<String> {
        if expressions(&self.model).any(|kind| matches!(kind, ExprKind::Op(op, _) if op.effect() == Effect::Input)) {
            return None;
        }
        let names: Vec<_> = self.session.sources.files().map(|file| self.session.sources.name(file)).collect();
        // The description has the symbols, in a repeatable order.
        let model = Model { symbols: Default::default(), ..self.model.clone() };
        let everything = format!("{names:?} {model:?} {}", self.description.to_json().ok()?);
        Some(format!("{:032x}", xxh3_128(everything.as_bytes())))
    }
}

fn expressions(model: &Model) -> impl Iterator<Item = &ExprKind> {
    model.reachable(model.roots()).filter_map(|node| match node {
        Node::Expr(expr) => Some(&expr.kind),
        Node::Action(_) => None,
    })
}
