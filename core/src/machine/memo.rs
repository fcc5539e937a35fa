//! What earlier probes found further down the stack.
//!
//! In `names = NAME names => { … } | ()`, a thousand rules may be open that
//! could all end before the next token. To learn that a token does not fit, a
//! probe must walk down past all of them, and it would for every token. So at
//! every 32nd frame the verdict is noted, and holds until that frame is popped.

use alloc::vec::Vec;

use super::probe::{Key, Verdict};

/// Frames between two depths at which verdicts are noted.
const STRIDE: usize = 32;

/// By depth, the verdicts of probes that have just popped the frame there. Each list is sorted.
#[derive(Clone, Default)]
pub(super) struct Memo(Vec<Vec<(Key, Verdict)>>);

impl Memo {
    #[inline]
    pub(super) fn notes_depth(depth: usize) -> bool {
        depth.is_multiple_of(STRIDE)
    }

    #[inline]
    pub(super) fn forget_above(&mut self, depth: usize) {
        if self.0.len() > depth / STRIDE {
            self.forget(depth / STRIDE);
        }
    }

    /// Each place that pops a frame would hold a copy of this loop.
    #[inline(never)]
    fn forget(&mut self, kept: usize) {
        self.0.truncate(kept);
    }

    #[inline]
    pub(super) fn get(&self, depth: usize, key: Key) -> Option<Verdict> {
        let known = self.0.get(depth / STRIDE - 1)?;
        place(known, key).ok().map(|index| known[index].1)
    }

    #[inline]
    pub(super) fn insert(&mut self, depth: usize, key: Key, verdict: Verdict) {
        while self.0.len() < depth / STRIDE {
            self.0.push(Vec::new());
        }
        let known = &mut self.0[depth / STRIDE - 1];
        if let Err(index) = place(known, key) {
            known.insert(index, (key, verdict));
        }
    }
}

/// Where a question is in a list, or where it belongs.
#[inline]
fn place(known: &[(Key, Verdict)], key: Key) -> Result<usize, usize> {
    known.binary_search_by_key(&key, |entry| entry.0)
}
