//! `extern` tokens that are stored, so that recovery can go back.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::buffered;
use super::stream::Payload;
use crate::error::Error;
use crate::format::{Structure, TerminalId};
use crate::lexer::{Content, Lexeme, Listed, Origin};
use crate::machine::{ActionCounter, Job, Machine, Reader, Values};
use crate::methods::recover::{self, Repaired};

/// All the tokens of an input.
pub(super) struct Stored<Token> {
    pub(super) lexemes: Vec<Lexeme>,
    payloads: RefCell<Vec<Payload<Token>>>,
}

impl<Token> Stored<Token> {
    pub(super) fn new(next: &mut dyn FnMut() -> (Lexeme, Payload<Token>)) -> Self {
        let mut stored = Self { lexemes: Vec::new(), payloads: RefCell::default() };
        while stored.lexemes.last().is_none_or(|last| last.terminal != TerminalId::END) {
            let (lexeme, payload) = next();
            stored.lexemes.push(lexeme);
            stored.payloads.get_mut().push(payload);
        }
        stored
    }

    /// The first error from a reader's place on.
    pub(super) fn diagnose(&self, reader: Reader<Listed<'_>>) -> Option<Error> {
        let fault = |index: usize| {
            self.payloads.borrow_mut()[index].take_if(|payload| payload.is_err())?.err()
        };
        buffered::read(reader, &mut ActionCounter::default(), &mut |_, _| {}, &fault).err()
    }

    pub(super) fn reader(&self, machine: Machine) -> Reader<Listed<'_>> {
        Reader { machine, source: Listed::new(&self.lexemes, 0) }
    }

    pub(super) fn repair(&self, machine: Machine, structure: &'static Structure) -> Repaired {
        recover::repair_all(self.reader(machine), structure, &mut |reader| {
            let end = self.lexemes.last().map_or(0, |last| last.end);
            self.diagnose(reader.clone())
                .unwrap_or_else(|| Error::inconsistent(reader.machine.tables, end))
        })
    }

    /// The tokens that a repaired input hands to the parser.
    pub(super) fn kept_by(self, repaired: &Repaired) -> impl Iterator<Item = Token> {
        let read = repaired.lexemes.iter().filter(|lexeme| lexeme.origin != Origin::Invented);
        let kept = read
            .zip(self.payloads.into_inner())
            .filter(|(lexeme, _)| lexeme.origin == Origin::Read);
        kept.filter_map(|(_, payload)| payload?.ok())
    }
}

/// Runs the actions over a repaired input.
pub(super) struct Salvage<Token> {
    pub(super) machine: Machine,
    pub(super) structure: &'static Structure,
    pub(super) repaired: Repaired,
    pub(super) tokens: VecDeque<Token>,
}

impl<'input, Token> Job<'input, Token> for Salvage<Token> {
    /// Whether the actions left a value, and the errors.
    type Output = (bool, Vec<Error>);

    fn run(self, values: &mut impl Values<'input, Token>) -> Self::Output {
        let Self { machine, structure, repaired, tokens } = self;
        recover::salvage(machine, structure, &repaired, (Content::default(), tokens), values, None)
    }
}
