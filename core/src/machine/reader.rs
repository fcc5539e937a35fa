//! A machine together with the source of its tokens.

use core::ops::Range;

use super::{Machine, Sink};
use crate::format::TerminalId;
use crate::lexer::{Lexeme, Origin, Source};
use crate::step::Halt;

/// A place in a parse. A clone can try out another way on from it.
#[derive(Clone)]
pub struct Reader<'input> {
    pub(crate) machine: Machine,
    pub(crate) source: Source<'input>,
}

/// Where and why a reader stopped.
#[derive(Clone, Copy)]
pub(crate) struct Stop {
    pub(crate) halt: Halt,
    pub(crate) token: Lexeme,
    /// How many tokens it took before that one.
    pub(crate) taken: usize,
}

impl Reader<'_> {
    /// The next lexeme, trivia included.
    pub(crate) fn lexeme(&mut self) -> Lexeme {
        let Self { machine, source } = self;
        if machine.runner.is_some() && !machine.is_in_trivia {
            machine.begin_token(Some(source.place.clone()));
        }
        let lexeme = machine.lex::<false, _>(machine.tables, source, Source::next);
        machine.is_in_trivia = machine.tables.is_trivia(lexeme.terminal);
        lexeme
    }

    /// The next lexeme that the machine should see. The sink reads the ones before it.
    pub(crate) fn token(&mut self, sink: &mut dyn Sink) -> Lexeme {
        loop {
            let lexeme = self.lexeme();
            if self.is_token(lexeme) {
                return lexeme;
            }
            sink.read(lexeme);
        }
    }

    /// Passes some bytes as one lexeme that is no token. They start where the next token does.
    pub(crate) fn skip_text(&mut self, span: Range<usize>, sink: &mut dyn Sink) {
        while self.source.place.offset < span.start {
            sink.read(self.lexeme());
        }
        self.source.place.offset = span.end;
        self.machine.is_in_trivia = false;
        sink.read(Lexeme::new(TerminalId::INVALID, span).skipped());
    }

    pub(crate) fn accepts_token(&mut self, token: Lexeme) -> bool {
        self.machine.accepts_token(token, &mut self.source)
    }

    /// Hands a token to the machine only if that accepts it, so a refusal changes nothing.
    pub(crate) fn offer(&mut self, token: Lexeme, sink: &mut dyn Sink) -> Result<(), Halt> {
        if !self.accepts_token(token) {
            return Err(Halt::Refused);
        }
        sink.read(token);
        self.machine.advance(token, Some(&mut self.source), sink)
    }

    /// Offers the next `count` tokens, unless it stops before.
    pub(crate) fn take(&mut self, count: usize, sink: &mut dyn Sink) -> Option<Stop> {
        (0..count).find_map(|taken| {
            let token = self.token(sink);
            self.offer(token, sink).err().map(|halt| Stop { halt, token, taken })
        })
    }

    /// Offers tokens until the sentence is complete, or until the first error.
    pub(crate) fn run(&mut self, sink: &mut dyn Sink) -> Stop {
        self.take(usize::MAX, sink).expect("an input has fewer tokens than that")
    }

    /// Hands a lexeme to the machine, if that sees it. It is known to fit, so no probe is asked.
    pub(crate) fn take_unchecked(&mut self, sink: &mut dyn Sink) -> Result<(), Halt> {
        let lexeme = self.lexeme();
        sink.read(lexeme);
        if !self.is_token(lexeme) {
            return Ok(());
        }
        self.machine.advance(lexeme, Some(&mut self.source), sink)
    }

    fn is_token(&self, lexeme: Lexeme) -> bool {
        lexeme.origin != Origin::Skipped && !self.machine.tables.is_trivia(lexeme.terminal)
    }
}
