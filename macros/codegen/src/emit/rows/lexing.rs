//! How a compiled row finds its token. It lexes only what it can take.

use std::collections::BTreeSet;

use foretoken_core::format::{
    Cell, CellId, ModeChange, Next, RowId, Tables, TerminalId, UNSETTLED,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::operators::Operators;
use super::{RowEmitter, layout};
use crate::emit::lexer::{DirectLexer, FirstStep, Simple, byte_pattern, is_next};
use crate::emit::number;

/// What a row gives for a token that it does not name. No terminal has this number.
const UNNAMED: u16 = UNSETTLED - 1;
const MAX_LOOPS: usize = 200;

/// Whether rows can read a prefix. They can if each rule that may end does so at any token that it
/// does not take, and if the trivia after the sentence changes no mode.
pub(in crate::emit) fn can_read_prefix(tables: &Tables) -> bool {
    let is_nonassoc =
        |cell: Cell<'_>| matches!(cell.next(), Next::Guard { power, .. } if power.is_nonassoc());
    let mut skips =
        tables.lexer.patterns.iter().filter(|pattern| tables.is_trivia(pattern.terminal));
    !tables.has_forks()
        && !tables.all_cells().any(is_nonassoc)
        && tables.tested_at_end.0.is_empty()
        && skips.all(|skip| skip.mode_change == ModeChange::Stay)
}

pub(super) fn changes_mode(tables: &Tables, terminal: TerminalId) -> bool {
    let mut patterns = tables.lexer.patterns.iter();
    patterns.any(|pattern| pattern.terminal == terminal && pattern.mode_change != ModeChange::Stay)
}

impl RowEmitter<'_> {
    /// The statements that bind `__terminal` and `__end`, or go on past blanks and one-byte operators.
    pub(super) fn lexeme(&self, lexer: &DirectLexer, row: RowId) -> TokenStream {
        let mode = self.usual_mode(lexer, row);
        let start = lexer.dfa.start(mode, row);
        let again = layout::again(row.into());
        let operators = Operators::find(self.tables, lexer, row, start);
        let shared = operators.as_ref().map(|operators| self.operators(row, operators));
        let mut blanks = TokenStream::new();
        let mut arms = TokenStream::new();
        for (step, bytes) in lexer.steps_from(start) {
            let is_trivia = matches!(step.simple, Some(Simple::Run(terminal)) if self.tables.is_trivia(terminal));
            // As in the whole lexer, blanks get a plain branch of their own.
            if is_trivia && bytes.contains(&b' ') {
                let code = self.step_code(step);
                let is_blank = is_next(bytes, &quote!(__place.offset));
                let then = if self.rows_loop() {
                    again.clone()
                } else {
                    let pattern = byte_pattern(bytes);
                    arms.extend(quote!(__rt::Some(#pattern) => (__rt::RETRY, __offset),));
                    quote!(__offset = __place.offset)
                };
                blanks.extend(quote! {
                    if #is_blank {
                        __rt::cold_path();
                        __place.offset = #code.1;
                        #then;
                    }
                });
            } else if !matches!(&operators, Some(operators) if operators.has(bytes[0]))
                && let bytes = self.useful_bytes(row, step, bytes)
                && !bytes.is_empty()
            {
                let pattern = byte_pattern(&bytes);
                let code = self.first_step(row, step);
                arms.extend(quote!(__rt::Some(#pattern) => #code,));
            }
        }
        let at_end = self.at_end();
        let mut found = quote!({
            #blanks
            #shared
            match __place.byte() {
                #arms
                __rt::None => (#at_end, __offset),
                _ => (#UNNAMED, __offset),
            }
        });
        if let Some(condition) = self.can_lex_alone(mode) {
            found = quote!(if #condition #found else { (__rt::RETRY, __offset) });
        }
        let relex = self.relex(row);
        let first_trivia = number(self.tables.first_trivia);
        let needs_help = if self.rows_loop() {
            quote!(__lexeme.0 >= __rt::UNSETTLED)
        } else {
            quote!(__lexeme.0 >= #first_trivia && __lexeme.0 != #UNNAMED)
        };
        quote! {
            let mut __offset = __place.offset;
            let __barrier = __helper.barrier();
            let mut __lexeme = #found;
            if #needs_help {
                #relex;
            }
            let (__terminal, __end) = __lexeme;
        }
    }

    /// Whether each row is a loop over its trivia. rustc takes seconds to check some hundred
    /// loops one after another, so with more rows the relexer passes all trivia but blanks.
    pub(super) fn rows_loop(&self) -> bool {
        self.is_small || self.tables.rows.len() <= MAX_LOOPS
    }

    /// The statement that passes one space before a row that takes operators, or before an operand of `operators`.
    /// People write those with spaces and without, so a branch on that would often be mispredicted.
    /// In large rows it comes after every token, and saves the call that passes blanks.
    pub(super) fn optional_space(&self, row: RowId, is_operand: bool) -> Option<TokenStream> {
        let lexer = self.lexer.filter(|_| self.tables.lexer.starts.len() == 1)?;
        let start = lexer.dfa.start(0, row);
        let is_blank =
            lexer.run_after_space(start).is_some_and(|terminal| self.tables.is_trivia(terminal));
        let is_wanted = !self.is_small
            || is_operand
            || Operators::find(self.tables, lexer, row, start).is_some();
        (is_blank && is_wanted && !self.tables.rows[row].eager)
            .then(|| quote!(__place.skip_space();))
    }

    /// The number of the mode that has the most of a row's tokens. In any other, the row calls the whole lexer.
    fn usual_mode(&self, lexer: &DirectLexer, row: RowId) -> usize {
        let count = |mode: usize| {
            let steps = lexer.steps_from(lexer.dfa.start(mode, row));
            let terminals =
                steps.iter().flat_map(|(step, _)| &step.terminals).map(|&(terminal, _)| terminal);
            terminals.filter(|&terminal| self.names(row, terminal)).collect::<BTreeSet<_>>().len()
        };
        (0..self.tables.lexer.starts.len())
            .min_by_key(|&mode| std::cmp::Reverse(count(mode)))
            .unwrap_or(0)
    }

    fn names(&self, row: RowId, terminal: TerminalId) -> bool {
        self.tables.lookup(row, terminal) != self.tables.rows[row].default
    }

    /// The first bytes of a step that can start trivia, or a token that the row names.
    fn useful_bytes(&self, row: RowId, step: &FirstStep, bytes: &[u8]) -> Vec<u8> {
        let mut useful: Vec<u8> = Vec::new();
        for &(terminal, _) in &step.terminals {
            if step.has_rivals || self.tables.is_trivia(terminal) || self.names(row, terminal) {
                // A row that wants only `and` or `or` need not read `then`.
                let known = useful.len();
                let initials = step.keywords.iter().filter(|&&(keyword, _)| keyword == terminal);
                useful.extend(initials.map(|&(_, first)| first));
                if useful.len() == known {
                    return bytes.to_vec();
                }
            }
        }
        bytes.iter().copied().filter(|byte| useful.contains(byte)).collect()
    }

    /// How a row lexes after a first byte.
    fn first_step(&self, row: RowId, step: &FirstStep) -> TokenStream {
        let is_trivia = |terminal| self.tables.is_trivia(terminal);
        // Any number of rules may end before a token, so a long one must be lexed only once, by the relexer.
        let is_left = |cell: CellId| cell != CellId::REFUSE && !self.tables.cell(cell).shifts();
        let is_remembered = step.terminals.iter().any(|&(terminal, is_long)| {
            is_long && !is_trivia(terminal) && is_left(self.tables.lookup(row, terminal))
        });
        let code = self.step_code(step);
        match step.terminals[..] {
            _ if is_remembered => quote!(match __rt::short_view(__bytes, __offset) {
                __rt::Some(__bytes) => match #code {
                    __found if __found.1 < __bytes.len() => __found,
                    _ => (__rt::RETRY, __offset),
                },
                __rt::None => (__rt::RETRY, __offset),
            }),
            // With a constant here, the compiler jumps straight to the cell.
            [(only, _), ref others @ ..]
                if step.simple.is_none() && others.iter().all(|&(other, _)| other == only) =>
            {
                let only = only.0;
                quote!(match #code { (..__rt::UNSETTLED, __end) => (#only, __end), __other => __other })
            }
            _ => code.clone(),
        }
    }

    fn step_code<'s>(&self, step: &'s FirstStep) -> &'s TokenStream {
        step.call.as_ref().filter(|_| !self.is_small).unwrap_or(&step.code)
    }
}
