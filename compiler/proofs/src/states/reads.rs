//! Which variables an expression reads.

use std::collections::{BTreeSet, HashSet};

use tlac_ir::{ActionKind, Expr, ExprKind, Model, Node, VariableId};

/// The variables that an expression reads, in the current state and in the next.
#[derive(Clone, Debug, Default)]
pub struct Reads {
    pub current: BTreeSet<VariableId>,
    pub next: BTreeSet<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Time {
    Current,
    Next,
    /// The next state of an ENABLED, which is its own affair.
    Imagined,
}

/// What an unprimed and a primed variable mean in some place.
type Times = [Time; 2];

impl Reads {
    pub fn of(model: &Model, expr: &Expr) -> Reads {
        let mut reads = Reads::default();
        let (mut definitions, mut procedures) = (HashSet::new(), HashSet::new());
        let mut pending: Vec<(Node, Times)> = vec![(Node::Expr(expr), [Time::Current, Time::Next])];
        while let Some((node, mut times)) = pending.pop() {
            match node {
                Node::Expr(expr) => match expr.kind {
                    ExprKind::Variable(variable) => reads.add(variable, times[0]),
                    ExprKind::Prime(_) => times[0] = times[1],
                    ExprKind::Enabled(..) | ExprKind::Solutions(..) => times[1] = Time::Imagined,
                    ExprKind::Call(id, _) if definitions.insert((id, times)) => {
                        pending.push((Node::Expr(&model[id].body), times))
                    }
                    _ => {}
                },
                Node::Action(action) => match action.kind {
                    ActionKind::Unchanged(variable) => reads.add(variable, times[0]),
                    ActionKind::Call(id, _) if procedures.insert((id, times)) => {
                        pending.push((Node::Action(&model[id].body), times))
                    }
                    _ => {}
                },
            }
            pending.extend(node.children().into_iter().map(|child| (child, times)));
        }
        reads
    }

    fn add(&mut self, variable: VariableId, time: Time) {
        match time {
            Time::Current => _ = self.current.insert(variable),
            Time::Next => _ = self.next.insert(variable),
            Time::Imagined => {}
        }
    }
}
