//! Subexpression selectors: `Op(a)!label(b)!2!<<`.
//!
//! A selection becomes a definition of its own, whose parameters are all the names bound on the way to the
//! subexpression and whose body is that subexpression under the LETs on the way.

use tlac_syntax::ast::{Selector, SelectorKind};

use super::Resolver;
use super::reference::{Call, Reference, Unknown, Wanted};
use super::scope::Binding;
use crate::levels::Subject;
use crate::{
    DefId, Definition, DefinitionKind, ExprId, ExprKind, Hypothesis, InstanceStep, LetItem, LocalId, Operator, Stored,
};

/// What selectors can pick.
#[derive(Clone, Copy)]
enum Part {
    Expr(ExprId),
    /// An arm of a CASE; OTHER has no guard.
    Arm(Option<ExprId>, ExprId),
}

/// What has been passed on the way to a subexpression.
struct Selection {
    name: String,
    parameters: Vec<LocalId>,
    arguments: Vec<ExprId>,
    lets: Vec<Vec<LetItem>>,
    /// The names introduced by NEW, which no selector can give a value.
    new_names: Vec<LocalId>,
}

impl Selection {
    /// Notes what comes into scope on the way from `parent` to its `child`.
    fn pass(&mut self, parent: &ExprKind, child: ExprId) {
        match parent {
            ExprKind::Let(items, _) => self.lets.push(items.clone()),
            ExprKind::AssumeProve(hypotheses, _) => {
                for hypothesis in hypotheses.iter().take_while(|hypothesis| hypothesis.expr() != Some(child)) {
                    if let Hypothesis::New(local, _) = hypothesis {
                        self.new_names.push(*local);
                    }
                }
            }
            _ => {}
        }
    }
}

