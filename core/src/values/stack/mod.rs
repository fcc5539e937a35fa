//! A stack that starts in its caller's frame, so shallow input allocates nothing.
//!
//! Its three words stay in registers through the parse loop, because nothing that is not inlined
//! ever sees its address. `docs/architecture.md` has the gain over `Vec` that pays for the `unsafe`.

mod memory;
mod spare;

use alloc::vec::Vec;
use core::hint::assert_unchecked;
use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};
use core::ptr::{self, NonNull};

use memory::{Grown, grow, is_few_words, moved_to_vec, write_by_words};
use spare::{SEGMENT_BYTES, Segment};
pub use spare::{Spare, SpareBuffer};

use crate::hint::impossible_step;

const INLINE_BYTES: usize = 512;

/// The memory in which a [`Stack`] starts.
#[repr(align(16))]
pub struct InlineBuffer(MaybeUninit<[u8; INLINE_BYTES]>);

impl InlineBuffer {
    /// One with nothing in it.
    pub const EMPTY: Self = Self(MaybeUninit::uninit());
}

/// The values of one type that wait for an action.
// Invariant: `items` has space for `capacity` values, and the first `len` of them are live.
// It is the buffer of a `Vec` exactly if `capacity > Self::BORROWED`.
pub struct Stack<'buffer, T, const HAS_SPARE: bool = false> {
    items: NonNull<T>,
    len: usize,
    capacity: usize,
    spare: Option<&'buffer Spare<'buffer>>,
    owns: PhantomData<(&'buffer mut InlineBuffer, T)>,
}

impl<'buffer, T> Stack<'buffer, T> {
    /// An empty stack.
    #[inline(always)]
    pub fn new(buffer: &'buffer mut InlineBuffer) -> Self {
        Self::in_buffer(buffer, None)
    }
}

impl<'buffer, T> Stack<'buffer, T, true> {
    /// An empty stack that moves to a spare segment when it is full, if one is left by then.
    #[inline(always)]
    pub fn with_spare(buffer: &'buffer mut InlineBuffer, spare: &'buffer Spare<'buffer>) -> Self {
        Self::in_buffer(buffer, Some(spare))
    }
}

/// How many `T`s fit in a buffer of this size that is aligned as an [`InlineBuffer`] is.
const fn capacity_of<T>(bytes: usize) -> usize {
    const { assert!(align_of::<Segment>() == align_of::<InlineBuffer>()) };
    match size_of::<T>() {
        0 => usize::MAX,
        _ if align_of::<T>() > align_of::<InlineBuffer>() => 0,
        size => bytes / size,
    }
}

impl<'buffer, T, const HAS_SPARE: bool> Stack<'buffer, T, HAS_SPARE> {
    /// The most values that it can hold with no allocation.
    const BORROWED: usize = capacity_of::<T>(if HAS_SPARE && SEGMENT_BYTES > INLINE_BYTES {
        SEGMENT_BYTES
    } else {
        INLINE_BYTES
    });

    #[inline(always)]
    fn in_buffer(
        buffer: &'buffer mut InlineBuffer,
        spare: Option<&'buffer Spare<'buffer>>,
    ) -> Self {
        let items = if const { align_of::<T>() > align_of::<InlineBuffer>() } {
            NonNull::dangling()
        } else {
            NonNull::from(&mut buffer.0).cast()
        };
        let capacity = const { capacity_of::<T>(INLINE_BYTES) };
        Self { items, len: 0, capacity, spare, owns: PhantomData }
    }

