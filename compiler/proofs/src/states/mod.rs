//! The states that satisfy a predicate, reachable or not: all of them if they are few enough, or else a sample.

mod draw;
mod plan;
mod reads;

use std::collections::BTreeSet;
use std::sync::Arc;

use draw::draw;
use plan::Plan;
pub(crate) use plan::conjuncts;
pub(crate) use reads::Reads;
use tlac_interpreter::{Evaluator, Failure, PreparedExpr};
use tlac_ir::{Action, Expr, Formula, Model, VariableId};
use tlac_source::Span;
use tlac_value::{ConstantHost, Random, Value};

/// When to sample instead of enumerating, and how.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Sample if enumerating would try more than about this many values.
    pub limit: u64,
    /// How many states to try to draw.
    pub samples: u64,
    /// The same seed draws the same states.
    pub seed: u64,
}

/// How many random descents estimate the cost of enumerating.
const PROBES: u32 = 200;

/// How many values a variable is given before the state drawn so far is abandoned.
const ATTEMPTS: u32 = 20;

/// Stands for a variable that nothing reads.
pub(crate) const UNREAD: Value = Value::Bool(false);

pub(crate) enum States {
    /// An initial predicate that generates every one.
    All(Action),
    /// Some of them, in ascending order, with [`UNREAD`] for the variables that were not asked for.
    Sample(Vec<Vec<Value>>),
}

pub(crate) enum NoStates {
    /// No conjunct says which values this variable may have.
    Unranged(VariableId),
    Failed(Failure),
}

/// An evaluator with its model.
pub(crate) struct Machine<'m> {
    pub model: &'m Model,
    pub evaluator: Evaluator,
}

impl<'m> Machine<'m> {
    pub fn new(model: &'m Model) -> Self {
        Machine { model, evaluator: Evaluator::new(Arc::clone(&model.symbols)) }
    }

    pub fn prepare(&mut self, expr: &Expr) -> PreparedExpr {
        self.evaluator.prepare(self.model, &[], expr)
    }

    pub fn value(&self, expr: &PreparedExpr, state: &[Value], next: &[Value]) -> Result<Value, Failure> {
        self.evaluator.value(expr, &[], state, next, &mut ConstantHost::default())
    }

    pub fn holds(&self, expr: &PreparedExpr, state: &[Value], next: &[Value]) -> Result<bool, Failure> {
        Ok(self.value(expr, state, next)?.as_bool()?)
    }

    /// The states that satisfy `conjuncts`, with values for the variables that they read and for those `wanted`.
    pub fn states(
        &mut self,
        conjuncts: &[Formula],
        wanted: &BTreeSet<VariableId>,
        budget: Budget,
    ) -> Result<States, NoStates> {
        let plan = Plan::new(self.model, conjuncts, wanted, |set| {
            let set = self.prepare(set);
            self.value(&set, &[], &[]).ok()?.size_bound()
        });
        let plan = plan.map_err(NoStates::Unranged)?;
        let span = conjuncts.first().map_or(Span::default(), |conjunct| conjunct.expr.span);
        let mut sampler = Sampler::new(self, &plan, budget.seed);
        if sampler.cost_of_enumerating().map_err(NoStates::Failed)? <= budget.limit as f64 {
            return Ok(States::All(plan.action(span)));
        }
        let sample: Result<BTreeSet<_>, _> = (0..budget.samples).filter_map(|_| sampler.state().transpose()).collect();
        Ok(States::Sample(sample.map_err(NoStates::Failed)?.into_iter().collect()))
    }
}

struct Sampler<'a> {
    machine: &'a Machine<'a>,
    tests: Vec<PreparedExpr>,
    stages: Vec<(VariableId, PreparedExpr, Vec<PreparedExpr>)>,
    random: Random,
}

impl<'a> Sampler<'a> {
    fn new(machine: &'a mut Machine, plan: &Plan, seed: u64) -> Self {
        let tests = plan.tests.iter().map(|test| machine.prepare(test)).collect();
        let stage = |stage: &plan::Stage| {
            (
                stage.variable,
                machine.prepare(&stage.domain),
                stage.tests.iter().map(|test| machine.prepare(test)).collect(),
            )
        };
        let stages = plan.stages.iter().map(stage).collect();
        Sampler { machine, tests, stages, random: Random::new(seed) }
    }

    fn all_hold(&self, tests: &[PreparedExpr], state: &[Value]) -> Result<bool, Failure> {
        for test in tests {
            if !self.machine.holds(test, state, &[])? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Draws a value for one stage, and tells whether it passes the stage's tests.
    fn try_value(&mut self, stage: usize, domain: &Value, state: &mut [Value]) -> Result<bool, Failure> {
        let (variable, _, tests) = &self.stages[stage];
        let Some(value) = draw(domain, &mut self.random)? else { return Ok(false) };
        state[variable.0] = value.explicit()?;
        self.all_hold(tests, state)
    }

    /// Knuth's estimate of the size of a search tree: the mean, over random descents, of the products of the branching.
    fn cost_of_enumerating(&mut self) -> Result<f64, Failure> {
        let mut state = vec![UNREAD; self.machine.model.state_width];
        let mut total = 0.0;
        for _ in 0..if self.all_hold(&self.tests, &state)? { PROBES } else { 0 } {
            let mut width = 1.0;
            for stage in 0..self.stages.len() {
                let domain = self.machine.value(&self.stages[stage].1, &state, &[])?;
                let Some(size) = domain.size_bound() else { return Ok(f64::INFINITY) };
                width *= size as f64;
                total += width;
                if !self.try_value(stage, &domain, &mut state)? {
                    break;
                }
            }
        }
        Ok(total / f64::from(PROBES))
    }

    fn state(&mut self) -> Result<Option<Vec<Value>>, Failure> {
        let mut state = vec![UNREAD; self.machine.model.state_width];
        'stages: for stage in 0..self.stages.len() {
            let domain = self.machine.value(&self.stages[stage].1, &state, &[])?;
            for _ in 0..domain.size_bound().map_or(ATTEMPTS.into(), |size| size.saturating_mul(2).min(ATTEMPTS.into()))
            {
                if self.try_value(stage, &domain, &mut state)? {
                    continue 'stages;
                }
            }
            return Ok(None);
        }
        Ok(Some(state))
    }
}
