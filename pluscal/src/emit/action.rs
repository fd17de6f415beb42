//! The action of one step.

use std::collections::BTreeMap;

use super::expression::lay_out;
use super::{Assigned, Emitter, first_label};
use crate::ast::{AfterCall, Assignment, Binding, Call, Kind, Relation, Statement, Unit};
use crate::expr::Expr;
use crate::layout::{Doc, lines, row};
use crate::lexer::Position;
use crate::problem::{Problem, Result, Span};
use crate::steps::{Operation, Step};

/// An unchanged variable with a name no longer than this is written `x' = x`.
const SHORT_NAME: usize = 5;

pub(super) fn body(emitter: &Emitter, unit: &Unit, step: &Step) -> Result<Doc> {
    let span = step.label.span;
    let process = emitter.process(unit).map(|process| process.standing_for(span));
    let mut writer = ActionWriter { emitter, unit, process, assigned: Assigned::new(), span };
    let mut conjuncts = Vec::new();
    if emitter.has_pc {
        conjuncts.push(row![writer.read("pc"), " = ", quoted(&step.label.text)]);
    }
    conjuncts.append(&mut writer.operations(&step.operations)?);
    conjuncts.extend(writer.unchanged(&(0..emitter.variables.len()).collect(), &writer.assigned));
    Ok(Doc::conjunction(conjuncts))
}

struct ActionWriter<'a> {
    emitter: &'a Emitter<'a>,
    unit: &'a Unit,
    /// What `self` is, in a multiprocess algorithm.
    process: Option<Expr>,
    assigned: Assigned,
    /// The statement being written.
    span: Span,
}

/// A new value for a variable, or for the part of it that `selectors` name.
struct Update<'a> {
    variable: &'a str,
    selectors: Vec<Doc>,
    value: Doc,
    /// The value as the right side of an equation.
    operand: Doc,
}

impl<'a> Update<'a> {
    fn whole(variable: &'a str, value: Doc) -> Update<'a> {
        Update { variable, selectors: Vec::new(), operand: value.clone(), value }
    }
}

impl<'a> ActionWriter<'a> {
    fn operations(&mut self, operations: &[Operation]) -> Result<Vec<Doc>> {
        let mut conjuncts = Vec::new();
        for operation in operations {
            let (statement, docs) = match operation {
                Operation::Jump { .. } if !self.emitter.has_pc => continue,
                Operation::Jump { label, span } => {
                    let jump = self.set("pc", quoted(label))?;
                    conjuncts.push(if let Some(span) = span { jump.standing_for(*span) } else { jump });
                    continue;
                }
                Operation::Plain(statement) => (statement, self.plain(statement)?),
                Operation::Call { statement, call, next } => (statement, self.call(statement, call, next)?),
                Operation::If { statement, test, branches } => (statement, vec![self.conditional(test, branches)?]),
                Operation::Either { statement, branches } => {
                    (statement, vec![Doc::list("\\/", self.branches(branches)?)])
                }
                Operation::With { statement, bindings, body } => (statement, vec![self.with(bindings, body)?]),
            };
            // A macro's statement mixes text from two places, which no one range of the input covers well.
            let origin = if statement.expanded_from.is_some() { Doc::Whole } else { Doc::From };
            conjuncts.extend(docs.into_iter().map(|doc| origin(statement.span, Box::new(doc))));
        }
        Ok(conjuncts)
    }

    fn plain(&mut self, statement: &Statement) -> Result<Vec<Doc>> {
        self.span = statement.span;
        Ok(vec![match &statement.kind {
            Kind::Assign(assignments) => self.assign(assignments.iter().map(|a| self.assignment(a)).collect())?,
            Kind::Await(condition) => self.expr(condition),
            Kind::Print(value) => row!["PrintT(", self.expr(value), ")"],
            Kind::Assert(condition) => {
                let place = |Position { line, column }| format!("line {line}, column {column}");
                let call = statement.expanded_from.map(|(_, call)| format!(" of macro called at {}", place(call)));
                let message =
                    format!("Failure of assertion at {}{}.", place(statement.position), call.unwrap_or_default());
                row!["Assert(", lines![row![self.expr(condition), ","], quoted(&message)], ")"]
            }
            Kind::Return => return self.leave(),
            _ => "TRUE".into(),
        }])
    }