    /// How many values it holds.
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.len
    }

    /// Gives the value back, and so tells the compiler its type.
    #[inline(always)]
    pub fn typed(&self, value: T) -> T {
        value
    }

    /// Grows if it is full, so that the next push needs no check.
    #[inline(always)]
    pub fn make_room(&mut self) {
        // SAFETY: it moves only if it is full, and has room afterwards.
        unsafe {
            if self.len == self.capacity {
                if HAS_SPARE { self.move_to_spare() } else { self.move_to_heap() }
            }
            assert_unchecked(self.len < self.capacity);
        }
    }

    /// Puts a value on top.
    #[inline(always)]
    pub fn push(&mut self, value: T) {
        self.make_room();
        // SAFETY: the slot is within the capacity, and holds no live value.
        unsafe {
            let slot = self.items.as_ptr().add(self.len);
            if const { is_few_words::<T>() } {
                write_by_words(slot, value);
            } else {
                slot.write(value);
            }
        }
        self.len += 1;
    }

    /// Takes the top value, if there is one.
    #[inline(always)]
    pub fn try_pop(&mut self) -> Option<T> {
        if self.len == 0 { None } else { Some(self.pop()) }
    }

    /// Takes the top value, which the table has put there.
    // On its way through an `Option`, an enum would be copied in two parts, which stalls the processor.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        let Some(top) = self.len.checked_sub(1) else { impossible_step() };
        self.len = top;
        // SAFETY: the value was live, and is now off the stack. Its slot is within the capacity,
        // and to say so spares the next push its check.
        unsafe {
            assert_unchecked(top < self.capacity);
            self.items.as_ptr().add(top).read()
        }
    }

    /// The top value, which the table has put there.
    #[inline(always)]
    pub fn top(&self) -> &T {
        self.as_slice().last().unwrap_or_else(|| impossible_step())
    }

    /// The values, from the bottom up.
    #[inline(always)]
    pub fn as_slice(&self) -> &[T] {
        // SAFETY: the first `len` values are live.
        unsafe { core::slice::from_raw_parts(self.items.as_ptr(), self.len) }
    }

    /// Moves the values from `base` up into a `Vec` of the exact size.
    #[inline(always)]
    pub fn split_off(&mut self, base: usize) -> Vec<T> {
        let Some(count) = self.len.checked_sub(base) else { impossible_step() };
        self.len = base;
        // SAFETY: the `count` values were live, and are now past `len`.
        unsafe { moved_to_vec(self.items.as_ptr().add(base), count) }
    }

    /// # Safety
    /// It is full.
    #[inline(always)]
    unsafe fn move_to_heap(&mut self) {
        // SAFETY: these are the parts of a full stack, and they are replaced.
        let Grown { items, capacity } = unsafe { grow(self.items, self.len, Self::BORROWED) };
        self.items = items;
        self.capacity = capacity;
    }

    /// Moves to a spare segment, or else to the heap. Like [`grow`], it is `extern "C"` so that it cannot unwind.
    ///
    /// # Safety
    /// It is full.
    #[cold]
    #[inline(never)]
    unsafe extern "C" fn move_to_spare(&mut self) {
        let spare = self.spare.filter(|_| self.capacity < Self::BORROWED);
        // SAFETY: the segment is this stack's alone for as long as the stack lives, and is aligned
        // and large enough for `BORROWED` values. The old place is borrowed, so it is not freed.
        unsafe {
            let Some(segment) = spare.and_then(Spare::take) else { return self.move_to_heap() };
            let items = NonNull::from(&mut segment.0).cast();
            self.items.copy_to_nonoverlapping(items, self.len);
            self.items = items;
            self.capacity = Self::BORROWED;
        }
    }

    /// Drops the values, and frees the buffer if the stack owns it.
    ///
    /// # Safety
    /// The arguments are the parts of a stack that is never used again.
    #[inline(never)]
    unsafe fn release(items: NonNull<T>, len: usize, capacity: usize) {
        // SAFETY: by the invariant, `len` values are live, and `capacity` says who owns the buffer.
        unsafe {
            if capacity > Self::BORROWED {
                drop(Vec::from_raw_parts(items.as_ptr(), len, capacity));
            } else {
                ptr::drop_in_place(ptr::slice_from_raw_parts_mut(items.as_ptr(), len));
            }
        }
    }
}

