//! Where a behaviour can stay for ever: the strongly connected parts of a graph that meet a list of demands.
//!
//! If a component has a demand's request but not its response, no fair loop in it takes an edge with the request. Those
//! edges go, and the rest is split again. A demand removes edges at most once on the way down, so the cost is at worst
//! the size of the graph times the number of demands.

use std::ops::Range;

use rayon::prelude::*;

use crate::bits::Bits;
use crate::graph::{Adjacency, Edge};

/// Fewer nodes than this are not worth a task of their own.
const TASK_NODES: usize = if cfg!(test) { 2 } else { 1 << 13 };

/// If a loop has a letter of `request`, it must have a letter of `response`.
#[derive(Clone, Copy)]
pub(crate) struct Demand<'a> {
    pub request: &'a Bits,
    pub response: &'a Bits,
}

/// All that a loop must meet.
pub(crate) struct Demands<'a> {
    pub list: Vec<Demand<'a>>,
    letters: usize,
    /// The letters that meet every demand by themselves.
    pub fair_alone: Bits,
    /// The letters that make no request to which the alphabet has no response.
    usable: Bits,
}

impl<'a> Demands<'a> {
    pub fn new(letters: usize, list: impl IntoIterator<Item = Demand<'a>>) -> Self {
        Self { list: Vec::new(), letters, fair_alone: Bits::full(letters), usable: Bits::full(letters) }.and(list)
    }

    /// These and some more.
    pub fn and(&self, more: impl IntoIterator<Item = Demand<'a>>) -> Self {
        let (mut list, mut fair_alone, mut usable) = (Vec::new(), self.fair_alone.clone(), self.usable.clone());
        for demand in more {
            let unanswered = demand.request.clone().merge(demand.response, |request, response| request & !response);
            fair_alone = fair_alone.merge(&unanswered, |fair, unanswered| fair & !unanswered);
            if demand.response.iter().next().is_none() {
                usable = usable.merge(demand.request, |usable, request| usable & !request);
            }
            list.push(demand);
        }
        list.extend(&self.list);
        Self { list, letters: self.letters, fair_alone, usable }
    }

    /// Drops the letters that no fair loop made of `letters` can have.
    pub fn retain_fair(&self, letters: &mut Vec<u32>) {
        if letters.iter().all(|&letter| self.fair_alone.contains(letter)) {
            return;
        }
        if letters.len() == 1 {
            return letters.clear();
        }
        loop {
            let before = letters.len();
            for demand in &self.list {
                if !letters.iter().any(|&letter| demand.response.contains(letter)) {
                    letters.retain(|&letter| !demand.request.contains(letter));
                }
            }
            if letters.len() == before || letters.is_empty() {
                return;
            }
        }
    }
}

/// Disjoint sets of nodes. Each is the nodes of a fair loop, and every fair loop lies in one of them.
#[derive(Default)]
pub(crate) struct Components {
    pub nodes: Vec<u32>,
    ends: Vec<u32>,
}

impl Components {
    /// Those of a whole graph.
    pub fn of(graph: Adjacency, demands: &Demands) -> Self {
        let search = |nodes| Search::new(Interval { graph, nodes }, demands).run();
        Self::join(independent_intervals(graph).into_par_iter().map(search).collect())
    }

    fn join(parts: Vec<Self>) -> Self {
        let mut parts = parts.into_iter();
        let mut all = parts.next().unwrap_or_default();
        for part in parts {
            let offset = all.nodes.len() as u32;
            all.ends.extend(part.ends.iter().map(|end| offset + end));
            all.nodes.extend(part.nodes);
        }
        all
    }

    /// The one that has this node.
    pub fn containing(&self, node: u32) -> &[u32] {
        let Some(position) = self.nodes.iter().position(|&member| member == node) else { return &[] };
        let index = self.ends.partition_point(|&end| end as usize <= position);
        &self.nodes[index.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize)..self.ends[index] as usize]
    }
}

/// Components prepared for many searches under further demands, each at the cost of the components' size alone.
pub(crate) struct Core<'a> {
    graph: Adjacency<'a>,
    nodes: Vec<u32>,
    /// For each node of the graph, its index in `nodes` plus one, or zero.
    positions: Vec<u32>,
    /// Stretches of `nodes` that split no component.
    tasks: Vec<Range<u32>>,
}

