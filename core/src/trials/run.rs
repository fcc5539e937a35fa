//! One running trial.
//!
//! After each token it looks for a note on how the current rule goes on from here. If there is
//! none it *opens* one, and closes it when the rule's frame is popped. A closed note is kept only
//! if it saves [`WORTH_A_NOTE`] steps, and those steps then count as one for the notes around it.
//! So memory is one note for that many steps, and no more than that many are ever taken twice.

use alloc::vec::Vec;

use super::notes::{Exit, Key, Note, Notes, further};
use crate::format::{Cell, Frame, MAX_LOOKAHEAD, RowId, Tables, TerminalId, TrialId};
use crate::lexer::{Edge, Lexeme, Place, Source};
use crate::machine::{
    FailedTrial, Gate, GateQuestion, Machine, NullSink, Places, Runtime, Settledness, WantedFact,
};
use crate::probe::Fact;
use crate::step::{Halt, Run, Step, step};

/// The steps that a note must save.
const WORTH_A_NOTE: usize = 32;

/// What all the trials on the stack have in common.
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
    steps: usize,
    /// The steps that no note covers, with each kept note counted as one.
    unsaved: usize,
}

pub(super) enum Progress {
    Ended {
        matches: bool,
    },
    /// It waits for an inner trial, which may have `room` rules open.
    Wants {
        inner: WantedFact,
        start: Place,
        room: usize,
    },
    /// It waits for more text.
    Paused,
    TooDeep,
}

pub(super) struct Finished {
    pub(super) fact: Fact,
    /// The trial itself, if it has failed.
    pub(super) failure: Option<FailedTrial>,
    /// The inner trial that has failed furthest ahead.
    pub(super) inner_failure: Option<FailedTrial>,
}

/// A note whose rule has not ended yet.
struct OpenNote {
    key: Key,
    depth: usize,
    /// This and the fields after it are as the run had them when the note was opened.
    unsaved: usize,
    height: usize,
    furthest: Option<FailedTrial>,
}

pub(super) struct TrialRun {
    wanted: WantedFact,
    start: Place,
    machine: Machine,
    places: Places,
    /// The place after the last token that was lexed.
    next: Place,
    /// The [`Place::progress`] there.
    stop: usize,
    /// Whether it has just started or consumed a token, and so should look for a note.
    is_at_new_token: bool,
    open: Vec<OpenNote>,
    /// Whether its last token is [`Settledness::Hopeless`]. Another trial might accept what that becomes, so no note may hold it.
    is_at_unsettled_token: bool,
    /// The most rules that were open at once, since the last note was opened.
    height: usize,
    /// The inner trial that has failed furthest ahead, since then.
    furthest: Option<FailedTrial>,
}

impl TrialRun {
    /// A run that is ready to be [started](Self::restart).
    pub(super) fn new(runtime: &'static Runtime) -> Self {
        Self {
            wanted: WantedFact::at_lookahead(TrialId(0)),
            start: Place::default(),
            machine: Machine::in_row(runtime, RowId(0), 0),
            places: Places::default(),
            next: Place::default(),
            stop: 0,
            is_at_new_token: true,
            open: Vec::new(),
            is_at_unsettled_token: false,
            height: 0,
            furthest: None,
        }
    }

    /// Starts a trial, in the memory of the last one. `room` is how many rules it may have open.
    pub(super) fn restart(&mut self, wanted: WantedFact, start: Place, room: usize) {
        let machine = &mut self.machine;
        machine.state = machine.tables.trials[wanted.trial].start;
        machine.max_depth = room;
        machine.frames.clear();
        machine.memo.forget_above(0);
        self.drop_pending();
        self.open.clear();
        self.wanted = wanted;
        self.next = start.clone();
        self.start = start;
        self.is_at_new_token = true;
        self.is_at_unsettled_token = false;
        self.height = 0;
        self.furthest = None;
    }

    fn drop_pending(&mut self) {
        self.machine.clear_pending();
        self.machine.wanted = None;
        self.machine.facts.clear();
        self.places.0.clear();
    }

    /// Takes the answer of the inner trial that it has waited for.
    pub(super) fn learn(&mut self, fact: Fact, furthest: Option<FailedTrial>) {
        self.include(fact.height, furthest);
        self.machine.learn(Fact { height: 0, ..fact });
    }

