//! Saving a search, and going on from a saved one.

use std::io;

use rayon::prelude::*;

use super::harvest::{Candidate, Harvest};
use super::{Batch, Explored, Search, insert};
use crate::checkpoint::{Arrival, Progress, Record, Segment};
use crate::model::{decode_values, encode_values};
use crate::store::wire::malformed;
use crate::{Event, Fingerprints};

impl Search<'_> {
    /// Writes a checkpoint. Nothing may be pending.
    pub(super) fn save(&mut self) -> io::Result<()> {
        let Some(checkpointer) = &mut self.checkpointer else { return Ok(()) };
        let registers = self.explored.crew.with(|hand| hand.surroundings.registers.clone());
        let progress = Progress {
            distinct: self.explored.distinct(),
            expanded: self.expanded,
            generated: self.outcome.statistics.generated,
            generated_by_step: self.outcome.coverage.iter().map(|coverage| coverage.generated).collect(),
            registers: encode_values(registers.iter().flat_map(|(key, value)| [key, value]))
                .map_err(io::Error::other)?,
        };
        let note = format!("Saved a checkpoint of {} states in {}", progress.distinct, checkpointer.dir().display());
        checkpointer.save(&self.explored, progress)?;
        self.reporter.report(Event::Note(&note));
        Ok(())
    }

    /// Takes in the checkpoint that is to be resumed, and says whether there was one.
    pub(super) fn resume(&mut self) -> io::Result<bool> {
        let Some(checkpointer) = &self.checkpointer else { return Ok(false) };
        let dir = checkpointer.dir().display().to_string();
        let Some((progress, mut journal)) = checkpointer.saved()? else {
            if self.explored.options.checkpoints.as_ref().is_some_and(|wish| wish.resume) {
                self.reporter.report(Event::Note(&format!("There is no checkpoint in {dir} yet; starting afresh")));
            }
            return Ok(false);
        };
        let damaged = |error: io::Error| match error.kind() {
            io::ErrorKind::InvalidData => io::Error::other(format!("the checkpoint in {dir} is damaged: {error}")),
            _ => error,
        };
        self.reporter.report(Event::Note(&format!("Resuming from {} states in {dir}", progress.distinct)));
        self.taken = progress.expanded;
        let mut segments = Vec::new();
        loop {
            let record = journal.next_record().map_err(damaged)?;
            if !matches!(record, Some(Record::States(_))) || segments.len() >= 4 * rayon::current_num_threads() {
                self.restore_states(std::mem::take(&mut segments)).map_err(damaged)?;
            }
            match record {
                Some(Record::States(segment)) => segments.push(segment),
                Some(Record::Edges(batches)) => self.restore_edges(batches).map_err(damaged)?,
                None => break,
            }
        }
        self.restore_counts(&progress).map_err(damaged)?;
        self.reporter.report(Event::Progress(&self.statistics()));
        Ok(true)
    }

    fn restore_states(&mut self, segments: Vec<Segment>) -> io::Result<()> {
        let mut harvests = self.harvests(segments.len(), 0, |_| None);
        let explored = &self.explored;
        let unpack = |(harvest, segment)| unpack(explored, segment, harvest);
        let arrivals = harvests.par_iter_mut().zip(segments).map(unpack).collect::<io::Result<Vec<_>>>()?;
        // Should two states collide under this layout, both keep their numbers, and the key names the later one.
        insert::insert(&mut self.explored.seen, &harvests)?;
        for (harvest, arrivals) in harvests.iter().zip(arrivals) {
            let first = self.explored.distinct();
            for (index, Arrival { level, link }) in arrivals.into_iter().enumerate() {
                let (explored, node) = (&mut self.explored, first + index as u64);
                let expected = link.parent.map_or(1, |parent| explored.level_of(parent) + 1);
                if level != expected || level < explored.level_ends.len() as u64 || link.parent >= Some(node) {
                    return Err(malformed());
                }
                let key = harvest.key(harvest.candidates[index].fingerprint, index);
                explored.seen.shard(key.fingerprint).set_number(key, node);
                explored.links.push(link)?;
                explored.extend_level(level, 1);
                if let Some(coverage) = self.outcome.coverage.get_mut(link.step as usize) {
                    coverage.distinct += 1;
                }
            }
            let count = harvest.states.len();
            self.explored.archive.extend(&harvest.states, 0..count)?;
            self.frontier
                .extend(&harvest.states, self.taken.saturating_sub(first).min(count as u64) as usize..count)?;
        }
        self.spare.append(&mut harvests);
        self.make_room()
    }

    fn restore_edges(&mut self, mut batches: Vec<Batch>) -> io::Result<()> {
        let distinct = self.explored.distinct();
        for batch in &mut batches {
            let end = batch.first.saturating_add(batch.edge_ends.len() as u64);
            if end > distinct || batch.targets.iter().any(|&target| target >= distinct) {
                return Err(malformed());
            }
            for node in batch.first..end {
                batch.states.push(&self.explored.archive.get(node)?);
            }
        }
        let batches: Vec<_> = batches.iter().collect();
        self.sinks.iter_mut().try_for_each(|sink| sink.add(&self.explored, &batches))
    }

    fn restore_counts(&mut self, progress: &Progress) -> io::Result<()> {
        let registers = decode_values(&progress.registers, &self.explored.description.symbols);
        let fits = progress.distinct == self.explored.distinct() && progress.expanded <= progress.distinct;
        let registers = registers.filter(|_| fits).ok_or_else(malformed)?;
        self.explored.crew.with(|hand| {
            hand.surroundings.registers =
                registers.as_chunks().0.iter().cloned().map(|[key, value]| (key, value)).collect();
        });
        (self.expanded, self.outcome.statistics.generated) = (progress.expanded, progress.generated);
        for (coverage, generated) in self.outcome.coverage.iter_mut().zip(&progress.generated_by_step) {
            coverage.generated = *generated;
        }
        Ok(())
    }
}

/// Packs a segment's states in this model's layout, as candidates with their keys.
fn unpack(explored: &Explored, segment: Segment, harvest: &mut Harvest) -> io::Result<Vec<Arrival>> {
    explored.crew.with(|hand| {
        let mut arrivals = Vec::new();
        segment.read(explored.description, |arrival, values| {
            let unfit = || io::Error::new(io::ErrorKind::InvalidData, "it holds a state that the model cannot have");
            let state = hand.worker.encode(values).ok_or_else(unfit)?;
            hand.successors.clear();
            // The key is computed as for a successor, from the level before.
            let mut host = hand.surroundings.visit(arrival.level.saturating_sub(1), 0);
            let identified = hand.worker.identify(&mut host, &state, &mut hand.successors);
            hand.surroundings.printed.clear();
            if identified.is_err() || hand.successors.is_empty() {
                return Err(unfit());
            }
            let candidate = Candidate { fingerprint: hand.successors.get(0).fingerprint, ..Candidate::default() };
            let residue = (explored.settings.fingerprints != Fingerprints::Bits64).then(|| hand.successors.residue(0));
            harvest.nominate(&explored.seen, candidate, &state, residue);
            arrivals.push(arrival);
            Ok(())
        })?;
        Ok(arrivals)
    })
}
