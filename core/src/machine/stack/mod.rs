//! A stack that starts in its caller's frame, so shallow input allocates nothing.
//!
//! Its three words stay in registers through the parse loop, because nothing
//! that is not inlined ever sees its address. `docs/performance.md` has the
//! gain over `Vec` that pays for the `unsafe`.

mod memory;
mod raw;

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::needs_drop;
use core::ptr::{self, NonNull};

use memory::{Allocation, copied, is_few_words, write_by_words};
pub use raw::InlineBuffer;
use raw::{RawStack, Slots};

use super::spare::Spare;
use crate::format::impossible_step;

/// Whether to have the code that only helps the optimiser. A debug build would wait for it in vain.
const IS_TUNED: bool = cfg!(any(test, not(debug_assertions)));

/// The values of one type that wait for an action.
// Invariant: `raw` was made with `SLOTS`, and its live values are `T`s.
pub struct Stack<'buffer, T, const HAS_SPARE: bool = false> {
    raw: RawStack<'buffer>,
    owns: PhantomData<(&'buffer mut InlineBuffer, T)>,
}

impl<'buffer, T> Stack<'buffer, T> {
    /// An empty stack.
    #[inline]
    pub fn new(buffer: &'buffer mut InlineBuffer) -> Self {
        Self { raw: RawStack::new(buffer, None, Self::SLOTS), owns: PhantomData }
    }
}

impl<'buffer, T> Stack<'buffer, T, true> {
    /// An empty stack that goes on in a spare segment, if one is left by then.
    #[inline]
    pub fn with_spare(buffer: &'buffer mut InlineBuffer, spare: &'buffer Spare<'buffer>) -> Self {
        Self { raw: RawStack::new(buffer, Some(spare), Self::SLOTS), owns: PhantomData }
    }
}

impl<T, const HAS_SPARE: bool> Stack<'_, T, HAS_SPARE> {
    const SLOTS: &'static Slots = &Slots::of::<T>(HAS_SPARE);

    /// How many values it holds.
    #[inline]
    pub fn height(&self) -> usize {
        self.raw.len
    }

    /// Gives the value back, and so tells the compiler its type.
    #[inline(always)]
    pub fn typed(&self, value: T) -> T {
        value
    }

    /// Lets the next push do without its check.
    #[inline(always)]
    pub fn make_room(&mut self) {
        if IS_TUNED {
            // SAFETY: the slots are its own.
            unsafe { self.raw.free_slot(Self::SLOTS) };
        }
    }

    /// Puts a value on top.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        // SAFETY: the slots are its own, and a free one holds no live value.
        unsafe {
            let slot = self.raw.free_slot(Self::SLOTS) as *mut T;
            if const { IS_TUNED && is_few_words::<T>() } {
                write_by_words(slot, value)
            } else {
                ptr::write(slot, value)
            }
        }
        self.raw.len += 1;
    }

    /// Takes the top value, if there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_pop(&mut self) -> Option<T> {
        if self.raw.len == 0 { None } else { Some(self.pop()) }
    }

    /// Takes the top value, which the table has put there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> T {
        // On its way through an `Option`, an enum would be copied in two parts, which stalls the processor.
        // SAFETY: the slots are its own. The value was live, and is now off the stack.
        unsafe { (self.raw.pop(Self::SLOTS) as *mut T).read() }
    }

    /// The top value, which the table has put there.
    #[inline(always)]
    pub fn top(&self) -> &T {
        self.as_slice().last().unwrap_or_else(|| impossible_step())
    }

    /// The values, from the bottom up.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_slice(&self) -> &[T] {
        // SAFETY: the first `len` values are live.
        unsafe { core::slice::from_raw_parts(self.raw.items.as_ptr().cast(), self.raw.len) }
    }

    /// Moves the values from `base` up into a `Vec` of the exact size.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn split_off(&mut self, base: usize) -> Vec<T> {
        if base > self.raw.len {
            impossible_step()
        }
        let count = self.raw.len - base;
        self.raw.len = base;
        // SAFETY: the `count` values were live and are now past `len`. The list takes their copy.
        unsafe {
            let Slots { size, align, .. } = *Self::SLOTS;
            let items = copied(self.raw.slot(base, Self::SLOTS), count, size, align);
            Vec::from_raw_parts(items as *mut T, count, count)
        }
    }

    /// # Safety
    /// The arguments are those of a stack that is never used again.
    #[inline(never)]
    unsafe fn release(items: NonNull<u8>, len: usize, capacity: usize) {
        let Slots { size, align, borrowed, .. } = *Self::SLOTS;
        // SAFETY: by the invariant, `len` values are live and `capacity` says
        // who owns the buffer. That is freed even if a value panics as it is dropped.
        unsafe {
            let _buffer = Allocation::new(
                items,
                if capacity > borrowed { capacity * size } else { 0 },
                align,
            );
            if const { needs_drop::<T>() } {
                ptr::drop_in_place(ptr::slice_from_raw_parts_mut(items.as_ptr() as *mut T, len));
            }
        }
    }
}

impl<T, const HAS_SPARE: bool> Drop for Stack<'_, T, HAS_SPARE> {
    #[inline(always)]
    fn drop(&mut self) {
        let RawStack { items, len, capacity, .. } = self.raw;
        if capacity > Self::SLOTS.borrowed || (const { needs_drop::<T>() } && len > 0) {
            // SAFETY: the stack is being dropped.
            unsafe { Self::release(items, len, capacity) }
        }
    }
}

/// Drops a value. Unlike `drop`, it draws no warning if the value is a reference or `Copy`.
#[inline(always)]
pub fn discard<T>(_value: T) {}

#[cfg(test)]
mod tests {
    use std::fmt::Debug;
    use std::rc::Rc;

    use super::raw::INLINE_BYTES;
    use super::*;
    use crate::machine::spare::{SEGMENT_BYTES, SpareBuffer};

    fn behaves_like_vec<T: Clone + PartialEq + Debug>(make: impl Fn(u8) -> T) {
        for seed in 0..20 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (mut own, mut buffers) = (InlineBuffer::EMPTY, [InlineBuffer::EMPTY; 5]);
            exercise(&mut [Stack::new(&mut own)], &mut random, &make);

            // They are more than the spare has segments.
            let mut segments = SpareBuffer::EMPTY;
            let spare = Spare::new(&mut segments);
            exercise(
                &mut buffers.each_mut().map(|own| Stack::with_spare(own, &spare)),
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
            let (stack, judge) = (&mut stacks[index], &mut judges[index]);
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

    /// AddressSanitizer would also see it if the buffer were not freed.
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

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic = "does not fit the stacks"]
    fn refuses_a_base_above_the_top() {
        let mut buffer = InlineBuffer::EMPTY;
        Stack::<u8>::new(&mut buffer).split_off(1);
    }
}
