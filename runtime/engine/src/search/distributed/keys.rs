//! Asking the owners of keys which of them are new.

use std::io;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::Member;
use crate::Fingerprints;
use crate::search::harvest::{Candidate, Harvest};
use crate::search::insert;
use crate::store::wire::{self, Reader};

/// The low bits choose the owner, as the high ones choose the shard and the slot.
fn owner(fingerprint: u64, processes: usize) -> usize {
    ((u64::from(fingerprint as u16) * processes as u64) >> 16) as usize
}

impl Member<'_> {
    /// Marks the candidates that no process has seen, and that no earlier block or job has too.
    pub(super) fn decide(&mut self, harvests: &mut [Harvest]) -> io::Result<()> {
        let sections = self.deliver(harvests)?;
        let seen = &mut self.explored.seen;
        if seen.has_spilled() {
            insert::sieve(seen, &self.arrivals)?.remove(seen);
        }
        let mut answers: Vec<Vec<u8>> = vec![Vec::new(); sections.len()];
        let senders = sections.iter().enumerate().flat_map(|(sender, &count)| std::iter::repeat_n(sender, count));
        for (sender, bits) in senders.zip(self.arrivals.par_iter_mut().map(answer).collect::<Vec<_>>()) {
            wire::put_bytes(&mut answers[sender], &bits);
        }
        let answers = self.peers.exchange(answers)?;

        let mut readers: Vec<_> = answers.iter().map(|parcel| Reader(parcel)).collect();
        let by_job = (0..harvests.len()).map(|_| readers.iter_mut().map(Reader::bytes).collect());
        let by_job: Vec<Vec<&[u8]>> = by_job.collect::<io::Result<_>>()?;
        harvests.par_iter_mut().zip(by_job).try_for_each(|(harvest, bits)| accept(harvest, &bits))?;
        self.explored.make_room(self.reporter)
    }

    /// Puts the candidates' keys in their owners' tables. Those that arrive here are left in `arrivals`, one harvest
    /// for each job, and the result says how many came from each process.
    pub(super) fn deliver(&mut self, harvests: &[Harvest]) -> io::Result<Vec<usize>> {
        let (processes, residues) = (self.peers.count(), self.explored.settings.fingerprints != Fingerprints::Bits64);
        let mut parcels = vec![Vec::new(); processes];
        for job in harvests.par_iter().map(|harvest| sort_keys(harvest, processes, residues)).collect::<Vec<_>>() {
            parcels.iter_mut().zip(job).for_each(|(parcel, section)| wire::put_bytes(parcel, &section));
        }
        let parcels = self.peers.exchange(parcels)?;

        let (mut sections, mut counts) = (Vec::new(), Vec::new());
        for mut reader in parcels.iter().map(|parcel| Reader(parcel)) {
            let before = sections.len();
            while !reader.is_empty() {
                sections.push(Reader(reader.bytes()?));
            }
            counts.push(sections.len() - before);
        }
        self.arrivals.resize_with(sections.len(), Harvest::default);
        let seen = &self.explored.seen;
        self.arrivals.par_iter_mut().zip(sections).try_for_each(|(arrival, mut section)| {
            arrival.restart(0, None, 0, seen);
            while !section.is_empty() {
                let candidate = Candidate { fingerprint: section.word()?, ..Candidate::default() };
                arrival.nominate(seen, candidate, &[], residues.then(|| section.bytes()).transpose()?);
            }
            io::Result::Ok(())
        })?;
        insert::insert(&mut self.explored.seen, &self.arrivals)?;
        Ok(counts)
    }
}

/// A job's keys, for each owner.
fn sort_keys(harvest: &Harvest, processes: usize, residues: bool) -> Vec<Vec<u8>> {
    let mut sections = vec![Vec::new(); processes];
    for (index, &Candidate { fingerprint, .. }) in harvest.candidates.iter().enumerate() {
        let section = &mut sections[owner(fingerprint, processes)];
        section.extend_from_slice(&fingerprint.to_le_bytes());
        if residues {
            wire::put_bytes(section, harvest.key(fingerprint, index).residue);
        }
    }
    sections
}

/// One bit for each key that arrived, set if it is new.
fn answer(arrival: &mut Harvest) -> Vec<u8> {
    arrival.mark_fresh();
    let byte =
        |eight: &[Candidate]| eight.iter().rev().fold(0, |byte, candidate| byte << 1 | u8::from(candidate.fresh));
    arrival.candidates.chunks(8).map(byte).collect()
}

fn accept(harvest: &mut Harvest, bits: &[&[u8]]) -> io::Result<()> {
    let mut read = vec![0_usize; bits.len()];
    for candidate in &mut harvest.candidates {
        let owner = owner(candidate.fingerprint, bits.len());
        candidate.fresh = bits[owner].get(read[owner] / 8).ok_or_else(wire::malformed)? >> (read[owner] % 8) & 1 == 1;
        read[owner] += 1;
    }
    for probe in harvest.buckets.iter().flatten() {
        probe.fresh.store(harvest.candidates[probe.candidate as usize].fresh, Relaxed);
    }
    Ok(())
}
