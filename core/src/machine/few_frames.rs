//! The stack of a run that is short enough to need no heap.

use super::Halt;
use crate::format::{Cell, Frame, Op, Tables};

/// After so many steps, such a run gives up.
pub(super) const MAX_STEPS: usize = 24;
const MAX_FRAMES: usize = 8;

pub(super) struct FewFrames<'a> {
    /// The machine's own, which are popped but never changed.
    below: &'a [Frame],
    own: [Frame; MAX_FRAMES],
    depth: usize,
    room: usize,
}

impl<'a> FewFrames<'a> {
    /// `room` is how many more rules may be open.
    #[inline(always)]
    pub(super) fn above(below: &'a [Frame], room: usize) -> Self {
        Self { below, own: [Frame::default(); MAX_FRAMES], depth: 0, room }
    }

    #[inline(always)]
    pub(super) fn top(&self) -> Option<Frame> {
        self.own.get(self.depth.wrapping_sub(1)).or(self.below.last()).copied()
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<Frame> {
        if self.depth == 0 {
            return self.below.split_off_last().copied();
        }
        self.top().inspect(|_| self.depth -= 1)
    }

    /// Runs a cell's `Push`es. It is `Undecided` if they are too many.
    #[inline(always)]
    pub(super) fn call(&mut self, tables: &Tables, cell: Cell<'_>) -> Result<(), Halt> {
        if cell.calls() > 0 {
            for op in tables.last_ops(cell, cell.calls()) {
                if let Op::Push(frame) = op {
                    let slot = self.own.get_mut(self.depth).filter(|_| self.depth < self.room);
                    *slot.ok_or(Halt::Undecided)? = frame;
                    self.depth += 1;
                }
            }
        }
        Ok(())
    }
}
