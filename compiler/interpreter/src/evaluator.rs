//! Evaluating single expressions and actions, outside a search.

use std::sync::Arc;

use tlac_ir::{Action, Expr, LocalId, Model};
use tlac_value::{Host, Symbols, Value};

use crate::code::{Act, Node, Program, Routine};
use crate::machine::{Block, Flow, Machine};
use crate::{Failure, Tables};

/// Evaluates expressions and actions of one model. Definitions are prepared when first reachable, and the values of
/// constants are kept from one evaluation to the next. Recursion may use most of the calling thread's stack.
#[derive(Clone)]
pub struct Evaluator {
    pub(crate) program: Arc<Program>,
    fuel: Option<u64>,
}

/// An expression that is ready for [`Evaluator::value`].
pub struct PreparedExpr(pub(crate) Routine<Node>);

/// An action that is ready for [`Evaluator::successors`].
pub struct PreparedAction(pub(crate) Routine<Act>);

impl Evaluator {
    /// An evaluator that has prepared nothing yet.
    pub fn new(symbols: Arc<Symbols>) -> Self {
        let program = Program { symbols, variables: Vec::new(), definitions: Vec::new(), procedures: Vec::new() };
        Self { program: Arc::new(program), fuel: None }
    }

    /// Makes each evaluation fail with [`tlac_value::ErrorKind::Limit`] after this many calls and turns of loops.
    pub fn set_fuel(&mut self, fuel: Option<u64>) {
        self.fuel = fuel;
    }

    /// The value of an expression that reads no variable, given the values of its free locals.
    pub fn evaluate<'a>(
        &mut self,
        tables: impl Into<Tables<'a>>,
        expr: &Expr,
        locals: &[(LocalId, Value)],
        host: &mut dyn Host,
    ) -> Result<Value, Failure> {
        let (parameters, arguments): (Vec<_>, Vec<_>) = locals.iter().cloned().unzip();
        let prepared = self.prepare(tables, &parameters, expr);
        self.value(&prepared, &arguments, &[], &[], host)
    }

    /// Prepares an expression whose free locals are `parameters`.
    pub fn prepare<'a>(&mut self, tables: impl Into<Tables<'a>>, parameters: &[LocalId], expr: &Expr) -> PreparedExpr {
        PreparedExpr(Arc::make_mut(&mut self.program).add_expr(tables.into(), parameters, expr))
    }

    /// Prepares an action whose free locals are `parameters`.
    pub fn prepare_action<'a>(
        &mut self,
        tables: impl Into<Tables<'a>>,
        parameters: &[LocalId],
        action: &Action,
    ) -> PreparedAction {
        PreparedAction(Arc::make_mut(&mut self.program).add_action(tables.into(), parameters, action))
    }

    /// The value of an expression on a step. Either state may be empty if the expression does not read it.
    pub fn value(
        &self,
        expr: &PreparedExpr,
        arguments: &[Value],
        state: &[Value],
        next: &[Value],
        host: &mut dyn Host,
    ) -> Result<Value, Failure> {
        let mut machine = Machine::new(&self.program, host, state, next).with_fuel(self.fuel);
        machine.value(&expr.0, arguments, [Block::Current, Block::Next])
    }

    /// Like [`Self::value`], on a state and a next state that may lack values; reading a missing one is an error.
    pub fn value_in_partial(
        &self,
        expr: &PreparedExpr,
        arguments: &[Value],
        states: [&[Option<Value>]; 2],
        host: &mut dyn Host,
    ) -> Result<Value, Failure> {
        let mut machine = Machine::on_partial(&self.program, host, states).with_fuel(self.fuel);
        machine.value(&expr.0, arguments, [Block::Current, Block::Next])
    }

    /// Calls `found` for each way in which an action succeeds from a state, or as an initial predicate if there is no
    /// state, until it returns false. It gets every variable, with `None` for those that were not assigned.
    pub fn successors<'p>(
        &'p self,
        action: &'p PreparedAction,
        arguments: &[Value],
        state: Option<&[Value]>,
        host: &mut dyn Host,
        mut found: impl FnMut(&[Option<Value>]) -> bool,
    ) -> Result<(), Failure> {
        let mut machine = Machine::new(&self.program, host, state.unwrap_or_default(), &[]).with_fuel(self.fuel);
        machine.generate(&action.0, arguments, state.is_none(), &mut |machine: &mut Machine<'p, '_>| {
            Ok(if found(machine.block(Block::Next)) { Flow::Continue } else { Flow::Stop })
        })
    }
}

/// The first assumption that does not hold.
#[derive(Clone, Debug)]
pub struct FailedAssumption {
    /// Its position in [`Model::assumptions`].
    pub index: usize,
    /// Why it has no value; `None` if it is false.
    pub failure: Option<Failure>,
}

/// Checks a model's assumptions in order. What they print and the registers that they set go to the host.
pub fn check_assumptions(model: &Model, host: &mut dyn Host) -> Result<(), FailedAssumption> {
    let mut evaluator = Evaluator::new(Arc::clone(&model.symbols));
    for (index, assumption) in model.assumptions.iter().enumerate() {
        let prepared = evaluator.prepare(model, &[], &assumption.expr);
        let holds = Machine::new(&evaluator.program, host, &[], &[]).holds(&prepared.0, [Block::Blank; 2]);
        if !matches!(holds, Ok(true)) {
            return Err(FailedAssumption { index, failure: holds.err() });
        }
    }
    Ok(())
}
