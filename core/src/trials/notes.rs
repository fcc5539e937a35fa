//! How a rule went on from a place, as far as a trial has found out.
//!
//! Until its frame is popped, what a rule does depends only on its row and the text ahead.
//! A note can start at any token, so it also serves a loop that two trials enter at different items.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use crate::format::{MAX_LOOKAHEAD, Power, RowId, TerminalId};
use crate::lexer::{Lexeme, Place};
use crate::machine::FailedTrial;

/// How many offsets share one list of notes.
const BUCKET: usize = 32;

#[derive(Clone, PartialEq)]
pub(super) struct Key {
    pub(super) state: RowId,
    pub(super) min_power: Power,
    /// Where the first token starts that is not yet consumed.
    pub(super) place: Place,
    /// The tokens from there on that are lexed already, and then `INVALID`.
    pub(super) pending: [TerminalId; MAX_LOOKAHEAD],
}

pub(super) struct Note {
    pub(super) key: Key,
    /// The contextual terminals that could come after the rule, since they competed for its text.
    pub(super) context: Vec<TerminalId>,
    pub(super) exit: Exit,
    /// How many more rules were open at most.
    pub(super) height: usize,
    /// The inner trial that failed furthest ahead.
    pub(super) furthest: Option<FailedTrial>,
}

#[derive(Clone)]
pub(super) enum Exit {
    /// The whole trial has ended, with this [`Place::progress`].
    Ended { matches: bool, stop: usize },
    /// The rule is complete. These tokens are lexed but not consumed, each with its place.
    Returned { pending: Vec<(Lexeme, Option<Place>)>, next: Place, stop: usize },
}

#[derive(Default)]
pub(super) struct Notes {
    /// The number of the first bucket.
    first: usize,
    buckets: VecDeque<Vec<Note>>,
}

impl Notes {
    pub(super) fn near(&self, offset: usize) -> &[Note] {
        self.buckets.get((offset / BUCKET).wrapping_sub(self.first)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn add(&mut self, note: Note) {
        let bucket = note.key.place.offset / BUCKET;
        if self.buckets.is_empty() {
            self.first = bucket;
        }
        while bucket < self.first {
            self.buckets.push_front(Vec::new());
            self.first -= 1;
        }
        if self.buckets.len() <= bucket - self.first {
            self.buckets.resize_with(bucket - self.first + 1, Vec::new);
        }
        self.buckets[bucket - self.first].push(note);
    }

    pub(super) fn forget_before(&mut self, offset: usize) {
        while self.first < offset / BUCKET && self.buckets.pop_front().is_some() {
            self.first += 1;
        }
    }
}

/// The failure that got further, or `a` if both got equally far.
pub(super) fn further(a: Option<FailedTrial>, b: Option<FailedTrial>) -> Option<FailedTrial> {
    let stop = |failure: &Option<FailedTrial>| failure.as_ref().map(|failure| failure.stop);
    if stop(&b) > stop(&a) { b } else { a }
}
