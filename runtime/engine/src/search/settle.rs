//! From the harvests of a window to queued states, counts and findings.

use std::io;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::harvest::{Harvest, Incident, Tally, first_fatal};
use super::insert::{self, Doubles};
use super::{Flow, Search, check, conclude, for_each_job};
use crate::trace::Hop;
use crate::{Ending, Event};

impl Search<'_> {
    /// Inserts a window's candidates, and commits all that is pending unless it pays to wait for more.
    pub(super) fn offer(&mut self, mut harvests: Vec<Harvest>, urgent: bool) -> Flow {
        let options = self.explored.options;
        if options.cancel.is_raised() {
            return Ok(Break(Ending::Cancelled));
        }
        let doomed = first_fatal(&harvests, options.keep_going);
        harvests.truncate(doomed.map_or(usize::MAX, |job| job + 1));
        insert::insert(&mut self.explored.seen, &harvests)?;

        let (seen, builds_graph) = (&self.explored.seen, self.explored.builds_graph);
        if seen.has_spilled() {
            let waiting = self.pending.len();
            self.pending.par_extend(harvests.par_iter_mut().map(|harvest| harvest.compacted(seen, builds_graph)));
            self.pending_bytes += self.pending[waiting..].iter().map(Harvest::size).sum::<usize>();
            self.spare.append(&mut harvests);
            let urgent = urgent || doomed.is_some() || self.explored.description.run_dependent;
            if !urgent && self.pending_bytes < self.explored.budget.pending && !seen.is_full() {
                return Ok(Continue(()));
            }
            self.pending_bytes = 0;
            let mut pending = std::mem::take(&mut self.pending);
            let doubles = insert::sieve(seen, &pending)?;
            return self.settle(&mut pending, doubles);
        }
        let flow = self.settle(&mut harvests, Doubles::default());
        self.spare.append(&mut harvests);
        flow
    }

    fn settle(&mut self, harvests: &mut [Harvest], doubles: Doubles) -> Flow {
        let explored = &self.explored;
        let firsts: Vec<u64> = (harvests.iter())
            .scan(explored.distinct(), |next, harvest| {
                let first = *next;
                *next += harvest.fresh_count.load(Relaxed) as u64;
                Some(first)
            })
            .collect();
        for_each_job(harvests, |job, harvest| check::check(explored, harvest, firsts[job]));
        let work = |harvest: &Harvest| {
            if harvest.first.is_some() { harvest.generated.len() } else { harvest.candidates.len() }
        };
        self.pace.checked(harvests.iter().map(work).sum(), harvests.iter().map(|harvest| harvest.busy).sum());

        let doomed = first_fatal(harvests, explored.options.keep_going);
        let has_edges = explored.builds_graph && harvests.iter().all(|harvest| harvest.first.is_some());
        // The jobs before a fatal incident have edges only to states found before it.
        let whole = doomed.unwrap_or(harvests.len());
        if has_edges {
            for_each_job(&mut harvests[..whole], |_, harvest| check::resolve_edges(explored, harvest));
        }
        for harvest in harvests.iter_mut().take(whole + 1) {
            self.commit(harvest)?;
        }
        if has_edges {
            let batches: Vec<_> = harvests[..whole].iter().map(|harvest| &harvest.batch).collect();
            self.sinks.iter_mut().try_for_each(|sink| sink.add(&self.explored, &batches))?;
            self.checkpointer.iter_mut().for_each(|checkpointer| checkpointer.add_batches(&batches));
        }
        if doomed.is_some() {
            return Ok(Break(Ending::Stopped));
        }
        if self.explored.description.run_dependent && self.explored.crew.with(|hand| hand.surroundings.exit) {
            return Ok(Break(Ending::Exited));
        }
        if let Some(checkpointer) = &mut self.checkpointer {
            checkpointer.keep_up(&self.explored)?;
        }
        doubles.remove(&mut self.explored.seen);
        self.explored.make_room(self.reporter).map(Continue)
    }

    /// Queues, counts and reports what a job yielded, up to its first fatal incident.
    fn commit(&mut self, harvest: &mut Harvest) -> io::Result<()> {
        let Tally { fatal, fresh, expanded, generated } = harvest.tally(self.explored.options.keep_going);
        let links = &harvest.fresh_links[..fresh];
        self.explored.link(links, &mut self.outcome.coverage)?;
        self.explored.extend_level(harvest.level, links.len());
        self.frontier.extend(&harvest.fresh_states, 0..links.len())?;
        if harvest.first.is_none() || self.explored.description.run_dependent {
            self.explored.archive.extend(&harvest.fresh_states, 0..links.len())?;
        }
        if let Some(checkpointer) = &mut self.checkpointer {
            checkpointer.add_states(harvest.level, links, &harvest.fresh_states);
        }

        self.expanded += expanded;
        self.outcome.statistics.generated += generated;
        for (coverage, generated) in self.outcome.coverage.iter_mut().zip(&harvest.generated_by_step) {
            coverage.generated += generated;
        }

        let mut printed = harvest.printed.iter().peekable();
        for incident in harvest.incidents.drain(..).take(fatal.map_or(usize::MAX, |index| index + 1)) {
            while let Some((_, text)) = printed.next_if(|(parent, _)| *parent <= incident.link.parent) {
                self.reporter.report(Event::Printed(text));
            }
            self.report(incident, harvest.level)?;
        }
        printed.filter(|_| fatal.is_none()).for_each(|(_, text)| self.reporter.report(Event::Printed(text)));
        Ok(())
    }

    fn report(&mut self, incident: Incident, level: u64) -> io::Result<()> {
        let Incident { link, violation, state } = incident;
        let mut path = link.parent.map_or(Ok(Vec::new()), |parent| self.explored.path_to(parent))?;
        path.extend(state.map(|state| Hop { state, step: link.step, node: u64::MAX, level }));
        self.outcome.record(conclude::finding(&self.explored, violation, &path), self.reporter);
        Ok(())
    }
}
