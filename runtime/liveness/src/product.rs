//! The search for a behaviour of a graph that a tableau accepts.
//!
//! Reachability in the product takes one bit for each pair of a state and a tableau state. Edges are stored only for
//! the pairs at which an accepted behaviour could loop, and when the property holds there usually are none.

use std::collections::VecDeque;

use crate::Error;
use crate::bits::{Bits, Ranked};
use crate::components::{Components, Demand, Demands};
use crate::cycle::fair_cycle;
use crate::graph::{Adjacency, MAX_NODES, SmallGraph};
use crate::normal::{Limit, Table, Term, TermId, Terms, Truth};
use crate::tableau::Tableau;

/// A node of the product.
#[derive(Clone, Copy)]
struct Pair {
    node: u32,
    state: u32,
}

/// A node of the graph, and the letter of the edge by which it is left.
pub(crate) type Move = (u32, u32);

/// An accepted behaviour.
pub(crate) struct Witness {
    pub prefix: Vec<Move>,
    pub cycle: Vec<Move>,
    /// Whether the tableau accepts the prefix however it goes on.
    pub is_finite: bool,
}

impl Witness {
    fn len(&self) -> usize {
        self.prefix.len() + self.cycle.len()
    }
}

pub(crate) struct Product<'a> {
    graph: Adjacency<'a>,
    initial: u32,
    terms: &'a Terms,
    truth: &'a Truth,
    tableau: Tableau<'a>,
}

/// The part of the product where loops are sought.
struct Loops {
    graph: SmallGraph,
    pairs: Vec<Pair>,
    /// For each tableau state, the numbers of its pairs.
    numbers: Vec<Option<Ranked>>,
    /// Its letters: one of the graph's, and the tableau state that reads it.
    letters: Table<(u32, u32)>,
}

impl Loops {
    #[inline]
    fn number(&self, pair: Pair) -> Option<u32> {
        self.numbers[pair.state as usize].as_ref()?.number(pair.node)
    }
}

impl<'a> Product<'a> {
    pub fn new(graph: Adjacency<'a>, initial: u32, terms: &'a Terms, truth: &'a Truth, root: TermId) -> Self {
        Self { graph, initial, terms, truth, tableau: Tableau::new(terms, truth, root, graph.len() as usize / 8) }
    }

    /// A short accepted behaviour whose loop meets `fairness` and lies within `loop_nodes`.
    pub fn witness(mut self, fairness: &[Limit], loop_nodes: &Bits) -> Result<Option<Witness>, Error> {
        let loops = self.loops(loop_nodes)?;
        if loops.pairs.is_empty() {
            return Ok(None);
        }
        let sets = self.demands(fairness, &loops.letters.items);
        let demands = sets.iter().map(|(request, response)| Demand { request, response });
        let demands = Demands::new(loops.letters.items.len(), demands);
        let graph = loops.graph.adjacency();
        let components = Components::of(graph, &demands);
        if components.nodes.is_empty() {
            return Ok(None);
        }

        let as_move =
            |(number, letter): Move| (loops.pairs[number as usize].node, loops.letters.items[letter as usize].0);
        let mut nearest = |goals: Bits, cycle: &dyn Fn(u32) -> Vec<Move>| {
            let path = self.shortest_path(|pair| loops.number(pair).filter(|&number| goals.contains(number)))?;
            Ok::<_, Error>(path.map(|(prefix, entry)| Witness {
                prefix,
                cycle: cycle(entry).into_iter().map(as_move).collect(),
                is_finite: self.tableau.owes_nothing(loops.pairs[entry as usize].state),
            }))
        };
        let fair_nodes = || components.nodes.iter().copied();
        let lasso = nearest(Bits::of(loops.pairs.len(), fair_nodes()), &|entry| {
            fair_cycle(graph, components.containing(entry), entry, &demands)
        })?;
        if lasso.as_ref().is_some_and(|lasso| lasso.cycle.len() == 1) {
            return Ok(lasso);
        }
        // A place to stop that is a little further away than the nearest loop can still make the shorter trace.
        let stop = |node: u32| {
            let mut edges = graph.edges(node).iter();
            edges
                .find(|&&[target, letter]| target == node && demands.fair_alone.contains(letter))
                .map(|edge| (node, edge[1]))
        };
        if !fair_nodes().any(|node| stop(node).is_some()) {
            return Ok(lasso);
        }
        let stops = Bits::of(loops.pairs.len(), fair_nodes().filter(|&node| stop(node).is_some()));
        let stutter = nearest(stops, &|entry| Vec::from_iter(stop(entry)))?;
        Ok(stutter.into_iter().chain(lasso).min_by_key(Witness::len))
    }

