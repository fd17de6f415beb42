//! A lasso of the graph, followed through the model itself.
//!
//! The atoms are evaluated again on the states that the steps really give, and the formulas on that behaviour. Under
//! symmetry or a view, one round of the loop may end in another state of the same node; the loop is then repeated until
//! it closes.

use std::io;

use tlac_liveness::{Counterexample, Labels, Lasso, Step};

use super::finding;
use crate::search::Explored;
use crate::trace::Hop;
use crate::{Finding, Successors, Transition};

/// How often a loop is repeated in the hope that it closes, as far as `MOST_REPEATED_STEPS` allows.
const MOST_ROUNDS: usize = 1000;
const MOST_REPEATED_STEPS: usize = 20_000;

/// A state that a view keeps finite may grow with each round, and each step then costs more than the last. The rounds
/// end once it has grown by this much.
const MOST_GROWTH_BYTES: usize = 256;

/// The finding for a counterexample, if the model confirms it.
pub fn confirm(explored: &Explored, found: &Counterexample) -> io::Result<Option<Finding>> {
    let Lasso { steps, loop_start } = &found.lasso;
    let description = explored.description;
    let mut replay = Replay {
        explored,
        successors: Successors::new(description, explored.settings),
        path: explored.path_to(steps[0].node)?,
        steps: Vec::new(),
        is_faithful: true,
        is_cut_off: false,
    };
    let reports = |path: &[Hop], found: &Counterexample, remark: Option<&str>| {
        let mut finding = explored.with_tracer(|tracer| finding(description, tracer, path, found))?;
        finding.notes.extend(remark.map(str::to_owned));
        Some(finding)
    };

    if let Some(start) = replay.until_closed(&found.lasso)? {
        let is_finite = found.is_finite && replay.is_faithful;
        let real = Counterexample { lasso: Lasso { steps: replay.steps, loop_start: start }, is_finite, ..*found };
        if let Some(finding) = reports(&replay.path, &real, None) {
            return Ok(Some(finding));
        }
    } else if description.has_view && replay.is_faithful && replay.path.len() > steps.len() {
        let remark = format!(
            "The loop closes only under the VIEW: its last step leads to a state with the view of state {}.",
            loop_start + 1
        );
        return Ok(reports(&replay.path[..=steps.len()], found, Some(&remark)));
    }
    if !description.run_dependent || explored.settings.symmetry || description.has_view {
        return Ok(None);
    }
    // Such a model need not take the same step twice, which is why the search has kept all its states.
    let hop = |step: &Step| {
        let level = explored.level_of(step.node);
        Ok(Hop { state: explored.archive.get(step.node)?, step: Transition::NO_STEP, node: step.node, level })
    };
    let path = steps.iter().chain([&steps[*loop_start]]).map(hop).collect::<io::Result<Vec<_>>>()?;
    let remark = "The spec depends on the run, through TLCGet or TLCSet, so this behavior could not be replayed.";
    Ok(reports(&path, found, Some(remark)))
}

struct Replay<'a, 'm> {
    explored: &'a Explored<'m>,
    successors: Successors,
    /// The states so far; one more than the steps.
    path: Vec<Hop>,
    steps: Vec<Step>,
    /// Whether every step so far has had the labels that it has in the graph.
    is_faithful: bool,
    /// Whether a constraint rejected a successor of the state last expanded.
    is_cut_off: bool,
}

impl Replay<'_, '_> {
    /// Follows the lasso until a round of its loop ends where one began, and gives that index.
    fn until_closed(&mut self, lasso: &Lasso) -> io::Result<Option<usize>> {
        let (length, period) = (lasso.steps.len(), lasso.steps.len() - lasso.loop_start);
        let next = |index: usize| if index + 1 == length { lasso.loop_start } else { index + 1 };
        let rounds = (MOST_REPEATED_STEPS / period).clamp(3, MOST_ROUNDS);
        let mut index = 0;
        while self.steps.len() < lasso.loop_start + rounds * period {
            if !self.follow(&lasso.steps[index], lasso.steps[next(index)].node)? {
                // A loop that a constraint stops on a later round is no worse than the constraint.
                self.is_faithful &= self.is_cut_off;
                return Ok(None);
            }
            index = next(index);
            let end = self.steps.len();
            let mut starts = (lasso.loop_start..end).step_by(period);
            if index == lasso.loop_start
                && let Some(start) = starts.find(|&start| self.path[start].state == self.path[end].state)
            {
                return Ok(Some(start));
            }
            let size = |place: usize| self.path[place].state.len();
            if index == lasso.loop_start && end > length && size(end) > size(length) + MOST_GROWTH_BYTES {
                break;
            }
        }
        Ok(None)
    }

    /// Takes a step to a state of the node `target`, with the labels of `wanted` if possible.
    fn follow(&mut self, wanted: &Step, target: u64) -> io::Result<bool> {
        let (explored, from) = (self.explored, &self.path[self.steps.len()]);
        let is_expanded = explored.expand(from, &mut self.successors).is_ok();
        let successors = &self.successors;
        self.is_cut_off = is_expanded && successors.iter().any(|generated| generated.transition.excluded);
        if !is_expanded {
            return Ok(false);
        }
        let (state, stutter) = successors.parent_labels();
        let (action, hop) = if wanted.stutters {
            (stutter.to_vec(), Hop { step: Transition::NO_STEP, ..from.clone() })
        } else {
            let mut indices: Vec<_> = (0..successors.len()).collect();
            indices.sort_by_key(|&index| !successors.labels(index).eq(wanted.labels.action.iter().copied()));
            let leads_there =
                |index| explored.node_of(successors, index).map(|node| (node == Some(target)).then_some(index));
            let Some(index) = indices.into_iter().find_map(|index| leads_there(index).transpose()).transpose()? else {
                self.is_faithful &= state == wanted.labels.state;
                return Ok(false);
            };
            let (generated, level) = (successors.get(index), explored.level_of(target));
            let hop = Hop { state: generated.state.to_vec(), step: generated.transition.step, node: target, level };
            (successors.labels(index).collect(), hop)
        };
        let labels = Labels { state: state.to_vec(), action };
        self.is_faithful &= labels == wanted.labels;
        self.steps.push(Step { labels, ..*wanted });
        self.path.push(hop);
        Ok(true)
    }
}
