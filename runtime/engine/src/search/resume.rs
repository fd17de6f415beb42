//! Saving a search, and going on from a saved one.

use std::io;
use std::path::Path;

use rayon::prelude::*;
use tlac_value::Symbols;

use super::harvest::{Candidate, Harvest};
use super::{Batch, Explored, Search, insert};
use crate::checkpoint::{Arrival, JournalReader, Progress, Record, Segment};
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
            levels: Vec::new(),
        };
        checkpointer.save(&self.explored, progress, self.reporter)
    }

    /// Takes in the checkpoint that is to be resumed, and says whether there was one.
    pub(super) fn resume(&mut self) -> io::Result<bool> {
        let Some(checkpointer) = &mut self.checkpointer else { return Ok(false) };
        let (dir, last) = (checkpointer.dir().to_owned(), checkpointer.positions().first().copied());
        let Some((progress, journal)) = checkpointer.go_back_to(last, self.reporter)? else { return Ok(false) };
        self.restore(&progress, journal).map_err(|error| damaged(&dir, error))?;
        self.reporter.report(Event::Progress(&self.statistics()));
        Ok(true)
    }

    fn restore(&mut self, progress: &Progress, mut journal: JournalReader) -> io::Result<()> {
        self.taken = progress.expanded;
        let mut segments = Vec::new();
        loop {
            let record = journal.next_record()?;
            if !matches!(record, Some(Record::States(_))) || segments.len() >= 4 * rayon::current_num_threads() {
                self.restore_states(std::mem::take(&mut segments))?;
            }
            match record {
                Some(Record::States(segment)) => segments.push(segment),
                Some(Record::Edges(batches)) => self.restore_edges(batches)?,
                None => break,
            }
        }
        self.restore_counts(progress, journal.symbols().ok_or_else(malformed)?)
    }

    fn restore_states(&mut self, segments: Vec<Segment>) -> io::Result<()> {
        let mut harvests = self.harvests(segments.len(), 0, |_| None);
        let arrivals = unpack_all(&self.explored, segments, &mut harvests)?;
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
                explored.link(&[link], &mut self.outcome.coverage)?;
                explored.extend_level(level, 1);
            }
            let count = harvest.states.len();
            self.explored.archive.extend(&harvest.states, 0..count)?;
            self.frontier
                .extend(&harvest.states, self.taken.saturating_sub(first).min(count as u64) as usize..count)?;
        }
        self.spare.append(&mut harvests);
        self.explored.make_room(self.reporter)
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

    fn restore_counts(&mut self, progress: &Progress, theirs: &Symbols) -> io::Result<()> {
        let ours = &self.explored.description.symbols;
        let registers = decode_values(&progress.registers, theirs);
        let registers = registers.and_then(|all| all.iter().map(|value| value.under(ours)).collect::<Option<Vec<_>>>());
        let fits = progress.distinct == self.explored.distinct() && progress.expanded <= progress.distinct;
        let registers = registers.filter(|_| fits).ok_or_else(malformed)?;
        self.explored.crew.with(|hand| {
            hand.surroundings.registers =
                registers.as_chunks().0.iter().cloned().map(|[key, value]| (key, value)).collect();
        });
        self.expanded = progress.expanded;
        progress.restore_counts(&mut self.outcome);
        Ok(())
    }
}

/// Names the checkpoint in an error about its contents.
pub(super) fn damaged(dir: &Path, error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::InvalidData => {
            io::Error::other(format!("the checkpoint in {} is damaged: {error}", dir.display()))
        }
        _ => error,
    }
}

/// Packs each segment's states in this model's layout, as the candidates of a harvest.
pub(super) fn unpack_all(
    explored: &Explored,
    segments: Vec<Segment>,
    harvests: &mut [Harvest],
) -> io::Result<Vec<Vec<Arrival>>> {
    harvests.par_iter_mut().zip(segments).map(|(harvest, segment)| unpack(explored, segment, harvest)).collect()
}

fn unpack(explored: &Explored, segment: Segment, harvest: &mut Harvest) -> io::Result<Vec<Arrival>> {
    harvest.restart(0, None, 0, &explored.seen);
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
