//! What `grammar!` does: read the grammar, have it analysed, and write Rust.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `tokens`: small questions about Rust tokens.
//! 2. `returns`: finds the `return`s that leave an action.
//! 3. `literal`: writes the tables as Rust.
//! 4. `emit`: writes each part of the parser.
//! 5. `relay`: has rustc answer the questions of `#[cfg]` and `use`, and writes what `rules!` becomes.

#![forbid(unsafe_code)]

extern crate proc_macro;

mod emit;
mod literal;
mod relay;
mod returns;
mod tokens;

use foretoken_ir::Parser;
use foretoken_model::Grammar;
use foretoken_syntax::{Answers, Block, Source};
use proc_macro2::TokenStream;

/// `foretoken_analysis::parser`. The caller passes it in, so that this crate need not wait for that one to be built.
pub type Analyzer = fn(&Grammar) -> Parser;

/// The expansion of one `grammar!`.
pub fn expand(input: TokenStream, analyze: Analyzer) -> TokenStream {
    expand_block(Block::Grammar, input, Answers::default(), analyze)
}

/// The expansion of one `rules!`.
pub fn expand_rules(input: TokenStream, analyze: Analyzer) -> TokenStream {
    expand_block(Block::Rules, input, Answers::default(), analyze)
}

/// The expansion of either, once one more of its questions has an answer.
pub fn resume(state: TokenStream, analyze: Analyzer) -> TokenStream {
    let (block, input, answers) = relay::unpack(state);
    expand_block(block, input, answers, analyze)
}

fn expand_block(
    block: Block,
    input: TokenStream,
    answers: Answers,
    analyze: Analyzer,
) -> TokenStream {
    let source = Source::read_block(block, input.clone(), answers.clone());
    match (&source.question, block) {
        (Some(question), _) => relay::ask(question, &source, relay::pack(block, &input, &answers)),
        (None, Block::Rules) => relay::define_set(&source, answers),
        (None, Block::Grammar) => parser(&source, analyze),
    }
}

/// The struct, its methods and its actions are emitted after an error too, so
/// that one mistake gives one error and editors keep working in the actions.
fn parser(source: &Source, analyze: Analyzer) -> TokenStream {
    let mut parser = analyze(&source.grammar);
    if !source.errors.is_empty() {
        // What the analysis finds in half a grammar is mostly an echo.
        parser = Parser { diagnostics: source.errors.clone(), parts: None, ..parser };
    }
    let mut output = emit::diagnostics(source, &parser.diagnostics);
    output.extend(emit::parser(source, parser));
    output
}
