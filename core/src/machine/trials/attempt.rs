//! One running trial.
//!
//! After each token it looks for a note, and if there is none it opens one. When the rule's
//! frame is popped, the note is closed. It is kept only if it saves some work, and that work
//! then counts as one step for the notes around it. So there is one note for so many steps,
//! and no more than that many are ever taken twice.

use alloc::vec::Vec;

use super::notes::{Exit, Key, Note, Notes, further};
use crate::format::{Cell, Frame, MAX_LOOKAHEAD, RowId, Tables, TerminalId, TrialId, UNSETTLED};
use crate::lexer::{Edge, Lexeme, Place, Source};
use crate::machine::facts::{Fact, FailedTrial, Gate, Places, Reading, Wanted};
use crate::machine::probe::Configuration;
use crate::machine::step::{Run, Step, step};
use crate::machine::{Deaf, Halt, Machine};

/// The steps that a note must save.
const WORTH_A_NOTE: usize = 32;

/// What all the attempts of one outermost trial have in common.
pub(super) struct Shared<'s, 'input> {
    pub(super) tables: &'static Tables,
    pub(super) notes: &'s mut Notes,
    pub(super) source: &'s mut Source<'input>,
    /// In a stream, this may pause the trial.
    pub(super) gate: Option<Gate<'s>>,
    pub(super) is_paused: bool,
    pub(super) effort: Effort,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Effort {
    /// The steps so far that no note has saved.
    work: usize,
    steps: usize,
}

pub(super) enum Progress {
    Ended {
        matches: bool,
    },
    /// It waits for a trial from this place, which may open so many rules.
    Wants(Wanted, Place, usize),
    /// It waits for more text.
    Paused,
    TooDeep,
}

/// A note whose rule has not ended yet.
struct OpenNote {
    key: Key,
    depth: usize,
    work: usize,
    /// The attempt's own, from before the note.
    height: usize,
    furthest: Option<FailedTrial>,
}

pub(super) struct Attempt {
    wanted: Wanted,
    start: Place,
    machine: Machine,
    places: Places,
    /// The place after the last token that was lexed, and the [`Place::progress`] there.
    next: Place,
    stop: usize,
    /// Whether it has just started or consumed a token.
    is_fresh: bool,
    open: Vec<OpenNote>,
    /// Whether its last token is a [`Reading::Misfit`]. Another trial might take that, so no note may hold it.
    is_at_misfit: bool,
    /// The most rules that were open at once, since the last note was opened.
    height: usize,
    /// The inner trial that has failed furthest ahead, since then.
    furthest: Option<FailedTrial>,
}

impl Attempt {
    #[inline]
    pub(super) fn new(tables: &'static Tables) -> Self {
        Self {
            wanted: Wanted { slot: 0, trial: TrialId(0), terminal: None },
            start: Place::default(),
            machine: Machine::in_row(tables, RowId(0), 0),
            places: Places::default(),
            next: Place::default(),
            stop: 0,
            is_fresh: true,
            open: Vec::new(),
            is_at_misfit: false,
            height: 0,
            furthest: None,
        }
    }

    #[inline]
    pub(super) fn restart(&mut self, wanted: Wanted, start: Place, room: usize) {
        let machine = &mut self.machine;
        (machine.state, machine.max_depth) = (machine.tables.trials[wanted.trial].start, room);
        machine.frames.clear();
        machine.memo.forget_above(0);
        self.drop_pending();
        self.open.clear();
        (self.wanted, self.next, self.start) = (wanted, start.clone(), start);
        (self.is_fresh, self.is_at_misfit, self.height, self.furthest) = (true, false, 0, None);
    }

    #[inline]
    fn drop_pending(&mut self) {
        (self.machine.pending_len, self.machine.wanted) = (0, None);
        self.machine.facts.clear();
        self.places.0.clear();
    }

    /// Takes the answer of the trial that it has waited for.
    #[inline]
    pub(super) fn learn(&mut self, fact: Fact, furthest: Option<FailedTrial>) {
        self.include(fact.height, furthest);
        self.machine.learn(Fact { height: 0, ..fact });
    }

    #[inline]
    fn include(&mut self, height: usize, furthest: Option<FailedTrial>) {
        self.height = self.height.max(self.machine.frames.len() + height);
        self.furthest = further(self.furthest.take(), furthest);
    }

