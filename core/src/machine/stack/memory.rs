//! How a stack allocates memory and writes to it.

use alloc::alloc::{Layout, alloc, handle_alloc_error, realloc};
use alloc::vec::Vec;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr::NonNull;

/// Writes a value of a few words, one word at a time.
///
/// The compiler would build a tuple in memory from its fields, and then copy it in wider pieces.
/// The processor cannot serve a wide load from several recent stores, and waits for them all.
/// Word by word, the fields go straight to the slot.
///
/// # Safety
/// As for [`NonNull::write`], and `T` passes [`is_few_words`].
#[inline(always)]
pub(super) unsafe fn write_by_words<T>(slot: NonNull<T>, value: T) {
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

/// As `Vec::with_capacity`, whose two calls would not be inlined into a large function.
///
/// # Safety
/// So many values are in one buffer already, so their size does not overflow.
#[inline(always)]
pub(super) unsafe fn with_capacity<T>(capacity: usize) -> Vec<T> {
    // SAFETY: the caller vouches for the size. It is not zero when it is allocated,
    // and the layout is that of a `Vec` with this capacity.
    unsafe {
        let size = size_of::<T>().unchecked_mul(capacity);
        if size == 0 {
            return Vec::new();
        }
        let items = alloc(Layout::from_size_align_unchecked(size, align_of::<T>()));
        let Some(items) = NonNull::new(items) else { out_of_memory(size, align_of::<T>()) };
        Vec::from_raw_parts(items.cast().as_ptr(), 0, capacity)
    }
}

/// It is `extern "C"` so that it cannot unwind, like [`grow`].
#[cold]
#[inline(never)]
extern "C" fn out_of_memory(size: usize, align: usize) -> ! {
    handle_alloc_error(Layout::from_size_align(size, align).unwrap_or(Layout::new::<()>()))
}