impl Resolver<'_> {
    pub(super) fn select(
        &mut self,
        path: Vec<InstanceStep>,
        from: DefId,
        arguments: Vec<ExprId>,
        selectors: &[Selector],
        reference: &mut Reference,
    ) -> Result<ExprKind, Unknown> {
        let source = self.spec[from].clone();
        let (name, parameters) = (source.name.clone(), source.parameters.clone());
        let mut selection = Selection { name, parameters, arguments, lets: Vec::new(), new_names: Vec::new() };
        let mut part = Part::Expr(source.body);
        for selector in selectors {
            part = self.select_once(part, selector, &mut selection, reference)?;
        }
        let mut body = self.selected_expression(part, &mut selection, reference)?;
        let span = self.spec[body].span;
        for items in selection.lets.into_iter().rev() {
            body = self.add(ExprKind::Let(items, body), span);
        }
        let (name, parameters, kind) = (selection.name, selection.parameters, DefinitionKind::Selection);
        let definition = Definition { name, span, kind, parameters, body, recursive: false, ..source }.store(self.spec);
        let applied = ExprKind::Apply(Operator::Definition { path, definition }, selection.arguments);
        if source.nested {
            return Ok(ExprKind::Let(vec![LetItem::Definition(definition)], self.add(applied, reference.span)));
        }
        self.unchecked.push(Subject::Definition(definition));
        Ok(applied)
    }

    fn selected_expression(
        &mut self,
        part: Part,
        selection: &mut Selection,
        reference: &mut Reference,
    ) -> Result<ExprId, Unknown> {
        let Part::Expr(mut expr) = part else {
            return self.unknown(
                reference.span,
                "this selects an arm of a CASE; add `!1` for its guard or `!2` for its value",
            );
        };
        if let ExprKind::Lambda(parameters, body) = self.spec[expr].kind.clone() {
            if !matches!(reference.wanted, Wanted::Operator(_)) {
                return self.unknown(reference.span, "this selects an operator, not an expression");
            }
            self.supply(
                Call { name: "LAMBDA", span: reference.span, arguments: &[] },
                &parameters,
                expr,
                selection,
                reference,
            )?;
            expr = body;
        }
        self.require_expression(expr, reference)?;
        let is_hidden =
            |local: &&LocalId| self.module.scope.get(&self.spec[**local].name) != Some(Binding::Local(**local));
        if let Some(&hidden) = selection.new_names.iter().find(is_hidden) {
            let message =
                format!("this selects from the scope of `NEW {}`, which is not in scope here", self.spec[hidden].name);
            return self.unknown(reference.span, message);
        }
        Ok(expr)
    }

    fn select_once(
        &mut self,
        part: Part,
        selector: &Selector,
        selection: &mut Selection,
        reference: &mut Reference,
    ) -> Result<Part, Unknown> {
        let suffix = match &selector.kind {
            SelectorKind::Name(name) => format!("!{name}"),
            SelectorKind::Position(position) => format!("!{position}"),
            SelectorKind::Right => "!>>".to_owned(),
            SelectorKind::Body => return Ok(part),
            SelectorKind::Bind => "!@".to_owned(),
        };
        let call = Call { name: &suffix, span: selector.span, arguments: &selector.arguments };
        let found = match (&selector.kind, part) {
            (SelectorKind::Name(name), Part::Expr(expr)) => self.select_name(expr, name, call, selection, reference)?,
            (SelectorKind::Bind, Part::Expr(expr)) => self.select_body(expr, call, selection, reference)?,
            (SelectorKind::Position(position), _) => self.select_position(part, Some(*position), selection),
            (SelectorKind::Right, _) => self.select_position(part, None, selection),
            _ => None,
        };
        match (found, part) {
            (Some(found), _) => {
                selection.name.push_str(&suffix);
                Ok(found)
            }
            // The body is missing for a reason that has been reported, or will be accepted.
            (None, Part::Expr(expr)) if matches!(&self.spec[expr].kind, ExprKind::Unresolved(name) if !name.is_empty()) => {
                Err(Unknown)
            }
            (None, _) => self.unknown(selector.span, format!("`{}` has no subexpression `{suffix}`", selection.name)),
        }
    }

    fn supply(
        &mut self,
        call: Call,
        parameters: &[LocalId],
        origin: ExprId,
        selection: &mut Selection,
        reference: &mut Reference,
    ) -> Result<(), Unknown> {
        selection.arguments.extend(self.arguments_for(call, parameters, self.spec[origin].span, reference)?);
        selection.parameters.extend(parameters);
        Ok(())
    }

    fn without_labels(&self, mut expr: ExprId) -> ExprKind {
        while let ExprKind::Label(_, _, body) = self.spec[expr].kind {
            expr = body;
        }
        self.spec[expr].kind.clone()
    }

    /// A label, or a definition of a LET.
    fn select_name(
        &mut self,
        expr: ExprId,
        name: &str,
        call: Call,
        selection: &mut Selection,
        reference: &mut Reference,
    ) -> Result<Option<Part>, Unknown> {
        let (parameters, body) = if let Some(way) = self.way_to_label(expr, name) {
            way.windows(2).rev().for_each(|pair| selection.pass(&self.spec[pair[1]].kind, pair[0]));
            let ExprKind::Label(_, parameters, body) = self.spec[way[0]].kind.clone() else { return Ok(None) };
            (parameters, body)
        } else {
            let ExprKind::Let(items, _) = self.without_labels(expr) else { return Ok(None) };
            let named = items.iter().find_map(|item| match *item {
                LetItem::Definition(definition) if self.spec[definition].name == name => Some(&self.spec[definition]),
                _ => None,
            });
            let Some(Definition { parameters, body, .. }) = named.cloned() else { return Ok(None) };
            selection.lets.push(items);
            (parameters, body)
        };
        self.supply(call, &parameters, body, selection, reference)?;
        Ok(Some(Part::Expr(body)))
    }

    /// The label `name` and the expressions around it, from the inside out to `expr`.
    fn way_to_label(&self, expr: ExprId, name: &str) -> Option<Vec<ExprId>> {
        let mut way = match &self.spec[expr].kind {
            ExprKind::Label(label, ..) => (label == name).then(Vec::new)?,
            kind => tlac_syntax::with_stack(|| {
                kind.children().into_iter().find_map(|child| self.way_to_label(child, name))
            })?,
        };
        way.push(expr);
        Some(way)
    }

    /// The body of something that binds names.
    fn select_body(
        &mut self,
        expr: ExprId,
        call: Call,
        selection: &mut Selection,
        reference: &mut Reference,
    ) -> Result<Option<Part>, Unknown> {
        let kind = self.without_labels(expr);
        let bound = if let ExprKind::Lambda(parameters, _) = &kind { parameters.clone() } else { kind.bound_locals() };
        if bound.is_empty() {
            return Ok(None);
        }
        self.supply(call, &bound, expr, selection, reference)?;
        Ok(kind.children().pop().map(Part::Expr))
    }

    /// The operand at `position`, counted from 1, or else the right one of two.
    fn select_position(&self, part: Part, position: Option<usize>, selection: &mut Selection) -> Option<Part> {
        let pick = |parts: Vec<Option<Part>>| {
            *parts.get(position.or((parts.len() <= 2).then_some(parts.len()))?.checked_sub(1)?)?
        };
        let expr = match part {
            Part::Arm(guard, value) => return pick(vec![guard.map(Part::Expr), Some(Part::Expr(value))]),
            Part::Expr(expr) => expr,
        };
        let kind = self.without_labels(expr);
        let mut operands: Vec<_> = kind.children().into_iter().map(Some).collect();
        match &kind {
            ExprKind::Case(arms, other) => {
                let arms = arms.iter().map(|&(guard, value)| Part::Arm(Some(guard), value));
                return pick(arms.chain(other.map(|value| Part::Arm(None, value))).map(Some).collect());
            }
            ExprKind::AssumeProve(hypotheses, goal) => {
                operands = hypotheses.iter().map(Hypothesis::expr).chain([Some(*goal)]).collect();
            }
            // The new values may mention `@`.
            ExprKind::Except(..) => operands[1..].fill(None),
            ExprKind::Lambda(..) => operands.clear(),
            _ if !kind.bounds().is_empty() => _ = operands.pop(),
            _ => {}
        }
        let picked = pick(operands.into_iter().map(|operand| operand.map(Part::Expr)).collect())?;
        if let Part::Expr(child) = picked {
            selection.pass(&kind, child);
        }
        Some(picked)
    }
}