    #[inline]
    pub(super) fn advance(&mut self, shared: &mut Shared<'_, '_>) -> Progress {
        loop {
            if core::mem::take(&mut self.is_fresh)
                && let Some(progress) = self.consult_notes(shared)
            {
                return progress;
            }
            shared.effort.work += 1;
            shared.effort.steps += 1;
            let (tables, state) = (shared.tables, self.machine.state);
            match step(tables, state, &mut Stepper { attempt: self, shared }) {
                Step::Goto(state) => self.machine.state = state,
                Step::Halt(Halt::TooDeep) => return Progress::TooDeep,
                Step::Halt(Halt::Accepted) => return Progress::Ended { matches: true },
                Step::NeedsToken(_) if shared.is_paused => return Progress::Paused,
                Step::Halt(_) | Step::NeedsToken(_) => {
                    let Machine { wanted, max_depth, ref frames, .. } = self.machine;
                    let start = wanted.and_then(|wanted| self.places.at(wanted.slot).cloned());
                    return wanted
                        .zip(start)
                        .map_or(Progress::Ended { matches: false }, |(wanted, start)| {
                            Progress::Wants(wanted, start, max_depth - frames.len())
                        });
                }
            }
        }
    }

    /// Gives its answer, its own failure, and the inner one that got furthest.
    #[inline]
    pub(super) fn finish(
        &mut self,
        matches: bool,
        shared: &mut Shared<'_, '_>,
    ) -> (Fact, Option<FailedTrial>, Option<FailedTrial>) {
        while !self.open.is_empty() {
            self.close_note(shared, |attempt| Exit::Ended { matches, stop: attempt.stop });
        }
        let Wanted { slot, trial, .. } = self.wanted;
        let own =
            (!matches).then(|| FailedTrial { trial, start: self.start.clone(), stop: self.stop });
        (Fact { height: self.height, ..Fact::new(slot, trial, matches) }, own, self.furthest.take())
    }

    /// Skips to the end of the current rule if a note says where that is, and else opens one.
    #[inline]
    fn consult_notes(&mut self, shared: &mut Shared<'_, '_>) -> Option<Progress> {
        let machine = &self.machine;
        let place = self.places.at(0).unwrap_or(&self.next);
        // Most trials are over before a note would be worth its while.
        let is_long = shared.effort.steps > WORTH_A_NOTE;
        if !is_long && shared.notes.near(place.offset).is_empty() {
            return None;
        }
        let (depth, mut pending) = (machine.frames.len(), [TerminalId::INVALID; MAX_LOOKAHEAD]);
        pending
            .iter_mut()
            .zip(machine.pending_terminals())
            .for_each(|(own, terminal)| *own = terminal);
        let min_power = machine.frames.last().map(|frame| frame.min_power).unwrap_or_default();
        let key = Key { state: machine.state, min_power, place: place.clone(), pending };
        let mut notes = shared.notes.near(key.place.offset).iter();
        let Some(note) = notes.find(|note| note.key == key && note.context == self.context(depth))
        else {
            let (work, height) = (shared.effort.work, core::mem::replace(&mut self.height, depth));
            self.open.push(OpenNote { key, depth, work, height, furthest: self.furthest.take() });
            return None;
        };
        self.include(note.height, note.furthest.clone());
        if self.height > self.machine.max_depth {
            return Some(Progress::TooDeep);
        }
        match note.exit.clone() {
            Exit::Ended { matches, stop } => {
                self.stop = stop;
                Some(Progress::Ended { matches })
            }
            Exit::Returned { pending, next, stop } => {
                self.drop_pending();
                for (lexeme, place) in pending {
                    self.places.0.push(place);
                    self.machine.add_pending(lexeme);
                }
                (self.next, self.stop) = (next, stop);
                self.machine.state = self.pop(shared)?.state;
                None
            }
        }
    }

    #[inline]
    fn pop(&mut self, shared: &mut Shared<'_, '_>) -> Option<Frame> {
        while self.open.last().is_some_and(|open| open.depth == self.machine.frames.len()) {
            self.close_note(shared, |Self { machine, places, next, stop, .. }| {
                let pending = machine.pending[..machine.pending_len].iter().copied();
                Exit::Returned {
                    pending: pending.zip(places.0.iter().cloned()).collect(),
                    next: next.clone(),
                    stop: *stop,
                }
            });
        }
        self.machine.pop(&mut Deaf)
    }

    fn close_note(&mut self, shared: &mut Shared<'_, '_>, exit: impl FnOnce(&Self) -> Exit) {
        let Some(OpenNote { key, depth, work, height, furthest }) = self.open.pop() else { return };
        if shared.effort.work > work + WORTH_A_NOTE && !self.is_at_misfit {
            shared.effort.work = work + 1;
            let (context, exit) = (self.context(depth), exit(self));
            shared.notes.add(Note {
                key,
                context,
                exit,
                height: self.height - depth,
                furthest: self.furthest.clone(),
            });
        }
        self.height = self.height.max(height);
        self.furthest = further(furthest, self.furthest.take());
    }

