//! The two ways to read a text where a grammar has no compiled rows.
//!
//! A grammar chooses by a type, and not by a flag. rustc follows the calls in both arms
//! of an `if` on a constant, so each debug build would wait for a driver that it never runs.

#![allow(missing_docs)]

use super::Language;
use super::token_parser::TokenEngine;
use crate::lexer::{Content, InputType};
use crate::machine::{Prefix, Values};
use crate::methods::{TextEntry, Tree};
use crate::user_error::Failure;

/// Runs one action at a time, by code in this crate. It is the choice with
/// `#[foretoken(small)]`, and in a debug build, which is then quicker.
pub struct Interpreter;

/// Runs one routine for each cell, in a loop that is compiled with the grammar.
pub struct Driver;

pub trait Engine: TokenEngine {
    fn is_valid<G: Language>(entry: TextEntry, text: Content<'_>) -> bool;

    /// Leaves the value of a text on the stacks.
    fn evaluate<'input, G: Language>(
        entry: TextEntry,
        text: Content<'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure>;

    /// The same, if the syntax has no error and that is quicker than recovery. With `None`, no action has run.
    fn evaluate_if_valid<'input, G: Language>(
        entry: TextEntry,
        text: Content<'input>,
        values: &mut impl Values<'input>,
    ) -> Option<Result<(), Failure>>;

    fn evaluate_prefix<'input, G: Language>(
        entry: TextEntry,
        prefix: &mut Prefix<'_, 'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure>;

    fn tree<G: Language>(entry: TextEntry, text: &G::Input) -> Tree<'_, G::Kind, G::Input>;
}

impl Engine for Interpreter {
    #[inline(always)]
    fn is_valid<G: Language>(entry: TextEntry, text: Content<'_>) -> bool {
        entry.interpret_syntax(text)
    }

    #[inline(always)]
    fn evaluate<'input, G: Language>(
        entry: TextEntry,
        text: Content<'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure> {
        entry.interpret(text, values)
    }

    #[inline(always)]
    fn evaluate_if_valid<'input, G: Language>(
        _: TextEntry,
        _: Content<'input>,
        _: &mut impl Values<'input>,
    ) -> Option<Result<(), Failure>> {
        None
    }

    #[inline(always)]
    fn evaluate_prefix<'input, G: Language>(
        entry: TextEntry,
        prefix: &mut Prefix<'_, 'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure> {
        entry.interpret_prefix(prefix, values)
    }

    #[inline(always)]
    fn tree<G: Language>(entry: TextEntry, text: &G::Input) -> Tree<'_, G::Kind, G::Input> {
        let flat = entry.tree_by_pointer((G::STRUCTURE, G::REPAIR), text.content());
        Tree::new(flat, text, G::KINDS)
    }
}

impl Engine for Driver {
    #[inline(always)]
    fn is_valid<G: Language>(entry: TextEntry, text: Content<'_>) -> bool {
        entry.is_valid::<G>(G::TABLES, text)
    }

    #[inline(never)]
    fn evaluate<'input, G: Language>(
        entry: TextEntry,
        text: Content<'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure> {
        if G::HAS_LARGE_ROWS {
            values.rows(text, entry.entry, entry.max_depth)
        } else {
            entry.evaluate::<G>(G::TABLES, text, values)
        }
    }

    #[inline(always)]
    fn evaluate_if_valid<'input, G: Language>(
        entry: TextEntry,
        text: Content<'input>,
        values: &mut impl Values<'input>,
    ) -> Option<Result<(), Failure>> {
        if G::is_valid(entry, text) { Some(Self::evaluate::<G>(entry, text, values)) } else { None }
    }

    #[inline(never)]
    fn evaluate_prefix<'input, G: Language>(
        entry: TextEntry,
        prefix: &mut Prefix<'_, 'input>,
        values: &mut impl Values<'input>,
    ) -> Result<(), Failure> {
        entry.evaluate_prefix::<G>(G::TABLES, prefix, values)
    }

    #[inline(always)]
    fn tree<G: Language>(entry: TextEntry, text: &G::Input) -> Tree<'_, G::Kind, G::Input> {
        let flat = entry.tree_of::<G>(G::TABLES, (G::STRUCTURE, G::REPAIR), text.content());
        Tree::new(flat, text, G::KINDS)
    }
}
