//! Makes every name unique, since the translation puts them all in one module.
//!
//! Invariants and proofs mention the new names, so they are the ones that the Java translator chooses.

use std::collections::HashMap;

use crate::ast::{AfterCall, Algorithm, Kind, Name, Role, Unit, for_each_statement};
use crate::expr::Expr;

/// In the order of renaming. The number of each is the last resort for a suffix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Label = 1,
    Procedure,
    Process,
    ProcessVariable,
    ProcedureVariable,
    Parameter,
}

struct Renaming {
    sort: Sort,
    unit: usize,
    old: String,
    new: String,
}

/// Renames what clashes, and returns a sentence for each new name.
pub(crate) fn disambiguate(algorithm: &mut Algorithm) -> Vec<String> {
    let renamings = choose(algorithm);
    let notes = renamings.iter().map(|renaming| note(renaming, &algorithm.units[renaming.unit])).collect();
    for (index, unit) in algorithm.units.iter_mut().enumerate() {
        let names = |wanted: fn(Sort) -> bool, own: bool| -> Names {
            let relevant = renamings.iter().filter(|r| wanted(r.sort) && (!own || r.unit == index));
            Names(relevant.map(|r| (r.old.as_str(), r.new.as_str())).collect())
        };
        names(|sort| matches!(sort, Sort::Procedure | Sort::Process), true).rename(&mut unit.name);
        let labels = names(|sort| sort == Sort::Label, true);
        let variables = names(|sort| sort >= Sort::ProcessVariable, true);
        apply(unit, &labels, &variables, &names(|sort| sort == Sort::Procedure, false));
    }
    notes
}

fn choose(algorithm: &Algorithm) -> Vec<Renaming> {
    let mut symbols = Vec::new();
    for (index, unit) in algorithm.units.iter().enumerate() {
        let (own, local) = match unit.role {
            Role::Main => (None, Sort::ProcessVariable),
            Role::Procedure => (Some(Sort::Procedure), Sort::ProcedureVariable),
            Role::Process(_) => (Some(Sort::Process), Sort::ProcessVariable),
        };
        symbols.extend(own.map(|sort| (sort, index, &unit.name)));
        symbols.extend(unit.labels().into_iter().map(|label| (Sort::Label, index, &label.name)));
        symbols.extend(unit.locals.iter().map(|variable| (local, index, &variable.name)));
        symbols.extend(unit.parameters.iter().map(|parameter| (Sort::Parameter, index, &parameter.name)));
    }
    symbols.sort_by_key(|&(sort, ..)| sort);

    let mut uses = HashMap::<String, usize>::new();
    let globals = algorithm.globals.iter().map(|global| global.name.text.as_str());
    let implicit = ["pc"].into_iter().chain(algorithm.has_procedures().then_some("stack"));
    for name in globals.chain(implicit).chain(symbols.iter().map(|(.., name)| name.text.as_str())) {
        *uses.entry(name.to_owned()).or_default() += 1;
    }
    let mut renamings = Vec::new();
    for (sort, unit, name) in symbols {
        let Some(count) = uses.get_mut(&name.text).filter(|count| **count > 1) else { continue };
        *count -= 1;
        let is_unit = matches!(sort, Sort::Procedure | Sort::Process);
        let mut owner = if is_unit { "" } else { &algorithm.units[unit].name.text }.chars();
        let mut new = format!("{}_", name.text);
        while uses.contains_key(&new) {
            new.push(owner.next().unwrap_or(char::from(b'0' + sort as u8)));
        }
        uses.insert(new.clone(), 1);
        renamings.push(Renaming { sort, unit, old: name.text.clone(), new });
    }
    renamings
}

fn note(Renaming { sort, old, new, .. }: &Renaming, unit: &Unit) -> String {
    let owner = unit.describe().replace('`', "");
    match sort {
        Sort::Procedure | Sort::Process => format!("The {owner} is called {new} here."),
        Sort::Label => format!("The label {old} of {owner} is called {new} here."),
        Sort::Parameter => format!("The parameter {old} of {owner} is called {new} here."),
        _ => format!("The variable {old} of {owner} is called {new} here."),
    }
}

struct Names<'a>(HashMap<&'a str, &'a str>);

impl Names<'_> {
    fn rename(&self, name: &mut Name) {
        if let Some(&new) = self.0.get(name.text.as_str()) {
            name.text = new.to_owned();
        }
    }

    fn rename_in(&self, expr: &mut Expr) {
        expr.replace(&mut |used| Some(Expr::word(self.0.get(used.name)?, used.span).into_replacement(false)));
    }
}

fn apply(unit: &mut Unit, labels: &Names, variables: &Names, procedures: &Names) {
    for variable in unit.parameters.iter_mut().chain(&mut unit.locals) {
        variables.rename(&mut variable.name);
        variables.rename_in(&mut variable.value);
    }
    for_each_statement(&mut unit.body, &mut |statement| {
        if let Some(label) = &mut statement.label {
            labels.rename(&mut label.name);
        }
        statement.expressions_mut().into_iter().for_each(|expr| variables.rename_in(expr));
        match &mut statement.kind {
            Kind::Assign(assignments) => assignments.iter_mut().for_each(|a| variables.rename(&mut a.variable)),
            Kind::Goto(label) => labels.rename(label),
            Kind::Call(call) => {
                procedures.rename(&mut call.procedure);
                if let AfterCall::Goto(label) = &mut call.after {
                    labels.rename(label);
                }
            }
            _ => {}
        }
    });
}
