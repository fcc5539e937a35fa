//! Compiled rows over `extern tokens`.
//!
//! Such tokens cannot be read again to find an error. So a row that would act on a
//! new token without consuming it first makes sure that some rule accepts the token.

use foretoken_core::format::{Cell, Next, RowId};
use proc_macro2::TokenStream;
use quote::quote;

use super::{RowEmitter, Rows};
use crate::emit::methods::Method;

impl RowEmitter<'_> {
    pub(super) fn over_tokens(&self) -> Rows {
        let emitter = self.emitter;
        let (results_type, results) = emitter.results(&TokenStream::new());
        let rows = RowEmitter { accepted: Some(&results), ..*self }.rows();
        let entries = self.tables.entries.iter().map(|entry| entry.0);
        let input = emitter.input.as_ref().map(|_| quote!('input,));
        let stacks = emitter.stacks();
        let token = emitter.token_type();
        let signature = quote!(fn __parse_tokens<#input __Form>(&mut self, __tokens: impl ::core::iter::Iterator<Item: __rt::SpannedToken<#token, __Form>>, __entry: __rt::usize, __checker: &mut __rt::TokenChecker) -> __rt::Result<#results_type, __rt::Failure>);
        let parse = quote! {
            let mut __tokens = __tokens;
            #stacks
            let [__for_marks, __for_frames, __for_openers] = &mut [__rt::InlineBuffer::EMPTY; 3];
            let mut __marks = __rt::Stack::<__rt::usize>::new(__for_marks);
            let mut __frames = __rt::Frames::new(__for_frames, __checker.max_depth());
            let mut __place = __rt::TokenCursor::<#token>::new(__for_openers);
            let mut __state = [#(#entries),*][__entry];
            let __is_too_deep = 'stopped: { #rows };
            __rt::Err(__place.stop(__checker, __state, &mut __frames, __is_too_deep))
        };
        Rows { in_struct: Some(Method::new(signature, &parse)), ..Rows::default() }
    }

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
        let sure = self
            .tables
            .significant()
            .filter(|&terminal| self.flow.always_accepts(self.tables, row, terminal));
        let sure = sure.map(|terminal| terminal.0);
        let stop = self.stop(row);
        let RowId(state) = row;
        Some(quote! {
            let __is_sure = false #(|| __terminal == #sure)*;
            if !__place.is_accepted::<__Compiled>(__is_sure, __checker, #state, &mut __frames) { #stop }
        })
    }
}
