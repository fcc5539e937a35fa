//! A stack that starts in its caller's frame, so shallow input allocates nothing.
//!
//! Its three words stay in registers through the parse loop, because nothing
//! that is not inlined ever sees its address. `docs/performance.md` has the
//! gain over `Vec` that pays for the `unsafe`.

mod memory;

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{MaybeUninit, needs_drop};
use core::ptr::{self, NonNull};

use memory::{Allocation, Grown, copied, grow, is_few_words, write_by_words};

use super::spare::{SEGMENT_BYTES, Segment, Spare};
use crate::format::impossible_step;

const INLINE_BYTES: usize = 512;
/// Whether to have the code that only helps the optimiser. A debug build would wait for it in vain.
const IS_TUNED: bool = cfg!(any(test, not(debug_assertions)));

/// The first segment of a [`Stack`].
#[repr(align(16))]
pub struct InlineBuffer(MaybeUninit<[u8; INLINE_BYTES]>);

impl InlineBuffer {
    /// One with nothing in it.
    pub const EMPTY: Self = Self(MaybeUninit::uninit());

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn start(&mut self) -> NonNull<u8> {
        NonNull::from(&mut self.0).cast()
    }
}

/// The values of one type that wait for an action.
// Invariant: `items` has space for `capacity` values, the first `len` of them
// live. It is the buffer of a `Vec` exactly if `capacity > BORROWED_CAPACITY`.
pub struct Stack<'buffer, T, const HAS_SPARE: bool = false> {
    items: NonNull<u8>,
    len: usize,
    capacity: usize,
    spare: Option<&'buffer Spare<'buffer>>,
    owns: PhantomData<(&'buffer mut InlineBuffer, T)>,
}

impl<'buffer, T> Stack<'buffer, T> {
    /// An empty stack.
    #[inline]
    pub fn new(buffer: &'buffer mut InlineBuffer) -> Self {
        Self::start(buffer, None)
    }
}

impl<'buffer, T> Stack<'buffer, T, true> {
    /// An empty stack that goes on in a spare segment, if one is left by then.
    #[inline]
    pub fn with_spare(buffer: &'buffer mut InlineBuffer, spare: &'buffer Spare<'buffer>) -> Self {
        Self::start(buffer, Some(spare))
    }
}

impl<'buffer, T, const HAS_SPARE: bool> Stack<'buffer, T, HAS_SPARE> {
    /// The most values that it can hold with no allocation.
    const BORROWED_CAPACITY: usize =
        Self::capacity_of(if HAS_SPARE && SEGMENT_BYTES > INLINE_BYTES {
            SEGMENT_BYTES
        } else {
            INLINE_BYTES
        });

    const fn capacity_of(bytes: usize) -> usize {
        const { assert!(align_of::<Segment>() == align_of::<InlineBuffer>()) };
        match size_of::<T>() {
            0 => usize::MAX,
            _ if align_of::<T>() > align_of::<InlineBuffer>() => 0,
            size => bytes / size,
        }
    }

    #[inline(always)]
    fn start(buffer: &'buffer mut InlineBuffer, spare: Option<&'buffer Spare<'buffer>>) -> Self {
        let items = if align_of::<T>() > align_of::<InlineBuffer>() {
            const { NonNull::<T>::dangling().cast() }
        } else {
            buffer.start()
        };
        let capacity = const { Self::capacity_of(INLINE_BYTES) };
        Self { items, len: 0, capacity, spare, owns: PhantomData }
    }

    /// # Safety
    /// The index is at most `capacity`.
    #[inline(always)]
    unsafe fn slot(&self, index: usize) -> *mut T {
        // SAFETY: it is in the buffer, or just past it.
        unsafe { self.items.as_ptr().cast::<T>().add(index) }
    }

