//! What `grammar!` does: read the grammar, have it analysed, and write Rust.
//!
//! This is an inner crate of `foretoken`, and its interface may change in any
//! release.
//!
//! The modules form a ladder: each uses only those that are listed before it.
//!
//! 1. `tokens`: small questions about Rust tokens.
//! 2. `exits`: finds the places where an action gives its value.
//! 3. `literal`: writes the tables as Rust.
//! 4. `emit`: writes each part of the parser.
//! 5. `relay`: has rustc answer the questions of `#[cfg]` and `use`, and writes what `rules!` becomes.
//! 6. `expectations`: finds out whether a warning fulfils an `#[expect]`.
//! 7. `manual`: makes a module of a page of the manual, for rustdoc.

#![forbid(unsafe_code)]

extern crate proc_macro;

mod emit;
mod exits;
mod expectations;
mod literal;
mod manual;
mod relay;
mod tokens;

use foretoken_ir::Parser;
use foretoken_model::Grammar;
use foretoken_syntax::{Answers, Block, Source};
pub use manual::manual_page;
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
    let mut source = Source::read_block(block, input.clone(), answers.clone());
    match (&source.question, block) {
        (Some(question), _) => relay::ask(question, &source, relay::pack(block, &input, &answers)),
        (None, Block::Rules) => {
            let for_editors = set_for_editors(&mut source, analyze);
            relay::define_set(&source, answers, &for_editors)
        }
        (None, Block::Grammar) => parser(&mut source, analyze),
    }
}

/// The struct, its methods and its actions are emitted after an error too, so
/// that one mistake gives one error and editors keep working in the actions.
fn parser(source: &mut Source, analyze: Analyzer) -> TokenStream {
    let parser = analyze(&source.grammar);
    expectations::settle(source, &parser.diagnostics, analyze);
    let mut output = emit::diagnostics(source, &source.errors);
    output.extend(emit::diagnostics(source, &parser.diagnostics));
    output.extend(emit::parser(source, parser));
    output
}

/// Reads a set as a grammar without entry rules. It is taken to read text, unless a type speaks of bytes.
fn set_for_editors(source: &mut Source, analyze: Analyzer) -> TokenStream {
    let grammar = &mut source.grammar;
    let mut types = grammar.rules.iter().filter_map(|rule| rule.ty.as_ref());
    grammar.is_bytes = types.any(|ty| ty.text.contains("[ u8 ]"));
    grammar.has_views = false;
    grammar.rules.iter_mut().for_each(|rule| rule.is_entry = false);
    let parser = analyze(grammar);
    emit::set(source, parser)
}
