//! Replaces macro calls by the macros' bodies.

use std::collections::HashMap;

use crate::ast::{Algorithm, Assignment, Kind, MAX_DEPTH, Macro, Name, Statement, all_statements, for_each_statement};
use crate::expr::{Expr, Piece, Use};
use crate::lexer::{closes_bracket, opens_bracket};
use crate::problem::{Problem, Result, Span};

/// Macros that call macros can grow exponentially; this bounds the tokens and statements that they add.
const MAX_EXPANSION: usize = 1_000_000;

pub(crate) fn expand(algorithm: &mut Algorithm) -> Result<()> {
    let mut macros = HashMap::new();
    for definition in &algorithm.macros {
        let Macro { name, parameters, body } = definition;
        if let Some(first) = macros.insert(name.text.as_str(), definition) {
            return Err(Problem::new(name.span, format!("macro `{}` is defined twice", name.text))
                .related(first.name.span, "first defined here"));
        }
        crate::check::distinct(parameters, "parameter")?;
        if let Some(label) = all_statements(body).iter().find_map(|statement| statement.label.as_ref()) {
            return Err(Problem::new(label.name.span, "a macro cannot contain a label")
                .help("label the call, or use a procedure"));
        }
    }
    let mut expander = Expander { macros, active: Vec::new(), budget: MAX_EXPANSION };
    algorithm.units.iter_mut().try_for_each(|unit| expander.block(&mut unit.body, 0))
}

struct Expander<'a> {
    macros: HashMap<&'a str, &'a Macro>,
    /// The macros being expanded, outermost first.
    active: Vec<&'a str>,
    budget: usize,
}

impl<'a> Expander<'a> {
    fn block(&mut self, block: &mut Vec<Statement>, depth: usize) -> Result<()> {
        for mut statement in std::mem::take(block) {
            if depth > MAX_DEPTH {
                let message = format!("statements and macros are nested more than {MAX_DEPTH} deep");
                return Err(Problem::new(statement.span, message));
            }
            if let Kind::Macro { name, arguments } = &statement.kind {
                let mut body = self.call(name, arguments, statement.span, depth)?;
                let site = (statement.span, statement.position);
                for_each_statement(&mut body, &mut |inner| inner.expanded_from = Some(site));
                body[0].label = statement.label;
                block.append(&mut body);
            } else {
                statement.blocks_mut().into_iter().try_for_each(|inner| self.block(inner, depth + 1))?;
                block.push(statement);
            }
        }
        Ok(())
    }

    fn call(&mut self, name: &Name, arguments: &[Expr], call: Span, depth: usize) -> Result<Vec<Statement>> {
        let Some(&definition) = self.macros.get(name.text.as_str()) else {
            return Err(Problem::new(name.span, format!("there is no macro `{}`", name.text))
                .help(format!("a procedure is called with `call {}(...)`", name.text)));
        };
        crate::check::arity(&definition.name, definition.parameters.len(), arguments.len(), call)?;
        if self.active.contains(&name.text.as_str()) {
            return Err(Problem::new(call, format!("macro `{}` calls itself", name.text)).help("use a procedure"));
        }
        let mut body = definition.body.clone();
        self.active.push(&definition.name.text);
        self.block(&mut body, depth + 1)?;
        self.active.pop();

        let argument = |name: &str| Some(&arguments[definition.parameters.iter().position(|p| p.text == name)?]);
        let mut result = Ok(());
        for_each_statement(&mut body, &mut |statement| {
            self.spend(1);
            for expr in statement.expressions_mut() {
                self.spend(expr.size());
                expr.replace(&mut |used: Use| {
                    let argument = argument(used.name).filter(|argument| self.spend(argument.size()))?;
                    Some(argument.clone().into_replacement(!used.alone))
                });
            }
            let Kind::Assign(assignments) = &mut statement.kind else { return };
            for assignment in assignments {
                if let Some(argument) = argument(&assignment.variable.text)
                    && self.spend(argument.size())
                    && retarget(assignment, argument).is_none()
                {
                    result = Err(Problem::new(call, "this argument of the macro must be a variable, or a part of one")
                        .related(assignment.variable.span, "because it is assigned here"));
                }
            }
        });
        if self.budget == 0 {
            return Err(Problem::new(call, format!("macros expand to more than {MAX_EXPANSION} tokens")));
        }
        result.map(|()| body)
    }

    /// Whether any budget is left afterwards.
    fn spend(&mut self, amount: usize) -> bool {
        self.budget = self.budget.saturating_sub(amount);
        self.budget > 0
    }
}

/// Makes `assignment` assign to `target`, if that has the form `x[i].f`.
fn retarget(assignment: &mut Assignment, target: &Expr) -> Option<()> {
    let (first, selectors) = target.items.split_first()?;
    let mut depth = 0usize;
    for (before, item) in target.items.iter().zip(selectors) {
        if depth == 0 && !matches!(item.text(), "[" | ".") && before.text() != "." {
            return None;
        }
        depth = (depth + usize::from(opens_bracket(item.text()))).saturating_sub(closes_bracket(item.text()).into());
    }
    if !selectors.is_empty() {
        assignment.selectors.insert(0, Expr { items: selectors.to_vec() });
    }
    match &first.piece {
        Piece::Word(text) => assignment.variable = Name { text: text.clone(), span: first.span },
        Piece::Nested { expr, .. } => retarget(assignment, expr)?,
        Piece::Other(_) => return None,
    }
    Some(())
}
