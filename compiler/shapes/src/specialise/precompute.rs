//! Evaluating at compile time what depends on no variable.
//!
//! An expression whose free names each have only a few possible values becomes a table of its results.

use std::collections::HashMap;

use itertools::Itertools;
use tlac_ir::{self as ir, Expr, ExprKind};
use tlac_value::{ConstantHost, Op, Value};

use super::{Scope, Specialiser};
use crate::tree::Extent;
use crate::{Constants, Node, Shape, values};

/// The most entries of a table.
const MOST_ENTRIES: usize = 256;
/// The most nodes of a table, or of a set that generated code could as well walk.
pub const MOST_NODES: usize = 4096;
/// The interpreter's steps for one entry.
const FUEL: u64 = 20_000;

/// Remembers results, since every pass asks again.
pub struct Precomputer<'m> {
    pub constants: &'m mut dyn Constants,
    entries: HashMap<(*const Expr, Vec<Value>), Option<Value>>,
    tables: HashMap<(*const Expr, Vec<Shape>), Option<Node>>,
}

impl<'m> Precomputer<'m> {
    pub fn new(constants: &'m mut dyn Constants) -> Self {
        Self { constants, entries: HashMap::new(), tables: HashMap::new() }
    }
}

/// The results for all combinations of these keys, as functions nested in the keys' order.
fn tabulate(
    keys: &[Vec<Value>],
    chosen: &mut Vec<Value>,
    entry: &mut impl FnMut(&[Value]) -> Option<Value>,
) -> Option<Value> {
    let Some((first, rest)) = keys.split_first() else { return entry(chosen) };
    let cells = first.iter().map(|key| {
        chosen.push(key.clone());
        let cell = tabulate(rest, chosen, entry);
        chosen.pop();
        cell
    });
    let mut cells: Vec<_> = cells.collect::<Option<_>>()?;
    if first.len() == 1 { cells.pop() } else { Some(values::function(first, cells)) }
}

/// The possible values of each input, unless there are more than `limit` combinations.
fn combinations(inputs: &[Node], limit: usize) -> Option<Vec<Vec<Value>>> {
    let count = |input: &Node| match input.constant() {
        Some(_) => Some(1),
        None => input.shape.count().filter(|&count| count > 0 && !input.fallible && input.extent == Extent::Explicit),
    };
    inputs.iter().try_fold(1u64, |all, input| all.checked_mul(count(input)?)).filter(|&all| all <= limit as u64)?;
    let values = |input: &Node| input.constant().map(|value| vec![value.clone()]).or_else(|| input.shape.values(limit));
    inputs.iter().map(values).collect()
}

fn look_up(table: Node, inputs: &[Node], scope: &Scope) -> Node {
    let keys = inputs.iter().filter(|input| input.constant().is_none());
    keys.fold(table, |table, key| scope.apply(table, key.clone(), false))
}

impl<'m> Specialiser<'m> {
    pub(super) fn precomputed(&mut self, expr: &'m Expr, scope: &Scope) -> Option<Node> {
        let is_constant = match &expr.kind {
            ExprKind::Call(id, _) => self.usages.is_constant(*id),
            ExprKind::Constant(_) | ExprKind::Variable(_) | ExprKind::Local(_) | ExprKind::Prime(_) => return None,
            _ => false,
        };
        let usage = self.usages.of(expr);
        let worthwhile =
            usage.loops || is_constant || (usage.free.is_empty() && matches!(expr.kind, ExprKind::Call(..)));
        if !worthwhile || usage.symbolic || usage.reads_state() || usage.has_effects() {
            return self.small_symbolic(expr, scope);
        }
        self.table(expr, (!is_constant).then_some(FUEL), scope)
    }

    /// A filter of a symbolic set is worth tabulating where the result is small.
    fn small_symbolic(&mut self, expr: &'m Expr, scope: &Scope) -> Option<Node> {
        let usage = self.usages.of(expr);
        let is_filter = matches!(expr.kind, ExprKind::Filter(..));
        (is_filter && !usage.reads_state() && !usage.has_effects()).then(|| self.table(expr, Some(FUEL), scope))?
    }

    fn table(&mut self, expr: &'m Expr, fuel: Option<u64>, scope: &Scope) -> Option<Node> {
        if self.probes_inside(expr) {
            return None;
        }
        let locals = self.usages.of(expr).free.iter().copied().collect_vec();
        let inputs = locals.iter().map(|local| scope.refreshed(scope.local(*local))).collect_vec();
        let keys = combinations(&inputs, MOST_ENTRIES)?;
        let Precomputer { constants, entries, tables } = &mut self.precomputer;
        let mut entry = |chosen: &[Value]| {
            let evaluate = || {
                let bound = locals.iter().copied().zip(chosen.iter().cloned()).collect_vec();
                let value = constants.evaluate(expr, &bound, fuel)?;
                let small = value.is_explicit() || value.size_bound().is_some_and(|size| size <= MOST_NODES as u64);
                small.then(|| value.explicit().ok())?
            };
            entries.entry((expr, chosen.to_vec())).or_insert_with(evaluate).clone()
        };
        let mut build = || {
            let table = tabulate(&keys, &mut Vec::new(), &mut entry)?;
            (fuel.is_none() || values::size(&table) <= MOST_NODES).then(|| scope.literal(table))
        };
        // A constant's shape does not determine it, so only tables without constant inputs are kept whole.
        let table = match inputs.iter().any(|input| input.constant().is_some()) {
            true => build(),
            false => tables
                .entry((expr, inputs.iter().map(|input| input.shape.clone()).collect()))
                .or_insert_with(build)
                .clone(),
        };
        Some(look_up(table?, &inputs, scope))
    }

    /// Whether an expression holds a rewritten action, which means nothing to the interpreter.
    fn probes_inside(&self, expr: &'m Expr) -> bool {
        let is_probe = |node| match node {
            ir::Node::Expr(Expr { kind: ExprKind::Call(id, _), .. }) => self.probes.contains_key(id),
            _ => false,
        };
        !self.probes.is_empty() && self.model.reachable([ir::Node::Expr(expr)]).any(is_probe)
    }

    /// A pure operator on operands with at most `limit` combinations of values, on none of which it fails.
    pub(super) fn precomputed_op(&self, op: Op, operands: &[Node], limit: usize, scope: &Scope) -> Option<Node> {
        let mut entry = |chosen: &[Value]| {
            op.apply(chosen, &self.model.symbols, &mut ConstantHost::default()).ok().filter(Value::is_explicit)
        };
        let table = tabulate(&combinations(operands, limit)?, &mut Vec::new(), &mut entry)?;
        Some(look_up(scope.literal(table), operands, scope))
    }
}
