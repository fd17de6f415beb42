//! Formulas in negation normal form, shared, and rewritten so that as little as possible is left to the tableau.
//!
//! Two kinds of subformula are leaves here. A [`Test`] has no temporal operator and is a set of letters. A [`Limit`]
//! speaks only of what happens infinitely often, as `WF`, `SF`, `[]<>` and `<>[]` do, and is a demand on the loop.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::alphabet::Alphabet;
use crate::bits::Bits;
use crate::components::Demand;
use crate::formula::{Fairness, Formula, Strength};

/// An index into the tests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TestId(u32);

/// An index into the terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(u32);

const NEVER: TestId = TestId(0);
const EVER: TestId = TestId(1);
const FALSE: TermId = TermId(0);
const TRUE: TermId = TermId(1);

/// A condition on one letter.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Test {
    State(usize),
    Action(usize),
    Not(TestId),
    /// With no operand it is false.
    Any(Vec<TestId>),
}

/// `[]<>request => []<>response`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Limit {
    request: TestId,
    response: TestId,
}

/// A condition on a behaviour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Now(TestId),
    Limit(Limit),
    And(Vec<TermId>),
    Or(Vec<TermId>),
    /// `<>F` is `Until(TRUE, F)`.
    Until(TermId, TermId),
    /// The negation of `Until` of the negations; `[]F` is `Release(FALSE, F)`.
    Release(TermId, TermId),
}

/// Items numbered in order of appearance.
#[derive(Debug)]
pub(crate) struct Table<T> {
    pub items: Vec<T>,
    numbers: FxHashMap<T, u32>,
}

impl<T: Clone + Eq + Hash> Table<T> {
    pub fn new(items: impl IntoIterator<Item = T>) -> Self {
        let mut table = Self { items: Vec::new(), numbers: FxHashMap::default() };
        for item in items {
            table.intern(item);
        }
        table
    }

    pub fn intern(&mut self, item: T) -> u32 {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() as u32 - 1
        })
    }
}

/// All the terms of a problem. Operands have lower numbers than what is made of them.
#[derive(Debug)]
pub(crate) struct Terms {
    tests: Table<Test>,
    terms: Table<Term>,
}

/// A formula and its negation. Making both at once keeps nested `<=>` linear.
#[derive(Clone, Copy)]
pub(crate) struct Polar {
    pub holds: TermId,
    pub fails: TermId,
}

impl Polar {
    fn negated(self) -> Self {
        Self { holds: self.fails, fails: self.holds }
    }
}

impl std::ops::Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, id: TermId) -> &Term {
        &self.terms.items[id.0 as usize]
    }
}

impl Terms {
    pub fn new() -> Self {
        let tests = Table::new([Test::Any(Vec::new()), Test::Not(NEVER)]);
        Self { tests, terms: Table::new([Term::Now(NEVER), Term::Now(EVER)]) }
    }

    pub fn add(&mut self, formula: &Formula) -> Polar {
        match formula {
            Formula::Constant(true) => Polar { holds: TRUE, fails: FALSE },
            Formula::Constant(false) => Polar { holds: FALSE, fails: TRUE },
            Formula::State(atom) => self.atom(Test::State(*atom)),
            Formula::Action(atom) => self.atom(Test::Action(*atom)),
            Formula::Not(operand) => self.add(operand).negated(),
            Formula::And(operands) => {
                let operands: Vec<_> = operands.iter().map(|operand| self.add(operand)).collect();
                self.conjunction(&operands)
            }
            Formula::Or(operands) => {
                let operands: Vec<_> = operands.iter().map(|operand| self.add(operand).negated()).collect();
                self.conjunction(&operands).negated()
            }
            Formula::Equivalent(left, right) => {
                let (left, right) = (self.add(left), self.add(right));
                let only_left = self.conjunction(&[left, right.negated()]);
                let only_right = self.conjunction(&[left.negated(), right]);
                self.conjunction(&[only_left.negated(), only_right.negated()])
            }
            Formula::Always(operand) => {
                let Polar { holds, fails } = self.add(operand);
                Polar { holds: self.always(holds), fails: self.eventually(fails) }
            }
            Formula::Eventually(operand) => {
                let Polar { holds, fails } = self.add(operand);
                Polar { holds: self.eventually(holds), fails: self.always(fails) }
            }
            Formula::Until(meanwhile, goal) => {
                let (meanwhile, goal) = (self.add(meanwhile), self.add(goal));
                let holds = self.term(Term::Until(meanwhile.holds, goal.holds));
                Polar { holds, fails: self.term(Term::Release(meanwhile.fails, goal.fails)) }
            }
            Formula::Fair(fairness) => self.add(&definition(fairness)),
        }
    }

