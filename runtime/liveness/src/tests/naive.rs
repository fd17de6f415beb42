//! The checker against the definitions, on random graphs, fairness conditions and formulas.
//!
//! A counterexample must be a behaviour of the graph that the definitions reject. When there is none, the definitions
//! must accept every short lasso.

use fastrand::Rng;

use super::*;

const ATOMS: usize = 3;
const LONGEST_LASSO: usize = 5;

/// A behaviour as the state and action atoms of each step.
struct Word<'a> {
    letters: &'a [(u128, u128)],
    loop_start: usize,
}

impl Word<'_> {
    /// The positions from `at` on, in order, until all have come up.
    fn future(&self, at: usize) -> impl Iterator<Item = usize> {
        (at..self.letters.len()).chain(self.loop_start..at)
    }

    fn holds(&self, formula: &Formula, at: usize) -> bool {
        match formula {
            Formula::Constant(value) => *value,
            State(atom) => self.letters[at].0 >> atom & 1 != 0,
            Action(atom) => self.letters[at].1 >> atom & 1 != 0,
            Formula::Not(operand) => !self.holds(operand, at),
            And(operands) => operands.iter().all(|operand| self.holds(operand, at)),
            Or(operands) => operands.iter().any(|operand| self.holds(operand, at)),
            Formula::Equivalent(left, right) => self.holds(left, at) == self.holds(right, at),
            Formula::Always(operand) => self.future(at).all(|at| self.holds(operand, at)),
            Formula::Eventually(operand) => self.future(at).any(|at| self.holds(operand, at)),
            Formula::Until(meanwhile, goal) => self
                .future(at)
                .find(|&at| self.holds(goal, at) || !self.holds(meanwhile, at))
                .is_some_and(|at| self.holds(goal, at)),
            Formula::Fair(fairness) => self.is_fair(fairness),
        }
    }

    fn is_fair(&self, fairness: &Fairness) -> bool {
        let cycle = || self.loop_start..self.letters.len();
        let enabled = |at| self.holds(&State(fairness.enabled), at);
        let is_due = if fairness.strength == Strength::Weak { cycle().all(enabled) } else { cycle().any(enabled) };
        !is_due || cycle().any(|at| self.holds(&Action(fairness.taken), at))
    }

    fn violates(&self, problem: &Problem, property: &Property) -> bool {
        problem.fairness.iter().all(|fairness| self.is_fair(fairness))
            && problem.assumptions.iter().all(|assumption| self.holds(assumption, 0))
            && !self.holds(&property.formula, 0)
    }
}

fn steps(toy: &Toy, node: u64) -> impl Iterator<Item = (u64, u128)> {
    let from = &toy.nodes[node as usize];
    [(node, from.stutter)].into_iter().chain(from.steps.iter().copied())
}

/// Whether a short lasso that starts with `path` is `wanted`.
fn any_lasso(toy: &Toy, path: &[u64], letters: &[(u128, u128)], wanted: &dyn Fn(&Word) -> bool) -> bool {
    let node = path[path.len() - 1];
    steps(toy, node).filter(|&(target, _)| (target as usize) < toy.nodes.len()).any(|(target, labels)| {
        let letters = &[letters, &[(toy.nodes[node as usize].labels, labels)]].concat();
        (0..path.len()).any(|loop_start| path[loop_start] == target && wanted(&Word { letters, loop_start }))
            || path.len() < LONGEST_LASSO && any_lasso(toy, &[path, &[target]].concat(), letters, wanted)
    })
}

fn random_graph(rng: &mut Rng) -> Toy {
    let size = rng.u64(1..=6);
    let labels = |rng: &mut Rng| rng.u128(..1 << ATOMS);
    let nodes = (0..size).map(|node| {
        // Every node is reachable, and `size` is a state that has not been expanded.
        let mut steps = vec![(node + 1, labels(rng))];
        steps.extend((0..rng.usize(..3)).map(|_| (rng.u64(..size), labels(rng))));
        ToyNode { labels: labels(rng), stutter: labels(rng) & labels(rng) & labels(rng), steps }
    });
    Toy { nodes: nodes.collect(), initial: rng.u64(1..=2).min(size) }
}

