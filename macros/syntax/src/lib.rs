//! From the tokens of a `grammar!` to the model, with the Rust in it set aside.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `answers`: what `#[cfg]` and `use` need to know.
//! 2. `source`: the result.
//! 3. `shared`: leaves out the shared declarations that are not used.
//! 4. `known_attributes`: which attributes exist, and where each may stand.
//! 5. `mistake`: what can be wrong, as data.
//! 6. `nesting`: refuses tokens that nest too deep.
//! 7. `precedence`: keeps an expression from a `macro_rules!` in one piece.
//! 8. `reader`: reads single tokens.
//! 9. `types`: reads Rust types.
//! 10. `stand_in`: reads the arguments of `#[recover]`.
//! 11. `attributes`: reads attributes.
//! 12. `conditions`: reads `#[cfg]` and `#[cfg_attr]`.
//! 13. `foreign_syntax`: notices the syntax of other tools.
//! 14. `alternatives`: reads alternatives and items.
//! 15. `rules`: reads rules.
//! 16. `tokens`: reads the declarations of the lexer.
//! 17. `missing_types`: finds the rules that plainly lack a type.
//! 18. `declarations`: reads the struct, and tells the declarations apart.
//! 19. `wording`: the words for each mistake.

#![forbid(unsafe_code)]

mod alternatives;
mod answers;
mod attributes;
mod conditions;
mod declarations;
mod foreign_syntax;
mod known_attributes;
mod missing_types;
mod mistake;
mod nesting;
mod precedence;
mod reader;
mod rules;
mod shared;
mod source;
mod stand_in;
mod tokens;
mod types;
mod wording;

pub use answers::{Answers, Question, SharedSet};
use mistake::Mistake;
use proc_macro2::TokenStream;
use reader::Reader;
pub use source::{RuleSyntax, SetHeader, Source, TokenSyntax};
use syn::parse::{ParseStream, Parser};

/// Which macro some tokens are for.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Block {
    Grammar,
    Rules,
}

impl Source {
    /// Reads the input of a `grammar!` that has no `#[cfg]` and no `use`.
    pub fn read(tokens: TokenStream) -> Self {
        Self::read_block(Block::Grammar, tokens, Answers::default())
    }

    /// Reads the input of a macro, up to the first question that has no answer.
    pub fn read_block(block: Block, tokens: TokenStream, answers: Answers) -> Self {
        let mut reader = Reader { answers, ..Reader::default() };
        if let Some((span, limit)) = nesting::too_deep(&tokens) {
            let span = reader.span(span);
            reader.report(Mistake::TokensTooDeep(limit).at(span));
        } else {
            let read = |input: ParseStream<'_>| {
                match block {
                    Block::Grammar => reader.grammar(input),
                    Block::Rules => reader.set(input),
                }
                Ok(())
            };
            // After an error, syn also objects to the tokens that were passed over.
            if let Err(error) = read.parse2(precedence::parenthesize(tokens))
                && reader.errors.is_empty()
            {
                let error = reader.adopt(error);
                reader.report(error);
            }
        }
        reader.source.grammar.is_incomplete = block == Block::Rules || !reader.errors.is_empty();
        Self { errors: reader.errors.iter().map(wording::diagnostic).collect(), ..reader.source }
    }
}