    fn conditional(&mut self, test: &Expr, branches: &[Vec<Operation>]) -> Result<Doc> {
        let mut lines = vec![row!["IF ", self.expr(test)]];
        lines.extend(["   THEN ", "   ELSE "].into_iter().zip(self.branches(branches)?).map(|(k, body)| row![k, body]));
        Ok(Doc::Lines(lines))
    }

    /// Each branch, completed with what only the others assign.
    fn branches(&mut self, branches: &[Vec<Operation>]) -> Result<Vec<Doc>> {
        let before = self.assigned.clone();
        let mut written = Vec::new();
        for branch in branches {
            let mut conjuncts = self.operations(branch)?;
            if conjuncts.is_empty() {
                conjuncts.push("TRUE".into());
            }
            written.push((conjuncts, std::mem::replace(&mut self.assigned, before.clone())));
        }
        self.assigned.extend(written.iter().flat_map(|(_, assigned)| assigned));
        let complete = |(conjuncts, assigned): (Vec<Doc>, Assigned)| {
            Doc::list("/\\", conjuncts.into_iter().chain(self.unchanged(&self.assigned, &assigned)))
        };
        Ok(written.into_iter().map(complete).collect())
    }

    fn with(&mut self, bindings: &[Binding], body: &[Operation]) -> Result<Doc> {
        let mut lines = Vec::new();
        for Binding { name, relation, value, .. } in bindings {
            let name = Doc::from(name.text.as_str()).standing_for(name.span);
            lines.push(match relation {
                Relation::In => row!["\\E ", name, " \\in ", self.expr(value), ":"],
                _ => row!["LET ", name, " == ", self.expr(value), " IN"],
            });
        }
        lines.push(Doc::conjunction(self.operations(body)?));
        let indented = |(depth, line)| row!["  ".repeat(usize::min(depth, 20)), line];
        Ok(Doc::Lines(lines.into_iter().enumerate().map(indented).collect()))
    }

    fn call(&mut self, statement: &Statement, call: &Call, next: &str) -> Result<Vec<Doc>> {
        self.span = statement.span;
        let Some(callee) = self.emitter.algorithm.procedure(&call.procedure.text) else { return Ok(Vec::new()) };
        let parameters = callee.parameters.iter().zip(&call.arguments);
        let mut updates: Vec<_> =
            parameters.map(|(parameter, value)| self.update(&parameter.name.text, value)).collect();
        match &call.after {
            AfterCall::Continue => updates.push(self.push(callee, quoted(next), self.read("stack"))),
            AfterCall::Goto(label) => updates.push(self.push(callee, quoted(&label.text), self.read("stack"))),
            AfterCall::Return if std::ptr::eq(callee, self.unit) => {}
            AfterCall::Return => {
                updates.push(self.push(callee, self.saved("pc"), self.popped()));
                let locals = self.unit.locals.iter().map(|local| local.name.text.as_str());
                updates.extend(locals.map(|local| Update::whole(local, self.saved(local))));
            }
        }
        let mut conjuncts = Vec::new();
        if !updates.is_empty() {
            conjuncts.push(self.assign(updates)?);
        }
        for local in &callee.locals {
            conjuncts.push(self.assign(vec![self.update(&local.name.text, &local.value)])?);
        }
        conjuncts.push(self.set("pc", quoted(first_label(callee)))?);
        Ok(conjuncts)
    }

    /// Puts a frame for a call of `callee` on `stack`.
    fn push(&self, callee: &Unit, return_label: Doc, stack: Doc) -> Update<'a> {
        let mut fields = vec![("procedure", quoted(&callee.name.text)), ("pc", return_label)];
        let saved = callee.locals.iter().chain(&callee.parameters).map(|variable| variable.name.text.as_str());
        fields.extend(saved.map(|variable| (variable, self.read(variable))));
        let width = fields.iter().map(|(name, _)| name.len()).max().unwrap_or(0).min(40);
        let fields = fields.into_iter().map(|(name, value)| row![format!("{name:width$} |-> "), value]).collect();
        Update::whole("stack", lines![row!["<< [ ", Doc::separated_lines(fields, ","), " ] >>"], row!["\\o ", stack]])
    }

