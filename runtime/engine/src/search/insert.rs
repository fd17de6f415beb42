//! The second phase of a window: deciding which candidates are new.
//!
//! One thread takes each shard and goes through its candidates in the order of generation. So the first of several
//! equal candidates wins, exactly as in a search on one thread.

use std::io;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::harvest::{Harvest, Probe};
use crate::store::{Key, Seen, Shard, States, Wanted};

/// How many probes ahead slots are loaded.
const LOOKAHEAD: usize = 16;

/// Adds the candidates to the part of the seen set that is in memory, and marks those that were absent.
pub fn insert(seen: &mut Seen, harvests: &[Harvest]) -> io::Result<()> {
    let fill = |(index, shard): (usize, &mut Shard)| {
        let mut ahead = harvests.iter().flat_map(|harvest| &harvest.buckets[index]);
        ahead.by_ref().take(LOOKAHEAD).for_each(|probe| shard.prefetch(probe.fingerprint));
        for harvest in harvests {
            let mut count = 0;
            for probe in &harvest.buckets[index] {
                if let Some(later) = ahead.next() {
                    shard.prefetch(later.fingerprint);
                }
                let fresh = shard.insert(harvest.key(probe.fingerprint, probe.candidate as usize))?;
                probe.fresh.store(fresh, Relaxed);
                count += usize::from(fresh);
            }
            if count > 0 {
                harvest.fresh_count.fetch_add(count, Relaxed);
            }
        }
        Ok(())
    };
    match harvests {
        [_] => seen.shards_mut().iter_mut().enumerate().try_for_each(fill),
        _ => seen.shards_mut().par_iter_mut().enumerate().with_max_len(1).try_for_each(fill),
    }
}

/// A candidate that was absent from memory.
struct Tentative<'a> {
    fingerprint: u64,
    harvest: &'a Harvest,
    probe: &'a Probe,
}

impl Wanted for Tentative<'_> {
    #[inline]
    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    fn key(&self) -> Key<'_> {
        self.harvest.key(self.fingerprint, self.probe.candidate as usize)
    }
}

/// Keys that are both in memory and on disk, by shard.
#[derive(Debug, Default)]
pub struct Doubles(Vec<(Vec<u64>, States)>);

/// Unmarks the candidates that are on disk, and gives their keys in memory the numbers that they had.
pub fn sieve(seen: &Seen, harvests: &[Harvest]) -> io::Result<Doubles> {
    let sieve_shard = |(index, shard): (usize, &Shard)| {
        let mut tentative = Vec::new();
        for harvest in harvests {
            let fresh = harvest.buckets[index].iter().filter(|probe| probe.fresh.load(Relaxed));
            tentative.extend(fresh.map(|probe| Tentative { fingerprint: probe.fingerprint, harvest, probe }));
        }
        tentative.sort_unstable_by_key(|tentative| tentative.fingerprint);
        let (mut fingerprints, mut residues) = (Vec::new(), States::default());
        shard.find_spilled(&tentative, |found, number| {
            let (Tentative { harvest, probe, .. }, key) = (&tentative[found], tentative[found].key());
            if probe.fresh.swap(false, Relaxed) {
                harvest.fresh_count.fetch_sub(1, Relaxed);
                shard.set_number(key, number);
                fingerprints.push(key.fingerprint);
                residues.push(key.residue);
            }
        })?;
        Ok((fingerprints, residues))
    };
    seen.shards().par_iter().enumerate().with_max_len(1).map(sieve_shard).collect::<io::Result<_>>().map(Doubles)
}

impl Doubles {
    /// Takes them out of memory, so that they are not spilled twice.
    pub fn remove(self, seen: &mut Seen) {
        if self.0.is_empty() {
            return;
        }
        seen.shards_mut().par_iter_mut().zip(self.0).for_each(|(shard, (fingerprints, residues))| {
            for (fingerprint, residue) in fingerprints.into_iter().zip(residues.iter()) {
                shard.remove(Key { fingerprint, residue });
            }
        });
    }
}
