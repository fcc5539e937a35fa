//! More room in the caller's frame, for the first few stacks that outgrow their own.
//!
//! A large grammar has dozens of stacks, of which only a few get high: those with the items of its
//! longest lists. To move one to the heap costs more than the copy, since an allocator that is
//! asked for a large block may first merge the small ones that the values could have reused.

use core::cell::Cell;
use core::mem::MaybeUninit;

const SEGMENTS: usize = 3;
/// Firmware and wasm have short call stacks, and get none.
pub(super) const SEGMENT_BYTES: usize =
    if cfg!(all(any(unix, windows), target_pointer_width = "64")) { 8 << 10 } else { 0 };

#[repr(align(16))]
pub(super) struct Segment(pub(super) MaybeUninit<[u8; SEGMENT_BYTES]>);

/// The memory behind a [`Spare`].
pub struct SpareBuffer([Segment; SEGMENTS]);

impl SpareBuffer {
    /// One with nothing in it.
    pub const EMPTY: Self = Self([const { Segment(MaybeUninit::uninit()) }; SEGMENTS]);
}

/// The segments that no stack has taken yet.
pub struct Spare<'buffer>(Cell<&'buffer mut [Segment]>);

impl<'buffer> Spare<'buffer> {
    /// All the segments of a buffer.
    #[inline]
    pub fn new(buffer: &'buffer mut SpareBuffer) -> Self {
        Self(Cell::new(&mut buffer.0))
    }

    #[inline]
    pub(super) fn take(&self) -> Option<&'buffer mut Segment> {
        let (first, rest) = self.0.take().split_first_mut()?;
        self.0.set(rest);
        Some(first)
    }
}
