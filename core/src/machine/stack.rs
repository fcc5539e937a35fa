//! A stack that starts in its caller's frame, so shallow input allocates nothing.
//!
//! Its three words stay in registers through the parse loop, because nothing
//! that is not inlined ever sees its address. `docs/performance.md` has the
//! gain over `Vec` that pays for the `unsafe`.

use alloc::alloc::{Layout, alloc, handle_alloc_error};
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ptr::{self, NonNull};

const INLINE_BYTES: usize = 512;

/// The first segment of a [`Stack`].
#[repr(align(16))]
pub struct InlineBuffer(MaybeUninit<[u8; INLINE_BYTES]>);

impl InlineBuffer {
    /// One with nothing in it.
    pub const EMPTY: Self = Self(MaybeUninit::uninit());
}

/// The values of one type that wait for an action.
// Invariant: `items` has space for `capacity` values, the first `len` of them
// live. It is the buffer of a `Vec` exactly if `capacity > INLINE_CAPACITY`.
pub struct Stack<'buffer, T> {
    items: NonNull<T>,
    len: usize,
    capacity: usize,
    owns: PhantomData<(&'buffer mut InlineBuffer, T)>,
}

impl<'buffer, T> Stack<'buffer, T> {
    const INLINE_CAPACITY: usize = match size_of::<T>() {
        0 => usize::MAX,
        _ if align_of::<T>() > align_of::<InlineBuffer>() => 0,
        size => INLINE_BYTES / size,
    };

    /// An empty stack.
    #[inline]
    pub fn new(buffer: &'buffer mut InlineBuffer) -> Self {
        let items = if align_of::<T>() > align_of::<InlineBuffer>() {
            NonNull::dangling()
        } else {
            NonNull::from(&mut buffer.0).cast()
        };
        Self { items, len: 0, capacity: Self::INLINE_CAPACITY, owns: PhantomData }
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

    /// Puts a value on top.
    #[inline(always)]
    pub fn push(&mut self, value: T) {
        // If a panic in `grow` had to drop the value, it would be built in
        // memory and then copied, which stalls the processor.
        let value = ManuallyDrop::new(value);
        if self.len == self.capacity {
            // SAFETY: these are the parts of a full stack, and are replaced.
            (self.items, self.capacity) = unsafe { Self::grow(self.items, self.len) };
        }
        // SAFETY: `len < capacity`, and the slot holds no live value.
        unsafe { self.items.add(self.len).write(ManuallyDrop::into_inner(value)) };
        self.len += 1;
    }

    /// Takes the top value, if there is one.
    #[inline(always)]
    pub fn try_pop(&mut self) -> Option<T> {
        if self.len == 0 { None } else { Some(self.pop()) }
    }

    /// Takes the top value, which the table has put there.
    #[inline(always)]
    pub fn pop(&mut self) -> T {
        // On its way through an `Option`, an enum would be copied in two parts, which stalls the processor.
        let Some(top) = self.len.checked_sub(1) else { underflow() };
        self.len = top;
        // SAFETY: the slot was live, and is now past `len`. Telling the
        // compiler that it exists spares the next push its check.
        unsafe {
            core::hint::assert_unchecked(top < self.capacity);
            self.items.add(top).read()
        }
    }

    /// The top value, which the table has put there.
    #[inline(always)]
    pub fn top(&self) -> &T {
        match self.len.checked_sub(1) {
            // SAFETY: the slot is below `len`.
            Some(top) => unsafe { self.items.add(top).as_ref() },
            None => underflow(),
        }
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
        let Some(count) = self.len.checked_sub(base) else { underflow() };
        let mut list = with_capacity(count);
        self.len = base;
        // SAFETY: the `count` values were live and are now past `len`, and
        // `list` is a new buffer with space for them.
        unsafe {
            let (from, to) = (self.items.add(base).as_ptr(), list.as_mut_ptr());
            // Most lists are too short to be worth a call of `memcpy`.
            match count {
                1 => ptr::copy_nonoverlapping(from, to, 1),
                2 => ptr::copy_nonoverlapping(from, to, 2),
                _ => ptr::copy_nonoverlapping(from, to, count),
            }
            list.set_len(count);
        }
        list
    }

    /// Moves the values to a larger buffer. If it panics, nothing has changed.
    ///
    /// # Safety
    /// The arguments are those of a full stack, which takes the result as its own.
    #[cold]
    #[inline(never)]
    unsafe fn grow(items: NonNull<T>, len: usize) -> (NonNull<T>, usize) {
        let more = len.max(4);
        let mut buffer;
        if len > Self::INLINE_CAPACITY {
            // SAFETY: by the invariant this is a `Vec`'s buffer, and it is full.
            buffer = ManuallyDrop::new(unsafe { Vec::from_raw_parts(items.as_ptr(), len, len) });
            buffer.reserve(more);
        } else {
            let capacity = len.checked_add(more).expect("capacity overflow");
            buffer = ManuallyDrop::new(Vec::with_capacity(capacity));
            // SAFETY: `len` live values move to a new buffer with space for more.
            unsafe { ptr::copy_nonoverlapping(items.as_ptr(), buffer.as_mut_ptr(), len) };
        }
        // SAFETY: a `Vec`'s pointer is never null.
        (unsafe { NonNull::new_unchecked(buffer.as_mut_ptr()) }, buffer.capacity())
    }

    /// # Safety
    /// The arguments are those of a stack that is never used again.
    #[inline(never)]
    unsafe fn release(items: NonNull<T>, len: usize, capacity: usize) {
        // SAFETY: by the invariant, `len` values are live and `capacity` says
        // who owns the buffer.
        unsafe {
            if capacity > Self::INLINE_CAPACITY {
                drop(Vec::from_raw_parts(items.as_ptr(), len, capacity));
            } else {
                ptr::slice_from_raw_parts_mut(items.as_ptr(), len).drop_in_place();
            }
        }
    }
}

impl<T> Drop for Stack<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.capacity > Self::INLINE_CAPACITY || (core::mem::needs_drop::<T>() && self.len > 0) {
            // SAFETY: the stack is being dropped.
            unsafe { Self::release(self.items, self.len, self.capacity) }
        }
    }
}

