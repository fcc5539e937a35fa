//! How a stack allocates memory and writes to it.

use alloc::alloc::{Layout, alloc, handle_alloc_error};
use alloc::vec::Vec;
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
    let value = ManuallyDrop::new(value);
    let count = size_of::<T>() / size_of::<Word>();
    let from = (&raw const value).cast::<Word>();
    let to = slot.cast::<Word>();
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

/// A stack's new buffer.
#[repr(C)]
pub(super) struct Grown<T> {
    pub(super) items: NonNull<T>,
    pub(super) capacity: usize,
}

/// Moves the values of a stack to a larger buffer, which is that of a `Vec`.
///
/// It is `extern "C"` so that it cannot unwind. Each push would otherwise need code to drop
/// its value and all the stacks, for a failure that only a lack of memory can cause.
///
/// # Safety
/// The arguments are those of a full stack that can hold `borrowed` values with no allocation.
/// The stack takes the result as its own.
#[cold]
#[inline(never)]
pub(super) unsafe extern "C" fn grow<T>(
    items: NonNull<T>,
    len: usize,
    borrowed: usize,
) -> Grown<T> {
    let capacity = len.max(borrowed).saturating_add(len.max(4));
    // SAFETY: by the stack's invariant, a buffer past the borrowed capacity is that of a `Vec`.
    // Otherwise the values move to a new one, which has space for more than `len`.
    unsafe {
        let mut buffer = ManuallyDrop::new(Vec::new());
        if len > borrowed {
            *buffer = Vec::from_raw_parts(items.as_ptr(), len, len);
            buffer.reserve_exact(capacity - len);
        } else {
            buffer.reserve_exact(capacity);
            ptr::copy_nonoverlapping(items.as_ptr(), buffer.as_mut_ptr(), len);
        }
        Grown { items: NonNull::new_unchecked(buffer.as_mut_ptr()), capacity: buffer.capacity() }
    }
}

/// Moves some values into a `Vec` with no spare room.
/// The two calls within `Vec::with_capacity` would not be inlined into a large function.
///
/// # Safety
/// `from` points to `count` live values, which nothing else will use or drop.
#[inline(always)]
pub(super) unsafe fn moved_to_vec<T>(from: *const T, count: usize) -> Vec<T> {
    // SAFETY: the values are in one buffer already, so their size does not overflow. It is not
    // zero when it is allocated, and the new buffer has the layout that a `Vec` would give it.
    unsafe {
        let size = size_of::<T>().unchecked_mul(count);
        if size == 0 {
            return Vec::from_raw_parts(NonNull::dangling().as_ptr(), count, count);
        }
        let to = alloc(Layout::from_size_align_unchecked(size, align_of::<T>())).cast::<T>();
        if to.is_null() {
            out_of_memory(size, align_of::<T>())
        }
        // Most lists are too short to be worth a call of `memcpy`.
        match count {
            1 => ptr::copy_nonoverlapping(from, to, 1),
            2 => ptr::copy_nonoverlapping(from, to, 2),
            _ => ptr::copy_nonoverlapping(from, to, count),
        }
        Vec::from_raw_parts(to, count, count)
    }
}

/// It is `extern "C"` so that it cannot unwind, like [`grow`].
#[cold]
#[inline(never)]
extern "C" fn out_of_memory(size: usize, align: usize) -> ! {
    handle_alloc_error(Layout::from_size_align(size, align).unwrap_or(Layout::new::<()>()))
}