    /// How many values it holds.
    #[inline]
    pub fn height(&self) -> usize {
        self.len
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
            self.grow_if_full();
        }
    }

    #[inline(always)]
    fn grow_if_full(&mut self) {
        if self.len == self.capacity {
            // SAFETY: it is full.
            unsafe { if HAS_SPARE { self.move_on() } else { self.move_to_heap() } }
        }
        if IS_TUNED {
            // SAFETY: it was not full, or it has grown. This spares the push its check.
            unsafe { core::hint::assert_unchecked(self.len < self.capacity) };
        }
    }

    /// # Safety
    /// The stack is full.
    #[inline(always)]
    unsafe fn move_to_heap(&mut self) {
        // SAFETY: these are the parts of a full stack, and are replaced.
        let Grown(items, capacity) = unsafe {
            grow(self.items, self.len, Self::BORROWED_CAPACITY, size_of::<T>(), align_of::<T>())
        };
        (self.items, self.capacity) = (items, capacity);
    }

    /// Moves to a spare segment if it can. It is `extern "C"` so that it cannot unwind, like [`grow`].
    ///
    /// # Safety
    /// The stack is full.
    #[cold]
    #[inline(never)]
    unsafe extern "C" fn move_on(&mut self) {
        let spare = self.spare.filter(|_| self.capacity < Self::BORROWED_CAPACITY);
        // SAFETY: the segment is this stack's alone for as long as the stack lives, and is aligned
        // and large enough for `BORROWED_CAPACITY` values. The old place is borrowed, so is not freed.
        unsafe {
            let Some(segment) = spare.and_then(Spare::take) else { return self.move_to_heap() };
            let items = NonNull::from(&mut segment.0).cast();
            self.items.copy_to_nonoverlapping(items, self.len * size_of::<T>());
            (self.items, self.capacity) = (items, Self::BORROWED_CAPACITY);
        }
    }

    /// Puts a value on top.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, value: T) {
        self.grow_if_full();
        // SAFETY: `len < capacity`, and the slot holds no live value.
        unsafe {
            let slot = self.slot(self.len);
            if const { IS_TUNED && is_few_words::<T>() } {
                write_by_words(slot, value)
            } else {
                slot.write(value)
            }
        }
        self.len += 1;
    }

    /// Takes the top value, if there is one.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn try_pop(&mut self) -> Option<T> {
        if self.len == 0 { None } else { Some(self.pop()) }
    }

    /// Takes the top value, which the table has put there.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn pop(&mut self) -> T {
        // On its way through an `Option`, an enum would be copied in two parts, which stalls the processor.
        if self.len == 0 {
            impossible_step()
        }
        self.len -= 1;
        // SAFETY: the slot was live, and is now past `len`. Telling the
        // compiler that it exists spares the next push its check.
        unsafe {
            if IS_TUNED {
                core::hint::assert_unchecked(self.len < self.capacity);
            }
            self.slot(self.len).read()
        }
    }

    /// The top value, which the table has put there.
    #[inline(always)]
    pub fn top(&self) -> &T {
        match self.len.checked_sub(1) {
            // SAFETY: the slot is below `len`.
            Some(top) => unsafe { &*self.slot(top) },
            None => impossible_step(),
        }
    }

    /// The values, from the bottom up.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn as_slice(&self) -> &[T] {
        // SAFETY: the first `len` values are live.
        unsafe { core::slice::from_raw_parts(self.slot(0), self.len) }
    }

    /// Moves the values from `base` up into a `Vec` of the exact size.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn split_off(&mut self, base: usize) -> Vec<T> {
        if base > self.len {
            impossible_step()
        }
        let count = self.len - base;
        self.len = base;
        // SAFETY: the `count` values were live and are now past `len`. The list takes their copy.
        unsafe {
            let items = copied(self.slot(base).cast(), count, size_of::<T>(), align_of::<T>());
            Vec::from_raw_parts(items.cast(), count, count)
        }
    }

    /// # Safety
    /// The arguments are those of a stack that is never used again.
    #[inline(never)]
    unsafe fn release(items: NonNull<u8>, len: usize, capacity: usize) {
        // SAFETY: by the invariant, `len` values are live and `capacity` says
        // who owns the buffer. That is freed even if a value panics as it is dropped.
        unsafe {
            let size =
                if capacity > Self::BORROWED_CAPACITY { capacity * size_of::<T>() } else { 0 };
            let _buffer = Allocation::new(items, size, align_of::<T>());
            if const { needs_drop::<T>() } {
                ptr::slice_from_raw_parts_mut(items.as_ptr().cast::<T>(), len).drop_in_place();
            }
        }
    }
}

impl<T, const HAS_SPARE: bool> Drop for Stack<'_, T, HAS_SPARE> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.capacity > Self::BORROWED_CAPACITY || (const { needs_drop::<T>() } && self.len > 0)
        {
            // SAFETY: the stack is being dropped.
            unsafe { Self::release(self.items, self.len, self.capacity) }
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

    use super::*;
    use crate::machine::SpareBuffer;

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

    #[test]
    #[cfg(debug_assertions)]
    #[should_panic = "does not fit the stacks"]
    fn refuses_a_base_above_the_top() {
        let mut buffer = InlineBuffer::EMPTY;
        Stack::<u8>::new(&mut buffer).split_off(1);
    }
}
