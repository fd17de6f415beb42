//! Rebuilding a counterexample whose states are spread over the processes. Each process rebuilds all of it.

use std::io;
use std::sync::atomic::Ordering::Relaxed;

use super::Member;
use crate::Successors;
use crate::search::explored::unrepeatable;
use crate::search::harvest::{Harvest, Incident};
use crate::search::initial::failed_init;
use crate::search::recent::Recent;
use crate::search::{check, conclude, expand};
use crate::store::wire::malformed;
use crate::store::{Link, Seen, States};
use crate::trace::Hop;

impl Member<'_> {
    /// Reports the incident at a successor of `parent`, or at an initial state.
    pub(super) fn report(&mut self, parent: Option<u64>, ordinal: u32) -> io::Result<()> {
        let mut path = self.path_to(parent)?;
        let Incident { link, violation, state } = self.relive(path.last(), ordinal).ok_or_else(unrepeatable)?;
        let level = path.len() as u64 + 1;
        path.extend(state.map(|state| Hop { state, step: link.step, node: u64::MAX, level }));
        self.outcome.record(conclude::finding(&self.explored, violation, &path), self.reporter);
        Ok(())
    }

    /// Follows links back, asking each state's holder, and then replays them.
    fn path_to(&mut self, mut next: Option<u64>) -> io::Result<Vec<Hop>> {
        let mut steps = Vec::new();
        while let Some(node) = next {
            let mut own = None;
            if self.placement.holder(node).0 == self.peers.index() {
                let (place, archive) = (self.placement.held_below(node), &self.explored.archive);
                let Link { parent, ordinal, step } = self.explored.links.get(place)?;
                own = Some((parent, ordinal, step, (place < archive.count()).then(|| archive.get(place)).transpose()?));
            }
            let (parent, ordinal, step, state) =
                self.gather(&own)?.into_iter().flatten().next().ok_or_else(malformed)?;
            steps.push((node, ordinal, step, state));
            next = parent;
        }
        let mut successors = Successors::new(self.explored.description, self.explored.settings);
        let mut path: Vec<Hop> = Vec::new();
        for ((node, ordinal, step, state), level) in steps.into_iter().rev().zip(1..) {
            let state = state.or_else(|| {
                // A fault that follows the successor is not this path's concern.
                let _ = self.explored.expand(path.last()?, &mut successors);
                successors.iter().nth(ordinal as usize).map(|generated| generated.state.to_vec())
            });
            path.push(Hop { state: state.ok_or_else(unrepeatable)?, step, node, level });
        }
        Ok(path)
    }

    /// Meets an incident again, since only its place has travelled.
    fn relive(&mut self, parent: Option<&Hop>, ordinal: u32) -> Option<Incident> {
        let explored = &mut self.explored;
        // The search is over, and what it has seen would hide the successor.
        explored.seen =
            Seen::new(1, explored.settings.fingerprints, false, &explored.budget, explored.scratch.clone()).ok()?;
        explored.crew.with(|hand| hand.recent = Recent::default());
        let mut harvest = match parent {
            Some(Hop { state, node, level, .. }) => {
                let (mut harvest, mut states) = (Harvest::default(), States::default());
                states.push(state);
                harvest.restart(level + 1, Some(*node), 0, &explored.seen);
                expand::expand(explored, &states, 0..1, &mut harvest);
                harvest
            }
            None if ordinal == u32::MAX => return self.initial.take()?.1.map(failed_init),
            None => self.admit(ordinal as usize..ordinal as usize + 1),
        };
        // If the state was new then, it is checked now. If it was not, it has passed before or was never stored.
        for probe in harvest.buckets.iter().flatten() {
            probe.fresh.store(harvest.candidates[probe.candidate as usize].ordinal == ordinal, Relaxed);
        }
        check::check(&self.explored, &mut harvest, 0);
        harvest.incidents.into_iter().find(|incident| incident.link.ordinal == ordinal)
    }
}
