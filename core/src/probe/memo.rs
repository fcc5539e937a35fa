//! What earlier probes found further down the stack.
//!
//! In `names = NAME names => { … } | ()`, a thousand rules may be open that could all end before
//! the next token. To learn that a token is refused, a probe must walk down past all of them, and
//! it would do so for every token. So at every 32nd frame the verdict is noted. It holds until that
//! frame is popped.

use alloc::vec::Vec;

use super::Verdict;

/// The number of frames between two depths at which verdicts are noted.
const STRIDE: usize = 32;

/// What a probe still had to find out, packed into numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Key {
    pub(super) question: u128,
    /// A hash of the answers of trials that it went by.
    pub(super) answers: u64,
}

/// The verdict of a probe that had just popped the frame at `depth`.
#[derive(Clone, Copy)]
pub(super) struct Note {
    pub(super) depth: usize,
    pub(super) key: Key,
    pub(super) verdict: Verdict,
}

/// For every [`STRIDE`]th depth, the verdicts there, sorted by key.
#[derive(Clone, Default)]
pub(crate) struct Memo(Vec<Vec<(Key, Verdict)>>);

impl Memo {
    pub(super) fn takes_notes_at(depth: usize) -> bool {
        depth.is_multiple_of(STRIDE)
    }

    /// Forgets what depended on frames that are gone.
    #[inline]
    pub(crate) fn forget_above(&mut self, depth: usize) {
        if self.0.len() > depth / STRIDE {
            self.truncate(depth / STRIDE);
        }
    }

    #[cold]
    fn truncate(&mut self, kept: usize) {
        self.0.truncate(kept);
    }

    pub(super) fn get(&self, depth: usize, key: Key) -> Option<Verdict> {
        let known = self.0.get(depth / STRIDE - 1)?;
        let index = known.binary_search_by_key(&key, |entry| entry.0).ok()?;
        Some(known[index].1)
    }

    pub(super) fn insert(&mut self, Note { depth, key, verdict }: Note) {
        if self.0.len() < depth / STRIDE {
            self.0.resize_with(depth / STRIDE, Vec::new);
        }
        let known = &mut self.0[depth / STRIDE - 1];
        if let Err(index) = known.binary_search_by_key(&key, |entry| entry.0) {
            known.insert(index, (key, verdict));
        }
    }
}