    /// The contextual terminals that fit once the stack is less deep than this.
    #[inline]
    fn context(&mut self, depth: usize) -> Vec<TerminalId> {
        let Machine { tables, ref frames, ref mut memo, .. } = self.machine;
        let Some((top, frames)) =
            frames[..depth].split_last().filter(|_| tables.lexer.is_contextual)
        else {
            return Vec::new();
        };
        let after = Configuration { tables, state: top.state, frames, pending: &[], facts: &[] };
        let contextual = tables.lexer.patterns.iter().filter(|pattern| pattern.contextual);
        contextual
            .map(|pattern| pattern.terminal)
            .filter(|&terminal| after.accepts(terminal, memo))
            .collect()
    }

    /// Lexes one more token, unless it takes an inner trial to know which.
    #[inline]
    fn read_token(&mut self, row: RowId, shared: &mut Shared<'_, '_>) -> Option<()> {
        // After such a trial, the token is begun already and has its facts.
        if self.places.0.len() == self.machine.pending_len {
            self.places.0.push(Some(self.next.clone()));
        }
        let source = &mut *shared.source;
        source.place.clone_from(&self.next);
        let lexeme = match &mut shared.gate {
            None => next_token(&mut self.machine, source, row)?,
            Some(gate) => {
                let token = self.settled_token(source, gate);
                shared.is_paused = token.is_none() && self.machine.wanted.is_none();
                token?
            }
        };
        core::mem::swap(&mut self.next, &mut source.place);
        self.stop = self.next.progress(lexeme);
        self.machine.add_pending(lexeme);
        Some(())
    }

    /// The next token of a stream, unless it takes an inner trial or more text to know which.
    #[cold]
    #[inline]
    fn settled_token(&mut self, source: &mut Source<'_>, gate: Gate<'_>) -> Option<Lexeme> {
        let Self { machine, next, start, is_at_misfit, .. } = self;
        loop {
            (source.matcher.edge, source.is_starved) = (Edge::Clear, false);
            let lexeme = source.next(&mut |terminal| machine.admits(terminal) == Some(true));
            if machine.wanted.is_some() {
                return None;
            }
            *is_at_misfit |=
                gate(machine, source, (next, lexeme), start.offset)? == Reading::Misfit;
            if !machine.tables.is_trivia(lexeme.terminal) {
                return Some(lexeme);
            }
            // After a pause, it need not read this trivia again.
            next.clone_from(&source.place);
        }
    }
}

#[inline]
fn next_token(machine: &mut Machine, source: &mut Source<'_>, row: RowId) -> Option<Lexeme> {
    let tables = machine.tables;
    loop {
        let start = source.place.offset;
        let accepts = &mut |terminal| machine.admits(terminal) == Some(true);
        let is_plain = start > 0
            && source.list.is_none()
            && tables.lexer.layout.is_none()
            && !source.is_unfinished;
        let lexeme = match is_plain.then(|| source.matcher.direct(row, source.place.mode, start)) {
            Some((code, end)) if code < UNSETTLED => {
                crate::steps::count(end - start);
                source.place.offset = end;
                Lexeme::new(TerminalId(code), start..end)
            }
            Some(found) => source.settle(found, accepts),
            None => source.next(accepts),
        };
        if machine.wanted.is_some() || !tables.is_trivia(lexeme.terminal) {
            return machine.wanted.is_none().then_some(lexeme);
        }
    }
}

struct Stepper<'r, 's, 'input> {
    attempt: &'r mut Attempt,
    shared: &'r mut Shared<'s, 'input>,
}

impl Run for Stepper<'_, '_, '_> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        if distance == self.attempt.machine.pending_len {
            self.attempt.read_token(row, self.shared)?;
        }
        Some(self.attempt.machine.pending[distance].terminal)
    }

    #[inline]
    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.attempt.machine.answer(trial).map(|fact| fact.matches)
    }

    #[inline(always)]
    fn top(&self) -> Option<Frame> {
        self.attempt.machine.frames.last().copied()
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Frame> {
        self.attempt.pop(self.shared)
    }

    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        let Attempt { machine, places, is_fresh, height, .. } = self.attempt;
        if cell.shifts() {
            machine.shift_pending();
            machine.shift();
            places.shift();
            *is_fresh = true;
        }
        machine.call(self.shared.tables, cell)?;
        *height = machine.frames.len().max(*height);
        Ok(())
    }
}