    /// Alternatives whose disjunction is `term`. Their number stays linear in its size.
    pub fn cases(&mut self, term: TermId) -> Vec<TermId> {
        let (mut cases, mut pending, mut seen) = (Vec::new(), vec![term], FxHashSet::default());
        while let Some(term) = pending.pop() {
            let conjuncts = self.conjuncts(term);
            let (choices, rest): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|&&id| matches!(self[id], Term::Or(_)));
            if let [choice] = choices[..] {
                for alternative in self.disjuncts(choice).into_iter().rev() {
                    let case = self.and([&rest[..], &[alternative]].concat());
                    pending.extend(seen.insert(case).then_some(case));
                }
            } else if term != FALSE {
                cases.push(term);
            }
        }
        cases
    }

    /// Limits that hold of every behaviour that satisfies `term`.
    pub fn implied_limits(&mut self, term: TermId) -> Vec<Limit> {
        let (mut limits, mut pending, mut seen) = (Vec::new(), vec![term], FxHashSet::default());
        while let Some(term) = pending.pop() {
            match self[term].clone() {
                _ if !seen.insert(term) => {}
                Term::Limit(limit) => limits.push(limit),
                Term::And(operands) => pending.extend(operands),
                Term::Release(FALSE, operand) if let Term::Now(test) = self[operand] => {
                    limits.push(Limit { request: self.not(test), response: NEVER });
                }
                Term::Until(_, operand) | Term::Release(_, operand) => pending.push(operand),
                Term::Now(_) | Term::Or(_) => {}
            }
        }
        limits
    }

    /// The conjuncts of `term` that are limits, and the conjunction of the others.
    pub fn split_limits(&mut self, term: TermId) -> (Vec<Limit>, TermId) {
        let (mut limits, mut rest) = (Vec::new(), Vec::new());
        for conjunct in self.conjuncts(term) {
            match self[conjunct] {
                Term::Limit(limit) => limits.push(limit),
                _ => rest.push(conjunct),
            }
        }
        (limits, self.and(rest))
    }

    /// `root` and all that it is made of.
    pub fn subterms(&self, root: TermId) -> Vec<TermId> {
        let (mut found, mut seen, mut next) = (vec![root], FxHashSet::from_iter([root]), 0);
        while let Some(&term) = found.get(next) {
            let operands = match &self[term] {
                Term::Now(_) | Term::Limit(_) => &[][..],
                Term::And(operands) | Term::Or(operands) => operands,
                Term::Until(left, right) | Term::Release(left, right) => &[*left, *right],
            };
            found.extend(operands.iter().filter(|&&operand| seen.insert(operand)));
            next += 1;
        }
        found
    }

    /// Evaluates every test on every letter.
    pub fn evaluate(&self, alphabet: &Alphabet) -> Truth {
        let (states, actions) = alphabet.transpose();
        let mut sets: Vec<Bits> = Vec::with_capacity(self.tests.items.len());
        for test in &self.tests.items {
            sets.push(match test {
                Test::State(atom) => states[*atom].clone(),
                Test::Action(atom) => actions[*atom].clone(),
                Test::Not(operand) => sets[operand.0 as usize].complement(),
                Test::Any(operands) => operands
                    .iter()
                    .fold(Bits::empty(alphabet.len()), |any, test| any.merge(&sets[test.0 as usize], |a, b| a | b)),
            });
        }
        Truth { letters: alphabet.len(), sets }
    }

    fn atom(&mut self, atom: Test) -> Polar {
        let test = TestId(self.tests.intern(atom));
        let negation = self.not(test);
        Polar { holds: self.term(Term::Now(test)), fails: self.term(Term::Now(negation)) }
    }

    fn conjunction(&mut self, operands: &[Polar]) -> Polar {
        let holds = self.and(operands.iter().map(|operand| operand.holds).collect());
        Polar { holds, fails: self.or(operands.iter().map(|operand| operand.fails).collect()) }
    }

    fn not(&mut self, test: TestId) -> TestId {
        match self.tests.items[test.0 as usize] {
            Test::Not(operand) => operand,
            _ => TestId(self.tests.intern(Test::Not(test))),
        }
    }

    fn any(&mut self, mut tests: Vec<TestId>) -> TestId {
        tests.retain(|&test| test != NEVER);
        tests.sort_unstable();
        tests.dedup();
        match tests[..] {
            [only] | [only @ EVER, ..] => only,
            _ => TestId(self.tests.intern(Test::Any(tests))),
        }
    }

    fn all(&mut self, tests: Vec<TestId>) -> TestId {
        let negations = tests.into_iter().map(|test| self.not(test)).collect();
        let any = self.any(negations);
        self.not(any)
    }

    fn term(&mut self, term: Term) -> TermId {
        TermId(self.terms.intern(term))
    }

    fn conjuncts(&self, term: TermId) -> Vec<TermId> {
        if let Term::And(operands) = &self[term] { operands.clone() } else { vec![term] }
    }

    fn disjuncts(&self, term: TermId) -> Vec<TermId> {
        if let Term::Or(operands) = &self[term] { operands.clone() } else { vec![term] }
    }

    pub fn and(&mut self, operands: Vec<TermId>) -> TermId {
        let (mut now, mut always, mut rest) = (Vec::new(), Vec::new(), Vec::new());
        for operand in operands.into_iter().flat_map(|operand| self.conjuncts(operand)) {
            match self[operand] {
                Term::Now(test) => now.push(test),
                Term::Release(FALSE, operand) if let Term::Now(test) = self[operand] => always.push(test),
                _ => rest.push(operand),
            }
        }
        let [now, always] = [now, always].map(|tests| {
            let test = self.all(tests);
            self.term(Term::Now(test))
        });
        rest.extend([now, self.always(always)]);
        self.junction(rest, TRUE, FALSE, Term::And)
    }

    fn or(&mut self, operands: Vec<TermId>) -> TermId {
        let (mut now, mut eventually, mut recurring, mut rest) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let mut requests = Vec::new();
        for operand in operands.into_iter().flat_map(|operand| self.disjuncts(operand)) {
            match self[operand] {
                Term::Now(test) => now.push(test),
                Term::Until(TRUE, operand) if let Term::Now(test) = self[operand] => eventually.push(test),
                Term::Limit(Limit { request, response }) => {
                    recurring.push(response);
                    requests.extend((request != EVER).then_some(request));
                }
                _ => rest.push(operand),
            }
        }
        // All the responses go with the first request, which is how `SF` becomes one limit.
        let mut response = self.any(recurring);
        if requests.is_empty() && response != NEVER {
            requests.push(EVER);
        }
        for request in requests {
            rest.push(self.term(Term::Limit(Limit { request, response })));
            response = NEVER;
        }
        let [now, eventually] = [now, eventually].map(|tests| {
            let test = self.any(tests);
            self.term(Term::Now(test))
        });
        rest.extend([now, self.eventually(eventually)]);
        self.junction(rest, FALSE, TRUE, Term::Or)
    }

    fn junction(
        &mut self,
        mut operands: Vec<TermId>,
        unit: TermId,
        zero: TermId,
        make: fn(Vec<TermId>) -> Term,
    ) -> TermId {
        operands.retain(|&operand| operand != unit);
        operands.sort_unstable();
        operands.dedup();
        match operands[..] {
            [] => unit,
            [only] => only,
            _ if operands.contains(&zero) => zero,
            _ => self.term(make(operands)),
        }
    }

    fn always(&mut self, term: TermId) -> TermId {
        match self[term].clone() {
            Term::Now(NEVER | EVER) | Term::Limit(_) | Term::Release(FALSE, _) => term,
            Term::Until(TRUE, operand) if let Term::Now(test) = self[operand] => {
                self.term(Term::Limit(Limit { request: EVER, response: test }))
            }
            Term::And(operands) => {
                let operands = operands.into_iter().map(|operand| self.always(operand)).collect();
                self.and(operands)
            }
            Term::Or(operands) if let Some((mut limits, rest)) = self.take_limits(&operands) => {
                let rest = self.or(rest);
                limits.push(self.always(rest));
                self.or(limits)
            }
            _ => self.term(Term::Release(FALSE, term)),
        }
    }

    fn eventually(&mut self, term: TermId) -> TermId {
        match self[term].clone() {
            Term::Now(NEVER | EVER) | Term::Limit(_) | Term::Until(TRUE, _) => term,
            Term::Release(FALSE, operand) if let Term::Now(test) = self[operand] => {
                let request = self.not(test);
                self.term(Term::Limit(Limit { request, response: NEVER }))
            }
            Term::Or(operands) => {
                let operands = operands.into_iter().map(|operand| self.eventually(operand)).collect();
                self.or(operands)
            }
            Term::And(operands) if let Some((mut limits, rest)) = self.take_limits(&operands) => {
                let rest = self.and(rest);
                limits.push(self.eventually(rest));
                self.and(limits)
            }
            _ => self.term(Term::Until(TRUE, term)),
        }
    }

    /// The limits among `operands` and the others, if there is a limit. A limit has the same value on every suffix, so
    /// it can be moved out of `[]` and `<>`.
    fn take_limits(&self, operands: &[TermId]) -> Option<(Vec<TermId>, Vec<TermId>)> {
        let (limits, rest): (Vec<_>, _) = operands.iter().partition(|&&id| matches!(self[id], Term::Limit(_)));
        (!limits.is_empty()).then_some((limits, rest))
    }
}

/// What `WF` and `SF` abbreviate.
pub(crate) fn definition(fairness: &Fairness) -> Formula {
    let disabled = !Formula::State(fairness.enabled);
    let excused = match fairness.strength {
        Strength::Weak => disabled.eventually().always(),
        Strength::Strong => disabled.always().eventually(),
    };
    Formula::Or(vec![excused, Formula::Action(fairness.taken).eventually().always()])
}

/// For each test, the letters of one alphabet that pass it.
pub(crate) struct Truth {
    pub letters: usize,
    sets: Vec<Bits>,
}

impl Truth {
    pub fn passing(&self, test: TestId) -> &Bits {
        &self.sets[test.0 as usize]
    }

    pub fn demand(&self, limit: Limit) -> Demand<'_> {
        Demand { request: self.passing(limit.request), response: self.passing(limit.response) }
    }
}