    fn leave(&mut self) -> Result<Vec<Doc>> {
        let variables = self.unit.locals.iter().chain(&self.unit.parameters).map(|v| v.name.text.as_str());
        let restored = ["pc"].into_iter().chain(variables).map(|variable| self.set(variable, self.saved(variable)));
        let mut conjuncts = restored.collect::<Result<Vec<_>>>()?;
        conjuncts.push(self.set("stack", self.popped())?);
        Ok(conjuncts)
    }

    fn saved(&self, field: &str) -> Doc {
        row!["Head(", self.read("stack"), ").", field]
    }

    fn popped(&self) -> Doc {
        row!["Tail(", self.read("stack"), ")"]
    }

    fn set(&mut self, variable: &str, value: Doc) -> Result<Doc> {
        self.assign(vec![Update::whole(variable, value)])
    }

    fn update<'u>(&self, variable: &'u str, value: &Expr) -> Update<'u> {
        let value = self.emitter.localise(value, self.process.as_ref(), &self.assigned);
        let value = lay_out(&value);
        Update { variable, selectors: Vec::new(), value: value.doc(), operand: value.operand() }
    }

    fn assignment<'u>(&self, Assignment { variable, selectors, value }: &'u Assignment) -> Update<'u> {
        Update { selectors: selectors.iter().map(|s| self.expr(s)).collect(), ..self.update(&variable.text, value) }
    }

    /// Makes the updates at once: one equation for each variable, in alphabetical order.
    fn assign(&mut self, updates: Vec<Update>) -> Result<Doc> {
        let mut by_variable = BTreeMap::<_, Vec<_>>::new();
        for update in updates {
            by_variable.entry(update.variable).or_default().push(update);
        }
        let mut equations = Vec::new();
        for (variable, mut updates) in by_variable {
            let Some(&place) = self.emitter.index.get(variable) else {
                return Err(Problem::new(self.span, format!("`{variable}` is not a variable here")));
            };
            if !self.assigned.insert(place) {
                let message = format!("this statement needs a label: `{variable}` can be assigned only once in a step");
                return Err(Problem::new(self.span, message));
            }
            let own = self.subscript(variable);
            let value = if own.is_none() && updates[0].selectors.is_empty() {
                updates.remove(0).operand
            } else {
                let part = |update: Update| {
                    row!["!", Doc::Row(own.iter().cloned().chain(update.selectors).collect()), " = ", update.value]
                };
                let parts = Doc::separated_lines(updates.into_iter().map(part).collect(), ",");
                row![format!("[{variable} EXCEPT "), parts, "]"]
            };
            equations.push(row![format!("{variable}' = "), value]);
        }
        Ok(Doc::conjunction(equations))
    }

    /// The `[self]` of a variable that each process has for itself.
    fn subscript(&self, variable: &str) -> Option<Doc> {
        let per_process = self.emitter.variables[*self.emitter.index.get(variable)?].per_process;
        self.process.as_ref().filter(|_| per_process).map(|process| row!["[", lay_out(process).doc(), "]"])
    }

    /// This process's current value of a variable.
    fn read(&self, variable: &str) -> Doc {
        let primed = self.emitter.index.get(variable).is_some_and(|place| self.assigned.contains(place));
        row![variable, if primed { "'" } else { "" }, self.subscript(variable).unwrap_or("".into())]
    }

    fn expr(&self, expr: &Expr) -> Doc {
        lay_out(&self.emitter.localise(expr, self.process.as_ref(), &self.assigned)).doc()
    }

    fn unchanged(&self, all: &Assigned, assigned: &Assigned) -> Option<Doc> {
        let names: Vec<_> = all.difference(assigned).map(|&place| self.emitter.variables[place].name).collect();
        match names[..] {
            [] => None,
            [name] if name.len() <= SHORT_NAME => Some(format!("{name}' = {name}").into()),
            [name] => Some(format!("UNCHANGED {name}").into()),
            _ => Some(row!["UNCHANGED << ", Doc::commas(&names), " >>"]),
        }
    }
}

fn quoted(text: &str) -> Doc {
    format!("\"{text}\"").into()
}
