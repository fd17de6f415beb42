//! Theorem statements and proofs.

use super::{Parse, Parser};
use crate::Name;
use crate::ast::{Citation, Expr, ExprKind, Hypothesis, NewKind, Proof, Step, StepKind};
use crate::lexer::Kind;

/// What stands between the angle brackets of a step's name.
#[derive(Clone, Copy, PartialEq, Eq)]
enum StepLevel {
    Number(u64),
    /// `<*>`.
    Same,
    /// `<+>`.
    Deeper,
}

impl<'a> Parser<'a> {
    /// A formula or an ASSUME/PROVE.
    pub(super) fn statement(&mut self) -> Parse<Expr> {
        let start = self.token(0);
        if self.peek() == Kind::Identifier && self.is_at(1, "::") && self.is_at(2, "ASSUME") {
            let name = self.bump_name();
            self.bump();
            let body = self.nested(Self::statement)?;
            return Ok(self.finish(start.span, ExprKind::Label(name, Vec::new(), Box::new(body))));
        }
        if !self.eat("ASSUME") {
            return self.expr();
        }
        let hypotheses = self.comma_list(|parser| parser.nested(Self::hypothesis))?;
        self.close(start, "PROVE")?;
        let goal = self.expr()?;
        Ok(self.finish(start.span, ExprKind::AssumeProve(hypotheses, Box::new(goal))))
    }

    fn hypothesis(&mut self) -> Parse<Hypothesis> {
        const LEVELS: [(&str, NewKind); 5] = [
            ("CONSTANT", NewKind::Constant),
            ("VARIABLE", NewKind::State),
            ("STATE", NewKind::State),
            ("ACTION", NewKind::Action),
            ("TEMPORAL", NewKind::Temporal),
        ];
        let new = self.eat("NEW").then_some(NewKind::Constant);
        let level = LEVELS.into_iter().find(|(keyword, _)| self.eat(keyword)).map(|(_, kind)| kind);
        let Some(kind) = level.or(new) else { return self.statement().map(Hypothesis::Formula) };
        let signature = self.signature()?;
        Ok(Hypothesis::New(kind, signature, self.eat(r"\in").then(|| self.expr()).transpose()?))
    }

    /// The proof, if any, of a step at the level `parent`, or of a theorem.
    pub(super) fn proof(&mut self, parent: Option<u64>) -> Parse<Proof> {
        let announced = self.eat("PROOF");
        if self.at("BY") {
            return self.citation().map(Proof::By);
        }
        if self.eat("OBVIOUS") || self.eat("OMITTED") {
            return Ok(Proof::Absent);
        }
        let deeper = parent.map_or(0, |parent| parent.saturating_add(1));
        let level = match self.step_parts() {
            Some((StepLevel::Number(level), _)) if level >= deeper => level,
            Some((StepLevel::Deeper, _)) => deeper,
            Some((StepLevel::Same, _)) if announced || parent.is_none() => deeper,
            _ if announced => return self.expected("a proof"),
            _ => return Ok(Proof::Absent),
        };
        self.nested(|parser| parser.steps(level)).map(Proof::Steps)
    }

    fn steps(&mut self, level: u64) -> Parse<Vec<Step>> {
        let mut steps: Vec<Step> = Vec::new();
        while !steps.last().is_some_and(|last| matches!(last.kind, StepKind::Qed)) {
            let belongs =
                |written| steps.is_empty() || written == StepLevel::Same || written == StepLevel::Number(level);
            let Some((written, label)) = self.step_parts().filter(|(written, _)| belongs(*written)) else {
                let error = self.expectation(&format!("a step of level {level}"));
                return self.fail_here(error.note(format!("a proof ends with `<{level}> QED`")));
            };
            let name = Name { text: format!("<{level}>{label}"), span: self.bump().span };
            let kind = self.step_kind()?;
            let (span, implicit_level) = (self.since(name.span), written != StepLevel::Number(level));
            steps.push(Step { name, implicit_level, span, kind, proof: self.proof(Some(level))? });
        }
        Ok(steps)
    }

    /// The level and label of the step name that comes next, if one does.
    fn step_parts(&self) -> Option<(StepLevel, &'a str)> {
        let text = (self.peek() == Kind::Step).then(|| self.text_of(self.token(0)))?;
        let (level, label) = text[1..].split_once('>')?;
        let level = match level {
            "*" => StepLevel::Same,
            "+" => StepLevel::Deeper,
            digits => StepLevel::Number(digits.parse().unwrap_or(u64::MAX)),
        };
        Some((level, label.trim_end_matches(['.', '*', '-'])))
    }

    /// Reads a step's name where it is cited.
    pub(super) fn step_reference(&mut self) -> String {
        let parts = self.step_parts();
        let written = self.bump_name().text;
        match parts {
            Some((StepLevel::Number(level), label)) => format!("<{level}>{label}"),
            _ => written,
        }
    }

    fn step_kind(&mut self) -> Parse<StepKind> {
        Ok(if self.eat("QED") {
            StepKind::Qed
        } else if self.at("USE") || self.at("HIDE") {
            StepKind::Use(self.citation()?)
        } else if self.at("INSTANCE") {
            StepKind::Define(vec![self.instance(None, Vec::new())?])
        } else if self.eat("DEFINE") || self.at_definition() {
            let mut items = vec![self.item()?];
            while self.at_definition() {
                items.push(self.item()?);
            }
            StepKind::Define(items)
        } else if self.eat("HAVE") {
            StepKind::Have(self.expr()?)
        } else if self.eat("TAKE") {
            StepKind::Take(self.optional_bounds()?)
        } else if self.eat("WITNESS") {
            StepKind::Witness(self.comma_list(Self::expr)?)
        } else if self.eat("PICK") {
            let bounds = self.optional_bounds()?;
            self.expect(":")?;
            StepKind::Pick(bounds, self.expr()?)
        } else if self.eat("CASE") {
            StepKind::Case(self.expr()?)
        } else if self.eat("SUFFICES") {
            StepKind::Suffices(self.statement()?)
        } else {
            StepKind::Assert(self.statement()?)
        })
    }

    /// BY, USE or HIDE with what it cites.
    pub(super) fn citation(&mut self) -> Parse<Citation> {
        let mut citation = Citation { hide: self.bump().kind == Kind::Fixed("HIDE"), ..Citation::default() };
        self.eat("ONLY");
        if !self.at("DEF") {
            citation.facts = self.cited(Self::expr)?;
        }
        if self.eat("DEF") {
            citation.definitions = self.cited(|parser| match parser.peek() {
                Kind::Identifier | Kind::Operator(_) | Kind::Step => parser.reference(),
                _ => parser.expected("the name of a definition"),
            })?;
        }
        Ok(citation)
    }

    /// A list in which `MODULE M` may stand too. That only directs a prover, so it is dropped.
    fn cited(&mut self, element: fn(&mut Self) -> Parse<Expr>) -> Parse<Vec<Expr>> {
        let elements = self.comma_list(|parser| match parser.eat("MODULE") {
            true => parser.identifier().map(|_| None),
            false => element(parser).map(Some),
        })?;
        Ok(elements.into_iter().flatten().collect())
    }
}
