//! Writes the TLA+ definitions of an algorithm whose macros are expanded, labels placed and names unique.

mod action;
mod expression;
mod fairness;
mod init;

use std::collections::HashMap;

use self::expression::lay_out;
use crate::ast::{Algorithm, Binding, Identity, Kind, Name, Relation, Role, Statement, Unit, all_statements};
use crate::check::{DONE, ERROR};
use crate::expr::{Expr, Piece};
use crate::layout::{Doc, lines, row};
use crate::options::Options;
use crate::problem::{Problem, Result};
use crate::steps::{Step, steps};

pub(crate) struct Emitter<'a> {
    algorithm: &'a Algorithm,
    options: &'a Options,
    /// In the order of `vars`.
    variables: Vec<Variable<'a>>,
    index: HashMap<&'a str, usize>,
    /// Without `pc`, each process is one action.
    pub has_pc: bool,
    /// Whether every process can reach its end, as far as its form shows.
    pub can_finish: bool,
}

struct Variable<'a> {
    name: &'a str,
    declaration: Option<&'a Name>,
    /// Whether it is declared after the `define` section.
    local: bool,
    /// Whether it is a function of the process.
    per_process: bool,
}

/// Which variables a step has assigned so far, by their place in `vars`.
type Assigned = std::collections::BTreeSet<usize>;

