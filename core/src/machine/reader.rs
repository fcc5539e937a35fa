//! A machine together with the source of its tokens.

use alloc::vec::Vec;
use core::ops::Range;

use super::{ActionCounter, Halt, Machine, Sink};
use crate::format::TerminalId;
use crate::lexer::{Lexeme, Origin, TokenSource};

/// A place in a parse. A clone can try out another way on from it.
#[derive(Clone)]
pub(crate) struct Reader<S> {
    pub(crate) machine: Machine,
    pub(crate) source: S,
}

impl<'input, S: TokenSource<'input>> Reader<S> {
    /// The next lexeme, trivia included.
    #[inline(never)]
    pub(crate) fn lexeme(&mut self) -> Lexeme {
        let Self { machine, source } = self;
        if machine.oracle.is_some() && !machine.is_in_trivia {
            machine.begin_token(Some(source.place()));
        }
        let lexeme = machine.lex(machine.tables, source, |source, accepts| source.next(accepts));
        machine.is_in_trivia = machine.tables.is_trivia(lexeme.terminal);
        lexeme
    }

    /// The next lexeme that the machine should see. The sink reads the ones
    /// before it.
    #[inline]
    pub(crate) fn token(&mut self, sink: &mut impl Sink) -> Lexeme {
        loop {
            let lexeme = self.lexeme();
            if lexeme.origin != Origin::Skipped && !self.machine.tables.is_trivia(lexeme.terminal) {
                return lexeme;
            }
            sink.read(lexeme);
        }
    }

    /// Keeps some bytes from the lexer, as one lexeme that is no token. They start where the next token does.
    pub(crate) fn skip_text(&mut self, span: Range<usize>, sink: &mut impl Sink) {
        while self.source.place().offset < span.start {
            sink.read(self.lexeme());
        }
        let mut place = self.source.place();
        (place.offset, self.machine.is_in_trivia) = (span.end, false);
        self.source.seek(place);
        sink.read(Lexeme::new(TerminalId::INVALID, span).skipped());
    }

    /// Hands a token to the machine only if it fits, so a refusal changes nothing.
    pub(crate) fn offer(&mut self, token: Lexeme, sink: &mut impl Sink) -> Result<(), Halt> {
        if !self.admits(token) {
            return Err(Halt::Refused);
        }
        sink.read(token);
        self.machine.advance(token, &mut self.source, sink)
    }

    pub(super) fn admits(&mut self, token: Lexeme) -> bool {
        if token.origin == Origin::Invented && self.machine.oracle.is_some() {
            self.machine.begin_token(None);
        }
        loop {
            match self.machine.admits(token.terminal) {
                Some(fits) => return fits,
                None => self.machine.decide(Some(self.source.ahead())),
            }
        }
    }

    /// Takes up to `limit` tokens that fit, and says how many and what stopped it.
    pub(crate) fn take(
        &mut self,
        limit: usize,
        sink: &mut impl Sink,
    ) -> (usize, Option<(Halt, Lexeme)>) {
        for taken in 0..limit {
            let token = self.token(sink);
            if let Err(halt) = self.offer(token, sink) {
                return (taken, Some((halt, token)));
            }
        }
        (limit, None)
    }

    /// Runs to the end with no care for where an error is.
    pub(crate) fn run_unchecked(&mut self, sink: &mut impl Sink) -> Halt {
        loop {
            let token = self.token(sink);
            sink.read(token);
            if let Err(halt) = self.machine.advance(token, &mut self.source, sink) {
                return halt;
            }
        }
    }
}

impl<'input, S: TokenSource<'input> + Clone> Reader<S> {
    /// A reader at the start of each trial that has failed and may have got further than this one.
    pub(crate) fn failed_trials(&self) -> Vec<Self> {
        let Some(oracle) = &self.machine.oracle else { return Vec::new() };
        let Machine { tables, max_depth, .. } = self.machine;
        let mut readers = Vec::new();
        for failure in oracle.failures() {
            let machine = Machine::in_row(tables, tables.trials[failure.trial].start, max_depth);
            let mut source = self.source.clone();
            source.seek(failure.start.clone());
            readers.push(Self {
                machine: Machine { oracle: Some(oracle.boxed_clone()), ..machine },
                source,
            });
        }
        readers
    }

    /// The offset from which on the readers of [`Reader::failed_trials`] need the input, if it is before `next`.
    pub(crate) fn needed_from(&self, next: usize) -> usize {
        let oldest =
            self.machine.places.iter().flatten().map(|place| place.offset).fold(next, usize::min);
        let failures = self.machine.oracle.iter().flat_map(|oracle| oracle.failures());
        failures.map(|failure| failure.start.offset).fold(oldest, usize::min)
    }

    /// Forgets the failed trials, and takes the next ones for what they are.
    pub(crate) fn follow_nothing(&mut self) {
        self.follow(None);
    }

    fn follow(&mut self, stop: Option<usize>) {
        self.machine.oracle.iter_mut().for_each(|oracle| oracle.follow(stop));
    }

    /// If the next error is in a trial, makes the parser take that trial's alternative, so that
    /// it comes to the error itself. Returns whether it will.
    pub(crate) fn follow_furthest(&mut self) -> bool {
        let scout = |reader: &Self, stop| {
            let mut scout = reader.machine.oracle.as_ref().map(|_| reader.clone())?;
            scout.follow(stop);
            let (_, Some((Halt::Refused, token))) =
                scout.take(usize::MAX, &mut ActionCounter::default())
            else {
                return None;
            };
            let furthest =
                scout.machine.oracle?.failures().iter().map(|failure| failure.stop).max();
            Some((scout.source.place().progress(token), furthest))
        };
        let Some((own, Some(furthest))) = scout(self, None) else { return false };
        let leads_there = furthest > own
            && scout(self, Some(furthest)).is_some_and(|(stop, _)| own < stop && stop <= furthest);
        self.follow(leads_there.then_some(furthest));
        leads_there
    }
}
