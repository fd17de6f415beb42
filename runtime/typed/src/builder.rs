//! A growing slice in the arena.
//!
//! Generated code instantiates this for every element type, so it is far leaner than a vector: no destructor, and
//! growth is one function for all types.
#![allow(unsafe_code)]

use std::alloc::Layout;
use std::ptr::NonNull;

use bumpalo::Bump;

/// The bound that shape inference assumes on every length.
const MOST_ITEMS: usize = 1 << 28;

/// Collects items into a slice that lives as long as the arena.
pub struct Builder<'a, T> {
    arena: &'a Bump,
    /// Room for `capacity` items, of which the first `len` are written.
    start: NonNull<T>,
    len: usize,
    capacity: usize,
}

impl<'a, T: Copy> Builder<'a, T> {
    #[inline]
    pub(crate) fn new(arena: &'a Bump, capacity: usize) -> Self {
        Self { arena, start: allocate(arena, Layout::new::<T>(), capacity).cast(), len: 0, capacity }
    }

    /// Adds an item at the end.
    #[inline]
    pub fn push(&mut self, item: T) {
        if self.len == self.capacity {
            self.reserve(4);
        }
        // SAFETY: `len < capacity`, so the place is inside the allocation.
        unsafe { self.start.add(self.len).write(item) };
        self.len += 1;
    }

    /// Adds items at the end.
    #[inline]
    pub fn extend(&mut self, items: &[T]) {
        if items.len() > self.capacity - self.len {
            self.reserve(items.len());
        }
        // SAFETY: there is room for them, and nobody else can borrow this builder's allocation.
        unsafe { self.start.add(self.len).as_ptr().copy_from_nonoverlapping(items.as_ptr(), items.len()) };
        self.len += items.len();
    }

    #[inline]
    fn reserve(&mut self, more: usize) {
        self.capacity = self.capacity * 2 + more;
        // SAFETY: `start` holds `len` items, and the new capacity is larger.
        self.start =
            unsafe { relocate(self.arena, Layout::new::<T>(), self.start.cast(), self.len, self.capacity) }.cast();
    }

    /// How many items it holds.
    #[inline]
    pub fn count(&self) -> usize {
        self.len
    }

    /// The items.
    #[inline]
    pub fn finish(self) -> &'a mut [T] {
        // SAFETY: the first `len` items are written, the arena outlives `'a`, and the only other pointer is consumed.
        unsafe { std::slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

#[inline]
fn allocate(arena: &Bump, item: Layout, count: usize) -> NonNull<u8> {
    let size = item.size().saturating_mul(count);
    match Layout::from_size_align(size, item.align()).map(|layout| arena.try_alloc_layout(layout)) {
        Ok(Ok(start)) if count <= MOST_ITEMS => start,
        _ => crate::fault::arena_exhausted(),
    }
}

/// # Safety
/// `old` points at `len` items of this layout, and `len <= capacity`.
#[cold]
unsafe fn relocate(arena: &Bump, item: Layout, old: NonNull<u8>, len: usize, capacity: usize) -> NonNull<u8> {
    let new = allocate(arena, item, capacity);
    // SAFETY: the caller vouches for the source, and the destination is fresh and large enough.
    unsafe { new.copy_from_nonoverlapping(old, item.size() * len) };
    new
}
