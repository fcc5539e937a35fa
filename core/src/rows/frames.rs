//! The stack of open rules, for compiled rows.

use core::mem::replace;

use crate::format::{Frame, Power, RowId};
use crate::values::{Depth, InlineBuffer, Stack};

/// The rules that wait for the ones they called.
pub struct Frames<'buffer> {
    /// It is read for each operator, so it is kept apart, in a register.
    top: Frame,
    /// The frames below the top, over a blank one.
    stack: Stack<'buffer, Frame>,
    max_depth: usize,
    /// The least depth since the frames were last [shown](Self::show).
    least_depth: usize,
}

/// The frames as a probe sees them.
#[derive(Clone, Copy, Default)]
pub(super) struct ShownFrames<'a> {
    pub(super) frames: &'a [Frame],
    /// How many of them are as they were when they were last shown.
    pub(super) unchanged: usize,
}

impl<'buffer> Frames<'buffer> {
    /// No frames.
    #[inline(always)]
    pub fn new(buffer: &'buffer mut InlineBuffer, max_depth: usize) -> Self {
        Self { top: Frame::default(), stack: Stack::new(buffer), max_depth, least_depth: 0 }
    }

    /// Calls a rule. Returns false if that would nest too deep.
    #[inline(always)]
    pub fn push(&mut self, state: u16, min_power: u16) -> bool {
        if self.stack.height() >= self.max_depth {
            return false;
        }
        let frame = Frame { state: RowId(state), min_power: Power(min_power) };
        self.stack.push(replace(&mut self.top, frame));
        true
    }

    /// Calls some rules, the outermost first. Large rows are too many to each hold a copy of
    /// [`push`](Self::push). Each frame is its state, with its power in the high half.
    #[inline(never)]
    pub fn push_all<const N: usize>(&mut self, frames: [u32; N]) -> bool {
        #[expect(clippy::cast_possible_truncation, reason = "it takes the halves apart")]
        frames.into_iter().all(|frame| self.push(frame as u16, (frame >> 16) as u16))
    }

    /// Ends a rule, and gives the frame of its caller.
    #[inline(always)]
    pub fn pop(&mut self) -> Frame {
        crate::work::count(1);
        let caller = self.stack.pop();
        replace(&mut self.top, caller)
    }

    /// The same, for rows that ask probes. What those have learnt of a frame must go with the frame.
    #[inline(always)]
    pub fn pop_probed(&mut self) -> Frame {
        let frame = self.pop();
        self.least_depth = self.least_depth.min(self.stack.height());
        frame
    }

    /// The frame of the current rule's caller.
    #[inline(always)]
    pub fn top(&self) -> Frame {
        self.top
    }

    /// How many rules are open, and may be.
    #[inline(always)]
    pub fn depth(&self) -> Depth {
        Depth { open: self.stack.height(), limit: self.max_depth }
    }

    /// Calls `look` with all the frames in one slice.
    #[inline(always)]
    pub(super) fn show<T>(&mut self, look: impl FnOnce(ShownFrames<'_>) -> T) -> T {
        self.stack.push(self.top);
        let unchanged = replace(&mut self.least_depth, usize::MAX);
        let seen = look(ShownFrames { frames: &self.stack.as_slice()[1..], unchanged });
        self.stack.pop();
        seen
    }
}
