//! The third phase of a window: numbering the new states and checking them.

use std::time::Instant;

use super::Explored;
use super::harvest::{Harvest, Incident};
use crate::host::{Surroundings, Trail};
use crate::store::Link;
use crate::{Activity, Formula, Violation, Worker};

/// Lists the new states of a harvest, the first of which gets the number `first`, up to the first fatal incident.
pub fn check(explored: &Explored, harvest: &mut Harvest, first: u64) {
    let started = Instant::now();
    harvest.mark_fresh();
    harvest.fresh_links.reserve(*harvest.fresh_count.get_mut());
    explored.crew.with(|hand| {
        for index in 0..harvest.candidates.len() {
            let candidate = harvest.candidates[index];
            if !candidate.fresh {
                continue;
            }
            if explored.builds_graph {
                let key = harvest.key(candidate.fingerprint, index);
                explored.seen.shard(key.fingerprint).set_number(key, first + harvest.fresh_links.len() as u64);
            }
            let (link, state) = (harvest.link(&candidate), harvest.states.get(index));
            harvest.fresh_links.push(link);
            harvest.fresh_states.push(state);
            let (worker, surroundings) = (&mut *hand.worker, &mut hand.surroundings);
            let broken = check_state(explored, worker, surroundings, harvest.level, link, state, candidate.recheck);
            if !surroundings.printed.is_empty() {
                harvest.printed.extend(surroundings.printed.drain(..).map(|text| (link.parent, text)));
            }
            if let Some(violation) = broken {
                let incident = Incident { link, violation, state: Some(state.to_vec()) };
                let fatal = incident.is_fatal(explored.options.keep_going);
                harvest.incidents.push(incident);
                if fatal {
                    break;
                }
            }
        }
    });
    harvest.incidents.sort_by_key(Incident::order);
    harvest.printed.sort_by_key(|(parent, _)| *parent);
    harvest.busy = started.elapsed();
}

/// Gives their targets to the edges that led to candidates, once every harvest is numbered.
pub fn resolve_edges(explored: &Explored, harvest: &mut Harvest) {
    for index in 0..harvest.candidates.len() {
        let candidate = harvest.candidates[index];
        let target = explored.seen.recent_number(harvest.key(candidate.fingerprint, index));
        harvest.batch.targets[candidate.edge as usize] = target.expect("every candidate has been inserted");
    }
}

/// What is wrong with a state by itself, on `level`.
#[inline]
pub fn check_state(
    explored: &Explored,
    worker: &mut dyn Worker,
    surroundings: &mut Surroundings,
    level: u64,
    link: Link,
    state: &[u8],
    recheck: u32,
) -> Option<Violation> {
    let (description, initial) = (explored.description, level == 1);
    // What a step leaves alone is known to hold only if the parent passed, and if nothing but variables is read.
    let recheck = if initial || explored.options.keep_going || description.run_dependent { u32::MAX } else { recheck };
    if !initial && (recheck == 0 || description.invariants.is_empty()) {
        return None;
    }
    let trail = || explored.trail(link.parent, Some(state));
    let seed = link.parent.unwrap_or(u64::MAX) ^ (u64::from(link.ordinal) + 1).rotate_right(24);
    examine_state(worker, surroundings, (level, seed), &trail, state, recheck)
}

/// Evaluates the invariants in a state, and on level 1 the initial properties. `seed` is that of its random choices.
#[inline]
pub fn examine_state(
    worker: &mut dyn Worker,
    surroundings: &mut Surroundings,
    (level, seed): (u64, u64),
    trail: Trail,
    state: &[u8],
    recheck: u32,
) -> Option<Violation> {
    let (description, initial) = (surroundings.description, level == 1);
    match worker.violated_invariant(&mut surroundings.visit(level, seed).with_trail(trail), state, recheck) {
        Ok(Some(invariant)) => return Some(Violation::Invariant(invariant)),
        Ok(None) if !initial => return None,
        Ok(None) => {}
        Err(fault) => {
            let mut again = surroundings.clone();
            let mut host = again.visit(level, seed).with_trail(trail);
            let mut invariants = (0..description.invariants.len()).map(Formula::Invariant);
            let failing = invariants.find(|&invariant| {
                description.truth(invariant, worker.evaluate(&mut host, invariant, state, state)).is_err()
            });
            return Some(Violation::Error(fault, failing.map_or(Activity::Invariants, Activity::Evaluating)));
        }
    }
    let mut host = surroundings.visit(level, seed).with_trail(trail);
    (0..description.initial_properties.len()).find_map(|index| {
        let formula = Formula::InitialProperty(index);
        match description.truth(formula, worker.evaluate(&mut host, formula, state, state)) {
            Ok(holds) => (!holds).then_some(Violation::InitialProperty(index)),
            Err(fault) => Some(Violation::Error(fault, Activity::Evaluating(formula))),
        }
    })
}
