//! Graphs in, verdicts out.

mod naive;

use crate::Formula::{Action, And, Or, State};
use crate::*;

/// A graph with up to 128 atoms of each kind.
#[derive(Clone, Debug)]
struct Toy {
    initial: u64,
    nodes: Vec<ToyNode>,
}

#[derive(Clone, Debug, Default)]
struct ToyNode {
    labels: u128,
    stutter: u128,
    steps: Vec<(u64, u128)>,
}

fn words(labels: u128) -> [u64; 2] {
    [labels as u64, (labels >> 64) as u64]
}

impl Toy {
    /// Node 0 is initial, and no action atom holds of a stuttering step.
    fn new(nodes: impl IntoIterator<Item = (u128, Vec<(u64, u128)>)>) -> Self {
        Self {
            initial: 1,
            nodes: nodes.into_iter().map(|(labels, steps)| ToyNode { labels, stutter: 0, steps }).collect(),
        }
    }

    fn fill(&self, graph: &mut Graph, nodes: std::ops::Range<usize>) {
        graph.set_initial(self.initial);
        for nodes in self.nodes[nodes].chunks(3) {
            let mut chunk = graph.chunk();
            for node in nodes {
                chunk.push_state(&words(node.labels), &words(node.stutter));
                node.steps.iter().for_each(|&(target, labels)| chunk.push_step(target, &words(labels)));
            }
            graph.append(&chunk).unwrap();
        }
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::new(128, 128);
        self.fill(&mut graph, 0..self.nodes.len());
        graph
    }

    fn check(&self, problem: &Problem) -> Finding {
        Checker::new(problem).check(&self.graph()).unwrap()
    }

    fn counterexample(&self, problem: &Problem) -> Counterexample {
        match self.check(problem) {
            Finding::Violated(counterexample) => counterexample,
            other => panic!("expected a violation, found {other:?}"),
        }
    }
}

/// Fairness of the action whose two atoms have this number.
fn fair(strength: Strength, atom: usize) -> Fairness {
    Fairness { strength, name: format!("A{atom}"), enabled: atom, taken: atom }
}

fn problem(fairness: impl IntoIterator<Item = Fairness>, formula: Formula) -> Problem {
    let properties = vec![Property { name: "P".into(), formula }];
    Problem { fairness: fairness.into_iter().collect(), assumptions: Vec::new(), properties }
}

fn shape(lasso: &Lasso) -> (Vec<u64>, usize) {
    (lasso.steps.iter().map(|step| step.node).collect(), lasso.loop_start)
}

/// Action 0 flips between two states; action 1, enabled in the second only, leads to a state with atom 2.
fn flicker() -> Toy {
    Toy::new([(0b001, vec![(1, 0b01)]), (0b011, vec![(0, 0b01), (2, 0b10)]), (0b100, vec![])])
}

#[test]
fn without_fairness_a_behaviour_may_stop_at_once() {
    let found = flicker().counterexample(&problem([], State(2).eventually()));
    assert_eq!(shape(&found.lasso), (vec![0], 0));
    assert!(found.lasso.stutters() && !found.is_finite);
}

#[test]
fn only_strong_fairness_forces_an_action_that_is_enabled_now_and_then() {
    let [flip, exit] = [fair(Strength::Weak, 0), fair(Strength::Weak, 1)];
    let lasso = flicker().counterexample(&problem([flip.clone(), exit.clone()], State(2).eventually())).lasso;
    assert_eq!(shape(&lasso), (vec![0, 1], 0));
    assert_eq!((lasso.reason(&flip), lasso.reason(&exit)), (Some(Reason::Taken(0)), Some(Reason::Disabled(0))));
    assert_eq!(flicker().check(&problem([flip, fair(Strength::Strong, 1)], State(2).eventually())), Finding::Holds);
}

#[test]
fn a_safety_formula_has_a_finite_counterexample() {
    let found = flicker().counterexample(&problem([], State(1).implies(State(0).always()).always()));
    assert_eq!(shape(&found.lasso), (vec![0, 1, 2], 2));
    assert!(found.is_finite);
}

#[test]
fn a_state_that_is_not_expanded_is_no_place_to_stop() {
    let problem = problem([fair(Strength::Weak, 0)], State(1).eventually());
    let (toy, mut graph) = (Toy::new([(1, vec![(1, 1)]), (1, vec![(2, 1)]), (0, vec![])]), Graph::new(128, 128));
    toy.fill(&mut graph, 0..2);
    assert_eq!(Checker::new(&problem).check(&graph).unwrap(), Finding::Vacuous);
    toy.fill(&mut graph, 2..3);
    assert!(matches!(Checker::new(&problem).check(&graph).unwrap(), Finding::Violated(_)));
}

/// From the hub, action `i` leads to a state with atom `64 + i`, from which action 63 returns.
fn star(rays: usize) -> Toy {
    let hub = ((1 << rays) - 1, (0..rays).map(|ray| (ray as u64 + 1, 1 << ray)).collect());
    Toy::new([hub].into_iter().chain((0..rays).map(|ray| (1 << 63 | 1 << (64 + ray), vec![(0, 1 << 63)]))))
}

#[test]
fn sixty_strong_conditions_are_cheap_wherever_they_are_written() {
    let strong = |count| (0..count).chain([63]).map(|atom| fair(Strength::Strong, atom));
    let served = || And((0..60).map(|ray| State(0).leads_to(State(64 + ray))).collect());
    assert_eq!(star(60).check(&problem(strong(60), served())), Finding::Holds);
    assert_eq!(
        star(60).check(&problem([], And(strong(60).map(Formula::Fair).collect()).implies(served()))),
        Finding::Holds
    );
    assert_eq!(star(60).counterexample(&problem(strong(59), served())).lasso.steps.len(), 2 * 59);
}

#[test]
fn leads_to_assumptions_are_honoured() {
    let mut problem = problem([], State(64).eventually().always());
    problem.assumptions = (0..8).map(|ray| State(ray).leads_to(Action(ray))).collect();
    problem.assumptions.extend((8..60).map(|ray| State(64 + ray).leads_to(State(0))));
    problem.assumptions.push(State(0).eventually().always());
    assert_eq!(star(60).check(&problem), Finding::Holds);
}

#[test]
fn a_formula_with_too_many_choices_is_an_error() {
    let mut problem = problem([], State(127).eventually());
    problem.assumptions = (0..20).map(|atom| Or(vec![State(atom).always(), State(20 + atom).always()])).collect();
    let graph = Toy::new([((1 << 40) - 1, vec![])]).graph();
    assert!(matches!(Checker::new(&problem).check(&graph), Err(Error::TooComplex)));
}

#[test]
fn a_long_loop_needs_no_stack_and_is_the_same_on_disk() {
    const LENGTH: u64 = 50_000;
    let ring = Toy::new((0..LENGTH).map(|node| (1, vec![((node + 1) % LENGTH, 1)])));
    let problem = problem([fair(Strength::Weak, 0)], State(1).eventually());
    let found = ring.counterexample(&problem);
    assert_eq!(shape(&found.lasso), ((0..LENGTH).collect(), 0));

    let mut graph = Graph::new(128, 128);
    ring.fill(&mut graph, 0..49_000);
    graph.spill(tempfile::tempfile).unwrap();
    ring.fill(&mut graph, 49_000..LENGTH as usize);
    assert!(graph.resident_bytes() < 1000);
    assert_eq!(Checker::new(&problem).check(&graph).unwrap(), Finding::Violated(found));
}
