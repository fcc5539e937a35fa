//! Values and trees from `extern` tokens whose lexemes have been repaired.

use alloc::vec::Vec;

use super::buffered::Fed;
use crate::error::Error;
use crate::format::{Structure, TerminalId};
use crate::lexer::{Content, Lexeme, Origin};
use crate::machine::{Evaluator, HoldsToken, Job, Machine, Values};
use crate::methods::recover::{self, Repaired};

/// Runs the actions over a repaired input.
pub(super) struct Salvage<Token> {
    pub(super) machine: Machine,
    pub(super) structure: &'static Structure,
    pub(super) repaired: Repaired,
    /// One for each lexeme that was not invented.
    pub(super) tokens: Vec<Option<Token>>,
}

impl<'input, Token> Job<'input, Token> for Salvage<Token> {
    /// Whether the actions left a value, and the errors.
    type Output = (bool, Vec<Error>);

    fn run(self, values: &mut (impl Values<'input> + HoldsToken<Token>)) -> Self::Output {
        let Self { machine, structure, repaired, tokens } = self;
        let (mut lexemes, mut tokens) = (repaired.lexemes.iter(), tokens.into_iter());
        let consume = || loop {
            match lexemes.next()?.origin {
                Origin::Read => return tokens.next()?,
                Origin::Skipped => drop(tokens.next()),
                Origin::Invented => {}
            }
        };
        recover::salvage(
            machine,
            structure,
            &repaired,
            Evaluator::new(&mut Fed { values, consume }, Content::default()),
            None,
        )
    }
}

/// Makes the lexemes cover the text exactly once, whatever spans the lexer gave, and locates the errors in it.
#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn tiled(repaired: Repaired, text: &str, trivia: TerminalId) -> Repaired {
    let boundary = |mut offset: usize| {
        while offset < text.len() && !text.is_char_boundary(offset) {
            offset += 1;
        }
        offset.min(text.len())
    };
    let (mut lexemes, mut offset) = (Vec::new(), 0);
    for &lexeme in &repaired.lexemes {
        let start = if lexeme.terminal == TerminalId::END {
            text.len()
        } else {
            boundary(lexeme.start.max(offset))
        };
        if start > offset {
            lexemes.push(Lexeme::new(trivia, offset..start));
        }
        offset = boundary(lexeme.end.max(start));
        lexemes.push(Lexeme { start, end: offset, ..lexeme });
    }
    let mut errors = Vec::new();
    for (place, error) in repaired.errors {
        errors.push((place, error.locate(text)));
    }
    Repaired { lexemes, errors, answers: repaired.answers }
}
