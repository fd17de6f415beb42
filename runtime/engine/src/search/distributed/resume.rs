//! The checkpoints of a cluster. Each process saves the states dealt to it, in a folder of its own.
//!
//! No process can save twice while another has yet to save once, and each keeps its last two checkpoints. So whenever
//! the processes die, there is one checkpoint that all of them have.

use std::io;

use super::Member;
use crate::Event;
use crate::checkpoint::{JournalReader, Progress, Record};
use crate::search::harvest::Harvest;
use crate::search::resume::{damaged, unpack_all};
use crate::store::wire::malformed;

impl Member<'_> {
    pub(super) fn save(&mut self) -> io::Result<()> {
        let Some(checkpointer) = &mut self.checkpointer else { return Ok(()) };
        let progress = Progress {
            distinct: self.explored.distinct(),
            expanded: self.expanded,
            generated: self.outcome.statistics.generated,
            generated_by_step: self.outcome.coverage.iter().map(|coverage| coverage.generated).collect(),
            registers: Vec::new(),
            levels: self.placement.shape(),
        };
        checkpointer.save(&self.explored, progress, self.reporter)
    }

    /// Takes in the last checkpoint that every process has, and says whether there was one.
    pub(super) fn resume(&mut self) -> io::Result<bool> {
        let Some(own) = self.checkpointer.as_ref().map(|checkpointer| checkpointer.positions()) else {
            return Ok(false);
        };
        let all = self.gather(&own)?;
        let common = own.into_iter().find(|position| all.iter().all(|theirs| theirs.contains(position)));
        if common.is_none() && all.iter().any(|theirs| theirs.len() > 1) {
            let lacking =
                all.iter().enumerate().min_by_key(|(_, theirs)| theirs.first()).map_or(0, |(process, _)| process);
            return Err(io::Error::other(format!(
                "cannot resume: process {lacking} lacks the checkpoint that the others have"
            )));
        }
        let Some(checkpointer) = &mut self.checkpointer else { return Ok(false) };
        let dir = checkpointer.dir().to_owned();
        let Some((progress, journal)) = checkpointer.go_back_to(common, self.reporter)? else { return Ok(false) };
        self.restore(&progress, journal).map_err(|error| damaged(&dir, error))?;
        self.reporter.report(Event::Progress(&self.statistics()));
        Ok(true)
    }

    fn restore(&mut self, progress: &Progress, mut journal: JournalReader) -> io::Result<()> {
        for (&(count, block), level) in progress.levels.iter().zip(1..) {
            self.placement.extend(level, count, block);
            self.explored.extend_level(level, count as usize);
        }
        let (queued_from, mut harvests) = (self.placement.held_below(progress.expanded), Vec::new());
        loop {
            let mut segments = Vec::new();
            while segments.len() < 4 * rayon::current_num_threads()
                && let Some(Record::States(segment)) = journal.next_record()?
            {
                segments.push(segment);
            }
            if self.gather(&segments.is_empty())?.into_iter().all(|done| done) {
                break;
            }
            harvests.resize_with(segments.len(), Harvest::default);
            let arrivals = unpack_all(&self.explored, segments, &mut harvests)?;
            self.deliver(&harvests)?;
            self.explored.make_room(self.reporter)?;
            for (harvest, arrivals) in harvests.iter().zip(arrivals) {
                let links: Vec<_> = arrivals.iter().map(|arrival| arrival.link).collect();
                let skipped = queued_from.saturating_sub(self.explored.archive.count()).min(links.len() as u64);
                self.explored.link(&links, &mut self.outcome.coverage)?;
                self.explored.archive.extend(&harvest.states, 0..links.len())?;
                self.frontier.extend(&harvest.states, skipped as usize..links.len())?;
            }
        }
        if self.explored.distinct() != progress.distinct
            || self.explored.archive.count() != self.placement.held_below(progress.distinct)
        {
            return Err(malformed());
        }
        self.expanded = progress.expanded;
        progress.restore_counts(&mut self.outcome);
        Ok(())
    }
}
