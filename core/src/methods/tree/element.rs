//! A node or a token of a tree, in sixteen bytes.

use crate::format::{BindingId, KindId};

/// The bits of an offset or an index, which is enough for a text of 128 GiB.
const WIDTH: u32 = 37;
/// Where the fields of `Element::fields` start. The kind comes first.
const IS_TOKEN: u32 = 16;
const START: u32 = IS_TOKEN + 1;
const PARENT_TOP: u32 = START + WIDTH;
/// So many bits of the parent's index fit in `Element::links`. Only a huge tree has any others.
const PARENT_BITS: u32 = u64::BITS - WIDTH;

/// Two words take fewer instructions than one `u128`, across whose halves the fields would lie.
#[derive(Clone, Copy)]
pub(super) struct Element {
    fields: u64,
    links: u64,
}

#[expect(clippy::cast_possible_truncation, reason = "each field was a value of its type")]
impl Element {
    #[inline(always)]
    pub(super) fn token(kind: KindId, start: usize) -> Self {
        Self { fields: u64::from(kind.0) | 1 << IS_TOKEN, links: 0 }.starting_at(start)
    }

    #[inline(always)]
    pub(super) fn node(kind: KindId, start: usize) -> Self {
        Self { fields: kind.0.into(), links: 0 }.starting_at(start)
    }

    /// Its start must have been 0.
    #[inline(always)]
    pub(super) fn starting_at(self, start: usize) -> Self {
        Self { fields: self.fields | (start as u64) << START, ..self }
    }

    /// Until it is linked, its binding has the place of the links.
    #[inline]
    pub(super) fn bound(self, binding: BindingId) -> Self {
        Self { links: binding.0.into(), ..self }
    }

    #[inline(always)]
    pub(super) fn binding(self) -> BindingId {
        BindingId(self.links as u16)
    }

    /// It must not have been linked before.
    #[inline(always)]
    pub(super) fn linked(self, parent: usize, after: usize) -> Self {
        let parent = parent as u64;
        let after = after as u64;
        Self {
            fields: self.fields | parent >> PARENT_BITS << PARENT_TOP,
            links: parent << WIDTH | after,
        }
    }

    #[inline(always)]
    pub(super) fn kind(self) -> KindId {
        KindId(self.fields as u16)
    }

    #[inline(always)]
    pub(super) fn is_token(self) -> bool {
        self.fields >> IS_TOKEN & 1 == 1
    }

    /// Where it starts in the text. It ends where the element after it starts.
    #[inline(always)]
    pub(super) fn start(self) -> usize {
        ((self.fields >> START) % (1 << WIDTH)) as usize
    }

    /// The index of its parent.
    #[inline(always)]
    pub(super) fn parent(self) -> usize {
        (self.fields >> PARENT_TOP << PARENT_BITS | self.links >> WIDTH) as usize
    }

    /// The index past its last descendant.
    #[inline(always)]
    pub(super) fn after(self) -> usize {
        (self.links % (1 << WIDTH)) as usize
    }
}