fn random_fairness(rng: &mut Rng) -> Fairness {
    let strength = if rng.bool() { Strength::Weak } else { Strength::Strong };
    Fairness { enabled: rng.usize(..ATOMS), ..fair(strength, rng.usize(..ATOMS)) }
}

fn random_formula(rng: &mut Rng, depth: usize) -> Formula {
    if depth == 0 {
        return match rng.u8(..16) {
            0 => Formula::Constant(rng.bool()),
            1 => Formula::Fair(random_fairness(rng)),
            2..6 => Action(rng.usize(..ATOMS)),
            6..10 => !State(rng.usize(..ATOMS)),
            _ => State(rng.usize(..ATOMS)),
        };
    }
    let (left, shallower) = (random_formula(rng, depth - 1), rng.usize(..depth));
    let right = random_formula(rng, shallower);
    match rng.u8(..12) {
        0 => !left,
        1 => And(vec![left, right]),
        2 => Or(vec![left, right]),
        3 => left.equivalent(right),
        4 => left.always(),
        5 => left.eventually(),
        6 => left.always().eventually(),
        7 => left.eventually().always(),
        8 => left.leads_to(right),
        9 => right.leads_to(left),
        10 => left.implies(right),
        _ => left.releases(right),
    }
}

fn random_problem(rng: &mut Rng) -> Problem {
    let formula = |rng: &mut Rng, deepest: usize| {
        let depth = rng.usize(1..=deepest);
        random_formula(rng, depth)
    };
    Problem {
        fairness: (0..rng.usize(..4)).map(|_| random_fairness(rng)).collect(),
        assumptions: (0..rng.usize(..5) / 3).map(|_| formula(rng, 2)).collect(),
        properties: (0..rng.usize(1..=2)).map(|_| Property { name: "P".into(), formula: formula(rng, 4) }).collect(),
    }
}

fn assert_is_counterexample(toy: &Toy, problem: &Problem, Counterexample { property, lasso, .. }: &Counterexample) {
    let number = |words: &[u64]| u128::from(words[0]);
    let letters: Vec<_> =
        lasso.steps.iter().map(|step| (number(&step.labels.state), number(&step.labels.action))).collect();
    assert!(lasso.steps[0].node < toy.initial);
    for (index, step) in lasso.steps.iter().enumerate() {
        let target = lasso.steps.get(index + 1).unwrap_or(&lasso.steps[lasso.loop_start]).node;
        assert_eq!(letters[index].0, toy.nodes[step.node as usize].labels);
        assert!(steps(toy, step.node).any(|edge| edge == (target, letters[index].1)));
    }
    let word = Word { letters: &letters, loop_start: lasso.loop_start };
    let violated = (0..problem.properties.len()).filter(|&index| word.violates(problem, &problem.properties[index]));
    assert_eq!(lasso.violated(problem), violated.collect::<Vec<_>>());
    assert!(lasso.violated(problem).contains(property));
}

#[test]
fn verdicts_agree_with_the_definitions_on_any_number_of_threads() {
    let [one, three] = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    let rounds = std::env::var("TLAC_TEST_ROUNDS").map_or(1500, |rounds| rounds.parse().unwrap());
    let mut violations = 0;
    for seed in 0..rounds {
        let rng = &mut Rng::with_seed(seed);
        let (toy, problem) = (random_graph(rng), random_problem(rng));
        let finding = one.install(|| toy.check(&problem));
        assert_eq!(finding, three.install(|| toy.check(&problem)), "seed {seed}");
        let mut holding = &problem.properties[..];
        if let Finding::Violated(counterexample) = &finding {
            assert_is_counterexample(&toy, &problem, counterexample);
            holding = &holding[..counterexample.property];
            violations += 1;
        }
        for property in holding {
            let missed =
                (0..toy.initial).any(|node| any_lasso(&toy, &[node], &[], &|word| word.violates(&problem, property)));
            assert!(!missed, "seed {seed}: {toy:?} violates {problem:?}");
        }
    }
    assert!((rounds / 4..rounds * 3 / 4).contains(&violations), "{violations} violations: the draw is lopsided");
}