impl<'a> Emitter<'a> {
    pub fn new(algorithm: &'a Algorithm, options: &'a Options) -> Result<Emitter<'a>> {
        let (has_pc, can_finish) = control(algorithm, options);
        let multiprocess = algorithm.is_multiprocess();
        let implicit = |name| Variable { name, declaration: None, local: false, per_process: multiprocess };
        let declared = |binding: &'a Binding, local, per_process| Variable {
            name: &binding.name.text,
            declaration: Some(&binding.name),
            local,
            per_process,
        };
        let mut variables = Vec::from_iter(has_pc.then(|| implicit("pc")));
        variables.extend(algorithm.globals.iter().map(|global| declared(global, false, false)));
        variables.extend(algorithm.has_procedures().then(|| implicit("stack")));
        for unit in &algorithm.units {
            let per_process = unit.identity().map_or(multiprocess, |identity| identity.is_set);
            variables.extend(unit.variables().map(|variable| declared(variable, true, per_process)));
        }
        let mut index = HashMap::new();
        for (place, variable) in variables.iter().enumerate() {
            if let Some(first) = index.insert(variable.name, place)
                && let Some(name) = variable.declaration.or(variables[first].declaration)
            {
                let message = format!("the translation needs the name `{}` for a variable of its own", name.text);
                return Err(Problem::new(name.span, message));
            }
        }
        if variables.is_empty() {
            return Err(Problem::new(algorithm.name.span, "the algorithm has no variables and no steps to tell apart"));
        }
        Ok(Emitter { algorithm, options, variables, index, has_pc, can_finish })
    }

    pub fn uses_default_value(&self) -> bool {
        let locals = self.algorithm.units.iter().flat_map(Unit::variables);
        self.algorithm.globals.iter().chain(locals).any(|variable| variable.relation == Relation::Default)
    }

    /// The whole translation, with `notes` as comments above it.
    pub fn translation(&self, notes: &[String]) -> Result<Doc> {
        let mut head: Vec<_> = notes.iter().map(|note| Doc::from(format!("\\* {note}"))).collect();
        head.extend(self.uses_default_value().then(|| Doc::from("CONSTANT defaultInitValue")));
        let mut sections = Vec::new();
        if let Some(definitions) = &self.algorithm.definitions {
            head.extend(self.declaration(|variable| !variable.local));
            sections.extend([Doc::Lines(head), lines!["(* define statement *)", lay_out(definitions).doc()]]);
            sections.extend(self.declaration(|variable| variable.local));
        } else {
            head.extend(self.declaration(|_| true));
            sections.push(Doc::Lines(head));
        }
        let names: Vec<_> = self.variables.iter().map(|variable| variable.name).collect();
        sections.push(row!["vars == << ", Doc::commas(&names), " >>"]);
        sections.extend(self.process_set());
        sections.push(self.init());

        let mut main_actions = Vec::new();
        for unit in &self.algorithm.units {
            let steps = steps(&unit.body, if unit.is_procedure() { ERROR } else { DONE });
            for step in &steps {
                sections.push(self.action(unit, step)?);
            }
            let actions = steps.iter().map(|step| self.applied(unit, self.action_name(unit, step.label)));
            if matches!(unit.role, Role::Main) {
                main_actions.extend(actions);
            } else if self.has_pc {
                let name = self.applied(unit, &unit.name.text);
                sections.push(row![name, " == ", disjunction(actions)].standing_for(unit.name.span));
            }
        }
        let all_done = match self.algorithm.is_multiprocess() {
            true => "\\A self \\in ProcSet: pc[self] = \"Done\"",
            false => "pc = \"Done\"",
        };
        let stutters = self.can_finish && self.options.done_disjunct;
        if stutters {
            let body = match self.algorithm.is_multiprocess() {
                true => Doc::list("/\\", [all_done.into(), "UNCHANGED vars".into()]),
                false => row![all_done, " /\\ UNCHANGED vars"],
            };
            sections.push(lines![
                "(* A finished algorithm stutters, so that it is not deadlocked. *)",
                row!["Terminating == ", body]
            ]);
        }
        if self.has_pc || self.algorithm.is_multiprocess() {
            sections.push(self.next(main_actions, stutters));
        }
        sections.push(self.specification());
        sections.extend(self.can_finish.then(|| row!["Termination == <>(", all_done, ")"]));
        Ok(Doc::Lines(sections.into_iter().flat_map(|section| [section, "".into()]).chain(["".into()]).collect()))
    }

    fn declaration(&self, wanted: impl Fn(&Variable) -> bool) -> Option<Doc> {
        let variables: Vec<_> = self.variables.iter().filter(|variable| wanted(variable)).collect();
        let keyword = if variables.len() == 1 { "VARIABLE " } else { "VARIABLES " };
        // Each name is written by itself, to stand for its declaration.
        let (mut lines, mut column) = (Vec::<Vec<Doc>>::new(), 0);
        for (place, variable) in variables.iter().enumerate() {
            if lines.is_empty() || column + variable.name.len() >= self.options.line_width {
                lines.push(Vec::new());
                column = keyword.len();
            }
            column += variable.name.len() + ", ".len();
            let name = Doc::from(variable.name).standing_for(variable.declaration.unwrap_or(&self.algorithm.name).span);
            lines.last_mut()?.push(row![name, if place + 1 < variables.len() { ", " } else { "" }]);
        }
        (!lines.is_empty()).then(|| row![keyword, Doc::Lines(lines.into_iter().map(Doc::Row).collect())])
    }

    fn process_set(&self) -> Option<Doc> {
        let mut parts = Vec::new();
        for (unit, identity) in self.algorithm.processes() {
            let (open, close) = if identity.is_set { ("(", ")") } else { ("{", "}") };
            parts.push(if parts.is_empty() { "ProcSet == " } else { " \\cup " }.into());
            parts.push(row![open, identity_doc(identity), close].standing_for(unit.name.span));
        }
        (!parts.is_empty()).then_some(Doc::Row(parts))
    }

    fn next(&self, main_actions: Vec<String>, stutters: bool) -> Doc {
        let procedures = || self.algorithm.procedures().map(|unit| self.applied(unit, &unit.name.text));
        let mut disjuncts = Vec::new();
        if self.algorithm.is_multiprocess() {
            let (sets, singles): (Vec<_>, Vec<_>) = self.algorithm.processes().partition(|(_, id)| id.is_set);
            if !singles.is_empty() {
                disjuncts.push(disjunction(singles.iter().map(|(unit, _)| unit.name.text.clone())));
            }
            if self.algorithm.has_procedures() {
                disjuncts.push(row!["(\\E self \\in ProcSet: ", self.any_procedure(procedures()), ")"]);
            }
            disjuncts.extend(sets.iter().map(|(unit, identity)| {
                let process = format!(": {}(self))", unit.name.text);
                row!["(\\E self \\in ", identity_doc(identity), process].standing_for(unit.name.span)
            }));
        } else {
            disjuncts.push(disjunction(procedures().chain(main_actions)));
        }
        disjuncts.extend(stutters.then(|| "Terminating".into()));
        let line = |(index, disjunct)| if index == 0 { disjunct } else { row!["   \\/ ", disjunct] };
        row!["Next == ", Doc::Lines(disjuncts.into_iter().enumerate().map(line).collect())]
    }

    /// The Java translator gives this disjunction bullets when it needs several lines.
    fn any_procedure(&self, procedures: impl Iterator<Item = String>) -> Doc {
        let width = self.options.line_width - "Next == \\/ (\\E self \\in ProcSet: \\/ ".len();
        let mut lines = Vec::<String>::new();
        for procedure in procedures {
            match lines.last_mut() {
                Some(line) if line.len() + " \\/ ".len() + procedure.len() <= width => {
                    *line += &format!(" \\/ {procedure}")
                }
                _ => lines.push(procedure),
            }
        }
        if lines.len() == 1 { lines.remove(0).into() } else { Doc::list("\\/", lines.into_iter().map(Doc::from)) }
    }

    /// The name of the action that starts at `label`.
    pub fn action_name<'n>(&self, unit: &'n Unit, label: &'n Name) -> &'n str {
        match unit.role {
            _ if self.has_pc => &label.text,
            Role::Main => "Next",
            _ => &unit.name.text,
        }
    }

    fn action(&self, unit: &Unit, step: &Step) -> Result<Doc> {
        let name = self.applied(unit, self.action_name(unit, step.label));
        let body = action::body(self, unit, step)?.standing_for(step.span());
        Ok(row![name, " == ", body].standing_for(step.label.span))
    }

    /// An action of `unit`, with `(self)` if it takes the process as an argument.
    fn applied(&self, unit: &Unit, action: &str) -> String {
        let takes_self = unit.identity().map_or(self.algorithm.is_multiprocess(), |identity| identity.is_set);
        if takes_self { format!("{action}(self)") } else { action.to_owned() }
    }

    /// `expr` as the translation has it: variables primed once assigned, and those of a process indexed by `process`.
    fn localise(&self, expr: &Expr, process: Option<&Expr>, assigned: &Assigned) -> Expr {
        let mut expr = expr.clone();
        expr.replace(&mut |used| {
            let process = || process.map(|process| process.clone().standing_for(used.span));
            if used.name == "self" {
                return Some(process()?.into_replacement(!used.alone && !used.delimited));
            }
            let &place = self.index.get(used.name)?;
            let mut pieces = vec![Piece::other(used.name)];
            pieces.extend(assigned.contains(&place).then(|| Piece::other("'")));
            // Users index `pc` and `stack` themselves.
            let Variable { local, per_process, .. } = self.variables[place];
            if let Some(process) = process().filter(|_| local && per_process) {
                pieces.extend([Piece::other("["), Piece::bare(process), Piece::other("]")]);
            }
            Some(Expr::joined(pieces, used.span).into_replacement(false))
        });
        expr
    }

    /// What `self` means in `unit`.
    fn process(&self, unit: &Unit) -> Option<Expr> {
        match unit.identity() {
            Some(Identity { is_set: false, value, .. }) => Some(value.clone()),
            _ => self.algorithm.is_multiprocess().then(|| Expr::word("self", unit.name.span)),
        }
    }
}

