//! Behaviours of a model, to drive an implementation with.

use std::collections::HashMap;

use tlac_monitor::{Error, ErrorKind, Taken};
use tlac_typed::Checker;
use tlac_value::Random;

use crate::functions::Machine;
use crate::spec::Spec;

/// An initial state and the steps from it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Behaviour<State, Action> {
    /// The first state.
    pub initial: State,
    /// Each action, with the state after it.
    pub steps: Vec<(Action, State)>,
}

impl<State, Action> Behaviour<State, Action> {
    /// The state in which it ends.
    pub fn last_state(&self) -> &State {
        self.steps.last().map_or(&self.initial, |(_, state)| state)
    }
}

type BehaviourOf<S> = Behaviour<<S as Spec>::State, <S as Spec>::Action>;

/// Walks from random initial states by random steps, until there is none or the behaviour is long enough.
pub fn random_behaviours<S: Spec>(
    model: &'static Checker,
    seed: u64,
    max_steps: usize,
) -> impl Iterator<Item = Result<BehaviourOf<S>, Error>> + use<S> {
    let (mut machine, mut random) = (Machine::new(model), Random::new(seed));
    machine.host.random = Random::new(!seed);
    let initial = machine.initial().and_then(|states| match states.is_empty() {
        true => Err(Error::new(ErrorKind::Evaluation, "the model has no initial state")),
        false => Ok(states),
    });
    std::iter::repeat_with(move || {
        let initial = initial.as_ref().map_err(Error::clone)?;
        let mut state = initial[random.below(initial.len())].clone();
        let mut behaviour = Behaviour { initial: machine.typed::<S>(&state), steps: Vec::new() };
        while behaviour.steps.len() < max_steps {
            let mut steps = machine.steps(&state)?;
            if steps.is_empty() {
                break;
            }
            let step = steps.swap_remove(random.below(steps.len()));
            behaviour.steps.push(machine.typed_step::<S>(&step)?);
            state = step.state;
        }
        Ok(behaviour)
    })
}

/// A state of the graph.
struct Node<S: Spec> {
    packed: Vec<u8>,
    state: S::State,
    /// The node and edge by which a shortest path enters it; `None` for an initial state.
    entry: Option<(usize, usize)>,
    edges: Vec<(S::Action, usize)>,
    /// How many of its edges, from the first on, have been covered.
    covered: usize,
}

/// Each behaviour takes a shortest path to an edge that is not covered, and goes on while it finds more of those.
pub fn covering_behaviours<S: Spec>(model: &Checker, max_states: usize) -> Result<Vec<BehaviourOf<S>>, Error> {
    let mut nodes = graph::<S>(model, max_states)?;
    let mut behaviours = Vec::new();
    for start in 0..nodes.len() {
        if nodes[start].entry.is_none() && nodes[start].edges.is_empty() {
            behaviours.push(Behaviour { initial: nodes[start].state.clone(), steps: Vec::new() });
        }
        while nodes[start].covered < nodes[start].edges.len() {
            let mut path: Vec<_> = std::iter::successors(nodes[start].entry, |&(node, _)| nodes[node].entry).collect();
            path.reverse();
            let mut here = start;
            while let Some(&(_, target)) = nodes[here].edges.get(nodes[here].covered) {
                path.push((here, nodes[here].covered));
                nodes[here].covered += 1;
                here = target;
            }
            let edges = path.iter().map(|&(node, edge)| &nodes[node].edges[edge]);
            let steps = edges.map(|(action, target)| (action.clone(), nodes[*target].state.clone())).collect();
            behaviours.push(Behaviour { initial: nodes[path[0].0].state.clone(), steps });
        }
    }
    Ok(behaviours)
}

/// Every state, breadth first.
fn graph<S: Spec>(model: &Checker, max_states: usize) -> Result<Vec<Node<S>>, Error> {
    let (mut machine, mut nodes, mut numbers) = (Machine::new(model), Vec::new(), HashMap::new());
    let mut number = |machine: &mut Machine, nodes: &mut Vec<Node<S>>, packed: Vec<u8>, entry| {
        let number = *numbers.entry(packed).or_insert_with_key(|packed| {
            let state = machine.typed::<S>(packed);
            nodes.push(Node { packed: packed.clone(), state, entry, edges: Vec::new(), covered: 0 });
            nodes.len() - 1
        });
        let too_many = || Error::new(ErrorKind::Inconclusive, format!("the model has more than {max_states} states"));
        if nodes.len() > max_states { Err(too_many()) } else { Ok(number) }
    };
    for state in machine.initial()? {
        number(&mut machine, &mut nodes, state, None)?;
    }
    let mut source = 0;
    while source < nodes.len() {
        for (edge, Taken { action, state }) in machine.steps(&nodes[source].packed)?.into_iter().enumerate() {
            let target = number(&mut machine, &mut nodes, state, Some((source, edge)))?;
            nodes[source].edges.push((crate::spec::typed_action::<S>(&action)?, target));
        }
        source += 1;
    }
    Ok(nodes)
}
