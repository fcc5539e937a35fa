//! Bounding the depth of the values that chains build.
//!
//! To the parser, `1 + 1 + … + 1` is a loop, with no rule open. But an action that boxes its left
//! operand makes a value as deep as the chain is long, and to drop that value is a recursion.
//!
//! So beside its values, the generated code keeps a stack of their depths. A value made by an action
//! is one deeper than its deepest operand. Before each step of a chain, the code checks that the
//! new depth and the rules that are open around it stay within the limit.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Stack;
use crate::user_error::UserError;

/// How deep the parser is, and may be.
#[derive(Clone, Copy)]
pub struct Depth {
    /// How many rules are open.
    pub(crate) open: usize,
    pub(crate) limit: usize,
}

impl Depth {
    /// How many more rules may be open, or how deep a value made here may be.
    #[inline(always)]
    pub fn room(self) -> usize {
        self.limit.saturating_sub(self.open)
    }

    /// The error for a step of a chain whose value has no room. `span` is that of the step's last token.
    #[cold]
    pub fn exceeded(self, span: Range<usize>) -> Box<UserError> {
        UserError::too_deep(span, self.limit)
    }
}

/// Says whether a chain may deepen the values of a stack.
///
/// Method lookup prefers the inherent methods below, so this one answers for all other types.
pub trait MayDeepen {
    /// A value that needs no dropping owns no other, so it cannot.
    fn may_deepen(&self) -> bool;
}

impl<T, const HAS_SPARE: bool> MayDeepen for Stack<'_, T, HAS_SPARE> {
    #[inline(always)]
    fn may_deepen(&self) -> bool {
        core::mem::needs_drop::<T>()
    }
}

impl<T, const HAS_SPARE: bool> Stack<'_, Vec<T>, HAS_SPARE> {
    /// A chain makes a list longer, not deeper.
    #[inline(always)]
    pub fn may_deepen(&self) -> bool {
        false
    }
}

impl<const HAS_SPARE: bool> Stack<'_, String, HAS_SPARE> {
    /// A chain makes a string longer, not deeper.
    #[inline(always)]
    pub fn may_deepen(&self) -> bool {
        false
    }
}

impl<const HAS_SPARE: bool> Stack<'_, usize, HAS_SPARE> {
    /// Takes the top `count` depths, and gives the greatest.
    #[inline(always)]
    pub fn pop_deepest(&mut self, count: usize) -> usize {
        let mut deepest = 0;
        for _ in 0..count {
            deepest = self.pop().max(deepest);
        }
        deepest
    }
}
