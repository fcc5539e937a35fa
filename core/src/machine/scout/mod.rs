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

pub(crate) use stall::Outlooks;
use stall::Stall;
use watch::{Interest, Watch};

use super::{ActionCounter, Machine, Reader};
use crate::format::TerminalId;
use crate::lexer::{Content, Edge, Lexeme, Place, Source};

pub(crate) struct Scout {
    machine: Machine,
    /// Before the first lexeme that is not settled.
    pub(crate) place: Place,
    pub(crate) has_token: bool,
    /// Whether the sentence is sure to be an error, so that only its message can still change.
    has_failed: bool,
    stall: Stall,
    watch: Watch,
}

impl Scout {
    #[inline]
    pub(crate) fn new(mut machine: Machine, start: usize) -> Self {
        machine.oracle.iter_mut().for_each(|oracle| oracle.be_patient());
        let watch = Watch::new(machine.tables, start);
        Self {
            machine,
            place: Place::at(start),
            has_token: false,
            has_failed: false,
            stall: Stall::Length(0),
            watch,
        }
    }

    /// Whether no more text could change the sentence, or its error. `is_sentence` parses what is there, with no actions.
    pub(crate) fn is_certain(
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
            self.watch.in_misfits(text, outlooks).or_else(|| self.watch.in_furthest_word(text));
        stall.map(|stall| self.stall = stall).is_none()
    }

    /// Reads on, until the sentence ends or the scout stalls.
    #[inline]
    fn reaches_the_end(&mut self, text: Content<'_>, outlooks: &mut Outlooks) -> bool {
        let tables = self.machine.tables;
        let machine =
            core::mem::replace(&mut self.machine, Machine::in_row(tables, tables.entries[0], 0));
        let mut reader = Reader { machine, source: Source::new(tables, text) };
        reader.source.is_unfinished = true;
        let stall = (self.watch.in_leading_trivia(text, outlooks))
            .or_else(|| self.resume_trial(&mut reader, outlooks))
            .or_else(|| self.read(&mut reader, outlooks));
        self.machine = reader.machine;
        let Some(stall) = stall else { return true };
        self.stall = stall;
        self.may_end()
            && !tables.tokens().any(|own| self.machine.accepts(own))
            && self.machine.accepts(TerminalId::END)
    }

    /// Whether a sentence could end at the place, if its rule allows.
    #[inline]
    fn may_end(&self) -> bool {
        self.has_token && !self.place.is_nested()
    }

    /// Lets a trial that has paused go on. Returns `None` if it ends, or if there is none.
    #[inline]
    fn resume_trial(&mut self, reader: &mut Reader<'_>, outlooks: &mut Outlooks) -> Option<Stall> {
        let (oracle, mut stall) = (reader.machine.oracle.as_mut()?, None);
        oracle.resume(&mut reader.source, &mut |machine, source, lexeme, trial_start| {
            let reading = self.watch.in_trial((machine, source), lexeme, trial_start, outlooks);
            reading.map_err(|own| stall = Some(own)).ok()
        });
        stall
    }

    /// Takes the lexemes that are settled. Returns `None` if the sentence ends among them.
    #[inline]
    fn read(&mut self, reader: &mut Reader<'_>, outlooks: &mut Outlooks) -> Option<Stall> {
        let tables = reader.machine.tables;
        while !(tables.rows[reader.machine.state].is_last
            && self.may_end()
            && reader.machine.accepts(TerminalId::END))
        {
            let (facts, source) = (reader.machine.facts.clone(), &mut reader.source);
            (source.place, source.matcher.edge, source.is_starved) =
                (self.place.clone(), Edge::Clear, false);
            let lexeme = reader.lexeme();
            let is_trivia = tables.is_trivia(lexeme.terminal);
            let fits = is_trivia || reader.admits(lexeme);
            let is_paused = reader.machine.oracle.as_ref().is_some_and(|own| own.is_paused());
            let stall = self.stall_at(reader, lexeme, fits || is_paused, outlooks);
            if stall.is_some() || is_paused {
                (reader.machine.facts, reader.machine.is_in_trivia) = (facts, false);
                if stall.is_some() {
                    // With another lexeme, the parser may not need that trial.
                    reader.machine.oracle.iter_mut().for_each(|oracle| oracle.be_patient());
                }
                match stall.or_else(|| self.resume_trial(reader, outlooks)) {
                    None => continue,
                    stall => return stall,
                }
            }
            let after = reader.source.place.clone();
            if !is_trivia && reader.offer(lexeme, &mut ActionCounter::default()).is_err() {
                break;
            }
            (self.place, self.has_token) = (after, self.has_token || !is_trivia);
        }
        None
    }

    #[inline]
    fn stall_at(
        &mut self,
        Reader { machine, source }: &mut Reader<'_>,
        lexeme: Lexeme,
        fits: bool,
        outlooks: &mut Outlooks,
    ) -> Option<Stall> {
        let is_error = !(fits || (self.may_end() && machine.accepts(TerminalId::END)));
        let widest = match (is_error, fits) {
            (true, _) => Interest::Any,
            (_, true) => Interest::Rival,
            _ => Interest::Useful,
        };
        let stall =
            self.watch.in_lexeme((machine, source), (&self.place, lexeme), widest, outlooks);
        if stall.is_some() || !is_error {
            return stall;
        }
        let (text, failures) =
            (source.text(), machine.oracle.iter().flat_map(|own| own.failures()));
        let mut words = failures.map(|own| Place::offset_of(own.stop)).chain([lexeme.start]);
        words.find_map(|start| Stall::in_word(text, start))
    }
}
