//! Finding out whether a growing text holds all that decides a sentence.
//!
//! The scout reads as the parser would, but runs no action, and *stalls* at a lexeme that more text
//! could change. It keeps the machine as it is there, any trial that is running, and the DFA's
//! state within that lexeme. So the text may come a byte at a time, and each is read only a few times.
//!
//! A `#[scan]` callback is kept halfway only if it is `#[resumable]`. Any other has to start again.

mod scanning;
mod stall;
mod watch;

pub(super) use stall::Outlooks;
use stall::Stall;
use watch::{Interest, Lexed, Watch};

use crate::format::{RowId, TerminalId};
use crate::lexer::{Content, Edge, Lexeme, Place, Source};
use crate::machine::{Machine, NullSink, Reader};

pub(super) struct Scout {
    machine: Machine,
    /// Where the sentence starts. It moves past leading trivia, unless a mode or a line's layout depends on that.
    pub(super) start: usize,
    /// Before the first lexeme that is not settled.
    place: Place,
    pub(super) has_token: bool,
    /// Whether the sentence is sure to be an error, so that only its message can still change.
    has_failed: bool,
    stall: Stall,
    watch: Watch,
}

impl Scout {
    /// `last` is the scout of an earlier sentence in the same text.
    pub(super) fn new(mut machine: Machine, start: usize, last: Option<Self>) -> Self {
        let mut watch = Watch::new(&machine.runtime.lexer, start);
        if let Some(last) = last {
            machine.take_over(last.machine.runner);
            watch.take_over(last.watch);
        }
        machine.runner.iter_mut().for_each(|runner| runner.allow_pauses());
        Self {
            watch,
            machine,
            start,
            place: Place::at(start),
            has_token: false,
            has_failed: false,
            stall: Stall::Length(0),
        }
    }

    /// Whether no more text could change the sentence, or its error. `is_sentence` parses what is there, with no actions.
    pub(super) fn is_certain(
        &mut self,
        text: Content<'_>,
        outlooks: &mut Outlooks,
        is_sentence: impl FnOnce() -> bool,
    ) -> bool {
        if self.stall.holds(self.machine.tables, text, outlooks) {
            return false;
        }
        if !self.has_failed {
            if !self.reaches_the_end(text, outlooks) {
                return false;
            }
            self.has_failed = self.watch.has_loose_ends(text) && !is_sentence();
        }
        if !self.has_failed {
            return true;
        }
        let stall =
            self.watch.in_hopeless(text, outlooks).or_else(|| self.watch.in_furthest_word(text));
        stall.map(|stall| self.stall = stall).is_none()
    }

    /// Reads on. Returns whether the sentence ends before the scout stalls, or where it does.
    fn reaches_the_end(&mut self, text: Content<'_>, outlooks: &mut Outlooks) -> bool {
        let Machine { runtime, tables, .. } = self.machine;
        let machine = core::mem::replace(&mut self.machine, Machine::in_row(runtime, RowId(0), 0));
        let mut reader = Reader { machine, source: Source::new(&runtime.lexer, text) };
        reader.source.is_unfinished = true;
        let stall = (self.watch.in_leading_trivia(text, outlooks))
            .or_else(|| self.resume_trial(&mut reader, outlooks))
            .or_else(|| self.read(&mut reader, outlooks));
        self.machine = reader.machine;
        let Some(stall) = stall else { return true };
        self.stall = stall;
        let matters =
            |terminal| tables.tested_at_end.contains(terminal) || self.machine.accepts(terminal);
        !tables.tokens().any(matters) && self.may_end() && self.machine.accepts(TerminalId::END)
    }

    /// Whether a sentence could end at the place, if its rule allows.
    fn may_end(&self) -> bool {
        self.has_token && !self.place.is_nested()
    }

    /// Lets a trial that has paused go on. Returns `None` if it ends, or if there is none.
    fn resume_trial(&mut self, reader: &mut Reader<'_>, outlooks: &mut Outlooks) -> Option<Stall> {
        let mut stall = None;
        reader.machine.runner.as_mut()?.resume(&mut reader.source, &mut |question| {
            self.watch.in_trial(question, outlooks).map_err(|found| stall = Some(found)).ok()
        });
        stall
    }

    /// Takes the lexemes that are settled. Returns `None` if the sentence ends among them.
    fn read(&mut self, reader: &mut Reader<'_>, outlooks: &mut Outlooks) -> Option<Stall> {
        let tables = reader.machine.tables;
        while !(tables.rows[reader.machine.state].is_last && self.may_end()) {
            let facts = reader.machine.facts.clone();
            reader.source.place = self.place.clone();
            reader.source.matcher.edge = Edge::Clear;
            reader.source.is_starved = false;
            let lexeme = reader.lexeme();
            let is_trivia = tables.is_trivia(lexeme.terminal);
            let is_accepted = is_trivia || reader.accepts_token(lexeme);
            let is_paused = reader.machine.runner.as_ref().is_some_and(|runner| runner.is_paused());
            let stall = self.stall_at(reader, lexeme, is_accepted || is_paused, outlooks);
            if stall.is_some() || is_paused {
                reader.machine.facts = facts;
                reader.machine.is_in_trivia = false;
                if stall.is_some() {
                    // With another lexeme, the parser may not need that trial.
                    reader.machine.runner.iter_mut().for_each(|runner| runner.allow_pauses());
                }
                match stall.or_else(|| self.resume_trial(reader, outlooks)) {
                    None => continue,
                    stall => return stall,
                }
            }
            let after = reader.source.place.clone();
            if !is_trivia && reader.offer(lexeme, &mut NullSink).is_err() {
                break;
            }
            self.has_token |= !is_trivia;
            if !self.has_token && tables.lexer.layout.is_none() && !after.is_nested() {
                self.start = after.offset;
            }
            self.place = after;
        }
        None
    }

    /// The stall for the lexeme that the reader has just read, if that is not settled.
    fn stall_at(
        &mut self,
        Reader { machine, source }: &mut Reader<'_>,
        lexeme: Lexeme,
        is_accepted: bool,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let is_tested = match lexeme.terminal {
            TerminalId::INVALID => machine.tables.tests_for_end(),
            terminal => machine.tables.tested_at_end.contains(terminal),
        };
        let ends_sentence =
            !is_accepted && self.may_end() && !is_tested && machine.accepts(TerminalId::END);
        let widest = match (is_accepted, ends_sentence) {
            (true, _) => Interest::Rival,
            (_, true) => Interest::Useful,
            _ => Interest::Any,
        };
        let lexed = Lexed { source, before: &self.place, lexeme };
        let stall = self.watch.in_lexeme(machine, lexed, widest, outlooks);
        if stall.is_some() || widest != Interest::Any {
            return stall;
        }
        let failures = machine.failures().iter().map(|failure| Place::offset_of(failure.stop));
        failures.chain([lexeme.start]).find_map(|start| Stall::in_word(source.text(), start))
    }
}
