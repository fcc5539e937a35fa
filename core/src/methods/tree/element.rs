//! A node or a token of a tree, in sixteen bytes.

use crate::format::{BindingId, KindId};

/// The bits of an offset or an index, which is enough for a text of 128 GiB.
const WIDTH: u32 = 37;
/// Where each field starts. The kind comes first, and then the flag.
const IS_TOKEN: u32 = 16;
const START: u32 = IS_TOKEN + 1;
const PARENT: u32 = START + WIDTH;
const AFTER: u32 = PARENT + WIDTH;

#[derive(Clone, Copy)]
pub(super) struct Element(u128);

#[expect(clippy::cast_possible_truncation, reason = "each field was a value of its type")]
impl Element {
    #[inline(always)]
    pub(super) fn token(kind: KindId, start: usize) -> Self {
        Self(u128::from(kind.0) | 1 << IS_TOKEN | (start as u128) << START)
    }

    #[inline(always)]
    pub(super) fn node(kind: KindId, start: usize) -> Self {
        Self(u128::from(kind.0) | (start as u128) << START)
    }

    /// Until it is linked, its binding has the place of its parent.
    #[inline]
    pub(super) fn bound(self, binding: BindingId) -> Self {
        self.linked(binding.0.into(), 0)
    }

    #[inline(always)]
    pub(super) fn binding(self) -> BindingId {
        BindingId(self.parent() as u16)
    }

    #[inline(always)]
    pub(super) fn linked(self, parent: usize, after: usize) -> Self {
        Self((self.0 % (1 << PARENT)) | (parent as u128) << PARENT | (after as u128) << AFTER)
    }

    #[inline(always)]
    fn field(self, first_bit: u32) -> usize {
        ((self.0 >> first_bit) % (1 << WIDTH)) as usize
    }

    #[inline(always)]
    pub(super) fn kind(self) -> KindId {
        KindId(self.0 as u16)
    }

    #[inline(always)]
    pub(super) fn is_token(self) -> bool {
        self.0 >> IS_TOKEN & 1 == 1
    }

    /// Where it starts in the text. It ends where the element after it starts.
    #[inline(always)]
    pub(super) fn start(self) -> usize {
        self.field(START)
    }

    /// The index of its parent.
    #[inline(always)]
    pub(super) fn parent(self) -> usize {
        self.field(PARENT)
    }

    /// The index past its last descendant.
    #[inline(always)]
    pub(super) fn after(self) -> usize {
        self.field(AFTER)
    }
}
