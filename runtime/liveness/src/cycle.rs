//! A short fair loop within a fair component.
//!
//! The shortest is NP-hard to find. This one goes greedily to the nearest response that the loop still lacks.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::bits::Bits;
use crate::components::{Demand, Demands};
use crate::graph::{Adjacency, Edge};
use crate::product::Move;

/// A loop from `entry` that meets the demands. `component` is one of the graph's `Components` under them.
pub(crate) fn fair_cycle(graph: Adjacency, component: &[u32], entry: u32, demands: &Demands) -> Vec<Move> {
    let members = Bits::of(graph.len() as usize, component.iter().copied());
    let inside = component.iter().flat_map(|&node| graph.edges(node)).filter(|&&[target, _]| members.contains(target));
    let mut letters = Vec::from_iter(inside.map(|&[_, letter]| letter).collect::<FxHashSet<_>>());
    demands.retain_fair(&mut letters);
    let walker = Walker { graph, members, letters: letters.into_iter().collect() };

    let stop =
        graph.edges(entry).iter().find(|&&[target, letter]| target == entry && demands.fair_alone.contains(letter));
    if let Some(&[_, letter]) = stop {
        return vec![(entry, letter)];
    }
    let (mut path, mut end) = (Vec::new(), entry);
    loop {
        let mut cycle = path.clone();
        if end != entry || path.is_empty() {
            walker.walk(end, &mut cycle, |[target, _]| target == entry);
        }
        let has = |set: &Bits| cycle.iter().any(|&(_, letter)| set.contains(letter));
        let unmet: Vec<&Demand> =
            demands.list.iter().filter(|demand| has(demand.request) && !has(demand.response)).collect();
        if unmet.is_empty() {
            return cycle;
        }
        end = walker.walk(end, &mut path, |[_, letter]| unmet.iter().any(|demand| demand.response.contains(letter)));
    }
}

struct Walker<'a> {
    graph: Adjacency<'a>,
    members: Bits,
    letters: FxHashSet<u32>,
}

impl Walker<'_> {
    /// Appends a shortest way from `start` through an edge that is `wanted`, and gives the node where it ends.
    fn walk(&self, start: u32, path: &mut Vec<Move>, wanted: impl Fn(Edge) -> bool) -> u32 {
        let (mut queue, mut next, mut arrivals) = (vec![start], 0, FxHashMap::<u32, Move>::default());
        while let Some(&node) = queue.get(next) {
            next += 1;
            for &edge @ [target, letter] in self.graph.edges(node) {
                if !self.members.contains(target) || !self.letters.contains(&letter) {
                    continue;
                }
                if wanted(edge) {
                    let first = path.len();
                    path.extend(std::iter::successors(Some((node, letter)), |(from, _)| arrivals.get(from).copied()));
                    path[first..].reverse();
                    return target;
                }
                if target != start && !arrivals.contains_key(&target) {
                    arrivals.insert(target, (node, letter));
                    queue.push(target);
                }
            }
        }
        unreachable!("a fair component is strongly connected and answers all its requests")
    }
}
