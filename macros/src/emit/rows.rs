//! A small table, specialised into code.
//!
//! Each row becomes a `match` on the next byte that lexes only the tokens the
//! row can take, with its cells inline. So each row has branches of its own for
//! the processor to predict, and an action is a direct call. The frames and
//! values stay on the same heap stacks as in the interpreter.

use std::collections::BTreeMap;

use foretoken_analysis::lexer::Dfa;
use foretoken_analysis::table::Automaton;
use foretoken_analysis::terminals::END;
use foretoken_core::__private::{ModeChange, NONE, Next, Op, REFUSE};
use proc_macro2::TokenStream;
use quote::quote;

use super::glue::{Glue, Host};
use super::lexer::{DirectLexer, byte_pattern, function_name};
use super::{Emitter, number};

/// A table with more cells is interpreted, as its code would be slow to compile.
const MAX_CELLS: usize = 200;

impl Emitter<'_> {
    /// The methods that parse and validate, if the grammar can have them.
    pub(super) fn compiled_rows(&self, lexer: &DirectLexer) -> Option<(TokenStream, TokenStream)> {
        let (automaton, dfa) = (&self.parser.automaton, &self.parser.dfa);
        // These need the machine's help to lex.
        let is_stateful = dfa
            .patterns
            .iter()
            .any(|pattern| pattern.contextual || pattern.mode_change != ModeChange::Stay);
        if is_stateful || automaton.cells.len() > MAX_CELLS {
            return None;
        }
        let reach =
            dfa.terminals_after(&lexer.first.ascii.iter().map(|edge| edge.0).collect::<Vec<_>>());
        let (results_type, results) = self.results();
        let coder =
            |accepted| RowCoder { emitter: self, automaton, dfa, lexer, reach: &reach, accepted };
        let (parse, validate) = (coder(Some(results)).machine(), coder(None).machine());
        let (input, stacks) = (&self.input, self.stacks());
        let parse = quote! {
            #[inline]
            #[allow(unused, clippy::all, clippy::pedantic)]
            fn __parse_rows #input(&mut self, text: &'input __rt::str, entry: __rt::usize, max_depth: __rt::usize) -> __rt::Result<#results_type, __rt::Failure> {
                #stacks
                let mut room = __rt::Room::EMPTY;
                let mut marks = __rt::Stack::<__rt::usize>::new(&mut room);
                let mut succeeded = 0;
                #parse
            }
        };
        let validate = quote! {
            #[inline]
            #[allow(unused, clippy::all, clippy::pedantic)]
            fn validate_rows(text: &__rt::str, entry: __rt::usize, max_depth: __rt::usize) -> __rt::Option<__rt::bool> {
                #[inline]
                fn run(text: &__rt::str, entry: __rt::usize, max_depth: __rt::usize) -> __rt::Result<(), __rt::Failure> {
                    #validate
                }
                __rt::Some(run(text, entry, max_depth).is_ok())
            }
        };
        Some((parse, validate))
    }
}

struct RowCoder<'a> {
    emitter: &'a Emitter<'a>,
    automaton: &'a Automaton,
    dfa: &'a Dfa,
    lexer: &'a DirectLexer,
    /// For each of the lexer's first steps: the terminals that it can lead to,
    /// and whether each can be of any length.
    reach: &'a [Vec<(usize, bool)>],
    /// The result of a parse. With none, the code only validates.
    accepted: Option<TokenStream>,
}

