//! Runs of the DFA that went far and matched nothing more.
//!
//! With the tokens `a` and `a*b`, each `a` in `aaaa…` starts a run to the end
//! of the text, in hope of a `b`. But two runs that are in the same state at the
//! same offset end alike. So a long run that fails leaves its state at each
//! *checkpoint* that it passed, and a later run that arrives at one in the same
//! state stops there.
//!
//! A checkpoint never holds more states than there are bytes to the next one;
//! if it would, the checkpoints move further apart. So the memory, and the time
//! to look things up, are a constant for each byte.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::Range;

use super::longest::{Attempt, AttemptCode, SHORT_RUN};
use super::{Accepts, Matcher};
use crate::format::{DfaState, Extension, TerminalId};

/// For the tables of a lexer that [overshoots](crate::format::LexerTable::overshoots).
pub const DEAD_ENDS: Extension = Some(&AttemptCode(attempt));

/// A run of the DFA that stops at a known dead end, and notes a new one.
#[cfg_attr(not(debug_assertions), inline)]
fn attempt(
    matcher: &mut Matcher<'_>,
    initial: DfaState,
    start: usize,
    accepts: Accepts<'_>,
) -> Attempt {
    let dead_ends = DeadEnds::of(matcher).map(RefCell::borrow);
    // How far the run is new. Past this, it is that of a known dead end.
    let mut explored = start;
    let attempt = matcher.run(initial, start, accepts, |attempt, accepts| {
        let (offset, state) = attempt.stop;
        let holds = |known: &&Rc<DeadEnd>| !known.refused.iter().any(|&terminal| accepts(terminal));
        let Some(dead_ends) = &dead_ends else {
            explored = offset;
            return false;
        };
        let known = dead_ends.after(explored, offset, state).find(holds);
        match known {
            Some(known) => {
                attempt.stop = known.stop;
                known.refused.iter().for_each(|&terminal| attempt.refuse(terminal));
            }
            None => explored = offset,
        }
        known.is_some()
    });
    drop(dead_ends);
    let (end, state) = attempt.best.map_or((start, initial), |(_, end, state)| (end, state));
    if explored > end + SHORT_RUN {
        remember(matcher, &attempt, state, end..explored);
    }
    attempt
}

/// Notes the part of a run that led to no match. It began in `state`.
#[cold]
#[inline]
fn remember(
    matcher: &mut Matcher<'_>,
    attempt: &Attempt,
    mut state: DfaState,
    failed: Range<usize>,
) {
    let dead_end = Rc::new(DeadEnd { stop: attempt.stop, refused: attempt.refused.clone() });
    matcher.dead_ends.get_or_insert_with(|| Rc::new(RefCell::new(DeadEnds::new())));
    let Some(mut dead_ends) = DeadEnds::of(matcher).map(RefCell::borrow_mut) else { return };
    let mut offset = failed.start;
    for (character, end) in matcher.text.characters(offset).take_while(|own| own.1 <= failed.end) {
        crate::steps::count(1);
        state = matcher.lexer.step(state, character);
        dead_ends.note(offset, end, state, &dead_end);
        offset = end;
    }
}

/// How a run ended.
struct DeadEnd {
    /// Where it stopped, and in which state.
    stop: (usize, DfaState),
    /// The contextual terminals that matched on its way. It is a dead end only while they are refused.
    refused: Vec<TerminalId>,
}

struct DeadEnds {
    /// The bytes from one checkpoint to the next. It is a power of two.
    spacing: usize,
    /// From the start of the text.
    checkpoints: Vec<Vec<(DfaState, Rc<DeadEnd>)>>,
}

impl DeadEnds {
    #[inline]
    fn new() -> Self {
        Self { spacing: SHORT_RUN, checkpoints: Vec::new() }
    }

    #[inline]
    fn of<'a>(matcher: &'a Matcher<'_>) -> Option<&'a RefCell<Self>> {
        matcher.dead_ends.as_ref()?.downcast_ref()
    }

    /// The checkpoint that a character with these ends reaches, if any.
    #[inline]
    fn reached(&self, start: usize, end: usize) -> Option<usize> {
        let shift = self.spacing.trailing_zeros();
        (start >> shift != end >> shift).then_some(end >> shift)
    }

    /// How the runs ended that were in `state` after the character from `start` to `end`.
    #[inline]
    fn after(
        &self,
        start: usize,
        end: usize,
        state: DfaState,
    ) -> impl Iterator<Item = &Rc<DeadEnd>> {
        let runs = self.reached(start, end).and_then(|index| self.checkpoints.get(index));
        crate::steps::count(runs.map_or(0, Vec::len));
        runs.into_iter().flatten().filter(move |run| run.0 == state).map(|run| &run.1)
    }

    /// Notes that a failed run was in `state` after the character from `start` to `end`.
    #[inline]
    fn note(&mut self, start: usize, end: usize, state: DfaState, dead_end: &Rc<DeadEnd>) {
        let Some(index) = self.reached(start, end) else { return };
        while self.checkpoints.len() <= index {
            self.checkpoints.push(Vec::new());
        }
        self.checkpoints[index].push((state, Rc::clone(dead_end)));
        if self.checkpoints[index].len() > self.spacing {
            self.spacing *= 2;
            self.checkpoints.clear();
        }
    }
}