impl<T, const HAS_SPARE: bool> Drop for Stack<'_, T, HAS_SPARE> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.capacity > Self::BORROWED || (const { needs_drop::<T>() } && self.len > 0) {
            // SAFETY: the stack is being dropped.
            unsafe { Self::release(self.items, self.len, self.capacity) }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fmt::Debug;
    use std::rc::Rc;

    use super::*;

    fn behaves_like_vec<T: Clone + PartialEq + Debug>(make: impl Fn(u8) -> T) {
        for seed in 0..20 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut buffer = InlineBuffer::EMPTY;
            exercise(&mut [Stack::new(&mut buffer)], &mut random, &make);

            // There are more stacks than spare segments.
            let mut buffers = [InlineBuffer::EMPTY; 5];
            let mut segments = SpareBuffer::EMPTY;
            let spare = Spare::new(&mut segments);
            exercise(
                &mut buffers.each_mut().map(|buffer| Stack::with_spare(buffer, &spare)),
                &mut random,
                &make,
            );
        }
    }

    fn exercise<T: Clone + PartialEq + Debug, const HAS_SPARE: bool>(
        stacks: &mut [Stack<'_, T, HAS_SPARE>],
        random: &mut fastrand::Rng,
        make: impl Fn(u8) -> T,
    ) {
        let mut judges = std::vec![Vec::new(); stacks.len()];
        for _ in 0..random.usize(..2000 * stacks.len()) {
            let index = random.usize(..stacks.len());
            let stack = &mut stacks[index];
            let judge = &mut judges[index];
            match random.u8(..100) {
                0 => {
                    let base = random.usize(..=judge.len());
                    assert_eq!(stack.split_off(base), judge.split_off(base));
                }
                1..20 => assert_eq!(stack.try_pop(), judge.pop()),
                20..25 => stack.make_room(),
                byte => {
                    judge.push(make(byte));
                    stack.push(make(byte));
                    assert_eq!(Some(stack.top()), judge.last());
                }
            }
            assert_eq!(stack.height(), judge.len());
        }
        assert!(stacks.iter().map(Stack::as_slice).eq(&judges));
    }

    #[test]
    fn holds_values_of_any_size_and_alignment() {
        #[derive(Clone, PartialEq, Debug)]
        #[repr(align(64))]
        struct Aligned(u8);

        behaves_like_vec(|_| ());
        behaves_like_vec(|byte| byte);
        behaves_like_vec(|byte| [byte; INLINE_BYTES + 1]);
        behaves_like_vec(|byte| [byte; SEGMENT_BYTES + 1]);
        behaves_like_vec(Aligned);
        behaves_like_vec(|byte| (byte, std::format!("{byte}"), byte.checked_sub(50)));
        behaves_like_vec(|byte| [usize::from(byte); 8]);
    }

    #[test]
    fn drops_each_value_once() {
        let shared = Rc::new(());
        behaves_like_vec(|_| Rc::clone(&shared));
        assert_eq!(Rc::strong_count(&shared), 1);
    }

    /// A memory checker would also see it if the buffer were not freed.
    #[test]
    fn a_value_that_panics_as_it_is_dropped_leaks_no_other() {
        struct Fragile(Option<Rc<()>>);

        impl Drop for Fragile {
            fn drop(&mut self) {
                assert!(self.0.is_some(), "this one panics");
            }
        }

        let shared = Rc::new(());
        let outcome = std::panic::catch_unwind(|| {
            let mut buffer = InlineBuffer::EMPTY;
            let mut stack = Stack::new(&mut buffer);
            for index in 0..INLINE_BYTES {
                stack.push(Fragile((index != 3).then(|| Rc::clone(&shared))));
            }
        });
        assert!(outcome.is_err());
        assert_eq!(Rc::strong_count(&shared), 1);
    }
}