impl RowCoder<'_> {
    fn machine(&self) -> TokenStream {
        let is_peek = |row: u16| {
            self.automaton
                .cells
                .iter()
                .any(|cell| matches!(cell.next, Next::Peek { row: own, .. } if own == row))
        };
        let rows = (0..self.automaton.rows.len() as u16).filter(|&row| !is_peek(row)).map(|row| {
            let code = self.row(row);
            quote!(#row => #code,)
        });
        let entries = &self.automaton.entries;
        quote! {
            let bytes = text.as_bytes();
            let mut place = __rt::Cursor::new(&__TABLES, text);
            let mut relexer = __rt::Relexer::new(&__TABLES, text);
            let mut room = __rt::Room::EMPTY;
            let mut frames = __rt::Frames::new(&mut room, max_depth);
            let mut state = [#(#entries),*][entry];
            loop {
                state = match state {
                    #(#rows)*
                    _ => return __rt::Err(__rt::Failure::Input),
                };
            }
        }
    }

    /// Code whose value is the next state.
    fn row(&self, row: u16) -> TokenStream {
        let own = self.automaton.rows[usize::from(row)];
        if own.eager {
            return self.cell(row, own.default);
        }
        let first_steps =
            self.lexer.first.ascii.iter().zip(self.reach).filter_map(|((state, bytes), reach)| {
                let (pattern, code) = (byte_pattern(bytes), self.first_step(row, *state, reach)?);
                Some(quote!(__rt::Some(#pattern) => #code,))
            });
        let (wide, end) = (self.lexer.first.wide_arm(), number(END));
        let (first_trivia, after_trivia) =
            (number(self.emitter.terminals.first_trivia), number(self.dfa.patterns.len()));
        let cells = self.cells(row, row);
        quote!({
            let (terminal, end) = loop {
                let offset = place.offset;
                let mut lexeme = match place.byte() {
                    #(#first_steps)*
                    #wide
                    __rt::None => (#end, offset),
                    _ => (__rt::NONE, offset),
                };
                if lexeme.0 == __rt::RETRY {
                    lexeme = relexer.lexeme(offset);
                }
                match lexeme.0 {
                    #first_trivia..#after_trivia => place.offset = lexeme.1,
                    _ => break lexeme,
                }
            };
            match terminal #cells
        })
    }

    /// How a row lexes after a first byte, unless no token that it names can start so.
    fn first_step(&self, row: u16, state: u16, reach: &[(usize, bool)]) -> Option<TokenStream> {
        let (default, first_trivia) =
            (self.automaton.rows[usize::from(row)].default, self.emitter.terminals.first_trivia);
        let cell = |terminal| self.automaton.lookup(row, terminal);
        if reach.iter().all(|&(terminal, _)| terminal < first_trivia && cell(terminal) == default) {
            return None;
        }
        // Any number of rules may end before a token, so a long one must be lexed only once.
        let is_left = |cell: u16| cell != REFUSE && !self.automaton.cells[usize::from(cell)].shifts;
        let is_remembered = reach.iter().any(|&(terminal, is_long)| {
            is_long && terminal < first_trivia && is_left(cell(terminal))
        });
        let function = function_name(state);
        Some(if is_remembered {
            quote!((__rt::RETRY, offset))
        } else {
            quote!(#function(bytes, offset + 1))
        })
    }

    /// The arms of a `match` on the terminal, for a state's own row or one that it peeks with.
    fn cells(&self, state: u16, row: u16) -> TokenStream {
        let default = self.automaton.rows[usize::from(row)].default;
        let mut by_cell: BTreeMap<u16, Vec<u16>> = BTreeMap::new();
        for terminal in 0..self.emitter.terminals.first_trivia {
            by_cell.entry(self.automaton.lookup(row, terminal)).or_default().push(terminal as u16);
        }
        by_cell.remove(&default);
        let arms = by_cell.into_iter().map(|(cell, terminals)| {
            let code = self.cell(state, cell);
            quote!(#(#terminals)|* => #code,)
        });
        let default = self.cell(state, default);
        quote!({ #(#arms)* _ => #default })
    }

    fn cell(&self, state: u16, cell: u16) -> TokenStream {
        let refuse = quote!(return __rt::Err(__rt::Failure::Input));
        let next = match self.automaton.cells[usize::from(cell)].next {
            Next::Refuse => return refuse,
            Next::Goto(state) => quote!(#state),
            Next::Return => quote!(frames.pop()),
            Next::Accept => {
                let results = self.accepted.clone().unwrap_or_else(|| quote!(()));
                quote!(return __rt::Ok(#results))
            }
            Next::Guard { power, cell } => {
                let (taken, left) = (
                    self.cell(state, cell),
                    self.cell(state, self.automaton.rows[usize::from(state)].default),
                );
                quote!(if frames.top().would_chain(#power) { #refuse } else if #power >= frames.top().floor #taken else #left)
            }
            Next::Peek { distance, row } => {
                let (distance, cells) = (number(distance), self.cells(state, row));
                quote!(match relexer.peek(end, #distance) #cells)
            }
        };
        let ops = self.ops(self.automaton.ops_of(cell));
        quote!({ #ops #next })
    }

    fn ops(&self, ops: &[Op]) -> TokenStream {
        let mut glue = Glue::new(self.emitter, Host::Rows);
        for op in ops {
            match *op {
                Op::Push(frame) => {
                    let (state, floor) = (frame.state, frame.floor);
                    glue.add(quote!(frames.push(#state, #floor)?;));
                }
                Op::Shift => glue.add(quote!(place.shift(end);)),
                _ if self.accepted.is_none() => {}
                Op::Keep { action, .. }
                | Op::Discard(action)
                | Op::Reduce { action, .. }
                | Op::Try { action, .. }
                    if action != NONE =>
                {
                    glue.action(action)
                }
                Op::Mark => glue.add(quote!(marks.push(place.offset);)),
                Op::Unmark(count) => (0..count).for_each(|_| glue.add(quote!(marks.pop();))),
                _ => {}
            }
        }
        glue.finish()
    }
}
