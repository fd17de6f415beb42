//! What a proof has introduced and assumed at some step, and the formulas that can be made of that.

use std::collections::HashSet;

use tlac_semantics::{
    Bound, Builtin, DefId, DefinitionKind, ExprId, ExprKind, Hypothesis, LetItem, Level, LocalId, Operator, Pattern,
    Quantifier, Spec,
};

/// One thing in a context. Each sees the names of those before it.
#[derive(Clone, Debug)]
pub enum Frame {
    New(Bound),
    Assume(ExprId),
    Define(LetItem),
}

/// `ASSUME context PROVE goal`.
#[derive(Clone, Debug)]
pub struct Sequent {
    pub context: Vec<Frame>,
    pub goal: ExprId,
}

/// Takes formulas apart and builds new ones.
pub struct Formulas<'a> {
    pub spec: &'a mut Spec,
    /// The names of the definitions that the configuration replaces, whose bodies therefore mean nothing.
    pub replaced: &'a HashSet<String>,
}

/// What an expression depends on, through the definitions of its proof.
#[derive(Default)]
pub struct Mentions {
    pub locals: HashSet<LocalId>,
    /// A name from a proof library.
    pub unresolved: Option<String>,
}

impl Formulas<'_> {
    pub fn add(&mut self, kind: ExprKind, near: ExprId) -> ExprId {
        self.spec.add_expr(kind, self.spec[near].span)
    }

    pub fn builtin(&mut self, builtin: Builtin, operands: Vec<ExprId>, near: ExprId) -> ExprId {
        self.add(ExprKind::Apply(Operator::Builtin(builtin), operands), near)
    }

    pub fn local(&mut self, local: LocalId) -> ExprId {
        self.spec.add_expr(ExprKind::Apply(Operator::Local(local), Vec::new()), self.spec[local].span)
    }

    /// What `expr` says, behind labels and definitions without parameters.
    pub fn unfolded(&self, mut expr: ExprId) -> ExprId {
        loop {
            expr = match &self.spec[expr].kind {
                ExprKind::Label(_, _, body) => *body,
                ExprKind::Apply(Operator::Definition { path, definition }, arguments) => {
                    let definition = &self.spec[*definition];
                    if !path.is_empty()
                        || !arguments.is_empty()
                        || definition.recursive
                        || self.replaced.contains(&definition.name)
                    {
                        return expr;
                    }
                    definition.body
                }
                _ => return expr,
            };
        }
    }

    /// Adds `formula` to a context, one conjunct at a time where they may differ in level.
    pub fn assume(&mut self, context: &mut Vec<Frame>, formula: ExprId) {
        let mut pending = vec![formula];
        while let Some(formula) = pending.pop() {
            match self.spec[self.unfolded(formula)].kind.clone() {
                ExprKind::Apply(Operator::Builtin(Builtin::And), conjuncts)
                    if self.spec[formula].level <= Level::Action =>
                {
                    pending.extend(conjuncts.into_iter().rev());
                }
                ExprKind::AssumeProve(..) => {
                    let nested = self.enter(&[], self.unfolded(formula));
                    context.push(Frame::Assume(self.closure(&nested.context, nested.goal)));
                }
                _ => context.push(Frame::Assume(formula)),
            }
        }
    }

    /// The sequent of a statement, which may be an ASSUME/PROVE, in a context.
    pub fn enter(&mut self, context: &[Frame], statement: ExprId) -> Sequent {
        let mut context = context.to_vec();
        let ExprKind::AssumeProve(hypotheses, goal) = self.spec[self.unfolded(statement)].kind.clone() else {
            return Sequent { context, goal: statement };
        };
        for hypothesis in hypotheses {
            match hypothesis {
                Hypothesis::New(local, set) => context.push(Frame::New(Bound { pattern: Pattern::Name(local), set })),
                Hypothesis::Formula(formula) => tlac_syntax::with_stack(|| self.assume(&mut context, formula)),
            }
        }
        Sequent { context, goal }
    }

    /// Moves into the context all that the goal itself introduces or assumes.
    pub fn open(&mut self, Sequent { mut context, mut goal }: Sequent) -> Sequent {
        loop {
            goal = match self.spec[self.unfolded(goal)].kind.clone() {
                ExprKind::Apply(Operator::Builtin(Builtin::Implies), sides) => {
                    self.assume(&mut context, sides[0]);
                    sides[1]
                }
                ExprKind::Quantified(Quantifier::Forall, bounds, body) => {
                    context.extend(bounds.into_iter().map(Frame::New));
                    body
                }
                ExprKind::Let(items, body) => {
                    context.extend(items.into_iter().map(Frame::Define));
                    body
                }
                _ => return Sequent { context, goal },
            };
        }
    }

    /// `\A new : assumed => goal`.
    pub fn closure(&mut self, context: &[Frame], goal: ExprId) -> ExprId {
        self.wrap(context, goal, Quantifier::Forall, Builtin::Implies)
    }

    /// `\E new : assumed /\ innermost`.
    pub fn satisfiability(&mut self, context: &[Frame], innermost: ExprId) -> ExprId {
        self.wrap(context, innermost, Quantifier::Exists, Builtin::And)
    }

    fn wrap(&mut self, context: &[Frame], innermost: ExprId, quantifier: Quantifier, connective: Builtin) -> ExprId {
        let are_definitions = |one: &Frame, other: &Frame| matches!((one, other), (Frame::Define(_), Frame::Define(_)));
        context.chunk_by(are_definitions).rfold(innermost, |inner, frames| match &frames[0] {
            Frame::New(bound) => self.add(ExprKind::Quantified(quantifier, vec![bound.clone()], inner), innermost),
            Frame::Assume(formula) => self.builtin(connective, vec![*formula, inner], innermost),
            Frame::Define(_) => self.add(ExprKind::Let(definitions(frames), inner), innermost),
        })
    }

    /// Where the sequent is false: a set of one tuple, with the values of its NEW names that make it so.
    pub fn counter_witness(&mut self, Sequent { context, goal }: &Sequent) -> ExprId {
        let names = new_names(context).into_iter().map(|local| self.local(local)).collect();
        let tuple = self.add(ExprKind::Tuple(names), *goal);
        let mut witness = self.add(ExprKind::Set(vec![tuple]), *goal);
        let mut end = context.len();
        for (index, frame) in context.iter().enumerate().rev() {
            let Frame::New(bound) = frame else { continue };
            witness = self.add(ExprKind::Let(definitions(&context[index..end]), witness), *goal);
            end = index;
            let rest = self.closure(&context[index + 1..], *goal);
            let rest_is_false = self.builtin(Builtin::Not, vec![rest], *goal);
            let chosen = self.add(ExprKind::Choose(bound.clone(), rest_is_false), *goal);
            let only =
                Bound { pattern: bound.pattern.clone(), set: Some(self.add(ExprKind::Set(vec![chosen]), *goal)) };
            let witnesses = self.add(ExprKind::Map(witness, vec![only]), *goal);
            witness = self.builtin(Builtin::BigUnion, vec![witnesses], *goal);
        }
        self.add(ExprKind::Let(definitions(&context[..end]), witness), *goal)
    }

    pub fn mentions(&self, frame: &Frame) -> Mentions {
        let spec = &*self.spec;
        let of_item = |item: LetItem| match item {
            LetItem::Definition(definition) => vec![spec[definition].body],
            LetItem::Instance(instance) => spec[instance].substitutions.iter().map(|&(_, value)| value).collect(),
        };
        let mut pending = match frame {
            Frame::New(bound) => bound.set.into_iter().collect(),
            Frame::Assume(formula) => vec![*formula],
            Frame::Define(item) => of_item(*item),
        };
        let may_be_open =
            |id: DefId| spec[id].nested || matches!(spec[id].kind, DefinitionKind::Fact | DefinitionKind::Selection);
        let (mut mentions, mut seen) = (Mentions::default(), HashSet::new());
        while let Some(expr) = pending.pop() {
            if !seen.insert(expr) {
                continue;
            }
            match &spec[expr].kind {
                ExprKind::Unresolved(name) => mentions.unresolved = Some(name.clone()),
                ExprKind::Apply(Operator::Local(local), _) => _ = mentions.locals.insert(*local),
                ExprKind::Apply(Operator::Definition { path, definition }, _) => {
                    pending.extend(may_be_open(*definition).then_some(spec[*definition].body));
                    let nested = path.iter().filter(|step| spec[step.instance].nested);
                    pending.extend(nested.flat_map(|step| of_item(LetItem::Instance(step.instance))));
                }
                _ => {}
            }
            pending.extend(spec[expr].kind.children());
        }
        mentions
    }
}

/// The names that a context introduces with NEW, in order.
pub fn new_names(context: &[Frame]) -> Vec<LocalId> {
    let names = context.iter().flat_map(|frame| match frame {
        Frame::New(bound) => bound.pattern.locals(),
        _ => &[],
    });
    names.copied().collect()
}

pub fn definitions(context: &[Frame]) -> Vec<LetItem> {
    let items = context.iter().filter_map(|frame| match frame {
        Frame::Define(item) => Some(*item),
        _ => None,
    });
    items.collect()
}
