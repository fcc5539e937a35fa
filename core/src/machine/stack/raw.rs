//! All of a stack that needs only the size of its values. A debug build compiles it once, and not for each type.

use core::mem::MaybeUninit;
use core::ptr::{self, NonNull};

use super::memory::{Grown, grow};
use crate::format::impossible_step;
use crate::machine::spare::{SEGMENT_BYTES, Segment, Spare};

pub(super) const INLINE_BYTES: usize = 512;

/// The first segment of a [`Stack`](super::Stack).
#[repr(align(16))]
pub struct InlineBuffer(MaybeUninit<[u8; INLINE_BYTES]>);

impl InlineBuffer {
    /// One with nothing in it.
    pub const EMPTY: Self = Self(MaybeUninit::uninit());
}

/// How the values of a stack lie in memory.
pub(super) struct Slots {
    pub(super) size: usize,
    pub(super) align: usize,
    has_spare: bool,
    /// How many fit in the first segment, and the most that fit with no allocation.
    inline: usize,
    pub(super) borrowed: usize,
}

impl Slots {
    pub(super) const fn of<T>(has_spare: bool) -> Self {
        const { assert!(align_of::<Segment>() == align_of::<InlineBuffer>()) };
        let (size, align) = (size_of::<T>(), align_of::<T>());
        let largest =
            if has_spare && SEGMENT_BYTES > INLINE_BYTES { SEGMENT_BYTES } else { INLINE_BYTES };
        let (inline, borrowed) = match size {
            0 => (usize::MAX, usize::MAX),
            _ if align > align_of::<InlineBuffer>() => (0, 0),
            _ => (INLINE_BYTES / size, largest / size),
        };
        Self { size, align, has_spare, inline, borrowed }
    }
}

/// Each method must be given the [`Slots`] with which the stack was made.
// Invariant: `items` has space for `capacity` values, the first `len` of them
// live. It is an allocation of `grow` exactly if `capacity > slots.borrowed`.
pub(super) struct RawStack<'buffer> {
    pub(super) items: NonNull<u8>,
    pub(super) len: usize,
    pub(super) capacity: usize,
    spare: Option<&'buffer Spare<'buffer>>,
}

impl<'buffer> RawStack<'buffer> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn new(
        buffer: &'buffer mut InlineBuffer,
        spare: Option<&'buffer Spare<'buffer>>,
        slots: &Slots,
    ) -> Self {
        // Values that the buffer is not aligned for never go in it.
        let unplaced = NonNull::new(ptr::without_provenance_mut(slots.align));
        let items = match unplaced {
            Some(items) if slots.align > align_of::<InlineBuffer>() => items,
            _ => NonNull::from(&mut buffer.0).cast(),
        };
        Self { items, len: 0, capacity: slots.inline, spare }
    }

    /// # Safety
    /// The slots are its own, and the index is at most `capacity`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn slot(&self, index: usize, slots: &Slots) -> *mut u8 {
        // SAFETY: it is in the buffer, or just past it.
        unsafe { self.items.as_ptr().add(index.unchecked_mul(slots.size)) }
    }

    /// Gives the slot above the top, and grows first if there is none.
    ///
    /// # Safety
    /// The slots are its own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn free_slot(&mut self, slots: &Slots) -> *mut u8 {
        // SAFETY: it moves only if it is full, and has room afterwards. To say so spares the next push its check.
        unsafe {
            if self.len == self.capacity {
                if slots.has_spare { self.move_on(slots) } else { self.move_to_heap(slots) }
            }
            core::hint::assert_unchecked(self.len < self.capacity);
            self.slot(self.len, slots)
        }
    }

    /// Gives the slot of the top value, which is then no longer on the stack.
    ///
    /// # Safety
    /// The slots are its own.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) unsafe fn pop(&mut self, slots: &Slots) -> *mut u8 {
        let Some(top) = self.len.checked_sub(1) else { impossible_step() };
        self.len = top;
        // SAFETY: the slot was live. Telling the compiler that it exists spares the next push its check.
        unsafe {
            core::hint::assert_unchecked(top < self.capacity);
            self.slot(top, slots)
        }
    }

    /// # Safety
    /// The slots are its own, and it is full.
    #[inline(always)]
    unsafe fn move_to_heap(&mut self, slots: &Slots) {
        // SAFETY: these are the parts of a full stack, and are replaced.
        let Grown(items, capacity) =
            unsafe { grow(self.items, self.len, slots.borrowed, slots.size, slots.align) };
        (self.items, self.capacity) = (items, capacity);
    }

    /// Moves to a spare segment if it can. It is `extern "C"` so that it cannot unwind, like [`grow`].
    ///
    /// # Safety
    /// The slots are its own, and it is full.
    #[cold]
    #[inline(never)]
    unsafe extern "C" fn move_on(&mut self, slots: &Slots) {
        let spare = self.spare.filter(|_| self.capacity < slots.borrowed);
        // SAFETY: the segment is this stack's alone for as long as the stack lives, and is aligned
        // and large enough for `slots.borrowed` values. The old place is borrowed, so is not freed.
        unsafe {
            let Some(segment) = spare.and_then(Spare::take) else {
                return self.move_to_heap(slots);
            };
            let items = NonNull::from(&mut segment.0).cast();
            self.items.copy_to_nonoverlapping(items, self.len * slots.size);
            (self.items, self.capacity) = (items, slots.borrowed);
        }
    }
}