fn identity_doc(identity: &Identity) -> Doc {
    lay_out(&identity.value).doc()
}

fn first_label(unit: &Unit) -> &str {
    unit.body[0].label.as_ref().map_or(DONE, |label| &label.name.text)
}

fn disjunction(actions: impl Iterator<Item = String>) -> Doc {
    let word = |(index, action)| if index == 0 { action } else { format!("\\/ {action}") };
    Doc::Fill(actions.enumerate().map(word).collect())
}

/// Whether the translation has `pc`, and whether it has `Termination`.
fn control(algorithm: &Algorithm, options: &Options) -> (bool, bool) {
    if options.always_pc {
        return (true, true);
    }
    let endless = |unit: &&Unit| matches!(&unit.body[..], [Statement { kind: Kind::While { test, .. }, .. }] if test.is_true() && test.is_one_token());
    let one_plain_label = |unit: &Unit| matches!(unit.labels()[..], [label] if label.modifier.is_none());
    let statements = algorithm.units.iter().flat_map(|unit| all_statements(&unit.body));
    let targets: Vec<_> = statements.filter_map(Statement::target).collect();
    let stateless = targets.is_empty()
        && algorithm.units.iter().all(|unit| !unit.is_procedure() && endless(&unit) && one_plain_label(unit));
    let one_never_ends = algorithm.units.iter().filter(endless).any(|unit| !unit.is_procedure());
    (!stateless, !one_never_ends || targets.iter().any(|target| target.text == DONE))
}
