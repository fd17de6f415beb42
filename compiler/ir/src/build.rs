//! Constructors. Those of actions keep the rule that a formula that can assign nothing is a single test.

use tlac_source::Span;
use tlac_value::{Op, Value};

use crate::{Action, ActionKind, Bound, Expr, ExprKind, LocalId, VariableId};

impl ExprKind {
    /// The expression of this form that is written at `span`.
    pub fn at(self, span: Span) -> Expr {
        Expr { kind: self, span }
    }
}

impl ActionKind {
    /// The action of this form that is written at `span`.
    pub fn at(self, span: Span) -> Action {
        Action { kind: self, span }
    }
}

impl Expr {
    /// `TRUE` or `FALSE`.
    pub fn truth(value: bool, span: Span) -> Self {
        ExprKind::Constant(Value::Bool(value)).at(span)
    }

    /// A built-in operator.
    pub fn op(op: Op, arguments: impl Into<Vec<Expr>>, span: Span) -> Self {
        ExprKind::Op(op, arguments.into()).at(span)
    }

    /// `x'`
    pub fn next(variable: VariableId, span: Span) -> Self {
        ExprKind::Variable(variable).at(span).primed()
    }

    /// `IF condition THEN yes ELSE no`
    pub fn branch(condition: Expr, yes: Expr, no: Expr, span: Span) -> Self {
        ExprKind::If(Box::new(condition), Box::new(yes), Box::new(no)).at(span)
    }

    /// The conjunction; of one operand, that operand.
    pub fn all(mut operands: Vec<Expr>, span: Span) -> Self {
        if operands.len() == 1 { operands.remove(0) } else { ExprKind::And(operands).at(span) }
    }

    /// `self'`
    pub fn primed(self) -> Self {
        let span = self.span;
        ExprKind::Prime(Box::new(self)).at(span)
    }

    /// `~self`
    pub fn negated(self) -> Self {
        let span = self.span;
        Self::op(Op::Not, [self], span)
    }

    /// `self[position + 1]`
    pub fn item(self, position: usize) -> Self {
        let span = self.span;
        Self::op(Op::Apply, [self, ExprKind::Constant(Value::Int(position as i32 + 1)).at(span)], span)
    }

    /// `LET lets IN self`; each value may use those before it.
    pub fn under(self, lets: Vec<(LocalId, Expr)>) -> Self {
        let span = self.span;
        lets.into_iter().rfold(self, |body, (local, value)| ExprKind::Let(local, value.into(), body.into()).at(span))
    }
}

impl Action {
    /// Succeeds if the expression is true.
    pub fn test(expr: Expr) -> Self {
        let span = expr.span;
        ActionKind::Test(expr).at(span)
    }

    /// Whether this is an [`ActionKind::Test`].
    pub fn is_test(&self) -> bool {
        matches!(self.kind, ActionKind::Test(_))
    }

    /// The conjunction.
    pub fn all(parts: Vec<Action>, span: Span) -> Self {
        let spliced = parts.into_iter().flat_map(|part| match part.kind {
            ActionKind::All(parts) => parts,
            _ => vec![part],
        });
        Self::junction(spliced.collect(), ActionKind::All, ExprKind::And, span)
    }

    /// The disjunction.
    pub fn any(parts: Vec<Action>, span: Span) -> Self {
        let spliced = parts.into_iter().flat_map(|part| match part.kind {
            ActionKind::Any(parts) => parts,
            _ => vec![part],
        });
        Self::junction(spliced.collect(), ActionKind::Any, ExprKind::Or, span)
    }

    fn junction(
        mut parts: Vec<Action>,
        of_actions: fn(Vec<Action>) -> ActionKind,
        of_tests: fn(Vec<Expr>) -> ExprKind,
        span: Span,
    ) -> Self {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        if !parts.iter().all(Self::is_test) {
            return of_actions(parts).at(span);
        }
        let tests = parts.into_iter().filter_map(|part| match part.kind {
            ActionKind::Test(test) => Some(test),
            _ => None,
        });
        Self::test(of_tests(tests.collect()).at(span))
    }

    /// `\E bound : body`
    pub fn exists(bound: Bound, body: Action, span: Span) -> Self {
        match body.kind {
            ActionKind::Test(test) => Self::test(ExprKind::Exists(bound.into(), test.into()).at(span)),
            _ => ActionKind::Exists(bound.into(), body.into()).at(span),
        }
    }

    /// `\A bound : body`
    pub fn for_all(bound: Bound, body: Action, span: Span) -> Self {
        match body.kind {
            ActionKind::Test(test) => Self::test(ExprKind::ForAll(bound.into(), test.into()).at(span)),
            _ => ActionKind::ForAll(bound.into(), body.into()).at(span),
        }
    }

    /// `IF condition THEN yes ELSE no`
    pub fn branch(condition: Expr, yes: Action, no: Action, span: Span) -> Self {
        match (yes.kind, no.kind) {
            (ActionKind::Test(yes), ActionKind::Test(no)) => Self::test(Expr::branch(condition, yes, no, span)),
            (then, other) => ActionKind::If(condition, then.at(yes.span).into(), other.at(no.span).into()).at(span),
        }
    }

    /// `LET lets IN self`; each value may use those before it.
    pub fn under(self, lets: Vec<(LocalId, Expr)>) -> Self {
        let span = self.span;
        match self.kind {
            ActionKind::Test(test) => Self::test(test.under(lets)),
            _ => {
                lets.into_iter().rfold(self, |body, (local, value)| ActionKind::Let(local, value, body.into()).at(span))
            }
        }
    }
}