    /// Accounts for work that an inner trial or a note has done from here.
    fn include(&mut self, height: usize, furthest: Option<FailedTrial>) {
        self.height = self.height.max(self.machine.depth() + height);
        self.furthest = further(self.furthest.take(), furthest);
    }

    pub(super) fn advance(&mut self, shared: &mut Shared<'_, '_>) -> Progress {
        loop {
            if core::mem::take(&mut self.is_at_new_token)
                && let Some(progress) = self.consult_notes(shared)
            {
                return progress;
            }
            shared.effort.unsaved += 1;
            shared.effort.steps += 1;
            match step(shared.tables, self.machine.state, &mut Stepper { run: self, shared }) {
                Step::Goto(state) => self.machine.state = state,
                Step::Halt(Halt::TooDeep) => return Progress::TooDeep,
                Step::Halt(Halt::Accepted) => return Progress::Ended { matches: true },
                Step::NeedsToken(_) if shared.is_paused => return Progress::Paused,
                Step::Halt(_) | Step::NeedsToken(_) => {
                    return self.inner_trial().unwrap_or(Progress::Ended { matches: false });
                }
            }
        }
    }

    /// The inner trial for which the last step has stopped, if any.
    fn inner_trial(&self) -> Option<Progress> {
        let inner = self.machine.wanted?;
        let start = self.places.at(inner.slot)?.clone();
        Some(Progress::Wants { inner, start, room: self.machine.room() })
    }

    pub(super) fn finish(&mut self, matches: bool, shared: &mut Shared<'_, '_>) -> Finished {
        while !self.open.is_empty() {
            self.close_note(shared, |run| Exit::Ended { matches, stop: run.stop });
        }
        let WantedFact { slot, trial, .. } = self.wanted;
        Finished {
            fact: Fact { height: self.height, ..Fact::new(slot, trial, matches) },
            failure: (!matches).then(|| FailedTrial {
                trial,
                start: self.start.clone(),
                stop: self.stop,
            }),
            inner_failure: self.furthest.take(),
        }
    }

