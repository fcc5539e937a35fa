//! How a stack allocates memory and writes to it.
//!
//! Little here is generic, so that a debug build need not compile it for each type of value.

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr::{self, NonNull};

/// Writes a value of a few words, one word at a time.
///
/// The compiler would build a tuple in memory from its fields, and then copy it in wider pieces.
/// The processor cannot serve a wide load from several recent stores, and waits for them all.
/// Word by word, the fields go straight to the slot.
///
/// # Safety
/// As for [`core::ptr::write`], and `T` passes [`is_few_words`].
#[inline(always)]
pub(super) unsafe fn write_by_words<T>(slot: *mut T, value: T) {
    let (value, count) = (ManuallyDrop::new(value), size_of::<T>() / size_of::<Word>());
    let (from, to) = ((&raw const value).cast::<Word>(), slot.cast::<Word>());
    // The compiler would turn a loop back into one wide copy.
    macro_rules! copy {
        ($($index:literal)*) => {
            $(if $index < count { to.add($index).write(from.add($index).read()) })*
        };
    }
    // SAFETY: a `T` is `count` aligned words, and a `Word` can hold any bytes, also padding and pointers.
    unsafe {
        copy!(0 1 2 3 4 5 6 7);
    }
}

type Word = MaybeUninit<usize>;

pub(super) const fn is_few_words<T>() -> bool {
    align_of::<T>() >= size_of::<Word>() && matches!(size_of::<T>() / size_of::<Word>(), 3..=8)
}

/// A stack's new buffer, and its capacity.
#[repr(C)]
pub(super) struct Grown(pub(super) NonNull<u8>, pub(super) usize);

/// Moves the values of a stack to a larger buffer, which is laid out as a `Vec`'s.
///
/// It is `extern "C"` so that it cannot unwind. Each push would otherwise need code to drop
/// its value and all the stacks, for a failure that only a lack of memory can cause.
///
/// # Safety
/// The arguments are those of a full stack, which takes the result as its own.
#[cold]
#[inline(never)]
pub(super) unsafe extern "C" fn grow(
    items: NonNull<u8>,
    len: usize,
    borrowed_capacity: usize,
    size: usize,
    align: usize,
) -> Grown {
    let layout_for = |count: usize| Layout::from_size_align(size.checked_mul(count)?, align).ok();
    let capacity = len.max(borrowed_capacity).saturating_add(len.max(4));
    let (Some(old), Some(new)) =
        (layout_for(len), layout_for(capacity).filter(|own| own.size() > 0))
    else {
        handle_alloc_error(Layout::new::<()>())
    };
    // SAFETY: the new size is not zero. By the invariant, a buffer past the borrowed capacity
    // was allocated with the old layout. Otherwise the values move to a buffer with space for more.
    unsafe {
        let is_borrowed = len <= borrowed_capacity;
        let buffer =
            if is_borrowed { alloc(new) } else { realloc(items.as_ptr(), old, new.size()) };
        let Some(buffer) = NonNull::new(buffer) else { handle_alloc_error(new) };
        if is_borrowed {
            buffer.copy_from_nonoverlapping(items, old.size());
        }
        Grown(buffer, capacity)
    }
}

/// A copy of some values, in a buffer that is laid out as a `Vec`'s with no spare room.
/// The two calls of `Vec::with_capacity` would not be inlined into a large function.
///
/// # Safety
/// `from` points to `count` values of this size and alignment.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) unsafe fn copied(from: *const u8, count: usize, size: usize, align: usize) -> *mut u8 {
    // SAFETY: the values are in one buffer already, so their size does not overflow.
    // It is not zero when it is allocated, and the new buffer has space for them.
    unsafe {
        let total = size.unchecked_mul(count);
        if total == 0 {
            return ptr::without_provenance_mut(align);
        }
        let to = alloc(Layout::from_size_align_unchecked(total, align));
        if to.is_null() {
            out_of_memory(total, align)
        }
        // Most lists are too short to be worth a call of `memcpy`.
        match count {
            1 => ptr::copy_nonoverlapping(from, to, size),
            2 => ptr::copy_nonoverlapping(from, to, 2 * size),
            _ => ptr::copy_nonoverlapping(from, to, total),
        }
        to
    }
}

/// A buffer that is freed when this is dropped.
pub(super) struct Allocation(NonNull<u8>, Layout);

impl Allocation {
    /// # Safety
    /// Unless the size is 0, [`grow`] has made the buffer with this layout, and nothing else will free it.
    #[cfg_attr(not(debug_assertions), inline)]
    pub(super) unsafe fn new(buffer: NonNull<u8>, size: usize, align: usize) -> Self {
        // SAFETY: it is the layout of some values that are in memory.
        Self(buffer, unsafe { Layout::from_size_align_unchecked(size, align) })
    }
}

impl Drop for Allocation {
    #[cfg_attr(not(debug_assertions), inline)]
    fn drop(&mut self) {
        if self.1.size() > 0 {
            // SAFETY: the caller of `new` vouches for it.
            unsafe { dealloc(self.0.as_ptr(), self.1) }
        }
    }
}

/// It is `extern "C"` so that it cannot unwind, like [`grow`].
#[cold]
#[inline(never)]
extern "C" fn out_of_memory(size: usize, align: usize) -> ! {
    handle_alloc_error(Layout::from_size_align(size, align).unwrap_or(Layout::new::<()>()))
}
