//! A machine together with the source of its tokens.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Halt, Machine, Sink};
use crate::format::TerminalId;
use crate::lexer::{Lexeme, Origin, Source};

/// A place in a parse. A clone can try out another way on from it.
#[derive(Clone)]
pub struct Reader<'input> {
    pub(crate) machine: Machine,
    pub(crate) source: Source<'input>,
}

impl Reader<'_> {
    /// The next lexeme, trivia included.
    #[inline(never)]
    pub(crate) fn lexeme(&mut self) -> Lexeme {
        let Self { machine, source } = self;
        match machine.trials {
            Some(code) => (code.lexeme)(machine, source),
            None => source.next(&mut |terminal| machine.accepts(terminal)),
        }
    }

    /// The next lexeme that the machine should see. The sink reads the ones
    /// before it.
    #[inline]
    pub(crate) fn token(&mut self, sink: &mut dyn Sink) -> Lexeme {
        loop {
            let lexeme = self.lexeme();
            if lexeme.origin != Origin::Skipped && !self.machine.tables.is_trivia(lexeme.terminal) {
                return lexeme;
            }
            sink.read(lexeme);
        }
    }

    /// Keeps some bytes from the lexer, as one lexeme that is no token. They start where the next token does.
    #[inline]
    pub(crate) fn skip_text(&mut self, span: Range<usize>, sink: &mut dyn Sink) {
        while self.source.place.offset < span.start {
            sink.read(self.lexeme());
        }
        (self.source.place.offset, self.machine.is_in_trivia) = (span.end, false);
        sink.read(Lexeme::new(TerminalId::INVALID, span).skipped());
    }

    /// Hands a token to the machine only if it fits, so a refusal changes nothing.
    pub(crate) fn offer(&mut self, token: Lexeme, sink: &mut dyn Sink) -> Result<(), Halt> {
        if !self.admits(token) {
            return Err(Halt::Refused);
        }
        sink.read(token);
        self.machine.advance(token, Some(&mut self.source), sink)
    }

    pub(super) fn admits(&mut self, token: Lexeme) -> bool {
        self.machine.fits(token, &mut self.source)
    }

    /// Takes up to `limit` tokens that fit, and says how many and what stopped it.
    #[inline]
    pub(crate) fn take(
        &mut self,
        limit: usize,
        sink: &mut dyn Sink,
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
    #[inline]
    pub(crate) fn run_unchecked(&mut self, sink: &mut dyn Sink) -> Halt {
        loop {
            let token = self.token(sink);
            sink.read(token);
            if let Err(halt) = self.machine.advance(token, Some(&mut self.source), sink) {
                return halt;
            }
        }
    }

    /// Forgets the failed trials, and takes the next ones for what they are.
    #[inline]
    pub(crate) fn follow_nothing(&mut self) {
        self.machine.follow(None);
    }

    /// A reader at the start of each trial that has failed and may have got further than this one.
    #[inline]
    pub(crate) fn failed_trials(&self) -> Vec<Self> {
        self.machine.trials.map_or(Vec::new(), |code| (code.failed_trials)(self))
    }

    /// If the next error is in a trial, makes the parser take that trial's alternative, so that
    /// it comes to the error itself. Returns whether it will.
    #[inline]
    pub(crate) fn follow_furthest(&mut self) -> bool {
        self.machine.trials.is_some_and(|code| (code.follow_furthest)(self))
    }
}
