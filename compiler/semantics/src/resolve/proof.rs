//! Assumptions, theorems, and the scopes of proof steps.

use tlac_source::{Diagnostic, Span};
use tlac_syntax::ast::{self, NewKind};
use tlac_syntax::with_stack;

use super::Resolver;
use super::reference::Wanted;
use super::scope::{Binding, StepName};
use crate::levels::Subject;
use crate::{
    Bound, Builtin, DefinitionKind, ExprId, ExprKind, Fact, FactKind, Hypothesis, Level, Operator, Quantifier, Step,
    StepKind, Stored, Symbol,
};

impl Resolver<'_> {
    pub(super) fn in_theorem<T>(&mut self, resolve: impl FnOnce(&mut Self) -> T) -> T {
        self.in_theorem = true;
        let result = resolve(self);
        self.in_theorem = false;
        result
    }

    pub(super) fn fact(&mut self, kind: FactKind, syntax: &ast::Fact, keyword: Span) {
        self.in_theorem = kind != FactKind::Assumption;
        let mark = self.module.scope.mark();
        let statement = match syntax.name {
            Some(_) => self.with_labels(|resolver| resolver.statement(&syntax.statement)),
            None => self.statement(&syntax.statement),
        };
        let new_names = self.module.scope.unwind(mark);
        if let Some(name) = &syntax.name {
            let definition = self.new_definition(name, DefinitionKind::Fact, Vec::new(), statement);
            self.bind_definition(name, definition);
            self.current().exports.insert(name.text.clone());
            self.unchecked.push(Subject::Definition(definition));
        }
        self.nested = true;
        let proof = self.proof(&syntax.proof, new_names);
        (self.nested, self.in_theorem, self.at) = (false, false, None);
        let name = syntax.name.as_ref().map(|name| name.text.clone());
        let fact =
            Fact { kind, name, span: keyword.to(syntax.statement.span), module: self.module.id, statement, proof };
        let fact = fact.store(self.spec);
        self.current().facts.push(fact);
        self.unchecked.push(Subject::Fact(fact));
    }

    /// A formula or an ASSUME/PROVE, whose NEW names stay in scope.
    fn statement(&mut self, statement: &ast::Expr) -> ExprId {
        let ast::ExprKind::AssumeProve(hypotheses, goal) = &statement.kind else { return self.expr(statement) };
        let sequent = self.sequent(hypotheses, goal, false);
        self.add(sequent, statement.span)
    }

    /// An ASSUME/PROVE among the assumptions of another.
    pub(super) fn nested_sequent(&mut self, hypotheses: &[ast::Hypothesis], goal: &ast::Expr) -> ExprKind {
        let outer_place = self.labels.forbidden;
        let sequent = self.scoped(|resolver| resolver.sequent(hypotheses, goal, true));
        self.labels.forbidden = outer_place;
        sequent
    }

    fn sequent(&mut self, hypotheses: &[ast::Hypothesis], goal: &ast::Expr, is_nested: bool) -> ExprKind {
        let hypothesis = |hypothesis: &ast::Hypothesis| match hypothesis {
            ast::Hypothesis::Formula(formula) => Hypothesis::Formula(self.cited_fact(formula)),
            ast::Hypothesis::New(kind, signature, set) => {
                let set = set.as_ref().map(|set| self.expr(set));
                let local = self.bind_local(&signature.name, signature.arity);
                self.spec[local].level = match kind {
                    NewKind::Constant => Level::Constant,
                    NewKind::State => Level::State,
                    NewKind::Action => Level::Action,
                    NewKind::Temporal => Level::Temporal,
                };
                if is_nested {
                    self.labels.forbidden = Some("after a NEW in a nested ASSUME/PROVE");
                }
                Hypothesis::New(local, set)
            }
        };
        ExprKind::AssumeProve(hypotheses.iter().map(hypothesis).collect(), self.expr(goal))
    }

    /// A proof, in which the names `assumed` are in scope.
    fn proof(&mut self, proof: &ast::Proof, assumed: Vec<(String, Binding)>) -> Vec<Step> {
        self.scoped(|resolver| {
            resolver.restore(assumed);
            match proof {
                ast::Proof::Absent => Vec::new(),
                ast::Proof::By(citation) => {
                    resolver.citation(citation);
                    Vec::new()
                }
                ast::Proof::Steps(steps) => steps.iter().map(|step| with_stack(|| resolver.step(step))).collect(),
            }
        })
    }

    fn restore(&mut self, names: Vec<(String, Binding)>) {
        for (name, binding) in names {
            if self.module.scope.get(&name).is_none() {
                self.module.scope.insert(&name, binding);
            }
        }
    }

    fn step(&mut self, syntax: &ast::Step) -> Step {
        let mark = self.module.scope.mark();
        let kind = self.with_labels(|resolver| resolver.step_kind(&syntax.kind));
        let introduced = self.module.scope.unwind(mark);
        let (for_proof, for_later_steps) = match kind {
            StepKind::Assert(_) => (introduced, Vec::new()),
            _ => (Vec::new(), introduced),
        };
        let content = self.content(&kind, syntax.span);
        let has_label = !syntax.name.text.ends_with('>');
        let definition =
            has_label.then(|| self.new_definition(&syntax.name, DefinitionKind::Fact, Vec::new(), content));
        self.unchecked.push(definition.map_or(Subject::Expr(content), Subject::Definition));
        if let Some(definition) = definition {
            let is_formula = matches!(kind, StepKind::Assert(_));
            self.bind(&syntax.name, Binding::Step(StepName { definition, is_formula }));
            if syntax.implicit_level {
                let error = Diagnostic::error("a step numbered `<*>` or `<+>` cannot have a name")
                    .primary(syntax.name.span, "");
                self.report(error.help(format!("write `{}`", syntax.name.text)));
            }
        }
        self.at = None;
        let proof = self.proof(&syntax.proof, for_proof);
        self.restore(for_later_steps);
        self.at = self.right_side(&kind, syntax);
        Step { name: syntax.name.text.clone(), span: syntax.span, kind, definition, proof }
    }

    /// What `@` means in the step after this one: `b`, if this one is `a op b`.
    fn right_side(&mut self, kind: &StepKind, syntax: &ast::Step) -> Option<ExprKind> {
        let StepKind::Assert(formula) = *kind else { return None };
        let ExprKind::Apply(_, operands) = &self.spec[formula].kind else { return None };
        let [_, right] = operands[..] else { return None };
        let definition = self.new_definition(&syntax.name, DefinitionKind::Selection, Vec::new(), right);
        self.unchecked.push(Subject::Definition(definition));
        let applied = ExprKind::Apply(Operator::Definition { path: Vec::new(), definition }, Vec::new());
        Some(ExprKind::Let(vec![crate::LetItem::Definition(definition)], self.add(applied, syntax.span)))
    }

    fn step_kind(&mut self, kind: &ast::StepKind) -> StepKind {
        match kind {
            ast::StepKind::Assert(statement) => StepKind::Assert(self.statement(statement)),
            ast::StepKind::Suffices(statement) => StepKind::Suffices(self.statement(statement)),
            ast::StepKind::Case(condition) => StepKind::Case(self.expr(condition)),
            ast::StepKind::Pick(bounds, condition) => StepKind::Pick(self.lasting_bounds(bounds), self.expr(condition)),
            ast::StepKind::Have(formula) => StepKind::Have(self.expr(formula)),
            ast::StepKind::Take(bounds) => StepKind::Take(self.lasting_bounds(bounds)),
            ast::StepKind::Witness(witnesses) => StepKind::Witness(self.exprs(witnesses)),
            ast::StepKind::Define(items) => {
                let items = self.nested_items(items);
                self.unchecked.extend(items.iter().map(|&item| Subject::from(item)));
                StepKind::Define(items)
            }
            ast::StepKind::Use(citation) => {
                self.citation(citation);
                StepKind::Use
            }
            ast::StepKind::Qed => StepKind::Qed,
        }
    }

    fn lasting_bounds(&mut self, bounds: &[ast::Bound]) -> Vec<Bound> {
        let sets = self.bound_sets(bounds);
        self.bind_bounds(bounds, sets)
    }

    /// The expression that selectors on a step's name pick from. A keyword such as CASE counts as an operator.
    fn content(&mut self, kind: &StepKind, span: Span) -> ExprId {
        let truth = ExprKind::Apply(Operator::Builtin(Builtin::True), Vec::new());
        let operands = |operands| ExprKind::Apply(Operator::Builtin(Builtin::And), operands);
        let content = match kind.clone() {
            StepKind::Assert(statement) => return statement,
            StepKind::Suffices(operand) | StepKind::Case(operand) | StepKind::Have(operand) => operands(vec![operand]),
            StepKind::Witness(witnesses) => operands(witnesses),
            StepKind::Pick(bounds, condition) => ExprKind::Quantified(Quantifier::Exists, bounds, condition),
            StepKind::Take(bounds) => ExprKind::Quantified(Quantifier::Forall, bounds, self.add(truth, span)),
            StepKind::Define(_) | StepKind::Use | StepKind::Qed => truth,
        };
        self.add(content, span)
    }

    fn cited_fact(&mut self, fact: &ast::Expr) -> ExprId {
        match &fact.kind {
            ast::ExprKind::Reference(selectors) => self.reference(selectors, fact.span, Wanted::Fact),
            _ => self.expr(fact),
        }
    }

    pub(super) fn citation(&mut self, citation: &ast::Citation) {
        for fact in &citation.facts {
            if citation.hide && !self.names_fact(fact) {
                let error = Diagnostic::error("only the name of a theorem, an assumption or a step can be hidden");
                self.report(error.primary(fact.span, "").help("to hide a definition, write `HIDE DEF Name`"));
            }
            let fact = self.with_labels(|resolver| resolver.cited_fact(fact));
            self.unchecked.push(Subject::Expr(fact));
        }
        for definition in &citation.definitions {
            if let ast::ExprKind::Reference(selectors) = &definition.kind {
                self.mentioned(selectors);
            }
        }
    }

    fn names_fact(&mut self, expr: &ast::Expr) -> bool {
        let ast::ExprKind::Reference(selectors) = &expr.kind else { return false };
        match self.mentioned(selectors) {
            Some(Binding::Symbol(Symbol::Definition { definition, .. })) => {
                self.spec[definition].kind == DefinitionKind::Fact
            }
            Some(Binding::Step(_)) | None => true,
            Some(_) => false,
        }
    }
}