    fn loops(&mut self, loop_nodes: &Bits) -> Result<Loops, Error> {
        let reached = self.flood(|_, _, _| true)?;
        let numbers = (0..self.tableau.len()).map(|_| None).collect();
        let mut loops = Loops { graph: SmallGraph::default(), pairs: Vec::new(), numbers, letters: Table::new([]) };
        for state in self.tableau.recurrent_states() {
            let Some(reached) = reached.get(state as usize) else { continue };
            let (nodes, first) = (reached.clone().merge(loop_nodes, |a, b| a & b), loops.pairs.len() as u32);
            loops.pairs.extend(nodes.iter().map(|node| Pair { node, state }));
            if loops.pairs.len() as u64 > MAX_NODES {
                return Err(Error::TooLarge);
            }
            loops.numbers[state as usize] = Some(Ranked::new(nodes, first));
        }
        for index in 0..loops.pairs.len() {
            let Pair { node, state } = loops.pairs[index];
            for [target, letter] in self.graph.edges_within(node) {
                for &next in self.tableau.successors(state, letter)? {
                    if let Some(number) = loops.number(Pair { node: target, state: next }) {
                        loops.graph.push_edge([number, loops.letters.intern((letter, state))]);
                    }
                }
            }
            loops.graph.finish_node();
        }
        Ok(loops)
    }

    /// The requests and responses that make a loop over the product's letters fair and accepted.
    fn demands(&self, fairness: &[Limit], letters: &[(u32, u32)]) -> Vec<(Bits, Bits)> {
        let set = |member: &dyn Fn(u32, u32) -> bool| {
            Bits::from_fn(letters.len(), |index| member(letters[index as usize].0, letters[index as usize].1))
        };
        let limit = |limit, applies: &dyn Fn(u32) -> bool| {
            let Demand { request, response } = self.truth.demand(limit);
            (
                set(&|letter, state| request.contains(letter) && applies(state)),
                set(&|letter, _| response.contains(letter)),
            )
        };
        let of_tableau = self.tableau.subterms.iter().filter_map(|&term| match self.terms[term] {
            Term::Limit(owed) => Some(limit(owed, &|state| self.tableau.owes(state, term))),
            Term::Until(..) => Some((Bits::full(letters.len()), set(&|_, state| !self.tableau.owes(state, term)))),
            _ => None,
        });
        fairness.iter().map(|&fair| limit(fair, &|_| true)).chain(of_tableau).collect()
    }

    /// The way to a nearest pair that `goal` has a number for, and that number.
    fn shortest_path(&mut self, goal: impl Fn(Pair) -> Option<u32>) -> Result<Option<(Vec<Move>, u32)>, Error> {
        let (mut visits, mut found) = (Vec::new(), None);
        self.flood(|pair, parent, letter| {
            visits.push((pair.node, parent, letter));
            found = goal(pair);
            found.is_none()
        })?;
        let (Some(number), Some(&(_, mut parent, mut letter))) = (found, visits.last()) else { return Ok(None) };
        let mut path = Vec::new();
        while let Some(&(node, grandparent, earlier_letter)) = visits.get(parent) {
            path.push((node, letter));
            (parent, letter) = (grandparent, earlier_letter);
        }
        path.reverse();
        Ok(Some((path, number)))
    }

    /// Visits the reachable pairs breadth-first while `visit` says to go on, and gives their nodes by tableau state.
    /// `visit` is also told which visit found the pair (`usize::MAX` for none), and by what letter.
    fn flood(&mut self, mut visit: impl FnMut(Pair, usize, u32) -> bool) -> Result<Vec<Bits>, Error> {
        let size = self.graph.len();
        let mut reached = vec![Bits::of(size as usize, 0..self.initial)];
        let mut starts = (0..self.initial).map(|node| Pair { node, state: Tableau::START });
        if !starts.clone().all(|pair| visit(pair, usize::MAX, 0)) {
            return Ok(reached);
        }
        let mut queue = VecDeque::new();
        for index in 0.. {
            let Some(Pair { node, state }) = starts.next().or_else(|| queue.pop_front()) else { break };
            for [target, letter] in self.graph.edges_within(node) {
                for &next in self.tableau.successors(state, letter)? {
                    if next as usize >= reached.len() {
                        reached.resize_with(next as usize + 1, || Bits::empty(size as usize));
                    }
                    if reached[next as usize].insert(target) {
                        let pair = Pair { node: target, state: next };
                        if !visit(pair, index, letter) {
                            return Ok(reached);
                        }
                        queue.push_back(pair);
                    }
                }
            }
        }
        Ok(reached)
    }
}
