//! The allocator of `verify`: mimalloc, behind shelves of freed blocks that each thread keeps by size.
//!
//! A case makes and frees a block for nearly every node. Taking one off a shelf is a few instructions, which are
//! inlined where the size is known; a call into mimalloc is about forty. Campaigns measured 6 to 12% faster for it.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::cell::Cell;
use std::ptr;

use mimalloc::MiMalloc;

/// Sizes are rounded up to a multiple of this.
const GRAIN: usize = 16;
const SHELVES: usize = 256;
const BYTES_PER_SHELF: usize = 128 << 10;

/// A global allocator for programs that run campaigns.
pub struct Allocator;

/// A list of free blocks of one size, each of which starts with the address of the next.
struct Shelf {
    first: Cell<*mut u8>,
    /// How many more it will take. Outside `recycling` that is none, so a thread never ends with blocks in hand.
    room: Cell<usize>,
}

thread_local! {
    static KEPT: [Shelf; SHELVES] =
        const { [const { Shelf { first: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; SHELVES] };
}

#[inline(always)]
fn shelf_for(layout: Layout) -> Option<usize> {
    let shelf = layout.size().wrapping_sub(1) / GRAIN;
    (shelf < SHELVES && layout.align() <= align_of::<usize>()).then_some(shelf)
}

#[inline(always)]
fn block_of(shelf: usize) -> Layout {
    Layout::array::<usize>((shelf + 1) * GRAIN / size_of::<usize>()).unwrap_or(Layout::new::<usize>())
}

impl Shelf {
    #[inline(always)]
    fn take(&self) -> Option<*mut u8> {
        let block = Some(self.first.get()).filter(|block| !block.is_null())?;
        // SAFETY: a block on a shelf is ours alone, and `dealloc` wrote an address at its start.
        self.first.set(unsafe { block.cast::<*mut u8>().read() });
        self.room.set(self.room.get() + 1);
        Some(block)
    }
}

// SAFETY: a layout that has a shelf always gets, and gives back, a block of mimalloc's with the layout of that shelf,
// which is at least as large and as aligned. Every other layout is passed on as it is.
unsafe impl GlobalAlloc for Allocator {
    #[inline(always)]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match shelf_for(layout) {
            Some(shelf) => {
                KEPT.with(|kept| kept[shelf].take()).unwrap_or_else(|| unsafe { MiMalloc.alloc(block_of(shelf)) })
            }
            None => unsafe { MiMalloc.alloc(layout) },
        }
    }

    #[inline(always)]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let Some(shelf) = shelf_for(layout) else { return unsafe { MiMalloc.dealloc(block, layout) } };
        KEPT.with(|kept| {
            let Shelf { first, room } = &kept[shelf];
            let Some(left) = room.get().checked_sub(1) else {
                return unsafe { MiMalloc.dealloc(block, block_of(shelf)) };
            };
            room.set(left);
            unsafe { block.cast::<*mut u8>().write(first.replace(block)) };
        });
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        unsafe {
            let new_layout = Layout::from_size_align_unchecked(size, layout.align());
            if shelf_for(layout).is_none() && shelf_for(new_layout).is_none() {
                return MiMalloc.realloc(block, layout, size);
            }
            let moved = self.alloc(new_layout);
            if !moved.is_null() {
                ptr::copy_nonoverlapping(block, moved, layout.size().min(size));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}

/// Lets this thread keep what it frees during `work`. Under another global allocator, that changes nothing.
pub(crate) fn recycling<T>(work: impl FnOnce() -> T) -> T {
    struct ClearShelves;

    impl Drop for ClearShelves {
        fn drop(&mut self) {
            for shelf in 0..SHELVES {
                while let Some(block) = KEPT.with(|kept| kept[shelf].take()) {
                    // SAFETY: it came from mimalloc with this layout, and is now on no shelf.
                    unsafe { MiMalloc.dealloc(block, block_of(shelf)) };
                }
                KEPT.with(|kept| kept[shelf].room.set(0));
            }
        }
    }

    let _afterwards = ClearShelves;
    KEPT.with(|kept| (0..SHELVES).for_each(|shelf| kept[shelf].room.set(BYTES_PER_SHELF / block_of(shelf).size())));
    work()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shelves_are_bare() -> bool {
        KEPT.with(|kept| kept.iter().all(|shelf| shelf.first.get().is_null()))
    }

    #[test]
    fn blocks_keep_their_contents_and_are_given_back_afterwards() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut live: Vec<(*mut u8, Layout, u8)> = Vec::new();
        recycling(|| unsafe {
            for turn in 0..60_000 {
                let (size, mark) = (random.usize(1..SHELVES * GRAIN + 100), random.u8(..));
                let (block, layout) = if live.is_empty() || turn < 50_000 && random.bool() {
                    let layout = Layout::from_size_align(size, 1 << random.u32(..7)).unwrap();
                    (Allocator.alloc(layout), layout)
                } else {
                    let (old, layout, old_mark) = live.swap_remove(random.usize(..live.len()));
                    let block = Allocator.realloc(old, layout, size);
                    let kept = std::slice::from_raw_parts(block, size.min(layout.size()));
                    assert!(kept.iter().all(|byte| *byte == old_mark));
                    (block, Layout::from_size_align(size, layout.align()).unwrap())
                };
                assert!(block.addr().is_multiple_of(layout.align()));
                block.write_bytes(mark, size);
                live.push((block, layout, mark));
            }
            live.drain(..).for_each(|(block, layout, _)| Allocator.dealloc(block, layout));
            assert!(!shelves_are_bare());
        });
        unsafe { Allocator.dealloc(Allocator.alloc(block_of(0)), block_of(0)) };
        assert!(shelves_are_bare());
    }
}
