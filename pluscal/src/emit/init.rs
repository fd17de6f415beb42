//! The initial predicate.

use super::expression::lay_out;
use super::{Assigned, Emitter, first_label, identity_doc};
use crate::ast::{Binding, Identity, Relation, Role, Unit};
use crate::expr::{Expr, Piece};
use crate::layout::{Doc, lines, row};

impl Emitter<'_> {
    pub(super) fn init(&self) -> Doc {
        let mut lines = Vec::new();
        let conjunct = |binding: &Binding, value: Doc| {
            row!["/\\ ", binding.name.text.as_str(), relation(binding), value].standing_for(binding.span)
        };
        lines.extend((!self.algorithm.globals.is_empty()).then(|| Doc::from("(* Global variables *)")));
        lines.extend(self.algorithm.globals.iter().map(|global| conjunct(global, lay_out(&global.value).operand())));
        for unit in self.algorithm.units.iter().filter(|unit| unit.variables().next().is_some()) {
            let role = if unit.is_procedure() { "Procedure" } else { "Process" };
            lines.push(format!("(* {role} {} *)", unit.name.text).into());
            lines.extend(unit.variables().map(|variable| conjunct(variable, self.initial_value(unit, variable))));
        }
        if self.algorithm.has_procedures() {
            lines.push(row!["/\\ stack = ", self.for_every_process("<< >>".into())]);
        }
        if self.has_pc {
            lines.push(row!["/\\ pc = ", self.for_every_process(self.first_labels())]);
        }
        row!["Init == ", Doc::Lines(lines)]
    }

    fn for_every_process(&self, value: Doc) -> Doc {
        if self.algorithm.is_multiprocess() { row!["[self \\in ProcSet |-> ", value, "]"] } else { value }
    }

    fn first_labels(&self) -> Doc {
        let quoted = |unit| format!("\"{}\"", first_label(unit));
        if let [only] = self.algorithm.units.iter().filter(|unit| !unit.is_procedure()).collect::<Vec<_>>()[..] {
            return quoted(only).into();
        }
        let arms = self.algorithm.processes().enumerate().map(|(index, (unit, identity))| {
            let keyword = if index == 0 { "CASE self" } else { "  [] self" };
            let relation = if identity.is_set { " \\in " } else { " = " };
            row![keyword, relation, identity_doc(identity), " -> ", quoted(unit)].standing_for(unit.name.span)
        });
        Doc::Lines(arms.collect())
    }

    fn initial_value(&self, unit: &Unit, variable: &Binding) -> Doc {
        let value = self.localise(&variable.value, self.process(unit).as_ref(), &Assigned::new());
        let value = lay_out(&value);
        match &unit.role {
            Role::Procedure if self.algorithm.is_multiprocess() => self.for_every_process(value.doc()),
            Role::Process(identity) if identity.is_set && variable.relation == Relation::In => {
                self.choices(unit, identity, variable, value.doc())
            }
            Role::Process(identity) if identity.is_set => {
                row!["[self \\in ", identity_doc(identity), " |-> ", value.doc(), "]"]
            }
            Role::Process(_) => value.lean_operand(),
            _ => value.operand(),
        }
    }

    /// The functions that give each process of a set an element of `own_set`.
    fn choices(&self, unit: &Unit, identity: &Identity, variable: &Binding, own_set: Doc) -> Doc {
        let processes = || identity_doc(identity);
        if !self.differs_by_process(unit, variable) {
            let any = [Piece::other("CHOOSE self \\in "), Piece::bare(identity.value.clone()), Piece::other(" : TRUE")];
            let set = self.localise(&variable.value, Some(&Expr::joined(any, variable.span)), &Assigned::new());
            return row!["[", processes(), " -> ", lay_out(&set).doc(), "]"];
        }
        let choice = format!("{}_choice", variable.name.text);
        let union = row!["UNION {(", own_set.clone(), ") : self \\in ", processes(), "}"];
        lines![
            row![format!("{{{choice} \\in ["), processes(), " -> ", union, "] :"],
            row!["   \\A self \\in ", processes(), format!(" : {choice}[self] \\in ("), own_set, ")}"],
        ]
    }

    /// Whether the set or value that initialises `variable` may not be the same for all processes.
    fn differs_by_process(&self, unit: &Unit, variable: &Binding) -> bool {
        let mut differing = vec!["self"];
        let others = self.algorithm.units.iter().filter(|other| !std::ptr::eq(*other, unit));
        let per_process = |name: &&str| self.variables[self.index[name]].per_process;
        differing.extend(others.flat_map(Unit::variables).map(|other| other.name.text.as_str()).filter(per_process));
        for earlier in unit.locals.iter().take_while(|earlier| !std::ptr::eq(*earlier, variable)) {
            if earlier.relation == Relation::In || earlier.value.mentions(|name| differing.contains(&name)) {
                differing.push(&earlier.name.text);
            }
        }
        variable.value.mentions(|name| differing.contains(&name))
    }
}

fn relation(binding: &Binding) -> &'static str {
    if binding.relation == Relation::In { " \\in " } else { " = " }
}
