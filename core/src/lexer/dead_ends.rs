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

use super::longest::{DfaRun, SHORT_RUN};
use super::{Accepts, Matcher};
use crate::format::{DfaState, TerminalId};

impl Matcher<'_> {
    /// A run of the DFA that stops at a known dead end, and notes a new one.
    pub(super) fn run_to_dead_end(
        &mut self,
        initial: DfaState,
        start: usize,
        accepts: Accepts<'_>,
    ) -> DfaRun {
        let dead_ends = self.dead_ends.as_deref().map(RefCell::borrow);
        // How far the run is new. Past this, it is that of a known dead end.
        let mut explored = start;
        let run = self.run(initial, start, accepts, |run, accepts| {
            let (offset, state) = run.stop;
            let holds = |known: &&DeadEnd| !known.refused.iter().any(|&terminal| accepts(terminal));
            let known =
                dead_ends.as_ref().and_then(|all| all.after(explored..offset, state).find(holds));
            match known {
                Some(known) => {
                    run.stop = known.stop;
                    known.refused.iter().for_each(|&terminal| run.refuse(terminal));
                }
                None => explored = offset,
            }
            known.is_some()
        });
        drop(dead_ends);
        let (end, state) = run.best.map_or((start, initial), |(_, end, state)| (end, state));
        if self.table.overshoots && explored > end + SHORT_RUN {
            self.remember(&run, state, end..explored);
        }
        run
    }

    /// Notes the part of a run that led to no match. It began in `state`.
    #[cold]
    fn remember(&mut self, run: &DfaRun, mut state: DfaState, failed: Range<usize>) {
        let dead_end = Rc::new(DeadEnd { stop: run.stop, refused: run.refused.clone() });
        let mut dead_ends = self.dead_ends.get_or_insert_default().borrow_mut();
        let mut start = failed.start;
        for (character, end) in
            self.text.characters(start).take_while(|&(_, end)| end <= failed.end)
        {
            crate::work::count(1);
            state = self.table.step(state, character);
            dead_ends.note(start..end, state, &dead_end);
            start = end;
        }
    }
}

/// How a run ended.
struct DeadEnd {
    /// Where it stopped, and in which state.
    stop: (usize, DfaState),
    /// The contextual terminals that matched on its way. It is a dead end only while they are refused.
    refused: Vec<TerminalId>,
}

pub(super) struct DeadEnds {
    /// The bytes from one checkpoint to the next. It is a power of two.
    spacing: usize,
    /// From the start of the text.
    checkpoints: Vec<Vec<(DfaState, Rc<DeadEnd>)>>,
}

impl Default for DeadEnds {
    fn default() -> Self {
        Self { spacing: SHORT_RUN, checkpoints: Vec::new() }
    }
}

impl DeadEnds {
    /// The checkpoint that the character with this span reaches, if any.
    fn reached(&self, character: Range<usize>) -> Option<usize> {
        let shift = self.spacing.trailing_zeros();
        (character.start >> shift != character.end >> shift).then_some(character.end >> shift)
    }

    /// How the runs ended that were in `state` after a character.
    fn after(&self, character: Range<usize>, state: DfaState) -> impl Iterator<Item = &DeadEnd> {
        let runs = self.reached(character).and_then(|index| self.checkpoints.get(index));
        crate::work::count(runs.map_or(0, Vec::len));
        runs.into_iter().flatten().filter(move |run| run.0 == state).map(|run| &*run.1)
    }

    /// Notes that a failed run was in `state` after a character.
    fn note(&mut self, character: Range<usize>, state: DfaState, dead_end: &Rc<DeadEnd>) {
        let Some(index) = self.reached(character) else { return };
        if self.checkpoints.len() <= index {
            self.checkpoints.resize_with(index + 1, Vec::new);
        }
        self.checkpoints[index].push((state, Rc::clone(dead_end)));
        if self.checkpoints[index].len() > self.spacing {
            self.spacing *= 2;
            self.checkpoints.clear();
        }
    }
}
