//! The rest of a round: agreeing on what was found, and dealing out the new states.

use std::io;
use std::ops::ControlFlow::{Break, Continue};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use super::Member;
use crate::checkpoint::Checkpointer;
use crate::search::harvest::{Harvest, first_fatal};
use crate::search::pace::BYTES_A_STATE;
use crate::search::{Flow, check, for_each_job};
use crate::store::wire::{self, Reader};
use crate::store::{Link, States};
use crate::{Ending, Event};

const SMALLEST_BLOCK: u64 = 16;

/// Long enough to hide the network's latency. Once keys are on disk, every round reads them, and blocks are as large
/// as memory allows.
const LARGEST_BLOCK: u64 = 32 << 10;

/// What one process did in a round, up to its first incident, and what it asks of the others.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Status {
    fresh: u64,
    expanded: u64,
    generated: u64,
    /// The parent and ordinal of the incident.
    incident: Option<(Option<u64>, u32)>,
    /// The largest block that its memory holds.
    room: u64,
    spilled: bool,
    save: bool,
    suspend: bool,
    cancel: bool,
}

impl Member<'_> {
    /// Settles this process's successors on `level`, whose states come from `sources` parents or initial states.
    pub(super) fn round(&mut self, level: u64, sources: u64, harvests: &mut Vec<Harvest>) -> Flow {
        let keep_to_first_incident = |harvests: &mut Vec<Harvest>| {
            harvests.truncate(first_fatal(harvests, false).map_or(usize::MAX, |job| job + 1));
        };
        keep_to_first_incident(harvests);
        self.decide(harvests)?;
        for_each_job(harvests, |_, harvest| check::check(&self.explored, harvest, 0));
        keep_to_first_incident(harvests);

        let mut all = self.gather(&self.status(harvests))?;
        if all.iter().any(|status| status.cancel) {
            return Ok(Break(Ending::Cancelled));
        }
        all.truncate(all.iter().position(|status| status.incident.is_some()).map_or(usize::MAX, |process| process + 1));
        let total = |count: fn(&Status) -> u64| all.iter().map(count).sum::<u64>();
        let first =
            self.explored.distinct() + all.iter().take(self.peers.index()).map(|status| status.fresh).sum::<u64>();
        self.placement.extend(level, total(|status| status.fresh), block_size(&all, sources));
        self.explored.extend_level(level, total(|status| status.fresh) as usize);
        self.expanded += total(|status| status.expanded);
        self.outcome.statistics.generated += total(|status| status.generated);
        if self.peers.index() < all.len() {
            harvests.iter().for_each(|harvest| self.count(harvest));
        }
        if let Some((parent, ordinal)) = all.last().and_then(|status| status.incident) {
            return self.report(parent, ordinal).map(|()| Break(Ending::Stopped));
        }

        self.deal(level, first, harvests)?;
        let suspend = all.iter().any(|status| status.suspend);
        if level > 1 && self.expanded < self.explored.distinct() && (suspend || all.iter().any(|status| status.save)) {
            self.save()?;
            if suspend {
                return Ok(Break(Ending::Suspended));
            }
        }
        Ok(Continue(()))
    }

    fn status(&self, harvests: &[Harvest]) -> Status {
        let mut status = Status {
            room: (self.explored.budget.pending / BYTES_A_STATE) as u64,
            spilled: self.explored.seen.has_spilled(),
            save: self.checkpointer.as_ref().is_some_and(|checkpointer| checkpointer.is_due(Instant::now())),
            suspend: self.checkpointer.as_ref().is_some_and(Checkpointer::must_suspend),
            cancel: self.explored.options.cancel.is_raised(),
            ..Status::default()
        };
        for harvest in harvests {
            let tally = harvest.tally(false);
            status.fresh += tally.fresh as u64;
            status.expanded += tally.expanded;
            status.generated += tally.generated;
            status.incident = tally.fatal.map(|index| harvest.incidents[index].link).map(|at| (at.parent, at.ordinal));
        }
        status
    }

    fn count(&mut self, harvest: &Harvest) {
        for (coverage, generated) in self.outcome.coverage.iter_mut().zip(&harvest.generated_by_step) {
            coverage.generated += generated;
        }
        let in_time = |parent: &Option<u64>| harvest.incidents.first().is_none_or(|it| *parent <= it.link.parent);
        for (_, text) in harvest.printed.iter().filter(|(parent, _)| in_time(parent)) {
            self.reporter.report(Event::Printed(text));
        }
    }

    /// Sends the new states, numbered from `node`, to their holders, and queues those that arrive.
    fn deal(&mut self, level: u64, mut node: u64, harvests: &[Harvest]) -> io::Result<()> {
        let mut shares = vec![(Vec::new(), 0, States::default()); self.peers.count()];
        for harvest in harvests {
            let mut start = 0;
            while start < harvest.fresh_links.len() {
                let (holder, room) = self.placement.holder(node);
                let end = harvest.fresh_links.len().min(start + room as usize);
                let (links, previous, states) = &mut shares[holder];
                harvest.fresh_links[start..end].iter().for_each(|link| link.write(previous, links));
                states.extend(&harvest.fresh_states, start..end);
                node += (end - start) as u64;
                start = end;
            }
        }
        let parcel = |(links, _, states): (Vec<u8>, u64, States)| {
            let mut parcel = Vec::new();
            wire::put_bytes(&mut parcel, &links);
            parcel.extend(states.to_bytes());
            parcel
        };
        for parcel in self.peers.exchange(shares.into_iter().map(parcel).collect())? {
            let mut reader = Reader(&parcel);
            let (links, states) = (Link::read_all(reader.bytes()?)?, States::from_bytes(reader.0)?);
            if links.len() != states.len() {
                return Err(wire::malformed());
            }
            self.explored.link(&links, &mut self.outcome.coverage)?;
            self.frontier.extend(&states, 0..states.len())?;
            if level == 1 {
                self.explored.archive.extend(&states, 0..states.len())?;
            }
            self.checkpointer.iter_mut().for_each(|checkpointer| checkpointer.add_states(level, &links, &states));
        }
        self.checkpointer.iter_mut().try_for_each(|checkpointer| checkpointer.keep_up(&self.explored))
    }
}

/// The size of blocks for a level that begins in this round: each process's share of what it seems likely to hold.
fn block_size(all: &[Status], sources: u64) -> u64 {
    let total = |count: fn(&Status) -> u64| all.iter().map(count).sum::<u64>();
    let used = total(|status| if status.expanded > 0 { status.expanded } else { status.generated });
    let likely = total(|status| status.fresh).saturating_mul(sources) / used.max(1);
    let room = all.iter().map(|status| status.room).min().unwrap_or(0);
    let most = if all.iter().any(|status| status.spilled) { room } else { room.min(LARGEST_BLOCK) };
    likely.max(sources).div_ceil(all.len() as u64).min(most).max(SMALLEST_BLOCK)
}