impl<'a> Core<'a> {
    pub fn new(graph: Adjacency<'a>, Components { nodes, ends }: Components) -> Self {
        let mut positions = vec![0; graph.len() as usize];
        for (&node, position) in nodes.iter().zip(1..) {
            positions[node as usize] = position;
        }
        Self { graph, nodes, positions, tasks: tasks(ends) }
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    /// The components under `demands`, which include those that the core was found with.
    pub fn refine(&self, demands: &Demands) -> Components {
        let search = |positions: &Range<u32>| Search::new(Stretch { core: self, positions }, demands).run();
        Components::join(self.tasks.par_iter().map(search).collect())
    }
}

/// Groups consecutive stretches, given by their ends, into tasks.
fn tasks(ends: impl IntoIterator<Item = u32>) -> Vec<Range<u32>> {
    let mut tasks: Vec<Range<u32>> = Vec::new();
    for end in ends {
        match tasks.last_mut() {
            Some(last) if last.len() < TASK_NODES => last.end = end,
            last => {
                let start = last.map_or(0, |last| last.end);
                tasks.push(start..end);
            }
        }
    }
    tasks
}

/// Cuts the node numbers wherever no edge leads back across the cut, and so no loop crosses it. Under a breadth-first
/// numbering, a model that makes steady progress can be cut almost anywhere.
fn independent_intervals(graph: Adjacency) -> Vec<Range<u32>> {
    let block = TASK_NODES as u32 / 2;
    let scan = |index: u32| {
        let nodes = index * block..(index * block).saturating_add(block).min(graph.len());
        let mut lowest = u32::MAX;
        // The last and the first cut that the block's own edges allow.
        let mut cuts = Vec::new();
        for node in nodes.rev() {
            lowest = graph.edges(node).iter().fold(lowest, |lowest, &[target, _]| lowest.min(target));
            if lowest >= node && cuts.len() < 2 {
                cuts.push(node);
            } else if lowest >= node {
                cuts[1] = node;
            }
        }
        (lowest, cuts)
    };
    let blocks: Vec<_> = (0..graph.len().div_ceil(block)).into_par_iter().map(scan).collect();
    let (mut ends, mut lowest_later) = (vec![graph.len()], u32::MAX);
    for (lowest, cuts) in blocks.into_iter().rev() {
        ends.extend(cuts.into_iter().filter(|&cut| cut <= lowest_later));
        lowest_later = lowest_later.min(lowest);
    }
    tasks(ends.into_iter().rev())
}

/// A part of a graph, whose nodes are numbered anew from zero.
trait Region {
    fn len(&self) -> u32;
    /// The graph's number for a node.
    fn global(&self, node: u32) -> u32;
    /// The region's number for a target: `len` or more if it lies outside.
    fn local(&self, target: u32) -> u32;
    fn graph(&self) -> Adjacency<'_>;

    #[inline]
    fn edges(&self, node: u32) -> &[Edge] {
        self.graph().edges(self.global(node))
    }
}

struct Interval<'a> {
    graph: Adjacency<'a>,
    nodes: Range<u32>,
}

impl Region for Interval<'_> {
    fn len(&self) -> u32 {
        self.nodes.len() as u32
    }

    #[inline]
    fn global(&self, node: u32) -> u32 {
        self.nodes.start + node
    }

    #[inline]
    fn local(&self, target: u32) -> u32 {
        target.wrapping_sub(self.nodes.start)
    }

    #[inline]
    fn graph(&self) -> Adjacency<'_> {
        self.graph
    }
}

struct Stretch<'a> {
    core: &'a Core<'a>,
    positions: &'a Range<u32>,
}

impl Region for Stretch<'_> {
    fn len(&self) -> u32 {
        self.positions.len() as u32
    }

    #[inline]
    fn global(&self, node: u32) -> u32 {
        self.core.nodes[(self.positions.start + node) as usize]
    }

    #[inline]
    fn local(&self, target: u32) -> u32 {
        self.core
            .positions
            .get(target as usize)
            .map_or(u32::MAX, |position| position.wrapping_sub(self.positions.start + 1))
    }

    #[inline]
    fn graph(&self) -> Adjacency<'_> {
        self.core.graph
    }
}

const UNSEEN: u32 = 0;
/// In a finished component, or outside the nodes being split.
const DONE: u32 = u32::MAX;

