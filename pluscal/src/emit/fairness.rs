//! The definition of `Spec`.

use super::{Emitter, identity_doc};
use crate::ast::{Identity, Kind, Modifier, Strength, Unit, all_statements};
use crate::layout::{Doc, row};
use crate::options::Fairness;

/// The column at which the conjuncts of `Spec` start.
const MARGIN: usize = "Spec == /\\ ".len();

/// The fairness of a process or a procedure, and that of its `:+` labels.
struct Conditions {
    whole: String,
    labels: Option<String>,
}

impl Conditions {
    fn parts(&self) -> impl Iterator<Item = &str> {
        [self.whole.as_str()].into_iter().chain(self.labels.as_deref())
    }

    fn line(&self) -> String {
        self.parts().collect::<Vec<_>>().join(" /\\ ")
    }
}

impl Emitter<'_> {
    pub(super) fn specification(&self) -> Doc {
        let mut conjuncts = vec![Doc::from("Init /\\ [][Next]_vars")];
        let option = self.options.effective_fairness();
        if option != Some(Fairness::None) {
            let default = match option {
                Some(Fairness::Weak) => Some(Strength::Weak),
                Some(Fairness::Strong) => Some(Strength::Strong),
                _ => None,
            };
            let uniprocess = !self.algorithm.is_multiprocess();
            if self.algorithm.fair || option == Some(Fairness::WeakNext) || uniprocess && default.is_some() {
                conjuncts.push("WF_vars(Next)".into());
            }
            for (unit, identity) in self.algorithm.processes() {
                let fairness = identity.fairness.or(default).map(|strength| self.fairness(unit, identity, strength));
                conjuncts.extend(fairness.map(|doc| doc.standing_for(unit.name.span)));
            }
        }
        row!["Spec == ", Doc::conjunction(conjuncts)]
    }

    fn fairness(&self, process: &Unit, identity: &Identity, strength: Strength) -> Doc {
        let written = identity_doc(identity).plain();
        let (prefix, me) = if identity.is_set {
            (row!["\\A self \\in ", identity_doc(identity), " : "], "self")
        } else if written.contains('\n') {
            (row!["LET self == ", identity_doc(identity), " IN "], "self")
        } else {
            (row![], written.as_str())
        };
        let own_argument = if identity.is_set { "(self)" } else { "" };
        let mut all = vec![conditions(process, strength, me, own_argument)];
        all.extend(self.called(process).into_iter().map(|unit| conditions(unit, strength, me, &format!("({me})"))));

        let column = MARGIN + prefix.plain().lines().last().map_or(0, str::len);
        let width = self.options.line_width;
        // The Java translator's measure, which decides whether there is a leading bullet.
        let counted_from = if written.contains('\n') { column } else { MARGIN };
        let length = all[0].parts().map(str::len).chain(all[1..].iter().map(|c| c.line().len())).sum::<usize>();
        if all.len() == 1 && all[0].labels.is_none() || counted_from + length <= width {
            return row![prefix, all.iter().map(Conditions::line).collect::<Vec<_>>().join(" /\\ ")];
        }
        let mut lines = Vec::new();
        for conditions in &all {
            if column + conditions.line().len() + "/\\ ".len() <= width {
                lines.push(conditions.line().into());
            } else {
                lines.extend(conditions.parts().map(Doc::from));
            }
        }
        row![prefix, Doc::list("/\\", lines)]
    }

    /// The procedures that a process calls itself, then those it reaches through each of them.
    fn called(&self, process: &Unit) -> Vec<&Unit> {
        let direct = |unit: &Unit| -> Vec<&Unit> {
            let calls = all_statements(&unit.body).into_iter().filter_map(|statement| match &statement.kind {
                Kind::Call(call) => self.algorithm.procedure(&call.procedure.text),
                _ => None,
            });
            calls.collect()
        };
        let mut called = Vec::new();
        extend_distinct(&mut called, direct(process));
        for first in called.clone() {
            let mut reached = vec![first];
            let mut done = 0;
            while let Some(&unit) = reached.get(done) {
                extend_distinct(&mut reached, direct(unit));
                done += 1;
            }
            extend_distinct(&mut called, self.algorithm.procedures().filter(|unit| contains(&reached, unit)));
        }
        called
    }
}

fn contains(units: &[&Unit], unit: &Unit) -> bool {
    units.iter().any(|other| std::ptr::eq(*other, unit))
}

fn extend_distinct<'a>(units: &mut Vec<&'a Unit>, more: impl IntoIterator<Item = &'a Unit>) {
    for unit in more {
        if !contains(units, unit) {
            units.push(unit);
        }
    }
}

fn conditions(unit: &Unit, strength: Strength, process: &str, argument: &str) -> Conditions {
    let labels = unit.labels();
    let marked = |modifier| labels.iter().filter(move |l| l.modifier == Some(modifier)).map(|label| &label.name.text);
    let unfair: Vec<_> = marked(Modifier::Minus).map(|label| format!("\"{label}\"")).collect();
    let guard = match &unfair[..] {
        [] => String::new(),
        [label] => format!("(pc[{process}] # {label}) /\\ "),
        _ => format!("(pc[{process}] \\notin {{{}}}) /\\ ", unfair.join(", ")),
    };
    let strong: Vec<_> = marked(Modifier::Plus).map(|label| format!("SF_vars({label}{argument})")).collect();
    let operator = if strength == Strength::Weak { "WF" } else { "SF" };
    Conditions {
        whole: format!("{operator}_vars({guard}{}{argument})", unit.name.text),
        labels: (strength == Strength::Weak && !strong.is_empty()).then(|| strong.join(" /\\ ")),
    }
}