    /// Skips to the end of the current rule if a note says where that is, and else opens a note.
    fn consult_notes(&mut self, shared: &mut Shared<'_, '_>) -> Option<Progress> {
        let machine = &self.machine;
        let place = self.places.at(0).unwrap_or(&self.next);
        // Most trials are over before a note would pay.
        if shared.effort.steps <= WORTH_A_NOTE && shared.notes.near(place.offset).is_empty() {
            return None;
        }
        let depth = machine.depth();
        let mut pending = [TerminalId::INVALID; MAX_LOOKAHEAD];
        for (slot, terminal) in pending.iter_mut().zip(machine.pending_terminals()) {
            *slot = terminal;
        }
        let min_power = machine.frames.last().map(|frame| frame.min_power).unwrap_or_default();
        let key = Key { state: machine.state, min_power, place: place.clone(), pending };
        let mut notes = shared.notes.near(key.place.offset).iter();
        let Some(note) = notes.find(|note| note.key == key && note.context == self.context(depth))
        else {
            self.open.push(OpenNote {
                key,
                depth,
                unsaved: shared.effort.unsaved,
                height: core::mem::replace(&mut self.height, depth),
                furthest: self.furthest.take(),
            });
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
                self.next = next;
                self.stop = stop;
                self.machine.state = self.pop(shared)?.state;
                None
            }
        }
    }

    fn pop(&mut self, shared: &mut Shared<'_, '_>) -> Option<Frame> {
        while self.open.last().is_some_and(|open| open.depth == self.machine.depth()) {
            self.close_note(shared, |run| {
                let tokens = run.machine.pending().iter().copied();
                let pending = tokens.zip(run.places.0.iter().cloned()).collect();
                Exit::Returned { pending, next: run.next.clone(), stop: run.stop }
            });
        }
        self.machine.pop(&mut NullSink)
    }

    fn close_note(&mut self, shared: &mut Shared<'_, '_>, exit: impl FnOnce(&Self) -> Exit) {
        let Some(open) = self.open.pop() else { return };
        if shared.effort.unsaved > open.unsaved + WORTH_A_NOTE && !self.is_at_unsettled_token {
            shared.effort.unsaved = open.unsaved + 1;
            shared.notes.add(Note {
                key: open.key,
                context: self.context(open.depth),
                exit: exit(self),
                height: self.height - open.depth,
                furthest: self.furthest.clone(),
            });
        }
        self.height = self.height.max(open.height);
        self.furthest = further(open.furthest, self.furthest.take());
    }

    /// The contextual terminals that are accepted once the rule at this depth has ended.
    fn context(&mut self, depth: usize) -> Vec<TerminalId> {
        let Machine { runtime, tables, ref frames, ref mut memo, .. } = self.machine;
        let Some((top, frames)) =
            frames[..depth].split_last().filter(|_| tables.lexer.is_contextual)
        else {
            return Vec::new();
        };
        let after = runtime.configuration(top.state, frames);
        let contextual = tables.lexer.patterns.iter().filter(|pattern| pattern.contextual);
        contextual
            .map(|pattern| pattern.terminal)
            .filter(|&terminal| after.accepts(terminal, memo))
            .collect()
    }

    /// Lexes one more token. Returns `None` if it takes an inner trial or more text to know which.
    fn read_token(&mut self, row: RowId, shared: &mut Shared<'_, '_>) -> Option<()> {
        // After an inner trial, the token already has its place, and facts that must be kept.
        if self.places.0.len() == self.machine.pending().len() {
            self.places.0.push(Some(self.next.clone()));
        }
        let source = &mut *shared.source;
        source.place.clone_from(&self.next);
        let lexeme = match &mut shared.gate {
            None => self.next_token(source, row)?,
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

    fn next_token(&mut self, source: &mut Source<'_>, row: RowId) -> Option<Lexeme> {
        let machine = &mut self.machine;
        loop {
            let accepts = &mut |terminal| machine.accepts_if_known(terminal) == Some(true);
            let lexeme = source.next_for_row(row, accepts);
            if machine.wanted.is_some() {
                return None;
            }
            if !machine.tables.is_trivia(lexeme.terminal) {
                return Some(lexeme);
            }
        }
    }

    /// The next token of a stream, if the gate lets it and its trivia through.
    fn settled_token(&mut self, source: &mut Source<'_>, gate: Gate<'_>) -> Option<Lexeme> {
        let machine = &mut self.machine;
        loop {
            source.matcher.edge = Edge::Clear;
            source.is_starved = false;
            let lexeme =
                source.next(&mut |terminal| machine.accepts_if_known(terminal) == Some(true));
            if machine.wanted.is_some() {
                return None;
            }
            let trial_start = self.start.offset;
            let question =
                GateQuestion { machine, source, before: &self.next, lexeme, trial_start };
            self.is_at_unsettled_token |= gate(question)? == Settledness::Hopeless;
            if !machine.tables.is_trivia(lexeme.terminal) {
                return Some(lexeme);
            }
            // After a pause, it need not read this trivia again.
            self.next.clone_from(&source.place);
        }
    }
}

struct Stepper<'r, 's, 'input> {
    run: &'r mut TrialRun,
    shared: &'r mut Shared<'s, 'input>,
}

impl Run for Stepper<'_, '_, '_> {
    #[inline(always)]
    fn terminal(&mut self, distance: usize, row: RowId) -> Option<TerminalId> {
        if distance == self.run.machine.pending().len() {
            self.run.read_token(row, self.shared)?;
        }
        Some(self.run.machine.pending()[distance].terminal)
    }

    fn trial(&mut self, trial: TrialId) -> Result<bool, Halt> {
        self.run.machine.use_fact(trial).map(|fact| fact.matches)
    }

    fn top(&self) -> Option<Frame> {
        self.run.machine.frames.last().copied()
    }

    fn pop(&mut self) -> Option<Frame> {
        self.run.pop(self.shared)
    }

    #[inline(always)]
    fn perform(&mut self, cell: Cell<'_>) -> Result<(), Halt> {
        let TrialRun { machine, places, is_at_new_token, height, .. } = self.run;
        if cell.shifts() {
            machine.shift_pending();
            machine.shift_slots();
            places.shift();
            *is_at_new_token = true;
        }
        machine.call(self.shared.tables, cell)?;
        *height = machine.depth().max(*height);
        Ok(())
    }
}
