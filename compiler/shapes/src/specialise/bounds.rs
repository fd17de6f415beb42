//! The bounds that the state constraints put on integers.
//!
//! Only a state within the constraints has successors. So `\A p \in P : clock[p] <= 6` makes every clock that Next
//! reads at most 6, and the clocks that it writes take three bits rather than thirty-two.

use tlac_ir::VariableId;

use super::{Scope, Specialiser};
use crate::{Cells, Node, Shape};

/// Larger functions are not searched for bounds.
const MOST_KEYS: usize = 64;

impl Specialiser<'_> {
    /// The shape of each variable in a state that satisfies the constraints; none if they tell nothing.
    pub(super) fn within_constraints(&mut self, state: &Scope) -> Vec<Shape> {
        let known = std::mem::take(&mut self.thresholds);
        let conditions: Vec<_> = self.model.constraints.iter().map(|each| self.condition(&each.expr, state)).collect();
        // The states that a constraint excludes are stored too, and mostly lie one step outside it.
        let bounds = std::mem::replace(&mut self.thresholds, known);
        self.thresholds.extend(bounds.iter().flat_map(|&bound| [bound, bound.saturating_add(1)]));

        let scope = conditions.iter().fold(state.clone(), |scope, holds| scope.assuming(holds, true).unwrap_or(scope));
        if scope.facts.iter().next().is_none() || conditions.iter().any(|holds| holds.effectful) {
            return Vec::new();
        }
        let each = (0..self.variables.len()).map(|index| {
            let path = self.variable(VariableId(index), false, &scope);
            scope.bounded(&self.variables[index].shape, path)
        });
        each.collect()
    }
}

impl Scope {
    /// A stored shape with the ranges that this scope knows of the path to it. It differs in nothing else, so that it
    /// has the same type.
    fn bounded(&self, stored: &Shape, path: Node) -> Shape {
        if stored.is_integers() && path.shape.is_integers() {
            return path.shape.clone();
        }
        let Some(table) = stored.sole_table().filter(|table| (1..=MOST_KEYS).contains(&table.keys.len())) else {
            return stored.clone();
        };
        let cells = table
            .keys
            .iter()
            .zip(table.each_cell())
            .map(|(key, cell)| self.bounded(cell, self.apply(path.clone(), self.literal(key.clone()), false)));
        let cells: Vec<_> = cells.collect();
        let cells = match table.cells {
            Cells::Uniform(_) => Cells::Uniform(Shape::union(&cells)),
            Cells::Each(_) => Cells::Each(cells),
        };
        Shape::table(table.keys.clone(), cells)
    }
}
