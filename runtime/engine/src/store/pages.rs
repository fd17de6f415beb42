//! Zeroed words for a hash table, on huge pages where there are any.

#![allow(unsafe_code)]

use std::io;
use std::ptr::NonNull;
use std::sync::atomic::AtomicU64;

use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;

/// Below this many bytes the allocator is quicker than a mapping of our own.
const MAPPED_FROM: usize = 64 << 10;

/// A fixed number of words, all zero at first. A large one returns its memory to the system when dropped.
#[derive(Debug)]
pub struct Pages {
    start: NonNull<u64>,
    len: usize,
    _owner: Owner,
}

#[derive(Debug)]
#[expect(dead_code, reason = "held only to be dropped")]
enum Owner {
    Heap(Vec<u64>),
    Mapping(MmapMut),
}

// SAFETY: it owns its words, and through a shared reference they are reached only as atomics.
unsafe impl Send for Pages {}
// SAFETY: as above.
unsafe impl Sync for Pages {}

impl Pages {
    pub fn zeroed(len: usize) -> io::Result<Self> {
        const { assert!(align_of::<u64>() == align_of::<AtomicU64>()) };
        let bytes = len * size_of::<u64>();
        if bytes < MAPPED_FROM {
            let mut words = vec![0; len];
            let start = NonNull::new(words.as_mut_ptr()).expect("a vector's pointer is not null");
            return Ok(Self { start, len, _owner: Owner::Heap(words) });
        }
        // The slack lets the words start on a huge page; what is never touched takes no memory.
        let slack = if bytes >= HUGE_PAGE { HUGE_PAGE } else { 0 };
        let mut mapping = MmapMut::map_anon(bytes + slack)?;
        let skipped = if slack == 0 { 0 } else { mapping.as_ptr().addr().wrapping_neg() % HUGE_PAGE };
        #[cfg(target_os = "linux")]
        if slack > 0 {
            // Only advice: without huge pages the table is slower and no less right.
            let _ = mapping.advise_range(memmap2::Advice::HugePage, skipped, bytes);
        }
        let start = NonNull::from(&mut mapping[skipped..]).cast();
        Ok(Self { start, len, _owner: Owner::Mapping(mapping) })
    }

    #[inline(always)]
    pub fn shared(&self) -> &[AtomicU64] {
        // SAFETY: `start` points to `len` initialised, aligned words that `_owner` keeps in place, and an atomic has
        // the layout of its integer.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr().cast(), self.len) }
    }

    #[inline(always)]
    pub fn exclusive(&mut self) -> &mut [u64] {
        // SAFETY: as in `shared`, and `&mut self` excludes every other view.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }

    /// Starts loading a word into the cache.
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        let address = self.start.as_ptr().wrapping_add(index);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch has no effect on the program, whatever the address.
        unsafe {
            std::arch::x86_64::_mm_prefetch(address.cast(), std::arch::x86_64::_MM_HINT_T0);
        }
        #[cfg(target_arch = "aarch64")]
        // SAFETY: a prefetch has no effect on the program, whatever the address.
        unsafe {
            std::arch::asm!("prfm pldl1keep, [{0}]", in(reg) address, options(nostack, readonly, preserves_flags));
        }
        let _ = address;
    }
}
