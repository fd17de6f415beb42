//! A constant function is better computed once than at each use. One that draws at random must be.

use std::collections::{BTreeMap, HashMap};

use tlac_ir::{DefinitionId, Expr, ExprKind, Node, NodeMut};
use tlac_semantics::Level;
use tlac_value::{ErrorKind, Value};

use super::function::part;
use super::nature::Nature;
use super::{Lowerer, Role};
use crate::scope::Closure;

/// How much work goes into finding out whether a constant function can be tabulated.
const FUEL: u64 = 100_000;

/// The definitions that apply one function to keys, each with whether it takes the domain of the result.
pub type Applications = BTreeMap<DefinitionId, bool>;

impl Lowerer<'_> {
    /// Replaces the calls that apply a constant function, also in `extra`, by lookups in its table.
    pub(super) fn tabulate_constant_functions(&mut self, extra: Option<&mut Expr>) {
        let mut tables = HashMap::new();
        let mut done = BTreeMap::new();
        // Lowering a whole function may bring more applications to light.
        while let Some(&template) = self.closed_functions.keys().find(|template| !done.contains_key(*template)) {
            done.insert(template, self.tabulated(Closure { template, captured: Vec::new() }));
        }
        for (template, table) in done.iter().filter_map(|(template, table)| Some((template, table.as_ref()?))) {
            tables.extend(self.closed_functions[template].iter().map(|(&callee, &domain)| (callee, (table, domain))));
        }
        let edit = |node: &mut NodeMut| {
            if let NodeMut::Expr(expr) = node
                && let ExprKind::Call(callee, keys) = &mut expr.kind
                && let Some(&(table, domain)) = tables.get(callee)
            {
                **expr = part(Expr { span: expr.span, ..table.clone() }, std::mem::take(keys), domain);
            }
        };
        self.model.edit(edit);
        extra.into_iter().for_each(|expr| NodeMut::Expr(expr).edit(edit));
    }

    /// The whole function, unless it is not constant, or fails for some key.
    fn tabulated(&mut self, function: Closure) -> Option<Expr> {
        let (template, term) = (function.template, self.scopes.open(&function));
        if self.scopes.level(term.expr, &term.env) > Level::Constant
            || self.nature(term.expr, &term.env) != Nature::Constructor
        {
            return None;
        }
        let applied = &self.model[*self.closed_functions[&template].keys().next()?];
        let (name, span) = (applied.name.clone(), applied.span);
        let whole = self.call(function, Role::VALUE, &name, span);
        self.lower_callees();
        let is_recursive = self.model.reachable([Node::Expr(&whole)]).any(|node| {
            matches!(node, Node::Expr(Expr { kind: ExprKind::Call(callee, _), .. })
                if self.closed_functions[&template].contains_key(callee))
        });
        let has_effects = self.scopes.summaries.of(term.expr).has_effects;
        match (!has_effects).then(|| self.evaluate(&whole, Some(FUEL))) {
            Some(Ok(Value::Symbolic(_))) => None,
            Some(Ok(value)) if is_recursive => value.is_explicit().then(|| ExprKind::Constant(value).at(span)),
            Some(Err(failure)) if failure.error().kind() != ErrorKind::Limit => None,
            _ => (!is_recursive).then_some(whole),
        }
    }
}
