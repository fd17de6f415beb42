//! The check of a problem on a graph.
//!
//! The negation of each property is split into cases. The components where a fair behaviour can stay are found once.
//! Each case then narrows them by what it demands of the loop, which settles most cases that hold; only if a loop is
//! left does the tableau decide whether a behaviour can get there in the right way.

use rayon::prelude::*;

use crate::Error;
use crate::bits::Bits;
use crate::components::{Components, Core, Demands};
use crate::formula::{Formula, Problem};
use crate::graph::{Adjacency, Graph};
use crate::lasso::{Lasso, Step};
use crate::normal::{Limit, TermId, Terms};
use crate::product::{Product, Witness};

/// A [`Problem`] made ready to be checked on any number of graphs.
#[derive(Debug)]
pub struct Checker<'a> {
    problem: &'a Problem,
    terms: Terms,
    /// What the specification demands of every loop.
    fairness: Vec<Limit>,
    cases: Vec<Case>,
}

/// One way to violate a property.
#[derive(Debug)]
struct Case {
    property: usize,
    /// With those assumptions that are not in `fairness`.
    term: TermId,
    implied: Vec<Limit>,
}

/// The result of a check. It depends on the graph alone, not on the number of threads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// No behaviour of the graph violates a property.
    Holds,
    /// No behaviour of the graph is even fair.
    Vacuous,
    /// One does.
    Violated(Counterexample),
}

/// A behaviour that the specification allows and a property does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counterexample {
    /// The first property that some behaviour violates; this one does.
    pub property: usize,
    /// The behaviour.
    pub lasso: Lasso,
    /// Whether the states before the loop violate the property whatever follows them.
    pub is_finite: bool,
}

impl<'a> Checker<'a> {
    /// Prepares the formulas.
    pub fn new(problem: &'a Problem) -> Self {
        let mut terms = Terms::new();
        let conditions = problem.fairness.iter().cloned().map(Formula::Fair);
        let assumed = terms.add(&Formula::And(conditions.chain(problem.assumptions.iter().cloned()).collect())).holds;
        let (fairness, assumed) = terms.split_limits(assumed);
        let mut cases = Vec::new();
        for (index, property) in problem.properties.iter().enumerate() {
            let violation = terms.add(&property.formula).fails;
            for case in terms.cases(violation) {
                let term = terms.and(vec![assumed, case]);
                cases.push(Case { property: index, term, implied: terms.implied_limits(term) });
            }
        }
        Self { problem, terms, fairness, cases }
    }

    /// Into how many cases the properties were split.
    pub fn cases(&self) -> usize {
        self.cases.len()
    }

    /// Checks the behaviours of a graph, on the threads of the current `rayon` pool.
    pub fn check(&self, graph: &Graph) -> Result<Finding, Error> {
        graph.read(|edges, initial| self.search(graph, edges, initial))?
    }

    fn search(&self, graph: &Graph, edges: Adjacency, initial: u32) -> Result<Finding, Error> {
        let truth = self.terms.evaluate(&graph.alphabet);
        let fair = Demands::new(truth.letters, self.fairness.iter().map(|&limit| truth.demand(limit)));
        let core = Core::new(edges, Components::of(edges, &fair));
        if core.is_empty() {
            return Ok(Finding::Vacuous);
        }
        let found = self.cases.par_iter().find_map_first(|case| {
            let loops = core.refine(&fair.and(case.implied.iter().map(|&limit| truth.demand(limit)))).nodes;
            if loops.is_empty() {
                return None;
            }
            let loops = Bits::of(edges.len() as usize, loops);
            let product = Product::new(edges, initial, &self.terms, &truth, case.term);
            Some((case.property, product.witness(&self.fairness, &loops).transpose()?))
        });
        let Some((property, witness)) = found else { return Ok(Finding::Holds) };
        Ok(Finding::Violated(self.counterexample(graph, edges, property, witness?)))
    }

    fn counterexample(&self, graph: &Graph, edges: Adjacency, property: usize, witness: Witness) -> Counterexample {
        let Witness { prefix, cycle, is_finite } = witness;
        let moves = || prefix.iter().chain(&cycle);
        let steps = moves().zip(moves().skip(1).chain(&cycle)).map(|(&(node, letter), &(target, _))| Step {
            node: node.into(),
            stutters: edges.edges(node)[0] == [target, letter],
            labels: graph.alphabet.labels(letter),
        });
        let lasso = Lasso { steps: steps.collect(), loop_start: prefix.len() };
        let formula = &self.problem.properties[property].formula;
        let lasso = lasso.shorten(|lasso| lasso.is_allowed(self.problem) && !lasso.satisfies(formula));
        Counterexample { property, lasso, is_finite }
    }
}
