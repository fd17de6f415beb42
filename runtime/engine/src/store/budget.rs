//! How much memory a run may take, and which structure gets what.

use std::fs;
use std::path::Path;

/// What the program, its stacks and the buffers of one window take, as far as the budget can spare it.
const OVERHEAD: u64 = 16 << 20;

/// Where the system does not say how much memory there is.
const ASSUMED_MEMORY: u64 = 8 << 30;

/// Shares of the memory budget, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// The seen set, while all of it is in memory.
    pub seen: usize,
    /// Once it has spilled, that share is split: this part holds its newest keys,
    pub recent: usize,
    /// and this the states that wait to be compared with the keys on disk.
    pub pending: usize,
    /// The queue.
    pub frontier: usize,
    /// The parent links.
    pub links: usize,
    /// Initial and resumed states.
    pub archive: usize,
    /// The state graph, if one is built.
    pub graph: usize,
}

impl Budget {
    /// Divides `total` bytes.
    pub fn new(total: u64, builds_graph: bool) -> Self {
        let usable = usize::try_from(total - OVERHEAD.min(total / 4)).unwrap_or(usize::MAX);
        let graph = if builds_graph { usable / 2 } else { 0 };
        let percent = |share: usize| (usable - graph) / 100 * share;
        Self {
            seen: percent(70),
            recent: percent(35),
            pending: percent(35),
            frontier: percent(18),
            links: percent(8),
            archive: percent(4),
            graph,
        }
    }
}

/// Four fifths of what the machine, or the process's control group, allows.
pub fn default_memory() -> u64 {
    let machine = machine_memory().unwrap_or(ASSUMED_MEMORY);
    control_group_limits().fold(machine, u64::min) / 5 * 4
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn machine_memory() -> Option<u64> {
    // SAFETY: `sysconf` only reads a setting, and answers -1 for one that it lacks.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    u64::try_from(pages).ok()?.checked_mul(u64::try_from(size).ok()?)
}

#[cfg(not(unix))]
fn machine_memory() -> Option<u64> {
    None
}

/// The limits of the process's group and of each group around it, in both versions of Linux's interface.
fn control_group_limits() -> impl Iterator<Item = u64> {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let mut files = Vec::new();
    for line in groups.lines() {
        let (root, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => continue,
        };
        let ancestors = Path::new(group.trim_start_matches('/')).ancestors();
        files.extend(ancestors.map(|group| Path::new(root).join(group).join(file)));
    }
    files.into_iter().filter_map(|file| fs::read_to_string(file).ok()?.trim().parse().ok())
}