/// As `Vec::with_capacity`, whose two calls would not be inlined into a large function.
#[inline(always)]
fn with_capacity<T>(capacity: usize) -> Vec<T> {
    match Layout::array::<T>(capacity) {
        // SAFETY: the layout has a size, and is that of a `Vec` with this capacity.
        Ok(layout) if layout.size() > 0 => unsafe {
            let Some(items) = NonNull::new(alloc(layout)) else { handle_alloc_error(layout) };
            Vec::from_raw_parts(items.cast().as_ptr(), 0, capacity)
        },
        // The items were on a stack, so they are not too many. They are none, or take no space.
        _ => Vec::new(),
    }
}

/// Drops a value. Unlike `drop`, it draws no warning if the value is a reference or `Copy`.
#[inline(always)]
pub fn discard<T>(_value: T) {}

#[cold]
#[inline(never)]
fn underflow() -> ! {
    unreachable!("the table takes a value that it never gave")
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
            let (mut stack, mut judge) = (Stack::new(&mut buffer), Vec::new());
            for _ in 0..random.usize(..2000) {
                match random.u8(..100) {
                    0 => {
                        let base = random.usize(..=judge.len());
                        assert_eq!(stack.split_off(base), judge.split_off(base));
                    }
                    1..20 => assert_eq!(stack.try_pop(), judge.pop()),
                    byte => {
                        judge.push(make(byte));
                        stack.push(make(byte));
                        assert_eq!(Some(stack.top()), judge.last());
                    }
                }
                assert_eq!(stack.height(), judge.len());
            }
            assert_eq!(stack.as_slice(), judge);
        }
    }

    #[test]
    fn holds_values_of_any_size_and_alignment() {
        #[derive(Clone, PartialEq, Debug)]
        #[repr(align(64))]
        struct Aligned(u8);

        behaves_like_vec(|_| ());
        behaves_like_vec(|byte| byte);
        behaves_like_vec(|byte| [byte; INLINE_BYTES + 1]);
        behaves_like_vec(Aligned);
    }

    #[test]
    fn drops_each_value_once() {
        let shared = Rc::new(());
        behaves_like_vec(|_| Rc::clone(&shared));
        assert_eq!(Rc::strong_count(&shared), 1);
    }

    #[test]
    #[should_panic = "never gave"]
    fn refuses_a_base_above_the_top() {
        let mut buffer = InlineBuffer::EMPTY;
        Stack::<u8>::new(&mut buffer).split_off(1);
    }
}
