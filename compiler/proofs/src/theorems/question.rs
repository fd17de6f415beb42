//! Turns a sequent into the closed formulas that checking it needs.

use std::collections::HashSet;

use tlac_semantics::{Bound, Builtin, ExprId, ExprKind, Level, LocalId, Operator, Pattern, Quantifier};

use super::context::{Formulas, Frame, Sequent, definitions, new_names};

/// A claim in a form that can be evaluated.
pub struct Question {
    pub kind: QuestionKind,
    /// Why some of the claim's context had to be left out. It then holds if the question does, but need not be false
    /// if the question is.
    pub left_out: Option<String>,
}

pub enum QuestionKind {
    /// Does every behaviour of the specification satisfy the property?
    Temporal {
        specification: ExprId,
        property: ExprId,
    },
    Step(StepQuestion),
}

/// Is `claim` true in every state, or on every step?
pub struct StepQuestion {
    pub claim: ExprId,
    /// The claim is vacuous in a state where this is false.
    pub precondition: ExprId,
    /// An action; the claim is vacuous on a step that it does not generate.
    pub action: Option<ExprId>,
    /// Where the claim is false, a set of one tuple of values for `names`.
    pub witness: ExprId,
    pub names: Vec<String>,
}

impl Formulas<'_> {
    /// The question, or why there is none.
    pub fn question(&mut self, sequent: Sequent) -> Result<Question, String> {
        let mut sequent = self.open(sequent);
        self.give_sets(&mut sequent.context);
        let is_temporal = self.spec[sequent.goal].level == Level::Temporal;
        let left_out = self.prune(&mut sequent, is_temporal)?;
        let kind = if is_temporal { self.temporal(sequent)? } else { QuestionKind::Step(self.on_steps(&sequent)) };
        Ok(Question { kind, left_out })
    }

    /// The two directions of a goal `F <=> G` of temporal formulas, each of which can search its own left side.
    pub fn temporal_implications(&mut self, sequent: &Sequent) -> Option<[Sequent; 2]> {
        let Sequent { context, goal } = self.open(sequent.clone());
        match self.spec[self.unfolded(goal)].kind.clone() {
            ExprKind::Apply(Operator::Builtin(Builtin::Equivalent), sides)
                if self.spec[goal].level == Level::Temporal =>
            {
                Some([vec![sides[0], sides[1]], vec![sides[1], sides[0]]].map(|sides| Sequent {
                    context: context.clone(),
                    goal: self.builtin(Builtin::Implies, sides, goal),
                }))
            }
            _ => None,
        }
    }

    /// Reads `NEW x, x \in S` as `NEW x \in S`, where nothing between the two uses `x`.
    fn give_sets(&self, context: &mut Vec<Frame>) {
        for index in (0..context.len()).rev() {
            let Frame::New(bound) = &context[index] else { continue };
            let (Pattern::Name(name), None) = (&bound.pattern, bound.set) else { continue };
            let first_use =
                (index + 1..context.len()).find(|&later| self.mentions(&context[later]).locals.contains(name));
            if let Some(later) = first_use
                && let Frame::Assume(formula) = context[later]
                && let ExprKind::Apply(Operator::Builtin(Builtin::In), sides) = &self.spec[formula].kind
                && matches!(self.spec[sides[0]].kind, ExprKind::Apply(Operator::Local(local), _) if local == *name)
                && !self.mentions(&Frame::Assume(sides[1])).locals.contains(name)
                && !self.may_vary(*name)
            {
                context[later] = Frame::New(Bound { set: Some(sides[1]), ..bound.clone() });
                context.remove(index);
            }
        }
    }

    /// Whether a name is a NEW VARIABLE, STATE, ACTION or TEMPORAL.
    fn may_vary(&self, name: LocalId) -> bool {
        self.spec[name].level != Level::Constant
    }

    /// Drops what cannot be evaluated, and tells why if any of it could matter.
    fn prune(&mut self, sequent: &mut Sequent, is_temporal: bool) -> Result<Option<String>, String> {
        let mut unusable: Vec<(LocalId, String)> = Vec::new();
        let obstacle = |frame: &Frame, unusable: &[(LocalId, String)]| {
            let mentions = self.mentions(frame);
            let unknown = mentions.unresolved.map(|name| format!("`{name}` is defined in a proof library"));
            unknown.or_else(|| {
                unusable.iter().find(|(local, _)| mentions.locals.contains(local)).map(|(_, why)| why.clone())
            })
        };
        let mut left_out = None;
        sequent.context.retain(|frame| {
            let why = obstacle(frame, &unusable);
            match frame {
                Frame::New(bound)
                    if let Some(&local) = bound.pattern.locals().iter().find(|&&it| self.may_vary(it)) =>
                {
                    let why = format!("`{}` is not a constant, and its values are unknown", self.spec[local].name);
                    left_out = left_out.take().or(bound.set.map(|_| why.clone()));
                    unusable.push((local, why));
                    false
                }
                Frame::New(bound) if why.is_some() || bound.set.is_none() => {
                    let unbounded = |local: LocalId| format!("`{}` is not taken from a set", self.spec[local].name);
                    unusable.extend(
                        bound
                            .pattern
                            .locals()
                            .iter()
                            .map(|&local| (local, why.clone().unwrap_or_else(|| unbounded(local)))),
                    );
                    left_out = left_out.take().or(why);
                    false
                }
                Frame::Assume(formula) => {
                    let is_out_of_reach = self.spec[*formula].level == Level::Temporal && !is_temporal;
                    let why = why.or_else(|| is_out_of_reach.then(|| "it assumes a temporal formula".to_owned()));
                    let keep = why.is_none();
                    left_out = left_out.take().or(why);
                    keep
                }
                _ => why.is_none(),
            }
        });
        obstacle(&Frame::Assume(sequent.goal), &unusable).map_or(Ok(left_out), Err)
    }

    /// Splits a context into the frames that depend on no NEW name, and the others with all definitions.
    fn split(&self, context: &[Frame]) -> (Vec<Frame>, Vec<Frame>) {
        let names: HashSet<_> = new_names(context).into_iter().collect();
        let (mut closed, mut rest) = (Vec::new(), Vec::new());
        for frame in context {
            let is_closed = !matches!(frame, Frame::New(_)) && self.mentions(frame).locals.is_disjoint(&names);
            closed.extend(is_closed.then(|| frame.clone()));
            rest.extend((!is_closed || matches!(frame, Frame::Define(_))).then(|| frame.clone()));
        }
        (closed, rest)
    }

    fn assumptions(&self, context: &[Frame], wanted: impl Fn(Level) -> bool) -> Vec<ExprId> {
        let formulas = context.iter().filter_map(|frame| match frame {
            Frame::Assume(formula) if wanted(self.spec[*formula].level) => Some(*formula),
            _ => None,
        });
        formulas.collect()
    }

    fn conjunction(&mut self, context: &[Frame], conjuncts: Vec<ExprId>, near: ExprId) -> ExprId {
        let builtin = if conjuncts.is_empty() { Builtin::True } else { Builtin::And };
        let conjunction = self.builtin(builtin, conjuncts, near);
        self.add(ExprKind::Let(definitions(context), conjunction), near)
    }

    fn temporal(&mut self, Sequent { context, goal }: Sequent) -> Result<QuestionKind, String> {
        let (closed, rest) = self.split(&context);
        if self.assumptions(&closed, |level| level == Level::Temporal).is_empty() {
            return Err("it is temporal, and assumes no specification to search".to_owned());
        }
        let specification = self.conjunction(&closed, self.assumptions(&closed, |_| true), goal);
        Ok(QuestionKind::Temporal { specification, property: self.closure(&rest, goal) })
    }

    fn on_steps(&mut self, sequent: &Sequent) -> StepQuestion {
        let Sequent { context, goal } = sequent;
        let (closed, _) = self.split(context);
        let precondition = self.conjunction(&closed, self.assumptions(&closed, |level| level <= Level::State), *goal);
        // These say something about the next state, but cannot be relied on to make one.
        let only_tests = |frame: &Frame| match frame {
            Frame::Assume(formula) if self.spec[*formula].level == Level::Action => matches!(
                self.spec[*formula].kind,
                ExprKind::Apply(Operator::Builtin(Builtin::Prime | Builtin::Implies | Builtin::Not), _)
                    | ExprKind::Quantified(Quantifier::Forall, ..)
            ),
            _ => false,
        };
        let mut generating: Vec<_> = context.iter().filter(|frame| !only_tests(frame)).cloned().collect();
        let is_action =
            |frame: &Frame| matches!(frame, Frame::Assume(formula) if self.spec[*formula].level == Level::Action);
        generating.truncate(generating.iter().rposition(is_action).map_or(0, |last| last + 1));
        let action = match generating.pop() {
            Some(Frame::Assume(last)) => Some(self.satisfiability(&generating, last)),
            _ => None,
        };
        let names = new_names(context).into_iter().map(|local| self.spec[local].name.clone()).collect();
        StepQuestion {
            claim: self.closure(context, *goal),
            precondition,
            action,
            witness: self.counter_witness(sequent),
            names,
        }
    }
}
