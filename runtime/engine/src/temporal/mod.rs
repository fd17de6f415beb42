//! Temporal properties during a search: the graph that [`tlac_liveness`] checks, and when it is checked.

mod explain;
mod replay;

use std::io;

use rayon::prelude::*;
use tlac_liveness::{Checker, Chunk, Finding as Verdict, Graph};

pub(crate) use explain::finding;

use crate::search::{Batch, Explored, GraphSink, Moment};
use crate::{Description, Event, Finding, Options, Outcome, Reporter, Warning};

/// A smaller graph is checked only when it is complete, so that a safety violation, whose trace is easier to read,
/// comes first.
const FIRST_CHECK: usize = 1 << 15;

/// How much the graph grows between checks. All the early ones together cost at most 4/3 of the last.
const GROWTH: usize = 4;

/// Runs a search, giving it the sink that checks the temporal properties if there are any.
///
/// The graph of orbits may have a loop that no behaviour follows. If `may_repeat`, the search is then run again without
/// symmetry.
pub(crate) fn checking(
    description: &Description,
    options: &Options,
    reporter: &dyn Reporter,
    may_repeat: bool,
    mut search: impl FnMut(&Options, Option<&mut dyn GraphSink>) -> Outcome,
) -> Outcome {
    if description.temporal.properties.is_empty() {
        return search(options, None);
    }
    let mut sink = Behaviours::new(description);
    let mut outcome = search(options, Some(&mut sink));
    let is_symmetric = options.symmetry && !description.symmetry.is_empty();
    if sink.is_spurious && is_symmetric && may_repeat && options.checkpoints.is_none() {
        drop(sink);
        reporter.report(Event::Note(
            "Under SYMMETRY a temporal property seems violated, but no behavior follows the loop. \
             Searching again without symmetry.",
        ));
        return checking(description, &Options { symmetry: false, ..options.clone() }, reporter, false, search);
    }
    if outcome.is_success() && outcome.statistics.distinct > 0 {
        let doubts = [
            (!sink.is_complete, "The search ended early, so the temporal properties were not checked in full."),
            (sink.is_vacuous, "No behavior of the model is fair, so every temporal property holds vacuously."),
            (
                is_symmetric,
                "Temporal properties were checked under SYMMETRY, which can hide a violation. \
                 Confirm the result with --no-symmetry.",
            ),
        ];
        for (_, doubt) in doubts.into_iter().filter(|(applies, _)| *applies) {
            outcome.warn(Warning::new(doubt), reporter);
        }
    }
    outcome
}

/// The labelled graph of a search, and what its checks have shown.
struct Behaviours<'m> {
    checker: Checker<'m>,
    graph: Graph,
    next_check: usize,
    is_complete: bool,
    is_vacuous: bool,
    /// Whether the graph has a counterexample that the model does not confirm.
    is_spurious: bool,
}

impl<'m> Behaviours<'m> {
    fn new(description: &'m Description) -> Self {
        Self {
            checker: Checker::new(&description.temporal),
            graph: Graph::new(description.state_atoms.len(), description.action_atoms.len()),
            next_check: FIRST_CHECK,
            is_complete: false,
            is_vacuous: false,
            is_spurious: false,
        }
    }

    fn chunk(&self, description: &Description, batch: &Batch) -> Chunk {
        fn row(words: &[u64], width: usize, index: usize) -> &[u64] {
            &words[index * width..][..width]
        }
        let (state_words, action_words) =
            (description.state_atoms.len().div_ceil(64), description.action_atoms.len().div_ceil(64));
        let (mut chunk, mut start) = (self.graph.chunk(), 0);
        chunk.reserve(batch.edge_ends.len(), batch.targets.len());
        for (node, &end) in batch.edge_ends.iter().enumerate() {
            chunk.push_state(
                row(&batch.state_labels, state_words, node),
                row(&batch.stutter_labels, action_words, node),
            );
            for edge in start..end as usize {
                chunk.push_step(batch.targets[edge], row(&batch.edge_labels, action_words, edge));
            }
            start = end as usize;
        }
        chunk
    }
}

impl GraphSink for Behaviours<'_> {
    fn add(&mut self, explored: &Explored, batches: &[&Batch]) -> io::Result<()> {
        let chunks: Vec<_> = batches.par_iter().map(|batch| self.chunk(explored.description, batch)).collect();
        chunks.iter().try_for_each(|chunk| self.graph.append(chunk)).map_err(io::Error::other)?;
        // The other half of the share is for the checks.
        if self.graph.resident_bytes() > explored.budget.graph / 2 {
            self.graph.spill(|| explored.scratch.unnamed_file()).map_err(io::Error::other)?;
        }
        Ok(())
    }

    fn review(&mut self, explored: &Explored, moment: Moment, _: &dyn Reporter) -> io::Result<Option<Finding>> {
        match moment {
            Moment::Complete => self.is_complete = true,
            Moment::Level if self.graph.len() >= self.next_check => {}
            Moment::Level | Moment::Abandoned => return Ok(None),
        }
        // Fixed thresholds let a resumed search keep close to the schedule of an unbroken one.
        while self.next_check <= self.graph.len() {
            self.next_check *= GROWTH;
        }
        self.graph.set_initial(explored.initial());
        let verdict = self.checker.check(&self.graph).map_err(io::Error::other)?;
        self.is_vacuous = self.is_complete && verdict == Verdict::Vacuous;
        let Verdict::Violated(counterexample) = verdict else { return Ok(None) };
        if let Some(finding) = replay::confirm(explored, &counterexample)? {
            return Ok(Some(finding));
        }
        self.is_spurious = true;
        let property = &explored.description.temporal.properties[counterexample.property].name;
        let cause = if explored.settings.symmetry {
            "SYMMETRY merges states that the property tells apart. Run again with --no-symmetry"
        } else if explored.description.has_view {
            "the VIEW merges states that the property or the fairness conditions tell apart. Refine or remove the VIEW"
        } else {
            "a state had other successors when it was expanded again. Does the spec read a clock, a file or another \
             program? If not, two states shared a fingerprint: run again with --fingerprints 128"
        };
        Err(io::Error::other(format!(
            "temporal property {property} cannot be decided: the state graph has a loop that violates it, but no \
             behavior was found to follow the loop, because {cause}."
        )))
    }
}