/// Tarjan's algorithm with its own stack, run again on each component that loses letters.
struct Search<'a, R> {
    region: R,
    demands: &'a Demands<'a>,
    /// For each node: `UNSEEN`, `DONE`, or its place on `open` counted from one.
    marks: Vec<u32>,
    /// The nodes seen whose component is not finished.
    open: Vec<u32>,
    path: Vec<Frame>,
    /// The letters of the edges that count.
    allowed: Bits,
    /// The letters inside one component, as a list and as a set.
    letters: Vec<u32>,
    listed: Bits,
    /// Nodes to be split again, with the letters that are left to them.
    pending: Vec<(Vec<u32>, Vec<u32>)>,
    found: Components,
}

struct Frame {
    node: u32,
    next_edge: u32,
    /// The lowest mark that the node is known to reach.
    low: u32,
}

impl<'a, R: Region> Search<'a, R> {
    fn new(region: R, demands: &'a Demands<'a>) -> Self {
        Self {
            marks: vec![UNSEEN; region.len() as usize],
            region,
            demands,
            open: Vec::new(),
            path: Vec::new(),
            allowed: demands.usable.clone(),
            letters: Vec::new(),
            listed: Bits::empty(demands.letters),
            pending: Vec::new(),
            found: Components::default(),
        }
    }

    fn run(mut self) -> Components {
        self.split(0..self.region.len());
        self.allowed = Bits::empty(self.demands.letters);
        while let Some((nodes, letters)) = self.pending.pop() {
            for &node in &nodes {
                self.marks[node as usize] = UNSEEN;
            }
            for &letter in &letters {
                self.allowed.insert(letter);
            }
            self.split(nodes.into_iter());
            for letter in letters {
                self.allowed.remove(letter);
            }
        }
        self.found
    }

    fn split(&mut self, nodes: impl Iterator<Item = u32>) {
        for root in nodes {
            if self.marks[root as usize] == UNSEEN {
                self.descend(root);
            }
        }
    }

    fn descend(&mut self, root: u32) {
        let mut frame = self.enter(root);
        loop {
            if let Some(child) = self.next_child(&mut frame) {
                self.path.push(frame);
                frame = self.enter(child);
                continue;
            }
            let low = frame.low;
            if low == self.marks[frame.node as usize] {
                self.finish_component(low as usize - 1);
            }
            let Some(parent) = self.path.pop() else { return };
            frame = Frame { low: parent.low.min(low), ..parent };
        }
    }

    #[inline]
    fn enter(&mut self, node: u32) -> Frame {
        self.open.push(node);
        let low = self.open.len() as u32;
        self.marks[node as usize] = low;
        Frame { node, next_edge: 0, low }
    }

    #[inline]
    fn next_child(&self, frame: &mut Frame) -> Option<u32> {
        for &[target, letter] in &self.region.edges(frame.node)[frame.next_edge as usize..] {
            frame.next_edge += 1;
            if self.allowed.contains(letter) {
                let target = self.region.local(target);
                match self.marks.get(target as usize) {
                    Some(&UNSEEN) => return Some(target),
                    Some(&mark) => frame.low = frame.low.min(mark),
                    None => {}
                }
            }
        }
        None
    }

    /// Judges the component that is `open` from `start` on.
    fn finish_component(&mut self, start: usize) {
        let nodes = &self.open[start..];
        self.letters.clear();
        for &node in nodes {
            for &[target, letter] in self.region.edges(node) {
                let is_inside = || self.marks.get(self.region.local(target) as usize).is_some_and(|&mark| mark != DONE);
                if self.allowed.contains(letter) && !self.listed.contains(letter) && is_inside() {
                    self.listed.insert(letter);
                    self.letters.push(letter);
                }
            }
        }
        for &letter in &self.letters {
            self.listed.remove(letter);
        }
        for &node in nodes {
            self.marks[node as usize] = DONE;
        }
        let before = self.letters.len();
        self.demands.retain_fair(&mut self.letters);
        if !self.letters.is_empty() {
            if self.letters.len() == before || nodes.len() == 1 {
                self.found.nodes.extend(nodes.iter().map(|&node| self.region.global(node)));
                self.found.ends.push(self.found.nodes.len() as u32);
            } else {
                self.pending.push((nodes.to_vec(), self.letters.clone()));
            }
        }
        self.open.truncate(start);
    }
}
