//! Compiled rows over `extern tokens`.
//!
//! Such tokens cannot be read again to find an error. So a row that would act on a
//! new token without consuming it first makes sure that the token fits somewhere.

use foretoken_core::format::{Cell, Next, RowId, Tables};
use proc_macro2::TokenStream;
use quote::quote;

use super::{Helper, RowEmitter, Size};
use crate::emit::{Emitter, IS_DEBUG};

fn can_compile(tables: &Tables) -> bool {
    !tables.entries.is_empty() && !tables.has_forks() && Size::of(tables) == Size::Small
}

impl Emitter<'_> {
    /// The method that parses tokens, if the grammar can have it.
    pub(in crate::emit) fn token_rows(&self) -> Option<TokenStream> {
        let tables = &self.parts.tables.tables;
        if IS_DEBUG
            || !self.terminals.are_external
            || self.source.grammar.is_small
            || !can_compile(tables)
        {
            return None;
        }
        let ((flow, layout), (results_type, results)) =
            (self.flow_and_layout(None, true), self.results(&TokenStream::new()));
        let writer = RowEmitter {
            emitter: self,
            tables,
            lexer: None,
            helper: Helper::Relexer,
            flow: &flow,
            layout: &layout,
            is_small: true,
            has_prefix: false,
            accepted: Some(&results),
        };
        let (rows, entries) = (writer.rows(), tables.entries.iter().map(|entry| entry.0));
        let (input, stacks) = (self.input.as_ref().map(|_| quote!('input,)), self.stacks());
        let (token, has_routines) = (self.token_type(), self.has_routines());
        Some(quote! {
            #[cfg(#has_routines)]
            #[inline]
            #[allow(unused, clippy::all, clippy::pedantic)]
            fn __parse_tokens<#input __Form>(&mut self, mut __tokens: impl ::core::iter::Iterator<Item: __rt::SpannedToken<#token, __Form>>, __entry: __rt::usize, __checker: &mut __rt::Checker) -> __rt::Result<#results_type, __rt::Failure> {
                #stacks
                let [__for_marks, __for_frames, __for_openers] = &mut [__rt::InlineBuffer::EMPTY; 3];
                let mut __marks = __rt::Stack::<__rt::usize>::new(__for_marks);
                let mut __frames = __rt::Frames::new(__for_frames, __checker.max_depth());
                let mut __place = __rt::TokenCursor::<#token>::new(__for_openers);
                let mut __state = [#(#entries),*][__entry];
                let __is_too_deep = 'stopped: { #rows };
                __rt::Err(__place.stop(__checker, __state, &mut __frames, __is_too_deep))
            }
        })
    }
}

impl RowEmitter<'_> {
    pub(super) fn token_row(&self, row: RowId) -> TokenStream {
        let cells = self.cells(row, row);
        quote! {
            let __terminal = __place.terminal::<Self, _>(&mut __tokens, __checker);
            match __terminal { #cells }
        }
    }

    /// What must come before a cell of a row that has looked at a token.
    pub(super) fn token_check(&self, row: RowId, cell: Cell<'_>) -> Option<TokenStream> {
        let is_sure = cell.shifts() || matches!(cell.next(), Next::Refuse | Next::Guard { .. });
        if self.lexer.is_some() || self.tables.rows[row].eager || is_sure {
            return None;
        }
        let mut fitting: Vec<_> = self.tables.significant().collect();
        fitting.retain(|&own| self.flow.always_fits(self.tables, row, own));
        let (stop, RowId(state), fitting) =
            (self.stop(row, false), row, fitting.iter().map(|own| own.0));
        Some(quote! {
            let __is_sure = false #(|| __terminal == #fitting)*;
            if !__place.fits::<Self>(__is_sure, __checker, #state, &mut __frames) { #stop }
        })
    }
}
